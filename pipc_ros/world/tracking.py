"""Merge what all sources report into one Field, with the motion of whatever moves."""

import math
import operator
import threading
from collections.abc import Iterable

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.errors import SceneError
from pipc_ros.world.field import POSITION, Field
from pipc_ros.world.packing import Packer
from pipc_ros.world.prediction.motion import Mover
from pipc_ros.world.scene import Scene
from pipc_ros.world.shapes import Obstacle
from pipc_ros.world.source import MAX_TRACKED_CELLS, Report, Source


class World:
    """The obstacles of any number of sources, followed through time.

    With ``predict`` off, everything stands still where it was last seen, as in the paper. A mover
    that drops out of view is carried on for ``coast_time`` seconds. One thread may ask for fields
    while others observe: :meth:`field` never waits for them.
    """

    def __init__(self, predict: bool = True, coast_time: float = 1.0) -> None:
        self._predict, self._coast_time = predict, coast_time
        self._sources: dict[str, Source] = {}
        self._observing = threading.Lock()
        self._packer = Packer()
        self._revision = 0
        # The last field as it was packed, what it was packed from, and when it has the right rows.
        self._packed = Field(*self._packer.pack([]), np.zeros((0, 6)), 0)
        self._reports: list[Report] = []
        self._rows: list[Obstacle] = []
        self._seen = np.empty(0)
        self._valid = (-math.inf, math.inf)

    @property
    def predict(self) -> bool:
        """Whether motion is tracked. Changing it keeps what has been seen."""
        return self._predict

    @predict.setter
    def predict(self, value: bool) -> None:
        if value != self._predict:
            self._predict = value
            self.reset()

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

    def reset(self) -> None:
        """Forget all tracks and times. What was in view stays, since a map is sent only once."""
        with self._observing:
            for source in self._sources.values():
                source.forget_motion()

    def observe(self, t: float, scene: Iterable[Obstacle], source: str = "") -> None:
        """Replace what ``source`` reported by all that it sees at time ``t``."""
        if not math.isfinite(t):
            raise SceneError(f"the time of an observation must be finite, not {t}")
        obstacles = scene if isinstance(scene, Scene) else Scene(scene)
        with self._observing:
            if source not in self._sources:
                self._sources = {**self._sources, source: Source(self._coast_time)}
            self._sources[source].observe(float(t), obstacles, self._predict)

    def field(self, t: float) -> Field:
        """Return the obstacles as they are expected to be at time ``t``."""
        reports = [source.report for source in self._sources.values()]
        same = len(reports) == len(self._reports) and all(map(operator.is_, reports, self._reports))
        if not same or not self._valid[0] < t <= self._valid[1]:
            self._pack(t, reports)
        table, cells, bounds, motion, still = self._packed
        if still == len(table):
            return self._packed
        table, bounds, motion = table.copy(), bounds.copy(), motion.copy()
        # A stamp far ahead of `t` comes from another clock, and is no reason to move anything far.
        _advance(table, bounds, motion, np.maximum(t - self._seen, -self._coast_time))
        return Field(table, cells, bounds, motion, still)

    def _pack(self, t: float, reports: list[Report]) -> None:
        still: list[Obstacle] = []
        movers: list[Mover] = []
        since, until = -math.inf, math.inf
        for report in reports:
            still += report.still
            for mover in report.movers:
                expiry = mover.time + (report.patience if mover.in_view else self._coast_time)
                if t <= expiry:
                    movers.append(mover)
                    until = min(until, expiry)
                    continue
                since = max(since, expiry)
                if mover.in_view:  # Its source fell silent, and never said that it had gone.
                    still.append(mover.obstacle)
        if len(still) != self._packed.still or not all(map(_same, still, self._rows)):
            self._revision += 1
        self._reports, self._valid = reports, (since, until)
        self._rows = still + [mover.obstacle for mover in movers]
        self._seen = np.array([mover.time for mover in movers])
        motion = np.zeros((len(self._rows), 6))
        if movers:
            motion[len(still) :] = [mover.motion for mover in movers]
        self._packed = Field(*self._packer.pack(self._rows), motion, len(still))


def _same(a: Obstacle, b: Obstacle) -> bool:
    """Say whether two obstacles give the same distances. A source may send one over and over."""
    if a is b or a._row != b._row:
        return a is b
    if a._cells is None or b._cells is None or a._cells is b._cells:
        return True
    return a._cells.size <= 8 * MAX_TRACKED_CELLS and np.array_equal(a._cells, b._cells)


@kernel
def _advance(table: Array, bounds: Array, motion: Array, elapsed: Array) -> None:
    """Carry the last rows on by their ``elapsed`` times, and widen their uncertainty to match."""
    for k in range(len(elapsed)):
        row, t = len(table) - len(elapsed) + k, elapsed[k]
        for axis in range(3):
            table[row, POSITION + axis] += motion[row, axis] * t
            bounds[row, axis] += motion[row, axis] * t
        variance, drift = motion[row, 4] ** 2, motion[row, 5] * abs(t)
        motion[row, 3] = math.sqrt(motion[row, 3] ** 2 + (variance + drift / 3.0) * t * t)
        motion[row, 4] = math.sqrt(variance + drift)
