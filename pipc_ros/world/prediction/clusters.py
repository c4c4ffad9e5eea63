"""Follow the moving things in the successive frames of one grid, scan or cloud.

Each frame's surfaces are cut into pieces. A piece becomes a mover only on proof that it has left
space that is now seen empty, or entered space that was: something that never moves gives no such
proof, however the sensor travels. From then on a track carries it from frame to frame.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array, Mask
from pipc_ros.world.prediction.association import SAME_VELOCITY, Pieces, associate
from pipc_ros.world.prediction.fitting import Fit, fit_solid
from pipc_ros.world.prediction.motion import REST_TIME, Agility, Motion, Mover
from pipc_ros.world.prediction.registration import Estimate, Registration
from pipc_ros.world.prediction.views import View
from pipc_ros.world.scan import FREE

MAX_SIZE = 3.0  # m; anything longer is a wall
_LAGS = (0.04, 0.09, 0.14, 0.23, 0.38, 0.58)  # s; the least ages of the views that are compared
_MAX_LAG = 1.2  # s
_START_SPEED_STD = 1.0  # m/s on each axis
_TURN_STD = 0.5  # m/s by which a track's last velocity may mislead
_REST_SPEED = 0.2  # m/s
_SURE_TRAVEL = 4.0  # tolerances that a mover must have gone for noise to be ruled out

# Among more still pieces than this, one is easily mistaken for its neighbour, so a mover has to
# shift by several tolerances of its view instead of one.
_CLUTTER, _CLUTTER_LEEWAY = 10, 2.0


class Frame(NamedTuple):
    """What moves in one view."""

    movers: list[Mover]
    fits: list[Fit]  # of the movers that are in view
    moving: Mask  # for each row of the view's pieces


class _Track(NamedTuple):
    mover: Mover
    agility: Agility
    moved_at: float
    sure: bool


class ClusterTracker:
    """The movers of one sensor, which are named after ``label``."""

    def __init__(self, label: str, coast_time: float) -> None:
        self._label, self._coast_time = label, coast_time
        self._history: deque[tuple[float, View]] = deque()
        self._tracks: list[_Track] = []
        self._agility = Agility()
        self._usual_width = 0.0
        self._named = 0
        self._restless = False

    def update(self, t: float, view: View) -> Frame:
        """Take in the view at time ``t``."""
        earlier = self._look_back(t, view)
        surface, starts = view.pieces([old for _, old in earlier])
        previous = [each for each in self._tracks if -_LAGS[0] <= t - each.mover.time <= _MAX_LAG]
        tracks, fits, moving = [], [], np.zeros(len(surface), np.bool_)
        lost = dict(enumerate(previous))
        if earlier and len(surface):
            movers = [track.mover for track in previous]
            pieces = associate(t, surface, starts, movers, view.tolerance)
            if self._has_jumped(view, earlier[0][1], pieces):
                self._history = deque([(t, view)])
                earlier = earlier[:1]  # One step proves nothing, but keeps the tracks going.
            for piece, found in self._find_movers(view, earlier, pieces, previous):
                rows = slice(pieces.starts[piece], pieces.starts[piece + 1])
                # When an object comes apart, its second part starts a track of its own.
                parent = lost.pop(pieces.parents[piece], None)
                if parent and not _is_going(found) and t - parent.moved_at >= REST_TIME:
                    continue
                fits.append(self._fit(pieces.surface[rows], view, parent))
                tracks.append(self._extend(t, view, parent, found, fits[-1]))
                moving[pieces.rows[rows]] = True
        in_view = [track.mover for track in tracks]
        for track in lost.values():
            if self._may_be_hidden(t, view, track.mover, in_view):
                tracks.append(track._replace(mover=track.mover._replace(in_view=False)))
        self._tracks = tracks
        return Frame([track.mover for track in tracks], fits, moving)

    def _look_back(self, t: float, view: View) -> list[tuple[float, View]]:
        """Remember the view, and return a few earlier ones with their ages, youngest first."""
        history = self._history
        if history and t < history[0][0] - _LAGS[0]:
            history.clear()
        while history and t - history[-1][0] > _MAX_LAG:
            history.pop()
        while len(history) > 3 and t - history[-2][0] >= _LAGS[-1]:
            history.pop()
        earlier: list[tuple[float, View]] = []
        for then, old in history:
            if len(earlier) < len(_LAGS) and t - then >= _LAGS[len(earlier)]:
                earlier.append((t - then, old))
        if not history or t - history[0][0] >= _LAGS[0] / 2:
            history.appendleft((t, view))
        return earlier

    def _has_jumped(self, view: View, last: View, pieces: Pieces) -> bool:
        """Say whether much of what stood still has just shifted, as when a pose is corrected."""
        if not view.sees_free_space:
            return False
        standing = np.repeat(pieces.parents < 0, pieces.starts[1:] - pieces.starts[:-1])
        shifted = pieces.surface[standing & (last.states(pieces.surface) == FREE), :2]
        widely = len(shifted) > 0.05 * standing.sum() and np.ptp(shifted, axis=0).max() > 1.5
        # If it goes on in the next frame, it is many things moving fast after all.
        jumped, self._restless = widely and not self._restless, widely
        return bool(jumped)

    def _find_movers(
        self, view: View, earlier: list[tuple[float, View]], pieces: Pieces, tracks: list[_Track]
    ) -> list[tuple[int, Estimate]]:
        """Return each piece that has proof of motion or carries on a track's, with its velocity."""
        tracked, sizes = pieces.parents >= 0, pieces.starts[1:] - pieces.starts[:-1]
        cluttered = view.sees_free_space and np.count_nonzero(~tracked & (sizes >= 3)) > _CLUTTER
        leeway = _CLUTTER_LEEWAY if cluttered else 1.0
        registration = Registration(view, earlier, pieces, leeway)
        compact = (pieces.boxes[:, 1] - pieces.boxes[:, 0]).max(axis=1) <= MAX_SIZE
        fresh = registration.changed & (sizes >= view.min_points)
        chosen = np.flatnonzero(compact & (fresh | (tracked & (sizes >= 3))))
        if not len(chosen):
            return []
        # A track's velocity came from the same views, so it is trusted only loosely. It matters
        # along a straight edge, where the views say nothing.
        parents = [tracks[k] if k >= 0 else None for k in pieces.parents[chosen].tolist()]
        estimates = registration.estimate(
            chosen,
            np.array([each.mover.motion[:3] if each else (0.0, 0.0, 0.0) for each in parents]),
            np.array([_TURN_STD if each else _START_SPEED_STD for each in parents]),
            max(self._agility.density, 0.01),
        )
        return [
            (piece, found)
            for piece, parent, found in zip(chosen.tolist(), parents, estimates, strict=True)
            if found.proven_travel > leeway * view.tolerance
            or (parent and _carries_on(parent, found, len(earlier)))
        ]

    def _fit(self, points: Array, view: View, parent: _Track | None) -> Fit:
        self._named += parent is None
        name = parent.mover.obstacle.label if parent else f"mover {self._named} in {self._label}"
        fit = fit_solid(points, view.axes, view.padding, self._usual_width, name)
        if fit.width is not None:
            self._usual_width += (fit.width - self._usual_width) / (20 if self._usual_width else 1)
        return fit

    def _extend(
        self, t: float, view: View, parent: _Track | None, found: Estimate, fit: Fit
    ) -> _Track:
        """Return the ``parent`` brought up to ``t``, or a new track."""
        _, agility, moved_at, sure = parent or (None, Agility(self._agility), t, False)
        sure = sure or found.proven_travel > _SURE_TRAVEL * view.tolerance
        if found.sightings >= 3:
            agility.add(t, found.velocity, 0.0, view.axes)
        velocity_std = min(found.velocity_std, _START_SPEED_STD)
        motion = Motion._make((*found.velocity, view.position_std, velocity_std, agility.density))
        mover = Mover(fit.solid, t, motion, True)
        return _Track(mover, agility, t if _is_going(found) else moved_at, sure)

    def _may_be_hidden(self, t: float, view: View, mover: Mover, in_view: list[Mover]) -> bool:
        """Say whether a mover that no piece continues should coast on."""
        elapsed, velocity = t - mover.time, mover.motion[:3]
        if elapsed > self._coast_time:
            return False
        centre = [x + v * elapsed for x, v in zip(mover.obstacle.position, velocity, strict=True)]
        if view.sees_free_space and view.states(np.array([centre]))[0] == FREE:
            return False
        for other in in_view:  # Two pieces of one object may have joined up again.
            bounds = other.obstacle._row[-6:]
            inside = all(abs(centre[a] - bounds[a]) <= bounds[3 + a] for a in range(3))
            if inside and math.dist(velocity, other.motion[:3]) < SAME_VELOCITY:
                return False
        return True


def _carries_on(track: _Track, found: Estimate, views: int) -> bool:
    """Say whether a piece without proof of its own is the track, and not a wall that it passed."""
    expected = track.mover.motion[:3]
    speed = math.hypot(*expected)
    if found.stood and views >= len(_LAGS) - 1 and (speed > SAME_VELOCITY or not track.sure):
        return False
    return found.sightings > 0 and math.dist(found.velocity, expected) < 0.3 + 0.6 * speed


def _is_going(found: Estimate) -> bool:
    return found.proven_travel > 0.0 or math.hypot(*found.velocity) > _REST_SPEED
