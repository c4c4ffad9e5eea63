import numpy as np
import pytest

from pipc_ros import Robot


@pytest.fixture(scope="session")
def planar():
    return Robot.bundled("planar")


@pytest.fixture(scope="session")
def wam():
    return Robot.bundled("wam")


@pytest.fixture(scope="session")
def pr2():
    return Robot.bundled("pr2")


class Drive:
    """An agent on an exact double integrator, with everything that it did."""

    period = 0.01

    def __init__(self, agent, start):
        self.agent, self.time = agent, 0.0
        self.q, self.v = np.array(start, dtype=float), np.zeros(len(start))
        self._log = []

    def run(self, seconds, scene=None, until=None, sense=lambda q, v: (q, v), bias=0.0):
        """``scene`` is a function of time, observed at 20 Hz. ``until`` is a status."""
        for step in range(round(seconds / self.period)):
            if scene and step % 5 == 0:
                self.agent.observe(self.time, scene(self.time))
            u = self.agent.step(self.time, *sense(self.q, self.v))
            self._log.append((self.q, self.v, u))
            self.q = self.q + self.period * (self.v + 0.5 * self.period * (u + bias))
            self.v = self.v + self.period * (u + bias)
            self.time += self.period
            if self.agent.status == until:
                break
        return self

    times = property(lambda self: self.period * np.arange(len(self._log)))
    positions = property(lambda self: np.array(self._log)[:, 0])
    velocities = property(lambda self: np.array(self._log)[:, 1])
    actions = property(lambda self: np.array(self._log)[:, 2])

    def gaps(self, box):
        """The planar disc's distance from an upright box at each step, worked out here."""
        outside = np.abs(self.positions - box.position[:2]) - np.divide(box.size[:2], 2)
        return np.linalg.norm(np.maximum(outside, 0), axis=1) - 0.5


@pytest.fixture
def drive():
    return Drive
