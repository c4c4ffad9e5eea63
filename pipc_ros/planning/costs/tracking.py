"""The pull of the timed route on the knots."""

import math

from pipc_ros._arrays import Array
from pipc_ros._kernel import inline_kernel, kernel
from pipc_ros.inference import Factor, Horizon, NormalEquations

# A velocity error counts as the position error that it grows into over this time, which damps
# the loop without slowing it.
_DAMPING_TIME = 0.1


class TrackingCost(Factor):
    """Δt (√(1 + e²/σ²) − 1) on every knot but the first, for the distance e from the reference.

    Within σ of the reference this is a stiff spring, which rejects noise and ends exactly on the
    goal. Further off the pull is constant: it counts lost time, and any obstacle outweighs it.
    ``reference`` is (N + 1, 3d).
    """

    def __init__(self, reference: Array, std: float) -> None:
        self.reference = reference
        self.std = std

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the reweighted Gauss-Newton blocks and return the cost."""
        blocks = equations.diagonal, equations.gradient
        return horizon.step * _linearize(knots, self.reference, self.std, horizon.step, *blocks)


@inline_kernel
def straying(knots: Array, reference: Array, k: int, std: float) -> float:
    """Return the cost of each second spent as far from the reference as knot ``k`` is."""
    dof = knots.shape[1] // 3
    squared = 0.0
    for j in range(dof):
        squared += (knots[k, j] - reference[k, j]) ** 2
        squared += (_DAMPING_TIME * (knots[k, dof + j] - reference[k, dof + j])) ** 2
    return math.sqrt(1.0 + squared / std**2) - 1.0


@kernel
def _linearize(
    knots: Array, reference: Array, std: float, step: float, diagonal: Array, gradient: Array
) -> float:
    dof = knots.shape[1] // 3
    total = 0.0
    for k in range(1, len(knots)):
        rate = straying(knots, reference, k, std)
        total += rate
        for i in range(2 * dof):
            weight = step / (std**2 * (1.0 + rate)) * (1.0 if i < dof else _DAMPING_TIME**2)
            gradient[k, i] += weight * (knots[k, i] - reference[k, i])
            diagonal[k, i, i] += weight
    return total
