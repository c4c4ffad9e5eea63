from types import SimpleNamespace

import numpy as np
import pytest

from pipc_ros.planning.route import Router
from pipc_ros.robot import Robot
from pipc_ros.world import Scene, World


@pytest.fixture(scope="session")
def disc():
    return Robot.bundled("planar")


@pytest.fixture(scope="session")
def wam():
    return Robot.bundled("wam")


class Trip:
    """A router, its world and its goal, with a check of routes that shares no kernel with it."""

    def __init__(self, robot, obstacles, start, goal, margin=None, seed=0):
        self.robot, self.router, self.world = robot, Router(robot, seed), World(predict=False)
        self.q, self.goal = np.array(start, float), np.array(goal, float)
        self.margin = margin or (0.3 if robot.is_planar else 0.05)
        self.see(obstacles)

    def see(self, obstacles):
        self.scene = Scene(obstacles)
        self.world.observe(0.0, self.scene)

    def update(self):
        field = self.world.field(0.0)
        return self.router.update(self.q, self.goal, field, self.world.revision, self.margin)

    def route(self, calls=30):
        for _ in range(calls):
            if route := self.update():
                return route
        pytest.fail(f"no route in {calls} calls: {self.router.failure}")

    def failure(self, calls=100):
        for _ in range(calls):
            assert self.update() is None
            if self.router.failure:
                break
        return self.router.failure

    def measure(self, points, parts=4):
        """Return clearances and the sharpest bend, having checked the ends, limits and spacing."""
        assert np.array_equal(points[-1], self.goal)
        assert (points >= self.robot.lower).all() and (points <= self.robot.upper).all()
        steps = np.diff(points, axis=0)
        gaps = np.linalg.norm(steps, axis=1)
        assert gaps.max() < 0.1 and gaps[1:].min(initial=1.0) > 0.8 * gaps[1:].max(initial=0.0)
        bends = np.linalg.norm(np.diff(steps / gaps[:, None], axis=0), axis=1) / gaps[1:]

        robot, fine = self.robot, np.arange(parts * len(steps) + 1) / parts
        dense = np.column_stack([np.interp(fine, np.arange(len(points)), x) for x in points.T])
        centres, radii = np.array([robot.sphere_centres(q) for q in dense]), robot.sphere_radii
        _, first, last = robot.chain.cluster_span.T
        distances = self.scene.distance(centres.reshape(-1, 3))[0].reshape(len(dense), -1) - radii
        own = np.inf
        for g, h in robot.chain.pairs:
            a, b = slice(first[g], last[g]), slice(first[h], last[h])
            apart = np.linalg.norm(centres[:, a, None] - centres[:, None, b], axis=3)
            own = min(own, (apart - radii[a, None] - radii[b]).min())
        return SimpleNamespace(
            clearances=distances[:, np.repeat(robot.chain.exposed, last - first)].min(axis=1),
            self_clearance=own,
            curvature=bends.max(initial=0.0),
            length=gaps.sum(),
        )


@pytest.fixture(scope="session")
def trip():
    return Trip
