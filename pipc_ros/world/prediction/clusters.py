"""Follow the moving things in the successive frames of one grid, scan or cloud.

Each frame's surfaces are cut into pieces. A piece becomes a mover only on proof that it has left
space that is now seen empty, or entered space that was: something that never moves gives no such
proof, however the sensor travels. From then on a track carries it from frame to frame.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros._kernel import kernel
from pipc_ros.world.prediction.fitting import Fit, fit_solid
from pipc_ros.world.prediction.motion import REST_TIME, Agility, Motion, Mover
from pipc_ros.world.prediction.registration import (
    FOUND,
    MIN_POINTS,
    MISFIT,
    PROVEN,
    WEIGHT,
    mark_changed,
    register,
)
from pipc_ros.world.prediction.views import View
from pipc_ros.world.scan import FREE
from pipc_ros.world.shapes import Obstacle

MAX_SIZE = 3.0  # m; anything longer is a wall
_LAGS = (0.04, 0.09, 0.14, 0.23, 0.38, 0.58)  # s; the least age of each view that is looked back to
_MAX_LAG = 1.2  # s
_START_SPEED_STD = 1.0  # m/s on each axis
_TURN_STD = 0.5  # m/s by which a track's last velocity may mislead


@dataclass(slots=True)
class _Track:
    solid: Obstacle
    time: float
    motion: Motion
    agility: Agility
    moved_at: float


class ClusterTracker:
    """The movers of one sensor. Their names begin with ``label``."""

    def __init__(self, label: str, coast_time: float) -> None:
        self._label, self._coast_time = label, coast_time
        self._history: deque[tuple[float, View]] = deque()
        self._tracks: list[_Track] = []
        self._agility = Agility()
        self._usual_width = 0.0
        self._named = 0

    def update(self, t: float, view: View) -> tuple[dict[int, Fit], list[Mover]]:
        """Take in a frame. Return the fit of each of its pieces that moves, and all movers."""
        earlier = self._look_back(t, view)
        self._tracks = [each for each in self._tracks if 0.0 <= t - each.time <= _MAX_LAG]
        surface, starts = view.pieces([old for _, old in earlier])
        fits: dict[int, Fit] = {}
        tracks: list[_Track] = []
        lost = self._tracks
        if earlier and len(surface):
            fits, tracks, lost = self._follow(t, view, earlier, surface, starts)
        coasting = [track for track in lost if self._may_be_hidden(t, view, track, tracks)]
        self._tracks = tracks + coasting
        movers = [Mover(each.solid, t, each.motion, True) for each in tracks]
        return fits, movers + [Mover(c.solid, c.time, c.motion, False) for c in coasting]

    def _look_back(self, t: float, view: View) -> list[tuple[float, View]]:
        """Remember the view, and return a few earlier ones with their ages, youngest first."""
        history = self._history
        if history and t < history[0][0] - _LAGS[0]:
            history.clear()
        while history and (
            t - history[-1][0] > _MAX_LAG or (len(history) > 3 and t - history[-2][0] >= _LAGS[-1])
        ):
            history.pop()
        earlier: list[tuple[float, View]] = []
        for then, old in history:
            if len(earlier) < len(_LAGS) and t - then >= _LAGS[len(earlier)]:
                earlier.append((t - then, old))
        if not history or t - history[0][0] >= _LAGS[0] / 2:
            history.appendleft((t, view))
        return earlier

    def _follow(
        self,
        t: float,
        view: View,
        earlier: list[tuple[float, View]],
        surface: Array,
        starts: Indices,
    ) -> tuple[dict[int, Fit], list[_Track], list[_Track]]:
        """Return the fits of the moving pieces, their tracks, and the tracks that were not seen."""
        expected = np.array([_expected_bounds(track, t) for track in self._tracks]).reshape(-1, 6)
        boxes, heirs = np.empty((len(starts) - 1, 2, 3)), np.full(len(starts) - 1, -1, np.int64)
        eligible = np.empty(len(boxes), np.bool_)
        _associate(surface, starts, expected, 2.0 * view.tolerance, boxes, eligible, heirs)
        changed, comparisons = heirs >= 0, []
        for lag, old in earlier:
            comparison = old.states(surface), old.surface, view.states(old.surface), lag
            mark_changed(boxes, starts, *comparison, changed)
            comparisons.append(comparison)
        chosen = np.flatnonzero(changed & eligible)
        if not len(chosen):
            return {}, [], self._tracks

        parents = [self._tracks[k] if k >= 0 else None for k in heirs[chosen].tolist()]
        velocities, covariances = _priors(t, parents, view.axes)
        findings = np.zeros((len(chosen), 4))
        density = max(self._agility.density, 0.01)
        for comparison in comparisons:
            variance = 2.0 * view.position_std**2 + density * comparison[3] ** 3 / 3.0
            estimates = chosen, velocities, covariances, findings
            register(surface, boxes, starts, *comparison, variance, view.tolerance, *estimates)

        fits, tracks, continued = {}, [], set()
        doubts = covariances.diagonal(axis1=1, axis2=2).max(axis=1).tolist()
        rows = zip(
            chosen.tolist(), parents, velocities.tolist(), doubts, findings.tolist(), strict=True
        )
        for piece, parent, velocity, doubt, found in rows:
            proven = found[PROVEN] > 0.0
            if not proven and (parent is None or not _continues(t, parent, velocity)):
                continue
            name = None if parent is None or id(parent) in continued else parent.solid.label
            continued.add(id(parent))
            moved_at = (
                t if parent is None or proven or math.hypot(*velocity) > 0.2 else parent.moved_at
            )
            if t - moved_at >= REST_TIME:
                continue
            agility = Agility(self._agility) if parent is None or name is None else parent.agility
            if found[FOUND] >= len(earlier):
                agility.add(t, tuple(velocity), 0.0, view.axes)
            misfit = max(found[MISFIT] / max(found[WEIGHT], 1e-9), 1.0)
            velocity_std = min(math.sqrt(2.0 * doubt * misfit), _START_SPEED_STD)
            motion = Motion._make((*velocity, view.position_std, velocity_std, agility.density))
            points = surface[starts[piece] : starts[piece + 1]]
            fits[piece] = fit = self._fit(points, view, name)
            tracks.append(_Track(fit.solid, t, motion, agility, moved_at))
        return fits, tracks, [track for track in self._tracks if id(track) not in continued]

    def _fit(self, points: Array, view: View, name: str | None) -> Fit:
        if name is None:
            self._named += 1
            name = f"mover {self._named} in {self._label}"
        fit = fit_solid(points, view.axes, view.padding, self._usual_width, name)
        if fit.width is not None:
            self._usual_width += (0.05 if self._usual_width else 1.0) * (
                fit.width - self._usual_width
            )
        return fit

    def _may_be_hidden(self, t: float, view: View, track: _Track, seen: list[_Track]) -> bool:
        """Say whether a track that no piece continues should coast on."""
        if t - track.time > self._coast_time:
            return False
        centre = _expected_bounds(track, t)[:3]
        if view.axes == 2 and view.states(np.array([(*centre, 0.0, 0.0, 0.0)]))[0] == FREE:
            return False
        for other in seen:  # Two pieces of one object may have joined up again.
            bounds = _expected_bounds(other, t)
            inside = all(abs(centre[a] - bounds[a]) <= bounds[3 + a] for a in range(3))
            if inside and math.dist(track.motion[:3], other.motion[:3]) < _TURN_STD:
                return False
        return True


def _expected_bounds(track: _Track, t: float) -> tuple[float, ...]:
    """Return the centre and the half extents of a box in which the track should be by now."""
    x, y, z, *half = track.solid._row[-6:]
    (vx, vy, vz), elapsed = track.motion[:3], t - track.time
    return x + vx * elapsed, y + vy * elapsed, z + vz * elapsed, *half


def _priors(t: float, parents: list[_Track | None], axes: int) -> tuple[Array, Array]:
    """Return velocities (C, 3) and covariances (C, 3, 3) to start each piece's registration from.

    A track's velocity came from the same views, so it is trusted only loosely. It matters along a
    straight edge, where the views say nothing.
    """
    velocities, covariances = np.zeros((len(parents), 3)), np.zeros((len(parents), 3, 3))
    for c, parent in enumerate(parents):
        variance = _START_SPEED_STD**2
        if parent is not None:
            velocities[c] = parent.motion[:3]
            drift = parent.motion.acceleration_density * (t - parent.time)
            variance = min(_TURN_STD**2 + drift, variance)
        for axis in range(axes):
            covariances[c, axis, axis] = variance
    return velocities, covariances


def _continues(t: float, track: _Track, velocity: list[float]) -> bool:
    """Say whether a piece without proof of its own is the track, and not a wall that it passed."""
    expected = track.motion[:3]
    return math.dist(velocity, expected) < 0.3 + 0.6 * math.hypot(*expected)


@kernel
def _associate(
    surface: Array,
    starts: Indices,
    expected: Array,
    margin: float,
    boxes: Array,
    eligible: Mask,
    heirs: Indices,
) -> None:
    """Bound each piece, say if it could be a mover, and find the track that holds most of it."""
    for piece in range(len(boxes)):
        first, stop = starts[piece], starts[piece + 1]
        eligible[piece] = stop - first >= MIN_POINTS
        for axis in range(3):
            low, high = math.inf, -math.inf
            for i in range(first, stop):
                low, high = min(low, surface[i, axis]), max(high, surface[i, axis])
            boxes[piece, 0, axis], boxes[piece, 1, axis] = low, high
            eligible[piece] &= high - low <= MAX_SIZE
        best = 0.5 * (stop - first)
        for k in range(len(expected)):
            score = 0.0
            for i in range(first, stop):
                beyond = -math.inf
                for axis in range(3):
                    beyond = max(
                        beyond, abs(surface[i, axis] - expected[k, axis]) - expected[k, 3 + axis]
                    )
                if (
                    beyond <= margin
                ):  # Near the box's surface counts for a little more than deep in it.
                    score += 1.0 - 0.1 * min(abs(beyond) / margin, 3.0)
            if score > best:
                best, heirs[piece] = score, k
