"""How the time of one replan grows with the number of factors."""

import time
from typing import Any

import numpy as np

from pipc_ros.bench.options import Options, Row, Trial, grid
from pipc_ros.bench.results import Table
from pipc_ros.bench.statistics import group, values
from pipc_ros.parameters import Config
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.policy import Belief
from pipc_ros.sim import load_scenario

KNOTS = (10, 20, 50, 100, 200, 500, 1000)
ITERATIONS = 5

_REPEATS = 9
_LARGE = 100  # knots from which the cost of a call no longer hides the growth


def trials(options: Options) -> list[Trial]:
    """Return each length of horizon, under each elimination."""
    knots = KNOTS[::3] if options.quick else KNOTS
    return grid(part=["scaling"], solver=["auto", "gtsam"], knots=knots)


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Time the WAM's first plan in the lab, covariances included, at a fixed number of steps."""
    demo, intervals = load_scenario("wam"), trial["knots"] - 1
    config = Config.bundled("paper_wam").replace(options.overrides)
    config = config.replace(
        {
            "horizon.duration": intervals * config["horizon.step"],
            "solver.backend": trial["solver"],
            "solver.max_iterations": ITERATIONS,
            "solver.tolerance": 0.0,
        }
    )
    planner = Planner(demo.robot, config)
    planner.observe(0.0, demo.scene)
    at_rest = np.concatenate([demo.start, np.zeros(2 * demo.robot.dof)])
    belief = Belief(0.0, at_rest, np.eye(len(at_rest)))
    durations = []
    for _ in range(1 + _REPEATS):  # The first loads the kernels.
        planner.stop()  # No warm start, so that every repeat does the same work.
        planner.set_goal(demo.goals[0])
        began = time.thread_time()
        planner.plan(belief)
        durations.append(time.thread_time() - began)
    # The start prior; then for each interval a GP, a goal, a limit and its obstacle factors.
    factors = 1 + intervals * (3 + config["horizon.interpolated_checks"] + 1)
    return {"factors": factors, "replan_ms": round(1e3 * float(np.median(durations[1:])), 3)}


def slope(rows: list[Row]) -> float | None:
    """Return the least-squares slope of log time against log factors."""
    if len(rows) < 2:
        return None
    factors, times = np.log(values(rows, "factors")), np.log(values(rows, "replan_ms"))
    return float(np.polyfit(factors, times, 1)[0])


def table(rows: list[Row]) -> Table:
    """Return the times and the slopes."""
    lines = [
        {"solver.backend": solver}
        | {f"{row['knots']} knots": row["replan_ms"] for row in series}
        | {"slope": slope(series)}
        | {f"from {_LARGE} up": slope([row for row in series if row["knots"] >= _LARGE])}
        for (solver,), series in group(rows, "solver").items()
    ]
    note = (
        f"Milliseconds of CPU time for the WAM in the lab: {ITERATIONS} iterations and the "
        f"covariances, the median of {_REPEATS}. Slopes are of log time against log factors."
    )
    return Table("Replan time against the length of the horizon", lines, note)
