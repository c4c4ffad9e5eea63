"""Hinge factors that keep the knots within the joint limits."""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.inference import Factor, Horizon, NormalEquations
from pipc_ros.planning.limits import Limits

_POSITION_STD = 1e-3
# The hinges start at this share of a limit, which leaves the feedback some room...
_USABLE = 0.96
# ...and have this share of it as their standard deviation.
_SOFTNESS = 0.02


class BoundsCost(Factor):
    """½ (excess / std)² for each position, velocity and acceleration, and for the speed."""

    def __init__(self, limits: Limits) -> None:
        rates = np.concatenate([limits.velocity, limits.acceleration])
        stds = np.concatenate([np.full(len(limits.lower), _POSITION_STD), _SOFTNESS * rates])
        self._lower = np.concatenate([limits.lower, -_USABLE * rates])
        self._upper = np.concatenate([limits.upper, _USABLE * rates])
        self._weights = stds**-2.0
        self._speed = limits.speed

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the Gauss-Newton blocks and return the cost."""
        blocks = equations.diagonal, equations.gradient
        return _linearize(knots, self._lower, self._upper, self._weights, self._speed, *blocks)


@kernel
def _linearize(
    knots: Array,
    lower: Array,
    upper: Array,
    weights: Array,
    max_speed: float,
    diagonal: Array,
    gradient: Array,
) -> float:
    dof = len(lower) // 3
    cost = 0.0
    for k in range(len(knots)):
        # The first knot's position and velocity are given; only its action is a choice.
        for i in range(2 * dof if k == 0 else 0, 3 * dof):
            excess = knots[k, i] - min(max(knots[k, i], lower[i]), upper[i])
            if excess != 0.0:
                cost += 0.5 * weights[i] * excess**2
                gradient[k, i] += weights[i] * excess
                diagonal[k, i, i] += weights[i]

        speed = 0.0
        for i in range(dof, 2 * dof):
            speed += knots[k, i] ** 2
        speed = math.sqrt(speed)
        if k > 0 and speed > _USABLE * max_speed:
            excess, weight = speed - _USABLE * max_speed, (_SOFTNESS * max_speed) ** -2
            cost += 0.5 * weight * excess**2
            for i in range(dof, 2 * dof):
                gradient[k, i] += weight * excess * knots[k, i] / speed
                for j in range(dof, 2 * dof):
                    diagonal[k, i, j] += weight * knots[k, i] * knots[k, j] / speed**2
    return cost
