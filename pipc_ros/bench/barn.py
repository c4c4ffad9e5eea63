"""A holonomic disc of radius 0.3 m crosses the BARN maps, given the map or only a 5 m scan.

The maps are every tenth world of the BARN challenge, with each cylinder as one square cell.
"""

import functools
import math
from typing import Any

import numpy as np

from pipc_ros.bench.agents import TimedAgent, cycle_figures
from pipc_ros.bench.datasets import data_file, spread
from pipc_ros.bench.options import Options, Row, Trial, grid
from pipc_ros.bench.results import Table
from pipc_ros.bench.statistics import Rate, group, mean, percentile, values
from pipc_ros.parameters import Config
from pipc_ros.robot import Robot
from pipc_ros.sim import Arrival, KnownMap, LaserScan, Physics, Scenario, run_episode
from pipc_ros.world import Scene, load_map

RADIUS = 0.3
START, GOAL = (-2.25, 3.0), (-2.25, 13.0)
_WORLDS = 30
_SENSORS = {"map": KnownMap(), "scan": LaserScan(range=5.0)}


@functools.cache
def disc(radius: float) -> Robot:
    """Return the bundled planar robot with another radius."""
    return Robot.from_xml(
        Robot.bundled("planar").urdf.replace('radius="0.5"', f'radius="{radius}"')
    )


def trials(options: Options) -> list[Trial]:
    """Return each world with each sensor."""
    worlds = [10 * i for i in spread(_WORLDS, options.count(full=_WORLDS, quick=2))]
    for world in worlds:
        data_file(options, _map_name(world))
    return grid(sensor=list(_SENSORS), world=worlds, seed=[options.first_seed])


def scenario_of(trial: Trial, options: Options) -> Scenario:
    """Return a trial's world. The challenge allows 100 s."""
    return Scenario(
        disc(RADIUS),
        np.array(START),
        [np.array(GOAL)],
        Scene([load_map(data_file(options, _map_name(trial["world"])))]),
        Config.bundled("planar").replace(options.overrides),
        sensors=[_SENSORS[trial["sensor"]]],
        physics=Physics("ideal"),
        arrival=Arrival(distance=0.2, speed=math.inf),
        time_limit=100.0,
        control_period=0.01,
    )


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Cross one world."""
    scenario = scenario_of(trial, options)
    agent = TimedAgent(scenario.robot, scenario.config, trial["seed"])
    return run_episode(scenario, trial["seed"], agent).as_dict() | cycle_figures(agent.cycle_times)


def report(rows: list[Row], options: Options) -> list[Table]:
    """Return a row for each sensor."""
    table = Table(
        "BARN",
        [
            {
                "sensor": sensor,
                "worlds": len(cell),
                "success": Rate.of(cell),
                "failures": _failures(cell),
                "time, s": mean(values(cell, "time", "reached")),
                "length, m": mean(values(cell, "path_length", "reached")),
                "least clearance, m": min(values(cell, "min_clearance")),
                "cycle p99, ms": percentile(values(cell, "cycle_p99_ms"), 50),
            }
            for (sensor,), cell in group(rows, "sensor").items()
        ],
        "Arrival is within 0.2 m of a goal 10 m away. Time and length are means over the worlds "
        "crossed. The cycle is the median of the worlds' p99.",
    )
    return [table]


def _failures(rows: list[Row]) -> str | None:
    failed = [row for row in rows if row["outcome"] != "reached"]
    return ", ".join(f"{row['outcome']} in {row['world']}" for row in failed) or None


def _map_name(world: int) -> str:
    return f"maps/barn/world_{world:03}.yaml"
