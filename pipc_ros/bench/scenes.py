"""The 24 lab problems of the WAM and the 111 industrial ones of the PR2, as GPMP2 published them.

The obstacles are given as exact boxes. The ideal plant has no noise; MuJoCo has the demos' noise
and is driven by torques.
"""

import dataclasses
import functools
import math
from collections import Counter
from typing import Any

from pipc_ros.bench.agents import TimedAgent, cycle_figures
from pipc_ros.bench.datasets import spread
from pipc_ros.bench.options import Options, Row, Trial
from pipc_ros.bench.results import Cell, Table
from pipc_ros.bench.statistics import Rate, group, mean, values
from pipc_ros.errors import GoalError
from pipc_ros.parameters import Config
from pipc_ros.planning.goals import Surroundings, require_free
from pipc_ros.sim import Arrival, Markers, Noise, Physics, Scenario, problems, run_episode
from pipc_ros.world import World

_PAPER_PRESETS = {"lab": "paper_wam", "industrial": "paper_pr2"}
_CELLS = (("pipc", "ideal"), ("pipc", "mujoco"), ("paper", "ideal"))

_problems = functools.cache(problems)


def trials(options: Options) -> list[Trial]:
    """Return so many problems of each scene, for each method and plant."""
    totals = {scene: len(_problems(scene)) for scene in _PAPER_PRESETS}
    return [
        {"scene": scene, "method": method, "plant": plant, "problem": i}
        | {"seed": options.first_seed + i}
        for scene, total in totals.items()
        for method, plant in _CELLS
        for i in spread(total, options.count(full=total, quick=2))
    ]


def scenario_of(trial: Trial, options: Options) -> Scenario:
    """Return a trial's problem, with the parameters of its method."""
    scenario = dataclasses.replace(_problems(trial["scene"])[trial["problem"]], sensors=[Markers()])
    if trial["plant"] == "ideal":
        scenario = dataclasses.replace(
            scenario, physics=Physics("ideal"), noise=Noise(), arrival=Arrival()
        )
    if trial["method"] == "paper":
        config = Config.bundled(_PAPER_PRESETS[trial["scene"]])
        scenario = dataclasses.replace(
            scenario,
            config=config,
            arrival=Arrival(config["goal.tolerance"], math.inf),
            limit_tolerance=math.inf,
        )
    return scenario.with_parameters(overrides=options.overrides)


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Run one problem, unless the collision spheres touch something at one of its ends."""
    scenario = scenario_of(trial, options)
    world = World()
    world.observe(0.0, scenario.scene)
    around = Surroundings(world.field(0.0), world.names, scenario.config["obstacles.margin"])
    try:
        for end in (scenario.start, *scenario.goals):
            require_free(scenario.robot, end, around)
    except GoalError:
        return {"name": scenario.name, "outcome": "invalid"}
    agent = TimedAgent(scenario.robot, scenario.config, trial["seed"])
    result = run_episode(scenario, trial["seed"], agent)
    return {"name": scenario.name} | result.as_dict() | cycle_figures(agent.cycle_times)


def report(rows: list[Row], options: Options) -> list[Table]:
    """Return a row for each scene, method and plant."""
    names = "scene", "method", "plant"
    cells = [
        dict(zip(names, key, strict=True)) | _summary(cell)
        for key, cell in group(rows, *names).items()
    ]
    note = (
        "Success is among the problems whose ends are both free for our collision spheres. pipc "
        "has to come to rest within 0.01 rad, or 0.02 rad under noise. The paper's method only has "
        "to pass within its own goal tolerance, and is not held to the joint limits."
    )
    return [Table("The lab and industrial problems", cells, note)]


def _summary(rows: list[Row]) -> dict[str, Cell]:
    free = [row for row in rows if row["outcome"] != "invalid"]
    failures = Counter(row["outcome"] for row in free if row["outcome"] != "reached")
    return {
        "ends free": len(free),
        "not free": len(rows) - len(free),
        "success": Rate.of(free) if free else None,
        "failures": ", ".join(f"{n} {outcome}" for outcome, n in failures.most_common()) or None,
        "time, s": mean(values(free, "time", "reached")),
        "length, rad": mean(values(free, "path_length", "reached")),
    }
