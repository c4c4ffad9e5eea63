"""Make a route: get both ends out into the open, connect them, cut corners, and smooth."""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.planning.route.band import REPULSION, relax
from pipc_ros.planning.route.crowding import escape
from pipc_ros.planning.route.lattice import Lattice
from pipc_ros.planning.route.polyline import project, resample, stations, subdivide
from pipc_ros.planning.route.space import TOUCH, Job, Space
from pipc_ros.planning.route.trees import Forest

# An arm looks for a roomy way first: the clearance in metres, and the work spent at it.
_STAGES = ((0.015, 1.5e7), (0.006, 6e7), (0.002, 2e8), (0.0005, 3e8))
_SELF_FLOOR = 0.002  # m
_COARSE = 2.5  # spacings between the points of a band while it is far from rest
_COARSE_STEPS, _FINE_STEPS, _STUBBORN_STEPS = 12, 3, 20

NOT_FOUND = "no way to the goal has been found"


class NoRoute(Exception):
    """A search has ended without a route. The message is the reason."""


class Search:
    """The jobs that make routes in one space. Run at most one :meth:`find` at a time."""

    def __init__(self, space: Space, seed: int) -> None:
        self._space, self._seed = space, seed
        self._lattice = Lattice(space) if space.is_planar else None
        self.reset()

    def reset(self) -> None:
        """Start the random samples over."""
        self._rng = np.random.default_rng(self._seed)

    def find(self, head: Array, tail: Array, patience: float = math.inf) -> Job[Array]:
        """Return a route from the start of the free path ``head`` to the end of ``tail``.

        Either may be a single point. An arm gives up after ``patience`` work, if not before.
        """
        space = self._space
        leaving = yield from escape(space, head[-1])
        arriving = (yield from escape(space, tail[0]))[::-1]
        start, goal = leaving[-1], arriving[0]
        room, self_room = space.clearances(np.array([start, goal])).min(axis=0)
        if space.clearance(start) < TOUCH:
            raise NoRoute("the robot is in collision, and no small motion frees it")
        if space.leans(start):
            raise NoRoute("no motion that brings the tool upright has been found")
        if self._lattice:
            floors = max(0.9 * space.margin, TOUCH), TOUCH
            middle = yield from self._lattice.connect(start, goal)
            if middle is None:
                raise NoRoute("no gap on the way to the goal is wide enough")
        else:
            middle, floors = yield from self._sample(start, goal, room, self_room, patience)
        path = np.vstack([head[:-1], leaving[:-1], middle, arriving[1:], tail[1:]])
        # No shortcut may put off bringing the tool upright.
        righted = next(k for k, q in enumerate(path) if not space.leans(q))
        righting, path = path[:righted], path[righted:]
        path = yield from self._shorten(path, floors)
        if not space.is_planar:
            # New points along the segments, and the other direction, find corners that were missed.
            path = yield from self._shorten(subdivide(path, space.scale)[::-1].copy(), floors)
            path = path[::-1].copy()
        path = np.vstack([righting, path])
        smoothed = yield from self.smooth(path, persist=True)
        return subdivide(path, space.spacing) if smoothed is None else smoothed

    def smooth(self, path: Array, persist: bool = False) -> Job[Array | None]:
        """Return ``path`` relaxed into a smooth route, or None if that collides.

        With ``persist``, go on to try bands that are finer and more strongly repelled.
        """
        space = self._space
        coarse = _COARSE * space.spacing
        band = yield from relax(space, resample(path, coarse), coarse, _COARSE_STEPS)
        band = self._inside(resample(band, space.spacing, rounded=True))
        band = yield from relax(space, band, space.spacing, _FINE_STEPS)
        if (yield from self._is_free(band)):
            return band
        if persist:
            for first, repulsion in ((band, 4.0), (resample(path, space.spacing), 16.0)):
                band = yield from relax(
                    space, first, space.spacing, _STUBBORN_STEPS, repulsion * REPULSION
                )
                if (yield from self._is_free(band)):
                    return band
        return None

    def rehearse(self) -> None:
        """Run each kind of job once, on a short line."""
        space = self._space
        start = np.zeros(len(space.lower)).clip(space.lower, space.upper)
        goal = start + space.scale
        space.is_free(start, goal, TOUCH, TOUCH)
        project(np.array([start, goal]), goal)
        if self._lattice:
            connecting = self._lattice.connect(start, goal)
        else:
            connecting = Forest(space, start, goal, self._rng).connect(TOUCH, TOUCH, 1.0)
        for job in (connecting, self.smooth(np.array([start, goal + space.scale]))):
            list(job)

    def _inside(self, points: Array) -> Array:
        points[1:-1] = points[1:-1].clip(self._space.lower, self._space.upper)
        return points

    def _is_free(self, points: Array) -> Job[bool]:
        yield
        return not self._space.blocked(points, self._space.clearances(points)).any()

    def _sample(
        self, start: Array, goal: Array, room: float, self_room: float, patience: float
    ) -> Job[tuple[Array, tuple[float, float]]]:
        """Return an arm's path, and the clearances from obstacles and itself that it keeps."""
        space = self._space
        forest = Forest(space, start, goal, self._rng)
        for floor, work in _STAGES:
            floor = max(min(floor, 0.7 * room), TOUCH)
            floors = floor, max(min(floor, _SELF_FLOOR, 0.5 * self_room), TOUCH)
            if space.is_free(start, goal, *floors):
                return np.array([start, goal]), floors
            if forest.full:
                forest = Forest(space, start, goal, self._rng)
            path = yield from forest.connect(*floors, min(work, patience))
            if path is not None:
                return path, floors
            patience -= work
            if patience <= 0.0:
                break
        raise NoRoute(NOT_FOUND)

    def _shorten(self, path: Array, floors: tuple[float, float]) -> Job[Array]:
        """From each point kept, go straight to a later one that is as far as bisection finds."""
        space, kept, last = self._space, [0], len(path) - 1
        along = stations(path)
        while (here := kept[-1]) < last:
            # A base's path is already the cheapest, so only the lattice's kinks need to go.
            sight = along[here] + 40.0 * space.scale
            reached, beyond = here + 1, max(int(np.searchsorted(along, sight)), here + 2)
            trial = beyond - 1
            while trial > reached:
                if space.is_free(path[here], path[trial], *floors):
                    reached = trial
                else:
                    beyond = trial
                trial = (reached + beyond) // 2
                yield
            kept.append(reached)
        return path[kept]
