"""The Agent with a stopwatch, and with the lag that a planner in another process would have."""

import contextlib
import functools
import time
from typing import Any

from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.bench.statistics import percentile
from pipc_ros.errors import GoalError
from pipc_ros.parameters import Config
from pipc_ros.planning.agent import Agent
from pipc_ros.planning.policy import Policy
from pipc_ros.planning.warmup import compile_kernels
from pipc_ros.robot import Robot
from pipc_ros.world import Scene

_warm_up = functools.cache(compile_kernels)


class TimedAgent(Agent):
    """Keeps in ``cycle_times`` the CPU seconds of each replan, with the tracking before it.

    If ``delayed``, a policy reaches the controller only once that much simulated time has passed,
    and the planner starts on no other meanwhile. CPU time stands for the real duration on an idle
    machine, so the figures do not depend on what else is running.
    """

    def __init__(self, robot: Robot, config: Config, seed: int, delayed: bool = False) -> None:
        _warm_up(robot, config)
        super().__init__(robot, config, seed)
        self.cycle_times: list[float] = []
        self._delayed = delayed
        self._tracking_time = 0.0
        self._on_its_way: tuple[float, Policy] | None = None

    def observe(self, t: float, scene: Scene, source: str = "") -> None:
        """See :meth:`Agent.observe`."""
        began = time.thread_time()
        super().observe(t, scene, source)
        self._tracking_time += time.thread_time() - began

    def _measure(self, t: float, q: ArrayLike, v: ArrayLike | None) -> None:
        super()._measure(t, q, v)
        if self._on_its_way is not None and t >= self._on_its_way[0]:
            self._controller.adopt(self._on_its_way[1])
            self._on_its_way = None

    def _replan(self) -> None:
        belief = self._controller.belief
        began = time.thread_time()
        policy = self._planner.plan(belief)
        duration = time.thread_time() - began + self._tracking_time
        self.cycle_times.append(duration)
        self._tracking_time = 0.0
        if self._delayed:
            self._due = max(self._due, belief.time + duration)
            self._on_its_way = (belief.time + duration, policy) if policy else None
        elif policy:
            self._controller.adopt(policy)


class InsistentAgent(TimedAgent):
    """Asks again for a refused goal, as a user would while something passes through it."""

    _wanted: tuple[ArrayLike, float | None] | None = None

    def set_goal(self, q: ArrayLike, max_tilt: float | None = None) -> None:
        """Head for ``q`` as soon as the planner accepts it."""
        self._wanted = q, max_tilt

    def step(self, t: float, q: ArrayLike, v: ArrayLike | None = None) -> Array:
        """See :meth:`Agent.step`."""
        if self._wanted is not None:
            with contextlib.suppress(GoalError):
                super().set_goal(*self._wanted)
                self._wanted = None
        return super().step(t, q, v)


def cycle_figures(cycle_times: list[float]) -> dict[str, Any]:
    """Return the columns that say how long one trial's replans took, in milliseconds."""
    milliseconds = [round(1e3 * seconds, 3) for seconds in cycle_times]
    return {
        "cycle_median_ms": percentile(milliseconds, 50),
        "cycle_p99_ms": percentile(milliseconds, 99),
        "planning_cpu_time": round(sum(cycle_times), 4),
    }
