"""The WAM's warm replan with the paper's settings, and one iteration of it.

The graphs are those of the paper's benchmark: noisy runs across the lab, until they arrive.
"""

import functools
import time
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbsv

from pipc_ros._arrays import Array
from pipc_ros.bench.agents import TimedAgent
from pipc_ros.bench.datasets import spread
from pipc_ros.bench.options import Options
from pipc_ros.bench.paper.episodes import scenario_of
from pipc_ros.bench.speed.custom_factors import CustomFactorPlanner, Problem
from pipc_ros.bench.speed.figure import Figure, stopwatch
from pipc_ros.inference import Factor, Mode, NormalEquations, StartPrior, chain_elimination
from pipc_ros.inference.factor import linearize_graph
from pipc_ros.inference.mode import undetermined
from pipc_ros.planning.costs.bounds import BoundsCost
from pipc_ros.planning.costs.goal import GoalCost, tightened_variance
from pipc_ros.planning.costs.obstacles import ObstacleCost
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.modes import start_variances, warm_start
from pipc_ros.planning.reference import stand_at
from pipc_ros.sim import Scenario, run_episode

_SAME_COST = 0.01  # of the cost; both stop when they gain less than a tenth of this


class Replan(NamedTuple):
    """One warm replan of a run."""

    problem: Problem
    cost: float
    iterations: int
    seconds: float


def measure(options: Options) -> list[Figure]:
    """Time every warm replan of some runs, and give an even sample of them to the baselines."""
    scenario = lab_run(options)
    replans = [each for seed in options.seeds(10, 1) for each in record(scenario, seed)]
    sample = [replans[i] for i in spread(len(replans), options.count(50, 2))]
    return [_whole(scenario, replans, sample), _iteration(scenario, sample)]


def lab_run(options: Options) -> Scenario:
    """Return the first cell of the paper's Table II."""
    trial = {"robot": "wam", "variant": "MDP-CL", "q_x": 0.01, "seed": 0}
    return scenario_of(trial).with_parameters(overrides=options.overrides)


def record(scenario: Scenario, seed: int) -> list[Replan]:
    """Return the replans of one run, but for the first, which has no warm start."""
    agent = Recorder(scenario, seed)
    run_episode(scenario, seed, agent)
    return agent.replans


class Recorder(TimedAgent):
    """Keeps in ``replans`` the graph, the outcome and the time of each warm replan."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        super().__init__(scenario.robot, scenario.config, seed)
        self.replans: list[Replan] = []

    def _replan(self) -> None:
        planner, belief = self._planner, self.belief
        last: Mode | None = planner._search.warm
        super()._replan()
        mode, guide, config = planner._search.warm, planner._guide, planner.config
        if last and mode and guide:
            goal = stand_at(guide.goal, 1)[0]
            variance = tightened_variance(config["goal.std"], guide.start.mean, belief.mean, goal)
            start = belief.mean, start_variances(belief, config)
            guess = warm_start(last, belief, mode.horizon)
            problem = Problem(mode.horizon, *start, goal, variance, guess)
            self.replans.append(Replan(problem, mode.cost, mode.iterations, self.cycle_times[-1]))


def _whole(scenario: Scenario, replans: list[Replan], sample: list[Replan]) -> Figure:
    baseline = CustomFactorPlanner(scenario.robot, scenario.scene, scenario.config)
    seconds, costs = [], []
    for replan in sample:
        began = time.thread_time()
        costs.append(baseline.replan(replan.problem)[0])
        seconds.append(time.thread_time() - began)
    ours = np.array([replan.cost for replan in sample])
    excess = ours / costs - 1.0
    note = (
        f"{len(replans)} replans of {np.mean([each.iterations for each in replans]):.1f} steps; "
        f"on {len(sample)}, mean cost {ours.mean():.1f} against {np.mean(costs):.1f}, "
        f"ours from {excess.min():+.2%} to {excess.max():+.2%}"
    )
    same = bool(abs(ours.sum() / sum(costs) - 1.0) <= _SAME_COST)
    return (
        Figure.of("WAM warm replan, paper's settings", "ms", [r.seconds for r in replans], note)
        .beside("NumPy CustomFactors, GTSAM's LM", seconds)
        .against(median=3, p99=15, ratio=20, also=("the same cost", same))
    )


def _iteration(scenario: Scenario, sample: list[Replan]) -> Figure:
    robot, config = scenario.robot, scenario.config
    seconds, worst = [], 0.0
    for problem, *_ in sample:
        factors = [
            StartPrior(problem.start, problem.start_variances),
            GoalCost(problem.goal, problem.goal_variance),
            BoundsCost(Limits.of(robot, config)),
            ObstacleCost(robot.chain, scenario.scene._field, problem.horizon, config),
        ]
        equations = NormalEquations(problem.horizon)
        iterate = functools.partial(_iterate, problem, factors, equations)
        step = iterate()
        floor = functools.partial(dpbsv, _band(equations), -equations.gradient.ravel(), lower=1)
        worst = max(worst, np.abs(floor()[1] - np.ravel(step)).max() / np.abs(step).max())
        seconds.append(stopwatch(20, iterate, floor))
    ours, lapack = np.hstack(seconds)
    note = f"linearise and solve; the steps differ by {worst:.0e} of their size at most"
    figure = Figure.of("one iteration of that", "µs", ours, note)
    return figure.beside("LAPACK's dpbsv", lapack).against(times=3)


def _iterate(problem: Problem, factors: list[Factor], equations: NormalEquations) -> Array:
    linearize_graph(problem.horizon, factors, problem.guess, equations)
    step = chain_elimination.solve(equations, 0.0)
    if step is None:
        raise undetermined()
    return step


def _band(equations: NormalEquations) -> Array:
    """Return JᵀJ in LAPACK's lower banded form."""
    dense, width = equations.dense(), 2 * equations.gradient.shape[1]
    return np.asfortranarray([np.pad(dense.diagonal(-k), (0, k)) for k in range(width)])
