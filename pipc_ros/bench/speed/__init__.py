"""How fast each part of the loop is, beside a baseline timed in the same run.

A part is a module named in :data:`PARTS`, with ``measure(options) -> list[Figure]``. If it lacks
something that it needs, it raises a :class:`PipcError`, and the table says so.
"""

import importlib
from dataclasses import asdict
from typing import Any

from pipc_ros.bench.options import Options, Row, Trial, grid
from pipc_ros.bench.results import Cell, Table, hardware
from pipc_ros.errors import PipcError

PARTS = [
    "replan",
    "panda",
    "disc",
    "growth",
    "step",
    "ros",
    "fields",
    "start",
    "memory",
]


def trials(options: Options) -> list[Trial]:
    """Return one trial for each part."""
    return [
        trial | {"quick": options.quick, "seed": options.first_seed, "count": options.trials}
        for trial in grid(part=PARTS)
    ]


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Measure one part."""
    try:
        figures = importlib.import_module(f"{__name__}.{trial['part']}").measure(options)
    except PipcError as error:
        return {"figures": [], "problem": str(error)}
    return {"figures": [asdict(figure) for figure in figures], "problem": ""}


def report(rows: list[Row], options: Options) -> list[Table]:
    """Return every figure beside its baseline and its target, and the parts that could not run."""
    lines = [_line(row["part"], figure) for row in rows for figure in row["figures"]]
    problems = [{"part": row["part"], "why": row["problem"]} for row in rows if row["problem"]]
    note = "The ratio is the baseline's median over ours, so above 1 ours is the faster."
    return [Table(f"Speed on {hardware()}", lines, note), Table("Not measured", problems)]


def _line(part: str, figure: dict[str, Any]) -> dict[str, Cell]:
    return {
        "part": part,
        "work": figure["work"],
        "unit": figure["unit"],
        "median": figure["median"],
        "p99": figure["p99"],
        "baseline": figure["baseline"] or None,
        "its median": figure["baseline_median"],
        "ratio": figure["ratio"],
        "target": figure["target"] or None,
        "verdict": {True: "met", False: "missed", None: None}[figure["met"]],
        "note": figure["note"],
    }
