"""The Panda on MotionBenchMaker: a whole default cycle, and the wait for the first motion."""

import contextlib
import importlib.util

import numpy as np

from pipc_ros.bench.agents import TimedAgent
from pipc_ros.bench.datasets import spread
from pipc_ros.bench.mbm import StartTimer, contact_at_an_end
from pipc_ros.bench.mbm_planners import plan_ompl
from pipc_ros.bench.mbm_problems import load_problem, problem_numbers
from pipc_ros.bench.options import Options
from pipc_ros.bench.speed.figure import Figure
from pipc_ros.errors import GoalError
from pipc_ros.sim import Scenario, run_episode

_LONGEST_WAIT = 5.0  # s
_MODELS = {"spheres": "59 spheres", "meshes": "spheres fitted to its meshes"}


def measure(options: Options) -> list[Figure]:
    """Take problems evenly from each scene. OMPL is left out if it is not installed."""
    problems = [
        (scene, numbers[i])
        for scene, numbers in problem_numbers(options).items()
        for i in spread(len(numbers), options.count(20, 1))
    ]
    valid = [each for each in problems if not contact_at_an_end(load_problem(options, *each))]
    shelves = [each for each in valid if each[0].startswith("bookshelf")]
    return [_cycle(options, shelves), *(_first_motion(options, valid, model) for model in _MODELS)]


def _cycle(options: Options, problems: list[tuple[str, int]]) -> Figure:
    seconds, reached = [], 0
    for scene, number in problems:
        scenario, seed = load_problem(options, scene, number), options.first_seed + number
        agent = TimedAgent(scenario.robot, scenario.config, seed)
        reached += run_episode(scenario, seed, agent).reached
        seconds += agent.cycle_times
    note = (
        f"{len(seconds)} cycles, the longest {1e3 * max(seconds):.1f} ms; "
        f"{reached} of {len(problems)} problems reached"
    )
    return Figure.of("default cycle, Panda in a bookshelf", "ms", seconds, note).against(p99=20)


def _first_motion(options: Options, problems: list[tuple[str, int]], model: str) -> Figure:
    ours, ompl, with_ompl = [], [], importlib.util.find_spec("ompl")
    for scene, number in problems:
        scenario, seed = load_problem(options, scene, number, model), options.first_seed + number
        with contextlib.suppress(GoalError):  # A fitted sphere may stick into an obstacle.
            ours.append(_wait(scenario, seed))
            if with_ompl and (planned := plan_ompl(scenario, seed))["outcome"] != "refused":
                ompl.append(1e-3 * planned["planning_ms"])
    p95 = 1e3 * float(np.percentile(ours, 95))
    note = f"{len(ours)} of {len(problems)} goals accepted; p95 {p95:.1f}"
    if ompl:
        note += f", and OMPL's {1e3 * np.percentile(ompl, 95):.1f}"
    figure = Figure.of(f"goal to first motion, Panda, {_MODELS[model]}", "ms", ours, note)
    if ompl:
        figure = figure.beside("OMPL's RRT-Connect, simplified", ompl)
    return figure.against(median=20, also=("p95 ≤ 200", p95 <= 200.0))


def _wait(scenario: Scenario, seed: int) -> float:
    """Return the seconds for which the robot stands before it has a checked plan that moves."""
    agent = StartTimer(scenario.robot, scenario.config, seed)
    agent.observe(0.0, scenario.scene)
    agent.set_goal(scenario.goals[0])
    for t in np.arange(0.0, _LONGEST_WAIT, scenario.control_period).tolist():
        agent.step(t, scenario.start, np.zeros(scenario.robot.dof))
        if agent.first_motion is not None:
            return agent.first_motion
    return _LONGEST_WAIT
