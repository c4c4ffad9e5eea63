"""Judge contact and clearance on the real geometry. No planner code or sphere is involved."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import kernel
from pipc_ros.errors import RobotError
from pipc_ros.robot import Robot
from pipc_ros.sim.linkage import Linkage
from pipc_ros.sim.separation import outlines, raise_bounds
from pipc_ros.sim.solids import Solid, may_touch, robot_solids


class Judge(Protocol):
    """Measures one robot against the obstacles and against itself.

    Attributes:
        contact: what touched what at the last call, or "" if nothing did.
    """

    contact: str

    def clearance(self, q: Array, centres: Array, below: float = math.inf) -> float:
        """Return the distance to the nearest obstacle, with the moving ones at ``centres`` (M, 3).

        It is exact if it is under ``below``, which is zero or more. Otherwise it may be any value
        from ``below`` up, which is far cheaper to establish.
        """


class PairJudge(ABC):
    """A judge that seldom measures, by conservative advancement.

    Each pair of solids keeps a lower bound on its distance. The bound falls by as much as the two
    can have moved. A bound that matters is renewed from the solids' outlines, and only if it still
    matters is the pair measured. Links that no joint moves are not judged against obstacles, since
    no planner could help them.

    Solids are numbered: the robot's, then the still obstacles, then the moving ones.
    """

    def __init__(
        self, robot: Robot, linkage: Linkage, still: Sequence[Solid], moving: Sequence[Solid]
    ) -> None:
        self.contact = ""
        self._linkage = linkage
        own = robot_solids(robot)
        self._solids = [*own, *still, *moving]
        self._first_moving = len(own) + len(still)
        self._bodies = np.array([linkage.body(solid.name) for solid in own], dtype=np.int64)
        self._outlines = outlines(self._solids)
        self._poses = np.array([solid.pose[:3] for solid in self._solids])  # in the root frame
        self._on_links = self._poses[: len(own)].copy()

        levers = np.zeros((len(self._solids), linkage.model.nq))
        for i, solid in enumerate(own):
            reach = float(np.linalg.norm(solid.pose[:3, 3])) + solid.radius
            levers[i] = linkage.levers(solid.name, reach)
        if not levers.any():
            raise RobotError(f"no moving link of {robot.name!r} has a <collision> to judge it by")
        obstacles = range(len(own), len(self._solids))
        outer = list(itertools.product(np.flatnonzero(levers.any(axis=1)), obstacles))
        inner = [
            (a, b)
            for a, b in itertools.combinations(range(len(own)), 2)
            if not may_touch(robot, own[a].name, own[b].name)
        ]
        self._pairs = np.array(outer + inner, dtype=np.int64).reshape(-1, 2)
        self._outer = len(outer)
        first, second = levers[self._pairs[:, 0]], levers[self._pairs[:, 1]]
        # A joint that carries both solids does not change their distance.
        apart = np.where((first > 0) & (second > 0), 0.0, first + second)
        self._levers = apart @ np.abs(linkage.gearing)
        self._movers = self._pairs[:, 1] - self._first_moving
        self._bounds = np.full(len(self._pairs), -math.inf)
        self._q, self._centres = np.zeros(robot.dof), np.zeros((len(moving), 3))

    def clearance(self, q: Array, centres: Array, below: float = math.inf) -> float:
        """See :meth:`Judge.clearance`."""
        outer, inner = _lower_bounds(
            self._bounds,
            self._outer,
            self._levers,
            self._movers,
            self._q,
            q,
            self._centres,
            centres,
        )
        self.contact = ""
        if outer <= below or inner <= 0:
            self._place(q, centres)
            self._locate(centres)
            if inner <= 0:
                self._least(self._outer, len(self._pairs), 0.0)
            if outer <= below:
                outer = self._least(0, self._outer, below)
        return outer

    def _locate(self, centres: Array) -> None:
        data, own = self._linkage.data, self._poses[: len(self._bodies)]
        np.matmul(data.xmat.take(self._bodies, 0).reshape(-1, 3, 3), self._on_links, out=own)
        own[:, :, 3] += data.xpos.take(self._bodies, 0)
        self._poses[self._first_moving :, :, 3] = centres

    def _least(self, first: int, last: int, below: float) -> float:
        """Measure those of a range of pairs that could be the nearest and within ``below``."""
        bounds = self._bounds[first:last]
        least = raise_bounds(bounds, self._pairs[first:last], self._outlines, self._poses, below)
        if least > below:
            return least
        near = np.flatnonzero(bounds <= below)
        for i in near[np.argsort(bounds[near])].tolist():
            if bounds[i] > below:
                break
            a, b = self._pairs[first + i].tolist()
            bounds[i] = distance = self._distance(a, b, max(below, 0.0))
            if distance <= below:
                below = distance
                if distance <= 0:
                    self.contact = f"{self._solids[a].name} touched {self._solids[b].name}"
        return float(bounds.min(initial=math.inf))

    @abstractmethod
    def _place(self, q: Array, centres: Array) -> None:
        """Move the solids, before distances are asked for."""

    @abstractmethod
    def _distance(self, a: int, b: int, enough: float) -> float:
        """Return the distance between two solids, or a lower bound on it above ``enough``."""


@kernel
def _lower_bounds(
    bounds: Array,
    outer: int,
    levers: Array,
    movers: Indices,
    last_q: Array,
    q: Array,
    last_centres: Array,
    centres: Array,
) -> tuple[float, float]:
    """Take the motion since the last call off ``bounds`` (P,), and remember the new places.

    Returns the least bound among the first ``outer`` pairs, and among the rest.
    """
    least_outer, least_inner = math.inf, math.inf
    for p in range(len(bounds)):
        moved, m = 0.0, movers[p]
        if m >= 0:
            for axis in range(3):
                moved += (centres[m, axis] - last_centres[m, axis]) ** 2
            moved = math.sqrt(moved)
        for j in range(len(q)):
            moved += levers[p, j] * abs(q[j] - last_q[j])
        bounds[p] -= moved
        if p < outer:
            least_outer = min(least_outer, bounds[p])
        else:
            least_inner = min(least_inner, bounds[p])
    for j in range(len(q)):
        last_q[j] = q[j]
    for m in range(len(centres)):
        for axis in range(3):
            last_centres[m, axis] = centres[m, axis]
    return least_outer, least_inner
