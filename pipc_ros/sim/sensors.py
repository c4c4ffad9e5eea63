"""What the robot is told about the obstacles. Sensors have no noise and, but for the laser, see
through things.
"""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError
from pipc_ros.robot import Robot
from pipc_ros.sim.sensor_kernels import cast_rays, find_overlapping, mark_cells
from pipc_ros.sim.solids import obstacle_solids
from pipc_ros.sim.traffic import Shape, placed
from pipc_ros.world import DistanceGrid, Obstacle, OccupancyGrid, Scan, Scene
from pipc_ros.world.packing import Packer

if TYPE_CHECKING:
    from pipc_ros.sim.scenario import Scenario

Look = Callable[[Array, Array], Scene]
"""Gives a reading for the joint positions (d,) and the centres (M, 3) of the moving shapes."""

MAX_SAMPLES = 8_000_000
_SPARE = 0.2  # m, so that a field covers the planner's margin too
_ROUNDING = 1e-9  # s


class Reading(NamedTuple):
    """One sensor's report. A ``lasting`` one is made once and stays true."""

    kind: str
    source: str
    scene: Scene
    lasting: bool


@dataclass(frozen=True, kw_only=True)
class Sensor(ABC):
    """Reports every ``period`` seconds on "all" obstacles, or only "still" or "moving" ones."""

    kind: ClassVar[str]
    on_base: ClassVar[bool] = False

    period: float = 0.05
    sees: str = "all"

    def check(self, robot: Robot, scene: Scene) -> None:
        """Raise :class:`SceneError` if this sensor makes no sense for them."""
        if self.on_base and not robot.is_planar:
            raise SceneError(f"the {self.kind} sensor is for a mobile base")

    @abstractmethod
    def mount(self, robot: Robot, still: Sequence[Obstacle], moving: Sequence[Shape]) -> Look:
        """Prepare to look at these obstacles."""


@dataclass(frozen=True)
class Markers(Sensor):
    """The shapes themselves, with ids and without velocities. Maps are left out.

    A moving shape is reported while it overlaps a square of side ``window`` round the base.
    """

    kind = "markers"
    window: float = math.inf

    def mount(self, robot: Robot, still: Sequence[Obstacle], moving: Sequence[Shape]) -> Look:
        """Prepare to look at these obstacles."""
        shapes = [obstacle for obstacle in still if not isinstance(obstacle, OccupancyGrid)]
        within = _window(robot, moving, self.window)
        return lambda q, centres: Scene(shapes + within(q, centres))


@dataclass(frozen=True)
class KnownMap(Sensor):
    """The scene's occupancy map, whole."""

    kind = "map"
    sees: str = "still"

    def check(self, robot: Robot, scene: Scene) -> None:
        """Raise :class:`SceneError` unless the scene has one map."""
        if (count := sum(isinstance(obstacle, OccupancyGrid) for obstacle in scene)) != 1:
            raise SceneError(f"the map sensor needs one map in the scene, not {count}")

    def mount(self, robot: Robot, still: Sequence[Obstacle], moving: Sequence[Shape]) -> Look:
        """Prepare to look at these obstacles."""
        maps = Scene(obstacle for obstacle in still if isinstance(obstacle, OccupancyGrid))
        return lambda q, centres: maps


@dataclass(frozen=True)
class GridWindow(Sensor):
    """An occupancy grid of side ``size`` round the base, whose cells stay put in the world.

    A cell is occupied if an obstacle is within half a cell of its centre, at the tip's height.
    """

    kind = "grid"
    on_base = True
    size: float = 5.0
    resolution: float = 0.05

    def check(self, robot: Robot, scene: Scene) -> None:
        """Raise :class:`SceneError` for an arm, or for too many cells."""
        super().check(robot, scene)
        _require_few((self.size / self.resolution) ** 2, "the grid")

    def mount(self, robot: Robot, still: Sequence[Obstacle], moving: Sequence[Shape]) -> Look:
        """Prepare to look at these obstacles."""
        step, count = self.resolution, max(1, round(self.size / self.resolution))
        base, packer, within = _base(robot), Packer(), _window(robot, moving, self.size + 2 * step)

        def look(q: Array, centres: Array) -> Scene:
            corner = np.append(np.round((q + base[:2]) / step - count / 2) * step, 0.0)
            occupied = np.zeros((count, count), dtype=bool)
            table, cells, bounds = packer.pack([*still, *within(q, centres)])
            mark_cells(table, cells, bounds, corner[0], corner[1], base[2], float(step), occupied)
            return Scene([OccupancyGrid(occupied, step, corner, id="local map")])

        return look


@dataclass(frozen=True)
class DistanceField(Sensor):
    """Exact signed distances, sampled where an arm can come near an obstacle."""

    kind = "distance_field"
    period: float = 0.2
    resolution: float = 0.025

    def check(self, robot: Robot, scene: Scene) -> None:
        """Raise :class:`SceneError` for a base, or for too many samples."""
        if robot.is_planar:
            raise SceneError(
                "the distance_field sensor is for an arm; a base takes a map or a grid"
            )
        low, high = _workspace(robot)
        _require_few(float(np.prod((high - low) / self.resolution + 1)), "the distance field")

    def mount(self, robot: Robot, still: Sequence[Obstacle], moving: Sequence[Shape]) -> Look:
        """Prepare to look at these obstacles."""
        low, high = _workspace(robot)
        if still and not moving:  # A cloud of the whole workspace would be twice as large.
            centres, extents = np.hsplit(Packer().pack(still)[2], 2)
            low = np.clip((centres - extents).min(axis=0) - _SPARE, low, high - _SPARE)
            high = np.clip((centres + extents).max(axis=0) + _SPARE, low + _SPARE, high)
        counts = np.ceil((high - low) / self.resolution) + 1
        axes = [a + self.resolution * np.arange(n) for a, n in zip(low, counts, strict=True)]
        points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        fixed = Scene(still).distance(points.reshape(-1, 3))[0]

        def look(q: Array, centres: Array) -> Scene:
            near = Scene(placed(moving, centres))
            distances = np.minimum(fixed, near.distance(points.reshape(-1, 3))[0])
            samples = distances.reshape(points.shape[:3]).astype(np.float32)
            return Scene([DistanceGrid(samples, self.resolution, low, id="the distance field")])

        return look


@dataclass(frozen=True)
class LaserScan(Sensor):
    """A level scan all round the base's tip link, out to ``range``. It does not see the robot."""

    kind = "scan"
    on_base = True
    range: float = 5.0
    beams: int = 360

    def mount(self, robot: Robot, still: Sequence[Obstacle], moving: Sequence[Shape]) -> Look:
        """Prepare to look at these obstacles."""
        base, packer, within = _base(robot), Packer(), _window(robot, moving, 2 * self.range)
        step = 2 * math.pi / self.beams

        def look(q: Array, centres: Array) -> Scene:
            origin, ranges = base + np.append(q, 0.0), np.empty(self.beams)
            table, cells, _ = packer.pack([*still, *within(q, centres)])
            cast_rays(table, cells, origin, float(self.range), ranges)
            return Scene([Scan(ranges, -math.pi, step, origin, id="scan", range_max=self.range)])

        return look


SENSORS: dict[str, type[Sensor]] = {
    Markers.kind: Markers,
    KnownMap.kind: KnownMap,
    GridWindow.kind: GridWindow,
    DistanceField.kind: DistanceField,
    LaserScan.kind: LaserScan,
}


class Perception:
    """A scenario's sensors, each on its own schedule."""

    def __init__(self, scenario: "Scenario", moving: Sequence[Shape]) -> None:
        self._sensors: list[tuple[Sensor, Look, slice, bool]] = []
        for sensor in scenario.sensors:
            sensor.check(scenario.robot, scenario.scene)
            still = () if sensor.sees == "moving" else scenario.scene.obstacles
            seen = slice(0 if sensor.sees == "still" else len(moving))
            lasting = not (sensor.on_base or moving[seen])
            look = sensor.mount(scenario.robot, still, moving[seen])
            self._sensors.append((sensor, look, seen, lasting))
        self._due = [-math.inf] * len(self._sensors)
        self._next = -math.inf

    def sense(self, t: float, q: Array, centres: Array) -> list[Reading]:
        """Return the readings that are due at ``t``: at the first call, one from every sensor."""
        if t < self._next:
            return []
        readings = []
        for i, (sensor, look, seen, lasting) in enumerate(self._sensors):
            if t >= self._due[i]:
                readings.append(Reading(sensor.kind, sensor.kind, look(q, centres[seen]), lasting))
                beat = (t + 2 * _ROUNDING) // sensor.period + 1
                self._due[i] = math.inf if lasting else beat * sensor.period - _ROUNDING
        self._next = min(self._due, default=math.inf)
        return readings


def _base(robot: Robot) -> Array:
    """Return where a base's tip link is when its joints are at zero."""
    return robot.tip_pose(np.zeros(2))[:3, 3]


def _window(
    robot: Robot, moving: Sequence[Shape], side: float
) -> Callable[[Array, Array], list[Shape]]:
    """Return a function that gives the shapes whose bounding boxes overlap a square round the base.

    For an arm the square is round its root.
    """
    solids = obstacle_solids(moving)
    extents = [s.half if s.kind == "sphere" else np.abs(s.pose[:3, :3]) @ s.half for s in solids]
    reach = np.reshape(extents, (-1, 3))[:, :2] + side / 2
    follows = robot.is_planar
    base = _base(robot)[:2].copy() if follows else np.zeros(2)
    found = np.empty(len(moving), np.int64)

    def within(q: Array, centres: Array) -> list[Shape]:
        count = find_overlapping(centres, reach, base + q if follows else base, found)
        return [moving[i].moved(centres[i].tolist()) for i in found[:count].tolist()]

    return within


@functools.lru_cache(maxsize=4)
def _workspace(robot: Robot) -> tuple[Array, Array]:
    """Return the corners of a box that holds the moving links, with room to spare."""
    lower = np.where(robot.continuous, -math.pi, robot.lower)
    upper = np.where(robot.continuous, math.pi, robot.upper)
    moves = [robot.skeleton.body_of[link] > 0 for link in robot.sphere_links]
    poses = np.random.default_rng(0).uniform(lower, upper, (500, robot.dof))
    centres = np.array([robot.sphere_centres(q)[moves] for q in poses])
    radii = robot.sphere_radii[moves, None] + _SPARE
    return (centres - radii).min(axis=(0, 1)), (centres + radii).max(axis=(0, 1))


def _require_few(samples: float, what: str) -> None:
    if samples > MAX_SAMPLES:
        raise SceneError(
            f"{what} would have {samples:,.0f} samples, more than the limit of {MAX_SAMPLES:,};"
            " make its resolution coarser"
        )
