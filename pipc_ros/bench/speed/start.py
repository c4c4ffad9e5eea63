"""From the start of the WAM demo's three processes until the robot moves."""

import tempfile
from pathlib import Path

from pipc_ros.bench.options import Options
from pipc_ros.bench.program import run_program
from pipc_ros.bench.speed.figure import Figure


def measure(options: Options) -> list[Figure]:
    """Start once with an empty cache, and then with what that left. ``--quick`` has the user's."""
    with tempfile.TemporaryDirectory(prefix="pipc_") as folder:
        cache = None if options.quick else Path(folder)
        first, *later = (
            run_program("demo", cache, name="wam", seconds=0.0, overrides=dict(options.overrides))
            for _ in range(1 + options.count(3, 1))
        )
    times = [run["ready"] for run in later]
    figures = [Figure.of("ready to move, kernels cached", "s", times).against(median=5)]
    if cache:
        note = f"the largest node then takes {max(m[0] for m in first['memory'].values()):.0f} MB"
        cold = Figure.of("ready to move, the first time", "s", first["ready"], note)
        figures.append(cold.against(median=60))
    return figures
