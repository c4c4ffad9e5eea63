"""The resident memory of each node in the demos. The soak watches it for longer."""

from pipc_ros.bench.options import Options
from pipc_ros.bench.program import run_program
from pipc_ros.bench.speed.figure import Figure

_FLAT = 2.0  # MB of growth in the second half, by when the queues and histories are full


def measure(options: Options) -> list[Figure]:
    """Run each demo, and sample its nodes from the moment that the robot moves."""
    figures, seconds = [], 2.0 if options.quick else 16.0
    for demo in ("planar",) if options.quick else ("planar", "wam", "pr2"):
        run = run_program("demo", name=demo, seconds=seconds, overrides=dict(options.overrides))
        for node, sizes in run["memory"].items():
            growth = sizes[-1] - sizes[len(sizes) // 2]
            note = f"{growth:+.1f} MB in the last {seconds / 2:g} s"
            flat = f"growth ≤ {_FLAT:g}", growth <= _FLAT
            figure = Figure.of(f"memory, {demo} demo, {node}", "MB", sizes, note)
            figures.append(figure.against(p99=500, also=flat))
    return figures
