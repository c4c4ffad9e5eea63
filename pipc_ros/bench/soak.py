"""The ROS graph, left to run under random goals, moving obstacles and parameter changes."""

import importlib.util
from typing import Any

from pipc_ros.bench.options import Options, Row, Trial, grid
from pipc_ros.bench.program import run_program
from pipc_ros.bench.results import Table
from pipc_ros.errors import PipcError

NODES = ("simulator", "planner", "controller")


def trials(options: Options) -> list[Trial]:
    """Return one long run for each robot and seed."""
    if importlib.util.find_spec("rclpy") is None:
        raise PipcError("the soak runs the ROS nodes, and rclpy is not installed")
    duration = options.duration or (40.0 if options.quick else 600.0)
    return grid(robot=["planar", "wam"], duration=[duration], seed=options.seeds(1, 1))


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Run the three nodes for the trial's duration, in simulated seconds."""
    return run_program("soak", **trial, overrides=dict(options.overrides))


def report(rows: list[Row], options: Options) -> list[Table]:
    """Return what happened, and each node's memory."""
    events = [
        {
            "robot": row["robot"],
            "simulated [s]": row["simulated"],
            "real [s]": row["real"],
            "goals sent": row["goals_sent"],
            "reached": row["goals_reached"],
            "refused": row["goals_refused"],
            "parameter changes": row["changes"],
            "contacts": row["contacts"],
            "least clearance [m]": row["least_clearance"],
            "crashes": row["crashes"] or "none",
        }
        for row in rows
    ]
    memory = [
        {
            "robot": row["robot"],
            "node": node,
            "at the start [MB]": row[f"{node}_start_mb"],
            "half-way [MB]": row[f"{node}_middle_mb"],
            "at the end [MB]": row[f"{node}_end_mb"],
            "CPU [% of a core]": row[f"{node}_cpu_percent"],
        }
        for row in rows
        for node in NODES
    ]
    return [
        Table("Soak", events, "A goal that is not reached in its random time is replaced."),
        Table("Resident memory and CPU", memory),
    ]
