"""From the controller's acceleration to the position, velocity and effort that drives take."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import lean_kernel
from pipc_ros.errors import ConfigError, RobotError
from pipc_ros.robot import Robot


class Command(NamedTuple):
    """What the joints should do by ``time + hold``. Without inertias there is no effort."""

    time: float
    hold: float
    position: Array
    velocity: Array
    effort: Array


class Setpoints:
    """Integrates accelerations into positions and velocities, and finds their torques.

    A servo trails its set point. Starting each one from the measured state would give it only a
    fraction of the acceleration asked for, braking included, so set points carry on from the last.
    They stay within ``lag`` seconds' worth of motion of the state, in case the robot is held back.
    """

    def __init__(self, robot: Robot, needs_effort: bool) -> None:
        limits = robot.velocity_limits, robot.acceleration_limits, robot.effort_limits
        self._bounds = np.column_stack([robot.lower, robot.upper, *limits])
        self._last: Command | None = None
        try:
            self._torques: Callable[[Array, Array, Array], Array] | None = robot.dynamics().torques
        except RobotError as error:
            if needs_effort:
                raise ConfigError(f"command.mode cannot be effort: {error}") from None
            self._torques = None

    @property
    def has_effort(self) -> bool:
        """Whether commands carry efforts."""
        return self._torques is not None

    def reset(self) -> None:
        """Start the next set point from the state."""
        self._last = None

    def follow(self, t: float, hold: float, q: Array, v: Array, u: Array, lag: float) -> Command:
        """Return the command that accelerates by ``u`` from the estimated state ``q``, ``v``."""
        if lag and self._last:
            position, velocity = self._last.position.copy(), self._last.velocity.copy()
        else:
            position, velocity = q.copy(), v.copy()
        effort = self._torques(q, v, u) if self._torques else np.empty(0)
        if not _integrate(self._bounds, q, v, u, hold, lag, position, velocity, effort):
            raise FloatingPointError("the command is not finite")
        self._last = Command(t, hold, position, velocity, effort)
        return self._last

    def stand_still(self, t: float) -> Command | None:
        """Return a command that is safe to keep for ever, unless the robot's place is unknown."""
        if not self._last:
            return None
        rest = np.zeros_like(self._last.velocity)
        return self.follow(t, self._last.hold, self._last.position, rest, rest, 0.0)


@lean_kernel
def _integrate(
    bounds: Array,
    q: Array,
    v: Array,
    u: Array,
    hold: float,
    lag: float,
    position: Array,
    velocity: Array,
    effort: Array,
) -> bool:
    """Carry a set point on in place, and bound it. Return False if anything is not finite."""
    total = 0.0
    for j in range(len(q)):
        lower, upper, fastest, hardest = bounds[j, 0], bounds[j, 1], bounds[j, 2], bounds[j, 3]
        if lag > 0.0:
            position[j] = q[j] + _bounded(position[j] - q[j], lag * fastest)
            velocity[j] = v[j] + _bounded(velocity[j] - v[j], lag * hardest)
        reached = _bounded(velocity[j] + u[j] * hold, fastest)
        ahead = position[j] + (velocity[j] + reached) * hold / 2
        # From past a limit a joint may come back, but not go further.
        position[j], velocity[j] = min(max(ahead, min(lower, q[j])), max(upper, q[j])), reached
        total += q[j] + v[j] + u[j] + ahead
    for j in range(len(effort)):
        total += effort[j]
        effort[j] = _bounded(effort[j], bounds[j, 4])
    return math.isfinite(total)


@lean_kernel
def _bounded(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
