"""The paper's goal factor, which tightens as the goal comes near."""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import lean_kernel
from pipc_ros.inference import Factor, Horizon, NormalEquations

# The paper's covariance is 0 at the goal, and 0/0 for a start at the goal.
_LEAST_RATIO = 1e-4


def tightened_variance(std: float, start: Array, now: Array, goal: Array) -> float:
    """Return σ_g² ‖ξ_now − ξ_goal‖² / ‖ξ_start − ξ_goal‖², kept above zero."""
    left, whole = np.sum((now - goal) ** 2), np.sum((start - goal) ** 2)
    return std**2 * max(float(left / whole) if whole > 1e-12 else 0.0, _LEAST_RATIO)


class GoalCost(Factor):
    """½ ‖ξ_i − ξ_goal‖² / variance, on every knot but the first. ``goal`` is (3d,)."""

    def __init__(self, goal: Array, variance: float) -> None:
        self._goal = goal
        self._weight = 1.0 / variance

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the Gauss-Newton blocks and return the cost."""
        return _linearize(knots, self._goal, self._weight, equations.diagonal, equations.gradient)


@lean_kernel
def _linearize(knots: Array, goal: Array, weight: float, diagonal: Array, gradient: Array) -> float:
    cost = 0.0
    for k in range(1, len(knots)):
        for i in range(len(goal)):
            error = knots[k, i] - goal[i]
            cost += 0.5 * weight * error**2
            gradient[k, i] += weight * error
            diagonal[k, i, i] += weight
    return cost
