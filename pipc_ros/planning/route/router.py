"""Keep a route to the goal up to date, with a fixed amount of work a cycle."""

import math
from dataclasses import dataclass

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.planning.route.crowding import SOFTNESS
from pipc_ros.planning.route.lattice import CROWDING_COST
from pipc_ros.planning.route.polyline import end_at, project, resample, start_at, stations
from pipc_ros.planning.route.search import NOT_FOUND, NoRoute, Search
from pipc_ros.planning.route.space import TOUCH, Job, Space
from pipc_ros.planning.tilt import ANY_TILT, PLANNED_SHARE, Upright
from pipc_ros.robot import Robot
from pipc_ros.world import Field, World

BUDGET = 8e6  # work a call, about 8 ms
# The robot cannot set off without a route, so the first search for one may take this much more.
_HEAD_START = 0.75 * BUDGET
_PATIENCE = 60 * BUDGET  # without a route, after which there probably is none
_CLEARLY_BETTER = 0.8  # share of a route's cost under which another replaces it
_RIVAL_PATIENCE = 2e7  # work
_RIVAL_PAUSE = 10  # calls
_FIRST_RIVALS = 2  # An arm's first route is a random one, so a few more are drawn at once.


@dataclass(frozen=True, eq=False)
class Route:
    """A collision-free path through the still obstacles.

    Attributes:
        points: (K, d), K ≥ 2, from the point nearest to the robot to exactly the goal. They are
            evenly spaced but for the first gap, which is what the robot has left of it.
        clearances: (K,) metres from obstacles, up to the margin.
        self_clearances: (K,) metres between the robot's own links, up to 0.4 of the margin.
    """

    points: Array
    clearances: Array
    self_clearances: Array


class Router:
    """Finds, repairs and improves one robot's route. The same calls give the same routes.

    Attributes:
        failure: why there is no route, once there is certainly or probably none; else empty.
    """

    _route: Route | None
    _job: Job[Array | None] | None  # finds a route, or relaxes the one in hand
    _rival: Job[Array] | None  # looks for a better one meanwhile

    def __init__(self, robot: Robot, seed: int = 0) -> None:
        self._robot = robot
        self._space = Space(robot)
        self._search = Search(self._space, seed)
        self.reset()

    def reset(self) -> None:
        """Return to the state of a new router."""
        self._search.reset()
        self._revision: int | None = None
        self._changes = 0  # counts changes to the obstacles, the margin and the goal
        self._q = self._goal = np.full(self._robot.dof, np.inf)
        self._forget()

    def compile(self) -> None:
        """Compile or load every kernel that this robot can need, so that no later call waits."""
        space = Space(self._robot)
        space.see(World().field(0.0))
        space.margin = space.scale
        Search(space, 0).rehearse()

    def update(
        self,
        q: Array,
        goal: Array,
        field: Field,
        revision: int,
        margin: float,
        upright: Upright = ANY_TILT,
    ) -> Route | None:
        """Do one cycle's work, and return the route from ``q`` to ``goal`` if there is one.

        Only the still rows of ``field`` count, and ``revision`` must change when they do. The route
        keeps ``margin`` metres from them where there is room, and the tool ``upright``.
        """
        space = self._space
        until = space.work + BUDGET
        changed = self._take(q, goal, field, revision, margin)
        upright = Upright(*upright[:3], PLANNED_SHARE * upright.limit)
        if upright != space.tables.upright:
            if upright.limit != space.tables.upright.limit:
                self._forget()
            space.keep(upright)
            changed = True
        if self._go_straight():
            self._job = self._rival = None
            self._rivals_due = 0
        else:
            if self._route is not None:
                self._keep_up(self._route, changed)
            self._work(until)
        if self._route is not None:
            self.failure, self._routed_at = "", space.work
        elif space.work > self._routed_at + _PATIENCE:
            self.failure = self.failure or NOT_FOUND
        return self._route

    def _forget(self) -> None:
        self.failure = ""
        self._route = self._job = self._rival = None
        self._rivals_due = self._pause = 0
        self._routed_at = self._space.work
        self._drift = 0.0  # how much the route has been disturbed since it was relaxed, in margins
        self._failed_at: tuple[int, Array] | None = None

    def _take(self, q: Array, goal: Array, field: Field, revision: int, margin: float) -> bool:
        """Note the inputs, and return whether any but ``q`` has changed."""
        space = self._space
        shift = math.dist(goal, self._goal)
        if shift > space.scale:
            self._forget()
        changed = bool(shift > 0.0 or revision != self._revision or margin != space.margin)
        if revision != self._revision:
            space.see(field)
        self._q, self._goal = np.array(q, dtype=float), np.array(goal, dtype=float)
        self._revision, space.margin = revision, float(margin)
        self._changes += changed
        return changed

    def _go_straight(self) -> bool:
        """Take the straight line if it has the margin, except where it leaves and arrives."""
        space, ends = self._space, np.array([self._q, self._goal])
        (leaving, leaving_own), (arriving, arriving_own) = space.clearances(ends).tolist()
        room, own = min(leaving, arriving), min(leaving_own, arriving_own)
        if min(room, own) < TOUCH or space.leans(self._q):
            return False
        if not space.is_free(self._q, self._goal, max(0.9 * room, TOUCH), max(0.9 * own, TOUCH)):
            return False
        points = resample(ends, space.spacing)
        clearances = space.clearances(points)
        if clearances[:, 0].min() < 0.9 * space.margin:
            rise = stations(points) * (space.margin / (3.0 * space.scale))
            wanted = np.minimum(np.minimum(leaving + rise, arriving + rise[::-1]), space.margin)
            if (clearances[:, 0] < 0.9 * wanted).any():
                return False
        self._route = Route(points, *clearances.T.copy())
        return True

    def _keep_up(self, route: Route, changed: bool) -> None:
        """Advance along the route in hand, and start whatever work it needs."""
        space = self._space
        ahead = self._advance(route)
        self._route = self._checked(ahead.points) if ahead and changed else ahead
        if ahead is None or self._route is None:
            self._job, self._rival = self._repair((ahead or route).points), None
            return
        points, clearances = self._route.points, self._route.clearances
        if changed:
            self._rivals_due = max(self._rivals_due, 1)
            if points is ahead.points:
                self._drift += np.abs(clearances - ahead.clearances).max() / space.margin
            else:  # bent to a goal that has moved
                self._drift = np.inf
        astray = math.dist(self._q, points[0]) > space.scale
        if self._job is None and (astray or self._drift > 0.1):
            self._job, self._drift = self._search.smooth(self._from_robot(points)), 0.0

    def _work(self, until: float) -> None:
        """Run the urgent job, and then the search for a better route, while the budget lasts."""
        space = self._space
        extra = _HEAD_START if self._route is None and self._failed_at is None else 0.0
        if self._route is None and self._job is None and not self._is_hopeless():
            self._job = self._find(self._q[None], self._goal[None])
        while self._job is not None and space.work < until + extra:
            try:
                next(self._job)
            except StopIteration as done:
                self._job = None
                if done.value is not None:
                    self._offer(done.value)
            except NoRoute as reason:
                self._job, self.failure = None, str(reason)

        self._pause -= 1
        if self._route is None:
            return
        if self._rival is None and self._rivals_due and self._pause <= 0:
            self._rivals_due -= 1
            self._pause = 0 if self._rivals_due else _RIVAL_PAUSE
            self._rival = self._search.find(self._q[None], self._goal[None], _RIVAL_PATIENCE)
        while self._rival is not None and space.work < until - BUDGET / 2.0:
            try:
                next(self._rival)
            except StopIteration as done:
                self._rival = None
                self._offer(done.value, _CLEARLY_BETTER)
            except NoRoute:
                self._rival = None
        if self._rival is not None:
            self._pause += 4  # A long search earns a long rest.

    def _offer(self, points: Array, share: float = np.inf) -> None:
        """Take a job's result, if it is still free and costs under ``share`` of the present one."""
        route = self._checked(points)
        route = route and self._advance(route)
        if route is None:
            if self._route is None:  # The scene or the robot has moved on since the job began.
                self._job = self._repair(points)
        elif self._route is None or self._cost(route) < share * self._cost(self._route):
            self._route, self._job = route, None

    def _is_hopeless(self) -> bool:
        """Whether a search would only repeat one that has failed. An arm's never does."""
        if not self._space.is_planar or self._failed_at is None or not self.failure:
            return False
        changes, q = self._failed_at
        return changes == self._changes and bool(np.linalg.norm(q - self._q) < self._space.spacing)

    def _find(self, head: Array, tail: Array) -> Job[Array]:
        self._failed_at = self._changes, self._q
        from_obstacles, from_itself = self._space.clearances(self._goal[None])[0]
        if from_obstacles < 0.0:
            raise NoRoute(f"the goal is {-1e3 * from_obstacles:.1f} mm inside an obstacle")
        if from_itself < 0.0:
            raise NoRoute("the robot collides with itself at the goal")
        points = yield from self._search.find(head, tail)
        self._rivals_due = 0 if self._space.is_planar else _FIRST_RIVALS
        return points

    def _repair(self, points: Array) -> Job[Array]:
        """Bend a broken route round what is in its way, or else search."""
        space, q, goal = self._space, self._q, self._goal
        points = self._to_goal(self._from_robot(points))
        bent = yield from self._search.smooth(points)
        if bent is not None and space.clearance(goal) >= 0.0:
            return bent
        blocked = np.flatnonzero(space.blocked(points, space.clearances(points)))
        if space.is_planar or len(blocked) == 0:
            return (yield from self._find(q[None], goal[None]))
        # An arm keeps the ends of its route, which are the hard parts to find.
        gap = round(space.scale / space.spacing)
        head = points[: max(blocked[0] - gap, 0) + 1]
        return (yield from self._find(head, points[min(blocked[-1] + gap, len(points) - 1) :]))

    def _advance(self, route: Route) -> Route | None:
        """Drop what the robot has passed. Return None if it cannot get straight to the rest."""
        space, points = self._space, route.points
        # Looking no further than the robot can have come keeps it from a later, nearby stretch.
        window = int(2.0 * math.dist(self._q, points[0]) / space.spacing) + 4
        k, nearest = project(points[:window], self._q)
        if not space.is_passable(self._q, nearest):
            return None
        ahead = Route(
            points[k:].copy(), route.clearances[k:].copy(), route.self_clearances[k:].copy()
        )
        ahead.points[0] = nearest
        ahead.clearances[0], ahead.self_clearances[0] = space.clearances(nearest[None])[0]
        return ahead

    def _checked(self, points: Array) -> Route | None:
        """Return the path as a route to the present goal, or None if it collides."""
        points = self._to_goal(points)
        clearances = self._space.clearances(points)
        if clearances[-1].min() < 0.0 or self._space.blocked(points, clearances).any():
            return None
        return Route(points, *clearances.T.copy())

    def _to_goal(self, points: Array) -> Array:
        if np.array_equal(points[-1], self._goal):
            return points
        return self._tidy(end_at(points, self._goal, 3.0 * self._space.scale))

    def _from_robot(self, points: Array) -> Array:
        length = 3.0 * max(self._space.scale, float(np.linalg.norm(self._q - points[0])))
        return self._tidy(start_at(points, self._q, length))

    def _tidy(self, points: Array) -> Array:
        space = self._space
        points = resample(points, space.spacing, rounded=True)
        points[1:-1] = points[1:-1].clip(space.lower, space.upper)
        return points

    def _cost(self, route: Route) -> float:
        """Return the route's length, with crowded stretches counted as the lattice counts them."""
        room = np.maximum(route.clearances[1:], 0.0) / self._space.margin
        crowded = np.log((1.0 + SOFTNESS) / (room + SOFTNESS)) ** 2
        return float(np.diff(stations(route.points)) @ (1.0 + CROWDING_COST * crowded)) + 1e-9
