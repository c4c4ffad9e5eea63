"""The usual answer to something that moves near an arm: keep to the path, slow down, stop."""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.bench.log import Log
from pipc_ros.world import Scene

# Full speed with a ball this far from the arm, and none with it this near, in metres.
_FAR, _NEAR = 0.4, 0.1
_RAMP_TIME = 0.25  # s from full speed to none
_BANDWIDTH = 30.0  # rad/s


class FixedPath:
    """Repeats the motion of ``rehearsal``, and waits at each goal until it is given the next.

    If ``watchful``, its clock slows in proportion to the distance from the nearest moving obstacle.
    """

    def __init__(self, rehearsal: Log, watchful: bool) -> None:
        self._rehearsal, self._watchful = rehearsal, watchful
        self._furniture = {obstacle.id for obstacle in rehearsal.scenario.scene}
        self._balls = Scene([])
        self._tick, self._pace = 0.0, 1.0  # the place on the path, and its rate
        self._arrivals = iter(rehearsal.arrivals)
        self._goal, self._last_tick = rehearsal.scenario.start, 0

    def observe(self, t: float, scene: Scene, source: str = "") -> None:
        """Note where the balls are."""
        self._balls = Scene(obstacle for obstacle in scene if obstacle.id not in self._furniture)

    def set_goal(self, q: Array) -> None:
        """Go on as far as the rehearsal's next arrival, which is at ``q``."""
        self._goal = q
        self._last_tick = next(self._arrivals, len(self._rehearsal.positions))

    def step(self, t: float, q: Array, v: Array) -> Array:
        """Return the acceleration that tracks the slowed path."""
        path = self._rehearsal
        robot, period = path.scenario.robot, path.scenario.control_period
        most = period / _RAMP_TIME
        change = min(max(self._allowed_pace(q) - self._pace, -most), most)
        tick, pace = int(self._tick), self._pace
        if tick >= self._last_tick:
            u = _BANDWIDTH**2 * (self._goal - q) - 2.0 * _BANDWIDTH * v
        else:
            velocity = path.velocities[tick]
            position = path.positions[tick] + (self._tick - tick) * period * velocity
            u = pace**2 * path.controls[tick] + change / period * velocity
            u += _BANDWIDTH**2 * (position - q) + 2.0 * _BANDWIDTH * (pace * velocity - v)
            self._tick += pace + change / 2.0
        self._pace += change
        return np.clip(u, -robot.acceleration_limits, robot.acceleration_limits)

    def _allowed_pace(self, q: Array) -> float:
        if not self._watchful:
            return 1.0
        robot = self._rehearsal.scenario.robot
        gap = (self._balls.distance(robot.sphere_centres(q))[0] - robot.sphere_radii).min()
        return min(max((float(gap) - _NEAR) / (_FAR - _NEAR), 0.0), 1.0)
