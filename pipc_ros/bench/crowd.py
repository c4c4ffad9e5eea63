"""A disc crosses the paper's room at up to 2.5 m/s and 5 m/s² an axis, with Q_x = 0.07.

Every 50 ms it is given the walls and the id and centre of each square in its 5 × 5 m window, or
else only an occupancy grid of that window. Touching a square or a wall fails.
"""

import importlib.util
import sys
from collections import Counter
from typing import Any

import numpy as np

from pipc_ros.bench.agents import TimedAgent, cycle_figures
from pipc_ros.bench.log import logged_episode
from pipc_ros.bench.options import Options, Row, Trial, grid
from pipc_ros.bench.results import Cell, Table
from pipc_ros.bench.room import POMDP_VARIANCE, WINDOW, crossing, knowing
from pipc_ros.bench.statistics import (
    Rate,
    disagreements,
    group,
    mean,
    paired_p_value,
    percentile,
    values,
)
from pipc_ros.parameters import Config
from pipc_ros.sim import Crowd, GridWindow, Markers, Noise, Scenario

PROCESS_DENSITY = 0.07

_SENSORS = {
    "markers": Markers(period=0.05, window=WINDOW),
    "grid": GridWindow(period=0.05, size=WINDOW),
}
_VARIANCES = {"mdp": 0.0, "pomdp": POMDP_VARIANCE}
_ABLATIONS: dict[str, dict[str, object]] = {
    "no-prediction": {"prediction.enabled": False},
    "no-seeds": {"seeds.count": 0},
    "no-route": {"route.enabled": False},
    "no-safety": {"safety.enabled": False},
    "no-filter": {"control.closed_loop": False},
}
_CELL = ("sensor", "state", "method", "obstacles")


def trials(options: Options) -> list[Trial]:
    """Return the comparisons, then the ablation in the densest crowd."""
    seeds = options.seeds(full=200, quick=2)

    def cells(sensor: str, state: str, methods: list[str], counts: list[int]) -> list[Trial]:
        return grid(sensor=[sensor], state=[state], method=methods, obstacles=counts, seed=seeds)

    methods = ["pipc", "pipc-delayed", "paper"]
    if importlib.util.find_spec("pytorch_mppi"):
        methods.append("mppi")
    else:
        print("leaving out mppi: pytorch-mppi is not installed", file=sys.stderr)
    return [
        *cells("markers", "mdp", methods, [10, 30, 50]),
        *cells("markers", "pomdp", ["pipc"], [10, 30, 50]),
        *cells("grid", "mdp", ["pipc", "paper"], [30, 50]),
        *cells("markers", "mdp", list(_ABLATIONS), [50]),
    ]


def scenario_of(trial: Trial, options: Options) -> Scenario:
    """Return a trial's world, with the parameters of its method."""
    if trial["method"] == "paper":
        config = Config.bundled("paper_planar").replace({"limits.enabled": True})
    else:
        config = Config.bundled("planar")
    variance = _VARIANCES[trial["state"]]
    noise = Noise(PROCESS_DENSITY, variance, variance)
    config = knowing(config, noise).replace(options.overrides)
    config = config.replace(_ABLATIONS.get(trial["method"], {}))
    return crossing(config, Crowd(trial["obstacles"]), _SENSORS[trial["sensor"]], noise)


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Cross the room once."""
    scenario, seed, method = scenario_of(trial, options), trial["seed"], trial["method"]
    agent: Any
    if method == "mppi":
        from pipc_ros.bench.mppi import MppiAgent

        agent = MppiAgent(scenario.robot, scenario.config, seed)
    else:
        agent = TimedAgent(scenario.robot, scenario.config, seed, method == "pipc-delayed")
    log = logged_episode(scenario, seed, agent)
    # The ideal plant obeys any command, so these show whether a method kept to the limits.
    peaks = {"peak_acceleration": round(float(np.abs(log.controls).max(initial=0.0)), 3)}
    if trial["state"] == "mdp":  # Only then is a reading the truth.
        peaks["peak_velocity"] = round(float(np.abs(log.velocities).max(initial=0.0)), 3)
    return log.result.as_dict() | peaks | cycle_figures(agent.cycle_times)


def report(rows: list[Row], options: Options) -> list[Table]:
    """Return the comparison and the ablation."""
    cells = group(rows, *_CELL)
    comparison = [
        dict(zip(_CELL, key, strict=True)) | _summary(cell)
        for key, cell in cells.items()
        if key[2] not in _ABLATIONS
    ]
    ablation = [
        {"method": method}
        | _summary(cell)
        | _against(cell, cells.get((sensor, state, "pipc", count), []))
        for (sensor, state, method, count), cell in cells.items()
        if method in _ABLATIONS
    ]
    note = (
        "Success has its 95 % interval. Time is the mean of the trials that arrived. A cycle is "
        "the CPU time of tracking and replanning: the median of the trials' medians, and of their "
        "p99. Peaks are on one axis, over all trials."
    )
    return [
        Table("Crossing a crowd", comparison, note),
        Table(
            "Each part switched off, among 50 obstacles",
            ablation,
            "Lost and won count the seeds on which only pipc, or only this variant, arrived; "
            "p is McNemar's exact test on those.",
        ),
    ]


def _summary(rows: list[Row]) -> dict[str, Cell]:
    failures = Counter(row["outcome"] for row in rows if row["outcome"] != "reached")
    return {
        "success": Rate.of(rows),
        "failures": ", ".join(f"{n} {outcome}" for outcome, n in failures.most_common()) or None,
        "time, s": mean(values(rows, "time", "reached")),
        "cycle, ms": percentile(values(rows, "cycle_median_ms"), 50),
        "p99, ms": percentile(values(rows, "cycle_p99_ms"), 50),
        "peak m/s": max(values(rows, "peak_velocity"), default=None),
        "peak m/s²": max(values(rows, "peak_acceleration")),
    }


def _against(variant: list[Row], whole: list[Row]) -> dict[str, Cell]:
    if not whole:
        return {}
    lost, won = disagreements(whole, variant)
    return {"lost": lost, "won": won, "p": paired_p_value(lost, won)}
