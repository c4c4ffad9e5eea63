"""An arm goes to and fro between two goals for 20 s, while one to three balls cross its way.

Each seed is first rehearsed with no balls. That gives the goals of an empty scene, the places to
aim at, and the fixed path of the baselines, so every method meets the same balls. A trial ends at
the first contact.
"""

import dataclasses
import functools
from typing import Any

import numpy as np

from pipc_ros.bench.agents import InsistentAgent, cycle_figures
from pipc_ros.bench.dodge.balls import throw_balls
from pipc_ros.bench.dodge.fixed_path import FixedPath
from pipc_ros.bench.log import Log, logged_episode
from pipc_ros.bench.options import Options, Row, Trial, grid
from pipc_ros.bench.results import Cell, Table
from pipc_ros.bench.statistics import Rate, group, mean, percentile, values
from pipc_ros.parameters import Config
from pipc_ros.planning.agent import Agent
from pipc_ros.sim import Markers, Physics, Scenario, load_scenario, run_episode

DURATION = 20.0
METHODS = ("pipc", "pipc-20hz", "no-prediction", "slow-and-stop", "blind")

_VARIANTS: dict[str, dict[str, object]] = {
    "pipc": {},
    "pipc-20hz": {"horizon.replan_period": 0.05},
    "no-prediction": {"prediction.enabled": False},
}
_MORE_LAPS_THAN_FIT = 50

_demo = functools.cache(load_scenario)


def trials(options: Options) -> list[Trial]:
    """Return the methods of one seed together, since they share its rehearsal."""
    return grid(robot=["wam", "pr2"], seed=options.seeds(full=100, quick=1), method=METHODS)


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Work among the balls of one seed."""
    name, seed, method = trial["robot"], trial["seed"], trial["method"]
    rehearsal = rehearse(name, _demo(name).config.replace(options.overrides), seed)
    balls = throw_balls(rehearsal, np.random.default_rng(seed))
    scenario = dataclasses.replace(rehearsal.scenario, movers=balls)

    if method in ("slow-and-stop", "blind"):
        follower = FixedPath(rehearsal, watchful=method == "slow-and-stop")
        figures = run_episode(scenario, seed, follower).as_dict()
    else:
        agent = InsistentAgent(scenario.robot, scenario.config.replace(_VARIANTS[method]), seed)
        figures = run_episode(scenario, seed, agent).as_dict() | cycle_figures(agent.cycle_times)
    return _judged(figures) | {
        "balls": len(balls),
        "empty_scene_goals": rehearsal.result.goals_reached,
        "empty_scene_outcome": _judged(rehearsal.result.as_dict())["outcome"],
    }


def to_and_fro(name: str, config: Config) -> Scenario:
    """Return the robot's demo as a shuttle between its start and its goal, on the ideal plant."""
    demo = _demo(name)
    return dataclasses.replace(
        demo,
        goals=[demo.goals[0], demo.start] * _MORE_LAPS_THAN_FIT,
        config=config,
        sensors=[Markers(period=0.05)],
        physics=Physics(engine="ideal"),
        time_limit=DURATION,
        control_period=0.01,
    )


@functools.lru_cache(maxsize=1)
def rehearse(name: str, config: Config, seed: int) -> Log:
    """Return the run with no balls."""
    scenario = to_and_fro(name, config)
    return logged_episode(scenario, seed, Agent(scenario.robot, config, seed))


def report(rows: list[Row], options: Options) -> list[Table]:
    """Return contacts and goals for each robot and method."""
    cells = group(rows, "robot", "method")
    lines = [
        {"robot": robot, "method": how} | _summary(cell) for (robot, how), cell in cells.items()
    ]
    note = (
        "Clear is the share of trials with no contact and no limit passed, with its 95 % interval. "
        "Goals are a trial's mean, counted until the first contact. The blind arm follows the "
        "fixed path at full speed, and shows how well the balls are aimed."
    )
    if spoilt := {(r["robot"], r["seed"]) for r in rows if r["empty_scene_outcome"] != "clear"}:
        note += f" {len(spoilt)} of the runs in the empty scene ended early."
    return [Table("Dodging balls", lines, note)]


def _judged(figures: dict[str, Any]) -> dict[str, Any]:
    """Here it is a success to last until the time is up."""
    return (
        figures | {"outcome": "clear", "reason": ""} if figures["outcome"] == "timeout" else figures
    )


def _summary(rows: list[Row]) -> dict[str, Cell]:
    goals, possible = values(rows, "goals_reached"), values(rows, "empty_scene_goals")
    return {
        "clear": Rate.of(rows, "clear"),
        "contacts": Rate.of(rows, "collision").successes,
        "goals": mean(goals),
        "in the empty scene": mean(possible),
        "share": sum(goals) / sum(possible) if sum(possible) else None,
        "cycle, ms": percentile(values(rows, "cycle_median_ms"), 50),
        "p99, ms": percentile(values(rows, "cycle_p99_ms"), 50),
    }
