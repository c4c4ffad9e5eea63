"""Follow the moving things in the successive frames of one grid, scan or cloud.

Each frame's surfaces are cut into pieces. A piece becomes a mover only on proof that it has left
space that is now seen empty, or entered space that was: something that never moves gives no such
proof, however the sensor travels. From then on a track carries it from frame to frame. Only
where nearly every object has proved to move is a newcomer taken for a mover until it stands.
"""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array, Mask
from pipc_ros.world.prediction.association import SAME_VELOCITY, Pieces, associate
from pipc_ros.world.prediction.fitting import Fit, fit_solid
from pipc_ros.world.prediction.history import LAGS, MAX_LAG, History
from pipc_ros.world.prediction.motion import REST_TIME, Agility, Motion, Mover
from pipc_ros.world.prediction.registration import MIN_POINTS, Estimate, Registration
from pipc_ros.world.prediction.views import View
from pipc_ros.world.scan import FREE

MAX_SIZE = 3.0  # m; anything longer is a wall
_START_SPEED_STD = 1.0  # m/s on each axis
_TURN_STD = 0.5  # m/s by which a track's last velocity may mislead
_FORGETTING = 3.0  # times as fast as a track's own agility would make it
_REST_SPEED = 0.2  # m/s
_MAX_LEAD = 40.0  # sightings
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
    proven_travel: float  # the most that was ever proved, in tolerances of the view


class ClusterTracker:
    """The movers of one sensor, which are named after ``label``."""

    def __init__(self, label: str, coast_time: float) -> None:
        self._label, self._coast_time = label, coast_time
        self._history = History()
        self._tracks: list[_Track] = []
        self._agility = Agility()
        self._usual_width = 0.0
        self._named = 0
        self._lead = 0.0  # how far sightings of movers have lately outweighed those of furniture

    def update(self, t: float, view: View) -> Frame:
        """Take in the view at time ``t``."""
        earlier = self._history.add(t, view)
        surface, starts = view.pieces([old for _, old in earlier])
        previous = [each for each in self._tracks if -LAGS[0] <= t - each.mover.time <= MAX_LAG]
        tracks, fits, moving = [], [], np.zeros(len(surface), np.bool_)
        lost = dict(enumerate(previous))
        if earlier and len(surface):
            movers = [track.mover for track in previous]
            pieces = associate(t, view, surface, starts, movers)
            standing = pieces.surface[np.repeat(pieces.parents < 0, pieces.sizes)]
            watched = view.has_free_space and len(standing)
            if watched and self._history.restart_if_shifted(t, view, earlier[0][1], standing):
                earlier = earlier[:1]  # One step proves nothing, but keeps the tracks going.
            for piece, found in self._find_movers(view, earlier, pieces, previous):
                # When an object comes apart, its second part starts a track of its own.
                parent = lost.pop(pieces.parents[piece], None)
                if parent and not _is_going(found) and t - parent.moved_at >= REST_TIME:
                    continue
                fits.append(self._fit(pieces.surface[pieces.span(piece)], view, parent))
                tracks.append(self._extend(t, view, parent, found, fits[-1]))
                moving[pieces.rows[pieces.span(piece)]] = True
            # Stray points on a mover, as where beams graze it, would be left behind as a trail.
            for piece in np.flatnonzero(
                (pieces.sizes < MIN_POINTS) & (pieces.parents >= 0)
            ).tolist():
                moving[pieces.rows[pieces.span(piece)]] = pieces.parents[piece] not in lost
        in_view = [track.mover for track in tracks]
        for track in lost.values():
            if track.proven_travel and self._may_be_hidden(t, view, track.mover, in_view):
                tracks.append(track._replace(mover=track.mover._replace(in_view=False)))
        self._tracks = tracks
        return Frame([track.mover for track in tracks], fits, moving)

    def _find_movers(
        self, view: View, earlier: list[tuple[float, View]], pieces: Pieces, tracks: list[_Track]
    ) -> list[tuple[int, Estimate]]:
        """Return each piece that counts as a mover, with its velocity."""
        tracked, solid = pieces.parents >= 0, pieces.sizes >= MIN_POINTS
        cluttered = view.has_free_space and np.count_nonzero(solid & ~tracked) > _CLUTTER
        leeway = _CLUTTER_LEEWAY if cluttered else 1.0
        registration = Registration(view, earlier, pieces, leeway)
        large = pieces.sizes >= view.min_points
        compact = (pieces.boxes[:, 1] - pieces.boxes[:, 0]).max(axis=1) <= MAX_SIZE
        suspects = np.zeros(len(large), np.bool_)
        # Only a grid shows objects whole. A scan's shadows cut walls into likely-looking pieces.
        if view.has_free_space and not view.has_beams:
            suspects = self._suspects(pieces, compact & large, tracks) & (not cluttered)
        chosen = np.flatnonzero(
            suspects | compact & (registration.changed & large | tracked & solid)
        )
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
            or (suspects[piece] and (not found.stood or (parent and parent.proven_travel > 0.0)))
        ]

    def _suspects(self, pieces: Pieces, candidates: Mask, tracks: list[_Track]) -> Mask:
        """Return the pieces that need no proof, because their like have nearly all moved."""
        normals = np.add.reduceat(pieces.surface[:, 3:], pieces.starts[:-1])
        # Part of a wall is straight.
        objects = candidates & ((normals**2).sum(axis=1) < (0.96 * pieces.sizes) ** 2)
        proven = sum(track.mover.in_view and track.proven_travel > 0.0 for track in tracks)
        standing = np.count_nonzero(objects & (pieces.parents < 0))
        self._lead = min(max(self._lead + proven - 2.0 * standing, -_MAX_LEAD), _MAX_LEAD)
        return objects & (self._lead > _MAX_LEAD / 4)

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
        _, agility, moved_at, travel = parent or (None, Agility(self._agility), t, 0.0)
        travel = max(travel, found.proven_travel / view.tolerance)
        if found.sightings >= 3:
            agility.add(t, found.velocity, 0.0, view.axes)
        velocity_std = min(found.velocity_std, _START_SPEED_STD)
        if parent:
            # What the views cannot tell, as along a lone edge, is forgotten only by degrees.
            drift = _FORGETTING * agility.density * abs(t - parent.mover.time)
            velocity_std = min(velocity_std, math.sqrt(parent.mover.motion.velocity_std**2 + drift))
        motion = Motion._make((*found.velocity, view.position_std, velocity_std, agility.density))
        mover = Mover(fit.solid, t, motion, True)
        return _Track(mover, agility, t if _is_going(found) else moved_at, travel)

    def _may_be_hidden(self, t: float, view: View, mover: Mover, in_view: list[Mover]) -> bool:
        """Say whether a mover that no piece continues should coast on."""
        elapsed, velocity = t - mover.time, mover.motion[:3]
        if elapsed > self._coast_time:
            return False
        centre = [x + v * elapsed for x, v in zip(mover.obstacle.position, velocity, strict=True)]
        if view.has_free_space and view.states(np.array([centre]))[0] == FREE:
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
    pausing = speed <= SAME_VELOCITY and track.proven_travel > _SURE_TRAVEL
    if found.stood and views >= len(LAGS) - 1 and not pausing:
        return False
    return found.sightings > 0 and math.dist(found.velocity, expected) < 0.3 + 0.6 * speed


def _is_going(found: Estimate) -> bool:
    return found.proven_travel > 0.0 or math.hypot(*found.velocity) > _REST_SPEED
