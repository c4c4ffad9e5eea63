"""The worth of getting to the goal at all."""

import math

from pipc_ros._arrays import Array
from pipc_ros._kernel import inline_kernel, lean_kernel
from pipc_ros.inference import Factor, Horizon, NormalEquations

_REACH = 3.0  # tolerances from the goal over which the worth of a visit falls by e


class ArrivalCost(Factor):
    """Δt · rate · (1 − e^(−s/3)) on each knot from ``due`` on, with s = √(1 + d²/tolerance²) − 1.

    Here d is the least distance from ``goal`` (d,) of any knot so far. So one visit ends the cost,
    and the robot darts in when a busy goal is free for a moment. To the route's pull, hovering
    just short of the goal is nearly as good as being there.
    """

    def __init__(self, goal: Array, due: int, tolerance: float, rate: float) -> None:
        self._terms = goal, due, tolerance
        self._rate = rate

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the reweighted Gauss-Newton blocks and return the cost."""
        weight = horizon.step * self._rate
        return _linearize(knots, *self._terms, weight, equations.diagonal, equations.gradient)

    def add_costs(self, plans: Array, step: float, costs: Array) -> None:
        """Add to ``costs`` (n,) the cost of each of ``plans`` (n, N + 1, 3d)."""
        _add_costs(plans, *self._terms, step * self._rate, costs)


@lean_kernel
def _add_costs(
    plans: Array, goal: Array, due: int, tolerance: float, weight: float, costs: Array
) -> None:
    for n in range(len(plans)):  # Empty blocks ask for no derivatives.
        costs[n] += _linearize(plans[n], goal, due, tolerance, weight, plans[:0], plans[n, :0])


@inline_kernel
def _squared_distance(knots: Array, k: int, goal: Array) -> float:
    squared = 0.0
    for j in range(len(goal)):
        squared += (knots[k, j] - goal[j]) ** 2
    return squared


@lean_kernel
def _linearize(
    knots: Array,
    goal: Array,
    due: int,
    tolerance: float,
    weight: float,
    diagonal: Array,
    gradient: Array,
) -> float:
    total, nearest, least = 0.0, 1, math.inf
    for k in range(1, len(knots)):
        squared = _squared_distance(knots, k, goal)
        if squared < least:
            nearest, least = k, squared
        if k >= due:
            root = math.sqrt(1.0 + least / tolerance**2)
            worth = weight * math.exp((1.0 - root) / _REACH)
            total += weight - worth
            stiffness = worth / (_REACH * root * tolerance**2)
            for j in range(len(goal) if len(gradient) else 0):
                gradient[nearest, j] += stiffness * (knots[nearest, j] - goal[j])
                diagonal[nearest, j, j] += stiffness
    return total
