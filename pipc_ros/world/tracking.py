"""Merge what all sources report into one Field, with the motion of whatever moves."""

import math
from collections.abc import Iterable

import numpy as np

from pipc_ros.errors import SceneError
from pipc_ros.world.field import POSITION, Field
from pipc_ros.world.grids import DistanceGrid, OccupancyGrid
from pipc_ros.world.identities import MAX_GAP, IdentityTracker, Mover
from pipc_ros.world.packing import Packer
from pipc_ros.world.scene import Scene
from pipc_ros.world.shapes import Obstacle


class World:
    """The obstacles of any number of sources, followed through time.

    With ``predict`` off, everything stands still where it was last seen, as in the paper. A mover
    that drops out of view is carried on for ``coast_time`` seconds.
    """

    def __init__(self, predict: bool = True, coast_time: float = 1.0) -> None:
        self._predict, self._coast_time = predict, coast_time
        self._revision = 0
        self._still: list[Obstacle] = []
        self.reset()

    def reset(self) -> None:
        """Forget every source and every track."""
        self._sources: dict[str, _Source] = {}
        self._packer = Packer()
        self._rows: list[Obstacle] = []
        self._packed: Field | None = None
        self._seen = np.empty(0)  # when each mover of the packed field was seen
        self._valid = (
            math.inf,
            -math.inf,
        )  # the times at which the packed field has the right rows

    @property
    def obstacles(self) -> tuple[Obstacle, ...]:
        """The obstacle behind each row of the last field; a mover is where it was last seen."""
        return tuple(self._rows)

    @property
    def names(self) -> list[str]:
        """A label for each row of the last field."""
        return [obstacle.label for obstacle in self._rows]

    @property
    def revision(self) -> int:
        """A number that changes when the still rows of the field do."""
        return self._revision

    def observe(self, t: float, scene: Iterable[Obstacle], source: str = "") -> None:
        """Replace what ``source`` reported by all that it sees at time ``t``."""
        if not math.isfinite(t):
            raise SceneError(f"the time of an observation must be finite, not {t}")
        obstacles = scene if isinstance(scene, Scene) else Scene(scene)
        if source not in self._sources:
            self._sources[source] = _Source(self._coast_time)
        self._sources[source].observe(float(t), obstacles, self._predict)
        self._packed = None

    def field(self, t: float) -> Field:
        """Return the obstacles as they are expected to be at time ``t``."""
        if self._packed is None or not self._valid[0] < t <= self._valid[1]:
            self._packed = self._pack(t)
        table, cells, bounds, motion, still = self._packed
        if still == len(table):
            return self._packed
        table, bounds, motion = table.copy(), bounds.copy(), motion.copy()
        moving = motion[still:]
        # A stamp far ahead of `t` comes from another clock, and is no reason to move anything far.
        elapsed = np.maximum(t - self._seen, -self._coast_time)
        shift = moving[:, :3] * elapsed[:, None]
        table[still:, POSITION : POSITION + 3] += shift
        bounds[still:, :3] += shift
        variance, drift = moving[:, 4] ** 2, moving[:, 5] * np.abs(elapsed)
        moving[:, 3] = np.sqrt(moving[:, 3] ** 2 + (variance + drift / 3) * elapsed**2)
        moving[:, 4] = np.sqrt(variance + drift)
        return Field(table, cells, bounds, motion, still)

    def _pack(self, t: float) -> Field:
        still: list[Obstacle] = []
        movers: list[Mover] = []
        since, until = -math.inf, math.inf
        for source in self._sources.values():
            still += source.still
            for mover in source.movers:
                expiry = mover.time + (source.patience if mover.in_view else self._coast_time)
                if t <= expiry:
                    movers.append(mover)
                    until = min(until, expiry)
                    continue
                since = max(since, expiry)
                if mover.in_view:  # Its source fell silent, and never said that it had gone.
                    still.append(mover.obstacle)
        if len(still) != len(self._still) or not all(map(_same, still, self._still)):
            self._revision += 1
        self._still, self._valid = still, (since, until)
        self._rows = still + [mover.obstacle for mover in movers]
        self._seen = np.array([mover.time for mover in movers])
        motion = np.zeros((len(self._rows), 6))
        if movers:
            motion[len(still) :] = [mover.motion for mover in movers]
        return Field(*self._packer.pack(self._rows), motion, len(still))


class _Source:
    """The latest report of one source, split into what stands still and what moves."""

    def __init__(self, coast_time: float) -> None:
        self.still: list[Obstacle] = []
        self.movers: list[Mover] = []
        self.patience = coast_time  # s of silence after which its movers are no longer advanced
        self._time = -math.inf
        self._coast_time = coast_time
        self._identities = IdentityTracker(coast_time)

    def observe(self, t: float, scene: Scene, predict: bool) -> None:
        if not predict:
            self.still = list(scene)
            return
        period, self._time = t - self._time, t
        self.patience = max(self._coast_time, 0.5, min(2.0 * period, MAX_GAP))
        named: list[Obstacle] = []
        others: list[Obstacle] = []
        for obstacle in scene:
            anonymous = obstacle.id is None or isinstance(obstacle, OccupancyGrid | DistanceGrid)
            (others if anonymous else named).append(obstacle)
        still, self.movers = self._identities.update(t, named)
        self.still = others + still


def _same(a: Obstacle, b: Obstacle) -> bool:
    return a is b or (a._cells is b._cells and a._row == b._row)
