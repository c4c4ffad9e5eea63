"""The hard limits and the braking law. The controller applies them; the check rehearses them."""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.parameters import Config
from pipc_ros.robot import Robot

# Braking fades over this time as the robot comes to rest, so that noise does not make it chatter.
_FADE_TIME = 0.04
# Room to stop before a position limit is reckoned with this share of the acceleration limit.
_END_STOP_SHARE = 0.8


class Limits(NamedTuple):
    """Bounds on each joint, all (d,), infinite where there is none."""

    lower: Array
    upper: Array
    velocity: Array
    acceleration: Array
    braking: Array  # the acceleration to stop with; finite even when the limits are off
    speed: float  # on the norm of the velocity

    @classmethod
    def of(cls, robot: Robot, config: Config) -> "Limits":
        """Return the robot's limits as scaled by the ``limits.*`` parameters."""
        lower, upper = np.array(robot.lower), np.array(robot.upper)
        braking = robot.acceleration_limits * config["limits.acceleration_scale"]
        if not config["limits.enabled"]:
            none = np.full(robot.dof, np.inf)
            return cls(lower, upper, none, none, braking, math.inf)
        velocity = robot.velocity_limits * config["limits.velocity_scale"]
        return cls(lower, upper, velocity, braking, braking, config["limits.max_speed"] or math.inf)


@kernel
def enforce(limits: Limits, q: Array, v: Array, hold: float, u: Array) -> None:
    """Change ``u`` in place so that holding it for ``hold`` seconds passes no limit.

    That includes keeping room to stop before each position limit. Where the state is already past
    a bound, the acceleration limit wins.
    """
    squared_speed = 0.0
    for j in range(len(u)):
        a = limits.acceleration[j]
        fastest = min(limits.velocity[j], _stoppable(limits.upper[j] - q[j], v[j], a, hold))
        slowest = -min(limits.velocity[j], _stoppable(q[j] - limits.lower[j], -v[j], a, hold))
        u[j] = min(max(v[j] + hold * min(max(u[j], -a), a), slowest), fastest)  # next velocity
        squared_speed += u[j] ** 2
    shrink = min(1.0, limits.speed / math.sqrt(squared_speed + 1e-300))
    for j in range(len(u)):
        a = limits.acceleration[j]
        u[j] = min(max((shrink * u[j] - v[j]) / hold, -a), a)


@kernel
def _stoppable(room: float, velocity: float, acceleration: float, hold: float) -> float:
    """The highest velocity towards a limit, after this step, from which it is not passed."""
    if math.isinf(room) or math.isinf(acceleration):
        return math.inf
    a = _END_STOP_SHARE * acceleration
    room -= 0.5 * hold * velocity
    if room <= 0.0:
        return room / max(hold, _FADE_TIME)
    # The root of  w² / 2a + w hold / 2 = room, and no faster than one more step can undo.
    return min(math.sqrt((0.5 * a * hold) ** 2 + 2.0 * a * room) - 0.5 * a * hold, room / hold)


@kernel
def brake(limits: Limits, v: Array, hold: float, u: Array) -> None:
    """Fill ``u`` with the hardest braking that keeps to a straight line in joint space."""
    stopping_time = max(_FADE_TIME, hold)
    for j in range(len(v)):
        stopping_time = max(stopping_time, abs(v[j]) / limits.braking[j])
    for j in range(len(v)):
        u[j] = -v[j] / stopping_time
