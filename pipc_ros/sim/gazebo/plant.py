"""The robot in Gazebo, as a plant: Gazebo moves it, and this decides what its joints are sent."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.robot import Robot
from pipc_ros.sim.plant import Plant

# These loops are closed over the bridge, so they are slow enough for a delay of 30 ms.
_BRAKE_BANDWIDTH = 12.0  # rad/s
_POSITION_GAIN = 30.0  # 1/s


class GazeboPlant(Plant):
    """Joints that take efforts or, for the two other modes, velocities from Gazebo's own servos.

    Gazebo has no brakes and keeps the last effort for ever. So while the brakes are on, each state
    is answered with the efforts that stop ``robot`` and hold it, which must include any payload.

    Attributes:
        send: is given what the joints should get, (d,), whenever that changes.
    """

    def __init__(
        self, robot: Robot, start: Array, mode: str, period: float, disturbances: Iterator[Array]
    ) -> None:
        super().__init__(start, disturbances)
        self.modes = (mode,)
        self.send: Callable[[Array], None] | None = None
        self._robot, self._period = robot, period
        self._torques = robot.dynamics().torques
        self._rest, self._held = np.zeros(robot.dof), np.array(start)
        self._reported, self._ahead = self.state.copy(), 0.0

    def report(self, state: Array, ahead: float) -> None:
        """Take in Gazebo's (q, v), which is ``ahead`` seconds later than ours."""
        self._reported, self._ahead = state, ahead

    def advance(self, dt: float) -> None:
        """Move towards the reported state, so that the judge sweeps any gap between two."""
        self.state += (self._reported - self.state) * min(dt / self._ahead, 1.0)
        self._ahead -= dt

    def command(self, mode: str, values: ArrayLike) -> None:
        """See :meth:`Plant.command`. It is passed on at once."""
        super().command(mode, values)
        self._drive()

    def brake(self) -> None:
        """Come to rest as v e^(−ωt), and stay there until the next command."""
        self._mode = None
        rest = self.positions + self.velocities / _BRAKE_BANDWIDTH
        self._held = rest.clip(self._robot.lower, self._robot.upper)
        self._drive()

    def regulate(self) -> None:
        """Answer the latest state, if a loop is closed here."""
        if self._mode in (None, "position"):
            self._drive()

    def _drive(self) -> None:
        if self.send:
            self.send(self._efforts() if self.modes == ("effort",) else self._velocities())

    def _efforts(self) -> Array:
        q, rest, limits = self.positions, self._rest, self._robot.effort_limits
        if self._mode is None:
            # Damping is left to help. Cancelled late, it would drive a light wrist on.
            u = _BRAKE_BANDWIDTH * (_BRAKE_BANDWIDTH * (self._held - q) - 2 * self.velocities)
            return self._torques(q, rest, u).clip(-limits, limits, out=self.efforts)
        self._target.clip(-limits, limits, out=self.efforts)
        # The process noise: a white acceleration, held for one period.
        jolt = next(self._disturbances)[: len(q)] / math.sqrt(self._period)
        return self.efforts + self._torques(q, rest, jolt) - self._torques(q, rest, rest)

    def _velocities(self) -> Array:
        if self._mode == "position":
            return _POSITION_GAIN * (self._target - self.positions)
        return self._rest if self._mode is None else self._target
