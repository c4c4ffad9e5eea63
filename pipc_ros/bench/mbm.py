"""MotionBenchMaker's Panda problems, executed in closed loop with the default configuration.

The robot is VAMP's 59 spheres (``model=spheres``), or the mesh URDF with spheres fitted here and
judged on the meshes (``model=meshes``). A problem is valid if both its ends are free for VAMP's
spheres. The methods ``route`` and ``ompl`` only plan.
"""

import importlib.util
import sys
import time
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros.bench.agents import TimedAgent, cycle_figures
from pipc_ros.bench.datasets import spread
from pipc_ros.bench.mbm_planners import plan_ompl, plan_route
from pipc_ros.bench.mbm_problems import load_problem, problem_numbers
from pipc_ros.bench.options import Options, Row, Trial
from pipc_ros.bench.results import Cell, Table
from pipc_ros.bench.statistics import Rate, group, mean, percentile, values
from pipc_ros.sim import Scenario, make_judge, run_episode

_PLANNERS = {"route": plan_route, "ompl": plan_ompl}
_MOTION = 0.05  # rad; a plan that goes further than this is no longer a plan to wait


class StartTimer(TimedAgent):
    """Keeps in ``first_motion`` the seconds from the goal to the first checked plan that moves.

    That is the simulated time up to the cycle that made it, plus the CPU time of that cycle.
    """

    first_motion: float | None = None
    _accepting = 0.0

    def set_goal(self, q: ArrayLike, max_tilt: float | None = None) -> None:
        """See :meth:`Agent.set_goal`."""
        began = time.thread_time()
        super().set_goal(q, max_tilt)
        self._accepting = time.thread_time() - began

    def _replan(self) -> None:
        super()._replan()
        if self.first_motion is None and (policy := self.policy):
            travel = (policy.mean[-1] - policy.mean[0])[: self._planner.robot.dof]
            if np.linalg.norm(travel) > _MOTION:
                self.first_motion = self._accepting + policy.times[0] + self.cycle_times[-1]


def trials(options: Options) -> list[Trial]:
    """Return so many problems of each scene, for each method and model."""
    cells = [("pipc", "spheres"), ("pipc", "meshes"), ("route", "spheres")]
    if importlib.util.find_spec("ompl"):
        cells.append(("ompl", "spheres"))
    else:
        print("leaving out ompl: it is not installed", file=sys.stderr)
    return [
        {"method": method, "model": model, "scene": scene, "problem": numbers[i]}
        | {"seed": options.first_seed + numbers[i]}
        for method, model in cells
        for scene, numbers in problem_numbers(options).items()
        for i in spread(len(numbers), options.count(full=len(numbers), quick=1))
    ]


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Execute or plan one problem."""
    scenario = load_problem(options, trial["scene"], trial["problem"])
    if contact := contact_at_an_end(scenario):
        return {"outcome": "invalid", "reason": contact}
    if trial["model"] != "spheres":
        scenario = load_problem(options, trial["scene"], trial["problem"], trial["model"])
    if trial["method"] in _PLANNERS:
        return _PLANNERS[trial["method"]](scenario, trial["seed"])
    agent = StartTimer(scenario.robot, scenario.config, trial["seed"])
    figures = run_episode(scenario, trial["seed"], agent).as_dict()
    if agent.first_motion is not None:
        figures["first_motion_ms"] = round(1e3 * agent.first_motion, 3)
    return figures | cycle_figures(agent.cycle_times)


def report(rows: list[Row], options: Options) -> list[Table]:
    """Return the executed problems by scene, and the planners side by side."""
    valid = [row for row in rows if row["outcome"] != "invalid"]
    invalid = len(group((row for row in rows if row["outcome"] == "invalid"), "scene", "problem"))
    executed = [
        {"model": model, "scene": scene} | _execution(cell)
        for (method, model), whole in group(valid, "method", "model").items()
        if method == "pipc"
        for (scene,), cell in (group(whole, "scene") | {("all",): whole}).items()
    ]
    planned = [
        {"method": method} | _planning(cell)
        for (method,), cell in group(valid, "method").items()
        if method in _PLANNERS
    ]
    return [
        Table(
            "MotionBenchMaker, executed",
            executed,
            f"Problems left out for an end in collision: {invalid}. Time and length are means over "
            "those reached. First motion runs from the goal to the first checked plan that moves, "
            "waits between cycles included. The cycle is the median of the problems' p99.",
        ),
        Table(
            "MotionBenchMaker, planning only",
            planned,
            "CPU time to a finished path. Ours is smooth and keeps the margin; OMPL's is "
            "simplified and only has to be free. Search is OMPL's time before simplification.",
        ),
    ]


def contact_at_an_end(scenario: Scenario) -> str:
    """Return what touches what at the start or the goal; nothing if the problem is valid."""
    judge = make_judge(scenario.robot, scenario.scene)
    for q in (scenario.start, *scenario.goals):
        judge.clearance(q, np.empty((0, 3)), 0.0)
        if judge.contact:
            break
    return judge.contact


def _outcomes(rows: list[Row]) -> dict[str, Cell]:
    failures = Counter(row["outcome"] for row in rows if row["outcome"] != "reached")
    return {
        "problems": len(rows),
        "success": Rate.of(rows),
        "failures": ", ".join(f"{n} {outcome}" for outcome, n in failures.most_common()) or None,
        "length, rad": mean(values(rows, "path_length", "reached")),
    }


def _execution(rows: list[Row]) -> dict[str, Cell]:
    return _outcomes(rows) | {
        "time, s": mean(values(rows, "time", "reached")),
        "first motion, ms": percentile(values(rows, "first_motion_ms"), 50),
        "p95, ms": percentile(values(rows, "first_motion_ms"), 95),
        "cycle p99, ms": percentile(values(rows, "cycle_p99_ms"), 50),
    }


def _planning(rows: list[Row]) -> dict[str, Cell]:
    return _outcomes(rows) | {
        "median, ms": percentile(values(rows, "planning_ms"), 50),
        "p95, ms": percentile(values(rows, "planning_ms"), 95),
        "mean, ms": mean(values(rows, "planning_ms")),
        "search median, ms": percentile(values(rows, "search_ms"), 50),
        "search p95, ms": percentile(values(rows, "search_ms"), 95),
    }
