"""State in to command out over ROS 2 at 1 kHz, beside a bare rclpy echo node."""

from typing import Any

import numpy as np

from pipc_ros.bench.options import Options
from pipc_ros.bench.program import run_program
from pipc_ros.bench.speed.figure import Figure
from pipc_ros.errors import PipcError

_WORK = "state in to command out, WAM at 1 kHz"


def measure(options: Options) -> list[Figure]:
    """Time round trips to the controller and to an echo in turn, while the planner runs."""
    seconds = 1.0 if options.quick else 10.0
    run = run_program("exchange", seconds=seconds, overrides=dict(options.overrides))
    if not run["replan_rate"]:
        raise PipcError("the planner did not run")
    load = (
        f"{run['replan_rate']:.0f} plans a second, {run['reached']} goals reached, "
        f"the controller on {run['cpu']:.0%} of a core"
    )
    ours = run["echo"]["controller"]
    answered = "≥ 99 % answered", len(ours["delays"]) >= 0.99 * ours["sent"]
    at_rate = ours["sent"] >= 950 * seconds  # or the machine was too busy to put the question
    if not at_rate:
        answered = f"{answered[0]}, of ≥ 950 a second", False
    return [
        _figure(run["echo"], "bare rclpy echo", load).against(times=1.3, also=answered),
        _figure(run["raw_echo"], "echo of the raw bytes", "the least that rclpy can do"),
        _figure(run["default_echo"], "echo on the default executor", "what rclpy.spin() gives"),
    ]


def _figure(run: dict[str, Any], baseline: str, remark: str) -> Figure:
    delays, sent = np.array(run["controller"]["delays"]), run["controller"]["sent"]
    if not (len(delays) and run["baseline"]["delays"]):
        raise PipcError("no state was answered")
    prompt = np.count_nonzero(delays <= 1e-3) / sent
    note = f"of {sent} states {len(delays) / sent:.2%} answered, {prompt:.1%} within 1 ms; {remark}"
    return Figure.of(_WORK, "µs", delays, note).beside(baseline, run["baseline"]["delays"])
