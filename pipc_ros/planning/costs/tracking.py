"""The pull of the timed route on the knots."""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import inline_kernel, lean_kernel
from pipc_ros.inference import Factor, Horizon, NormalEquations

# A velocity error counts as the position error that it grows into over this time, which damps
# the loop without slowing it.
_DAMPING_TIME = 0.1
# Below about this speed the reference has no direction, and all errors count alike.
_CREEPING = 0.1


class TrackingCost(Factor):
    """Δt (√(1 + e²/σ²) − 1) on every knot but the first, for the distance e from the reference.

    Within σ of the reference this is a stiff spring, which rejects noise and ends exactly on the
    goal. Further off the pull is constant: it counts lost time, and any obstacle outweighs it.
    ``reference`` is (N + 1, 3d). While it moves, an error across its motion counts only
    ``sideways`` times as much as one along it: a swerve loses less time than a wait. The last
    knot stands for ``outlook`` seconds more, since a lag is still there when the horizon ends.
    """

    def __init__(
        self, reference: Array, std: float, sideways: float = 1.0, outlook: float = 0.0
    ) -> None:
        self.reference, self.outlook = reference, outlook
        dof = reference.shape[1] // 3
        self.metric: Array = np.empty((len(reference), dof, dof))
        _fill_metric(reference, float(std), float(sideways), self.metric)

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the reweighted Gauss-Newton blocks and return the cost."""
        blocks = equations.diagonal, equations.gradient
        return _linearize(knots, self.reference, self.metric, horizon.step, self.outlook, *blocks)


@lean_kernel
def _fill_metric(reference: Array, std: float, sideways: float, metric: Array) -> None:
    """Fill ``metric`` (N + 1, d, d) with the weights of each knot's squared errors."""
    count, dof, _ = metric.shape
    for k in range(count):
        squared_speed = 0.0
        for j in range(dof):
            squared_speed += reference[k, dof + j] ** 2
        relief = (1.0 - sideways**2) / (squared_speed + _CREEPING**2)
        for i in range(dof):
            for j in range(dof):
                along = relief * reference[k, dof + i] * reference[k, dof + j]
                metric[k, i, j] = (along + (i == j) * (1.0 - relief * squared_speed)) / std**2


@inline_kernel
def straying(knots: Array, reference: Array, metric: Array, k: int) -> float:
    """Return the cost of each second spent as far from the reference as knot ``k`` is."""
    dof = metric.shape[1]
    squared = 0.0
    for i in range(dof):
        error, slip = knots[k, i] - reference[k, i], knots[k, dof + i] - reference[k, dof + i]
        for j in range(dof):
            product = error * (knots[k, j] - reference[k, j])
            product += _DAMPING_TIME**2 * slip * (knots[k, dof + j] - reference[k, dof + j])
            squared += metric[k, i, j] * product
    return math.sqrt(1.0 + squared) - 1.0


@lean_kernel
def _linearize(
    knots: Array,
    reference: Array,
    metric: Array,
    step: float,
    outlook: float,
    diagonal: Array,
    gradient: Array,
) -> float:
    dof = metric.shape[1]
    total = 0.0
    for k in range(1, len(knots)):
        rate = straying(knots, reference, metric, k)
        span = step + (outlook if k == len(knots) - 1 else 0.0)
        total += span * rate
        for first in (0, dof):
            scale = span / (1.0 + rate) * (_DAMPING_TIME**2 if first else 1.0)
            for i in range(first, first + dof):
                for j in range(first, first + dof):
                    weight = scale * metric[k, i - first, j - first]
                    gradient[k, i] += weight * (knots[k, j] - reference[k, j])
                    diagonal[k, i, j] += weight
    return total
