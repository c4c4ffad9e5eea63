"""What a driver read and sent. It is far cheaper than the simulator's full recording."""

from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.sim import Result, Scenario, run_episode
from pipc_ros.sim.episode import Driver
from pipc_ros.world import Scene


class Log(NamedTuple):
    """One episode of K control steps."""

    scenario: Scenario
    result: Result
    positions: Array  # (K, d) as measured
    velocities: Array  # (K, d) as measured
    controls: Array  # (K, d)
    arrivals: list[int]  # the step at which each goal was reached and the next was given


def logged_episode(scenario: Scenario, seed: int, driver: Driver) -> Log:
    """Run an episode, and return its log."""
    tap = _Tap(driver)
    result = run_episode(scenario, seed, tap)
    q, v, u = np.reshape(tap.steps, (-1, 3, scenario.robot.dof)).transpose(1, 0, 2)
    return Log(scenario, result, q, v, u, tap.new_goals[1:])


class _Tap:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self.steps: list[tuple[Array, Array, Array]] = []
        self.new_goals: list[int] = []

    @property
    def reason(self) -> str:
        return getattr(self._driver, "reason", "")

    def observe(self, t: float, scene: Scene, source: str) -> None:
        self._driver.observe(t, scene, source)

    def set_goal(self, q: Array) -> None:
        self.new_goals.append(len(self.steps))
        self._driver.set_goal(q)

    def step(self, t: float, q: Array, v: Array) -> Array:
        u = self._driver.step(t, q, v)
        self.steps.append((q, v, u))
        return u
