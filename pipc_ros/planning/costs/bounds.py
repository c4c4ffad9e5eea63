"""Hinge factors that keep the trajectory within the joint limits."""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import lean_kernel
from pipc_ros.inference import Factor, Horizon, NormalEquations
from pipc_ros.planning.limits import Limits

POSITION_STD = 1e-3
# The hinges start at these shares of the limits, which leaves the feedback some room...
_USABLE_VELOCITY, _USABLE_ACCELERATION = 0.99, 0.97
# ...and have this share of each as their standard deviation.
_SOFTNESS = 0.02
# Between knots u is a cubic, which an optimiser would bulge past a limit held only at the knots.
# Its average over the interval is a weighted mean of its values at these (Lobatto) points.
FRACTIONS = 0.0, 0.5 - math.sqrt(0.05), 0.5 + math.sqrt(0.05), 1.0


class BoundsCost(Factor):
    """½ (excess / std)² for each position, velocity and acceleration, and for the speed."""

    def __init__(self, limits: Limits) -> None:
        rates = np.array([limits.velocity, limits.acceleration])
        usable = rates * [[_USABLE_VELOCITY], [_USABLE_ACCELERATION]]
        self._lower = np.vstack([limits.lower, -usable])
        self._upper = np.vstack([limits.upper, usable])
        self._weights = (
            np.vstack([np.full_like(limits.lower, POSITION_STD), _SOFTNESS * rates]) ** -2
        )
        self._speed = limits.speed

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the Gauss-Newton blocks and return the cost."""
        blend = horizon.weights(FRACTIONS)
        blocks = equations.diagonal, equations.upper, equations.gradient
        cost = _bound_joints(knots, blend, self._lower, self._upper, self._weights, *blocks)
        if self._speed < math.inf:
            cost += _bound_speed(knots, self._speed, equations.diagonal, equations.gradient)
        return cost


@lean_kernel
def _bound_joints(
    knots: Array,
    blend: Array,
    lowest: Array,
    highest: Array,
    weights: Array,
    diagonal: Array,
    upper: Array,
    gradient: Array,
) -> float:
    """``blend`` is (fractions, 3, 6); the bounds and weights are (3, d), for q, v and u."""
    dof = lowest.shape[1]
    cost = 0.0
    for k in range(len(knots) - 1):
        for f in range(0 if k == 0 else 1, len(blend)):
            # The first knot's position and velocity are given; only its action is a choice.
            for order in range(2 if f == 0 else 0, 3):
                for j in range(dof):
                    value = 0.0
                    for a in range(3):
                        value += blend[f, order, a] * knots[k, a * dof + j]
                        value += blend[f, order, 3 + a] * knots[k + 1, a * dof + j]
                    excess = value - min(max(value, lowest[order, j]), highest[order, j])
                    if excess == 0.0:
                        continue
                    cost += 0.5 * weights[order, j] * excess**2
                    for a in range(3):
                        row = a * dof + j
                        here = weights[order, j] * blend[f, order, a]
                        there = weights[order, j] * blend[f, order, 3 + a]
                        gradient[k, row] += here * excess
                        gradient[k + 1, row] += there * excess
                        for b in range(3):
                            diagonal[k, row, b * dof + j] += here * blend[f, order, b]
                            upper[k, row, b * dof + j] += here * blend[f, order, 3 + b]
                            diagonal[k + 1, row, b * dof + j] += there * blend[f, order, 3 + b]
    return cost


@lean_kernel
def _bound_speed(knots: Array, limit: float, diagonal: Array, gradient: Array) -> float:
    dof = knots.shape[1] // 3
    weight, cost = (_SOFTNESS * limit) ** -2, 0.0
    for k in range(1, len(knots)):
        speed = 0.0
        for i in range(dof, 2 * dof):
            speed += knots[k, i] ** 2
        speed = math.sqrt(speed)
        excess = speed - _USABLE_VELOCITY * limit
        if excess > 0.0:
            cost += 0.5 * weight * excess**2
            for i in range(dof, 2 * dof):
                gradient[k, i] += weight * excess * knots[k, i] / speed
                for j in range(dof, 2 * dof):
                    diagonal[k, i, j] += weight * knots[k, i] * knots[k, j] / speed**2
    return cost
