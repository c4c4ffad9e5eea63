"""The trials of Tables I and II: the footnotes' parameters, and our readings of what is open."""

import dataclasses
import functools
import math
from typing import Any

import numpy as np

from pipc_ros.bench.options import Options, Trial, grid
from pipc_ros.bench.paper.path_cost import path_cost
from pipc_ros.bench.paper.published import OBSTACLE_COUNTS, TABLE_I, TABLE_II, VARIANTS
from pipc_ros.bench.room import POMDP_VARIANCE, WINDOW, crossing, knowing
from pipc_ros.parameters import Config
from pipc_ros.sim import (
    Arrival,
    Crowd,
    GridWindow,
    Markers,
    Noise,
    Physics,
    Scenario,
    problems,
    run_episode,
)

# The paper gives no start or goal. Its robot has no speed limit and goes faster the further it has
# to go, so the length of the trip decides whether it can stop within what it sees.
TRIPS = {
    "literal": ((2.0, 2.0), (28.0, 18.0)),  # corner to corner
    "short": ((7.5, 10.0), (22.5, 10.0)),  # the middle half of the room
}

# Nor does it give the arms' problems. Its tables are about noise, so the trials take turns at the
# published problems that its method solves when there is none.
SOLVABLE = {
    "wam": ["lab 1 to 1"],
    "pr2": [
        *(f"industrial {start} to 10" for start in (1, 2, 4, 5, 8, 9)),
        *(f"industrial2 {start} to 9" for start in (3, 5, 7)),
    ],
}

_SCENES = {"wam": "lab", "pr2": "industrial"}
_ARM_POMDP_VARIANCE = 0.005


def trials(options: Options) -> list[Trial]:
    """Return both tables. A quick run has only their corners."""
    step = 2 if options.quick else 1
    first = grid(
        part=["table1"],
        robot=["planar"],
        reading=list(TRIPS),
        q_x=list(TABLE_I)[::step],
        obstacles=OBSTACLE_COUNTS[:: step**2],
        variant=VARIANTS,
        seed=options.seeds(full=40, quick=1),
    )
    second = grid(
        part=["table2"],
        robot=list(SOLVABLE),
        reading=["solvable"],
        q_x=list(TABLE_II)[::step],
        obstacles=[0],
        variant=VARIANTS,
        seed=options.seeds(full=20, quick=1),
    )
    return first + second


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Run one episode, and measure what the paper plots."""
    scenario = scenario_of(trial).with_parameters(overrides=options.overrides)
    result = run_episode(scenario, trial["seed"], record=True)
    assert result.recording is not None
    speeds = np.linalg.norm(result.recording.velocities, axis=1)
    return result.as_dict() | {
        "path_cost": round(path_cost(result.recording), 1) if result.reached else None,
        "peak_speed": round(float(speeds.max()), 3),
        "problem": scenario.name,
    }


def scenario_of(trial: Trial) -> Scenario:
    """Return a trial's world and parameters. Variants differ only in the loop and the readings."""
    robot, (state, loop) = trial["robot"], trial["variant"].split("-")
    variance = POMDP_VARIANCE if robot == "planar" else _ARM_POMDP_VARIANCE
    noise = Noise(trial["q_x"], *[variance if state == "POMDP" else 0.0] * 2)
    config = knowing(_preset(robot), noise).replace({"control.closed_loop": loop == "CL"})
    if robot == "planar":
        sensor = GridWindow(period=config["horizon.step"], size=WINDOW, resolution=0.1)
        scenario = crossing(config, Crowd(trial["obstacles"]), sensor, noise)
        start, goal = map(np.array, TRIPS[trial["reading"]])
        return dataclasses.replace(scenario, start=start, goals=[goal])
    names = SOLVABLE[robot]
    problem = arm_problems(robot)[names[trial["seed"] % len(names)]]
    return dataclasses.replace(problem, config=config, noise=noise)


@functools.cache
def arm_problems(robot: str) -> dict[str, Scenario]:
    """Return the published problems by name, under the paper's rules and with no noise."""
    return {
        problem.name: dataclasses.replace(
            problem,
            config=_preset(robot),
            sensors=[Markers()],
            noise=Noise(),
            physics=Physics(engine="ideal"),
            arrival=Arrival(distance=0.065, speed=math.inf),
            time_limit=15.0,
            control_period=0.01,
            limit_tolerance=math.inf,
        )
        for problem in problems(_SCENES[robot])
    }


@functools.cache
def _preset(robot: str) -> Config:
    return Config.bundled(f"paper_{robot}")
