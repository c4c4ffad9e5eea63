"""Split each report of one source into what stands still and what moves."""

import math
from collections import Counter
from typing import NamedTuple

from pipc_ros.world import pose
from pipc_ros.world.cloud import PointCloud
from pipc_ros.world.grids import DistanceGrid, OccupancyGrid
from pipc_ros.world.prediction.cloud_view import CloudView
from pipc_ros.world.prediction.clusters import ClusterTracker
from pipc_ros.world.prediction.identities import IdentityTracker
from pipc_ros.world.prediction.motion import MAX_GAP, Mover
from pipc_ros.world.prediction.views import GridView, ScanView
from pipc_ros.world.scan import Scan, ScanMemory
from pipc_ros.world.scene import Scene
from pipc_ros.world.shapes import Id, Obstacle

MAX_TRACKED_CELLS = 250_000  # A larger grid is a map of the building.

_Frame = OccupancyGrid | Scan | PointCloud


class Report(NamedTuple):
    """What a source last saw."""

    still: tuple[Obstacle, ...] = ()
    movers: tuple[Mover, ...] = ()
    patience: float = 0.0  # s of silence after which the movers in view are no longer advanced


class Source:
    """One publisher of scenes. Its ``report`` is replaced whole, so any thread may read it."""

    def __init__(self, coast_time: float) -> None:
        self.report = Report()
        self._coast_time = coast_time
        self._sensors: dict[tuple[type, Id, int], _Sensor] = {}
        self.forget_motion()

    def forget_motion(self) -> None:
        """Drop every track, and leave what was in view standing where it was last seen."""
        self._time = -math.inf
        self._identities = IdentityTracker(self._coast_time)
        for sensor in self._sensors.values():
            sensor.clusters = None
        stopped = (mover.obstacle for mover in self.report.movers if mover.in_view)
        self.report = Report((*self.report.still, *stopped))

    def observe(self, t: float, scene: Scene, predict: bool) -> None:
        """Replace the report by all that is seen at time ``t``."""
        still: list[Obstacle] = []
        named: list[Obstacle] = []
        movers: list[Mover] = []
        sensors: dict[tuple[type, Id, int], _Sensor] = {}
        repeats: Counter[tuple[type, Id]] = Counter()
        for obstacle in scene:
            if isinstance(obstacle, _Frame):
                kind = type(obstacle), obstacle.id
                repeats[kind] += 1
                key = *kind, repeats[kind]
                sensors[key] = sensor = self._sensors.get(key) or _Sensor(self._coast_time)
                rest, found = sensor.split(t, obstacle, predict)
                still += [] if rest is None else [rest]
                movers += found
            elif predict and obstacle.id is not None and not isinstance(obstacle, DistanceGrid):
                named.append(obstacle)
            else:
                still.append(obstacle)
        standing, moving = self._identities.update(t, named)
        period, self._time, self._sensors = t - self._time, t, sensors
        patience = max(self._coast_time, 0.5, min(2.0 * period, MAX_GAP))
        self.report = Report((*still, *standing), (*moving, *movers), patience)


class _Sensor:
    """The successive frames of one grid, scanner or depth camera."""

    def __init__(self, coast_time: float) -> None:
        self.clusters: ClusterTracker | None = None
        self._coast_time = coast_time
        self._memory = ScanMemory()
        self._last: tuple[_Frame, tuple[Obstacle | None, list[Mover]]] | None = None

    def split(self, t: float, frame: _Frame, predict: bool) -> tuple[Obstacle | None, list[Mover]]:
        """Return the frame without its movers, and the movers."""
        if not predict or (isinstance(frame, OccupancyGrid) and not _is_local(frame)):
            return (
                self._memory.update(frame, frame.hits) if isinstance(frame, Scan) else frame
            ), []
        if self.clusters is None:
            self.clusters = ClusterTracker(frame.label, self._coast_time)
        elif self._last is not None and self._last[0] is frame:  # No news, and so no new stamp.
            return self._last[1]
        rest: Obstacle | None
        if isinstance(frame, Scan):
            movers, _, moving = self.clusters.update(t, scan := ScanView(frame))
            rest = self._memory.update(frame, scan.without(moving))
        elif isinstance(frame, PointCloud):
            movers, _, moving = self.clusters.update(t, cloud := CloudView(frame))
            rest = cloud.without(frame, moving)
        else:
            movers, fits, _ = self.clusters.update(t, grid := GridView(frame))
            rest = grid.without(fits)
        self._last = frame, (rest, movers)
        return rest, movers


def _is_local(grid: OccupancyGrid) -> bool:
    upright = pose.rotation(grid.orientation)[8] > 0.9999
    return upright and not grid.static and grid.occupied.size <= MAX_TRACKED_CELLS
