"""Obstacles that move. They never react to the robot, so a seed fixes their whole course."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pipc_ros._arrays import Array, Mask
from pipc_ros._kernel import kernel
from pipc_ros.errors import SceneError
from pipc_ros.world import Box, Cylinder, Sphere

Shape = Box | Cylinder | Sphere
Course = Callable[[float, Array], None]
"""Fills the (count, 3) centres at a time, which never goes back."""

_CROWD_STEPS = 20  # for each acceleration: 10 ms with the paper's period
_NO_JUMP = 1e-3  # m


@dataclass(frozen=True)
class Mover:
    """One shape that keeps a ``velocity``, or goes in straight lines through ``waypoints``.

    Each waypoint is (t, x, y, z), with rising t above zero; at t = 0 the shape is at its own
    position. After the last one it stays there, or with ``repeat`` starts again.
    """

    shape: Shape
    velocity: Sequence[float] = (0.0, 0.0, 0.0)
    waypoints: Sequence[Sequence[float]] = ()
    repeat: bool = False

    @property
    def axes(self) -> Mask:
        """(3,) those along which it moves. One that never does is given x."""
        steps = [np.subtract(row[1:], self.shape.position) for row in self.waypoints]
        moves = np.count_nonzero(steps or [self.velocity], axis=0) > 0
        return moves if moves.any() else np.array([True, False, False])

    @property
    def jumps(self) -> bool:
        """Whether it starts again somewhere else than it ended."""
        repeats = self.repeat and len(self.waypoints) > 0
        return repeats and math.dist(self.waypoints[-1][1:], self.shape.position) > _NO_JUMP

    def shapes(self, first: int) -> list[Shape]:
        """Return the shape, named by its number among all that move if it has no id."""
        named = self.shape.id is not None
        return [self.shape if named else dataclasses.replace(self.shape, id=f"mover {first}")]

    def course(self, start: Array, rng: np.random.Generator) -> Course:
        """Return the motion, in which nothing is random."""
        origin = np.array(self.shape.position, dtype=float)
        far_ahead = [(1e9, *(origin + 1e9 * np.array(self.velocity)))]
        rows = np.array([(0.0, *origin), *(self.waypoints if len(self.waypoints) else far_ahead)])
        times, points = rows[:, 0].copy(), rows[:, None, 1:].copy()
        lap = float(times[-1]) if self.repeat else math.inf
        return lambda t, centres: _interpolate(times, points, t % lap, centres)


@dataclass(frozen=True)
class Crowd:
    """The paper's squares, which wander between the corners ``lower`` and ``upper``.

    Each starts more than ``keep_away`` from the robot, with a uniform velocity within ±``speed``
    on each axis. Every ``period`` it draws a uniform acceleration within ±``acceleration``.
    Its velocity is clipped to ±``speed``, and it bounces off the sides.
    """

    count: int
    lower: Sequence[float] = (0.0, 0.0)
    upper: Sequence[float] = (30.0, 20.0)
    size: float = 1.0
    speed: float = 1.3
    acceleration: float = 2.5
    period: float = 0.2
    keep_away: float = 2.5

    @property
    def axes(self) -> Mask:
        """(3,) those along which they move."""
        return np.array([True, True, False])

    def shapes(self, first: int) -> list[Shape]:
        """Return the squares as cubes round height zero, numbered from ``first``."""
        size = (self.size, self.size, self.size)
        return [Box(size, (0.0, 0.0, 0.0), id=f"square {first + i}") for i in range(self.count)]

    def course(self, start: Array, rng: np.random.Generator) -> Course:
        """Return a random motion that begins away from the robot's ``start``, (x, y)."""
        lower, upper = np.add(self.lower, self.size / 2), np.subtract(self.upper, self.size / 2)
        if np.any(lower >= upper):
            raise SceneError(f"squares of {self.size:g} m have no room between lower and upper")
        places = rng.uniform(lower, upper, (1000 + 20 * self.count, 2))
        places = places[np.linalg.norm(places - start[:2], axis=1) > self.keep_away]
        if len(places) < self.count:
            raise SceneError(f"the squares have no room {self.keep_away:g} m from the start")
        velocities = rng.uniform(-self.speed, self.speed, (self.count, 2))
        # Worked out a period ahead at fixed times, so that it does not depend on the step.
        times = np.linspace(0.0, self.period, _CROWD_STEPS + 1)
        points = np.zeros((len(times), self.count, 3))
        points[-1, :, :2] = places[: self.count]
        periods = 0

        def place(t: float, centres: Array) -> None:
            nonlocal periods
            while t >= periods * self.period:
                pushes = rng.uniform(-self.acceleration, self.acceleration, (self.count, 2))
                _wander(points, velocities, pushes, lower, upper, float(self.speed), times[1])
                periods += 1
            _interpolate(times, points, t - (periods - 1) * self.period, centres)

        return place


class Traffic:
    """All the moving obstacles of one episode.

    Attributes:
        shapes: M shapes with ids. They keep their orientation; their own position is not used.
        positions: (M, 3) their centres now, updated in place.
        axes: (M, 3) the coordinates of those that can change.
    """

    def __init__(
        self, movers: Sequence[Crowd | Mover], start: Array, rng: np.random.Generator
    ) -> None:
        self.shapes: list[Shape] = []
        bounds = [0]
        for mover in movers:
            self.shapes += mover.shapes(len(self.shapes))
            bounds.append(len(self.shapes))
        self.positions = np.zeros((len(self.shapes), 3))
        axes = np.array([mover.axes for mover in movers], dtype=bool).reshape(-1, 3)
        self.axes = axes.repeat(np.diff(bounds), axis=0)
        streams = rng.spawn(len(movers))
        self._courses = [
            (mover.course(start, streams[i]), self.positions[bounds[i] : bounds[i + 1]])
            for i, mover in enumerate(movers)
        ]
        self.advance(0.0)

    def advance(self, t: float) -> None:
        """Move everything to ``t`` seconds after the start, no earlier than the last call."""
        for course, centres in self._courses:
            course(t, centres)


def placed(shapes: Sequence[Shape], positions: Array) -> list[Shape]:
    """Return copies of ``shapes`` with their centres at ``positions`` (M, 3)."""
    return [
        shape.moved(position) for shape, position in zip(shapes, positions.tolist(), strict=True)
    ]


@kernel
def _interpolate(times: Array, points: Array, t: float, centres: Array) -> None:
    """Fill ``centres`` (M, 3) from ``points`` (K, M, 3) at ``times``, holding the last."""
    k = 0
    while k + 2 < len(times) and times[k + 1] <= t:
        k += 1
    share = min(1.0, (t - times[k]) / (times[k + 1] - times[k]))
    for i in range(len(centres)):
        for axis in range(3):
            before = points[k, i, axis]
            centres[i, axis] = before + share * (points[k + 1, i, axis] - before)


@kernel
def _wander(
    points: Array,
    velocities: Array,
    accelerations: Array,
    lower: Array,
    upper: Array,
    speed: float,
    dt: float,
) -> None:
    """Refill ``points`` (K, M, 3) with steps of ``dt`` that go on from its last row."""
    for i in range(len(velocities)):
        for axis in range(2):
            x, v = points[-1, i, axis], velocities[i, axis]
            points[0, i, axis] = x
            for k in range(1, len(points)):
                after = min(speed, max(-speed, v + accelerations[i, axis] * dt))
                x, v = x + (v + after) / 2 * dt, after
                if x < lower[axis]:
                    x, v = min(2 * lower[axis] - x, upper[axis]), abs(v)
                elif x > upper[axis]:
                    x, v = max(2 * upper[axis] - x, lower[axis]), -abs(v)
                points[k, i, axis] = x
            velocities[i, axis] = v
