"""Follow obstacles that carry an id."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from pipc_ros.world.prediction.filter import Experience, MotionFilter
from pipc_ros.world.prediction.motion import MAX_GAP, Motion, Mover
from pipc_ros.world.shapes import Id, Obstacle

MAX_SPEED = 15.0  # m/s, beyond which an obstacle was put somewhere else and did not travel there
_MIN_STEP = 1e-4  # s


@dataclass(slots=True)
class _Track:
    obstacle: Obstacle
    time: float
    filter: MotionFilter | None = None  # None until the position first changes
    newcomer: bool = False  # whether it has been seen just once, and not in the first report

    @property
    def motion(self) -> Motion | None:
        return None if self.filter is None else self.filter.motion


class IdentityTracker:
    """The obstacles with ids of one source."""

    def __init__(self, coast_time: float) -> None:
        self._coast_time = coast_time
        self._experience = Experience()
        self._tracks: dict[tuple[Id, int], _Track] = {}
        self._started = False

    def update(self, t: float, obstacles: Iterable[Obstacle]) -> tuple[list[Obstacle], list[Mover]]:
        """Take in all that is seen at ``t``. Return what stands still, and what moves."""
        tracks: dict[tuple[Id, int], _Track] = {}
        repeats: dict[Id, int] = {}  # The shapes of one object may share its id.
        still, movers = [], []
        for obstacle in obstacles:
            repeats[obstacle.id] = repeat = repeats.get(obstacle.id, 0) + 1
            key = obstacle.id, repeat
            tracks[key] = track = self._follow(self._tracks.pop(key, None), t, obstacle)
            if (motion := self._experience.guess() if track.newcomer else track.motion) is None:
                still.append(obstacle)
            else:
                movers.append(Mover(obstacle, t, motion, True))
        for key, track in self._tracks.items():
            if 0.0 <= t - track.time <= self._coast_time:
                tracks[key] = track
                if (motion := track.motion) is not None:
                    movers.append(Mover(track.obstacle, track.time, motion, False))
        self._tracks, self._started = tracks, True
        return still, movers

    def _follow(self, track: _Track | None, t: float, obstacle: Obstacle) -> _Track:
        if track is None:
            return _Track(obstacle, t, newcomer=self._started)
        step, before, now = t - track.time, tuple(track.obstacle.position), tuple(obstacle.position)
        if abs(step) < _MIN_STEP:
            return track if now == before else _Track(obstacle, t)
        if not 0.0 < step <= MAX_GAP or math.dist(now, before) > MAX_SPEED * step + 0.1:
            return _Track(obstacle, t)
        if track.filter is None and now != before:
            track.filter = MotionFilter(before, self._experience)
        if track.filter is not None:
            track.filter.update(t, step, now)
        if track.newcomer:
            self._experience.count_newcomer(track.motion)
        track.obstacle, track.time, track.newcomer = obstacle, t, False
        return track
