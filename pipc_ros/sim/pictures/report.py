"""Write an episode as one self-contained page, with no scripts."""

import base64
import io
import math
from collections.abc import Iterable
from html import escape
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from pipc_ros.sim.description import describe_scenario
from pipc_ros.sim.pictures import charts, palette
from pipc_ros.sim.pictures.stage import SIGMAS, Stage
from pipc_ros.sim.recording import Plan, Recording
from pipc_ros.sim.result import Result

_HORIZONS = 8  # drawn, of all that were planned
_STYLE = f"""
body {{ font: 15px/1.5 system-ui, sans-serif; color: {palette.INK}; background: white;
       max-width: 900px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }}
h1 {{ font-size: 1.7em; margin: 0 }}
h2 {{ font-size: 1.1em; margin: 1.8em 0 0 }}
p {{ margin: .2em 0 .5em; color: #5b6470 }}
img {{ width: 100% }}
pre {{ font-size: 13px; white-space: pre-wrap; background: #f5f6f8; padding: 1em }}
.reached {{ color: {palette.GOAL} }}
.missed {{ color: #c4262e }}
.figures {{ display: flex; flex-wrap: wrap; gap: .8em; margin: 1.2em 0 }}
.figures div {{ flex: 1 9em; padding: .6em 1em; background: #f5f6f8; border-radius: 6px }}
.figures b {{ display: block; font-size: 1.35em }}
.key span {{ display: inline-block; margin-right: 1.2em; font-size: 13px }}
.key i {{ display: inline-block; width: .8em; height: .8em; margin-right: .4em }}
"""


def write_report(result: Result, path: Path) -> None:
    """Write the scene, the path, horizons, clearance, controls and solve times of a recording."""
    recording = result.recorded()
    name, verdict = escape(recording.scenario.name), "reached" if result.reached else "missed"
    page = [
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy"'
        " content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">",
        f"<title>{name}: {result.outcome}</title>\n<style>{_STYLE}</style>",
        f'<h1>{name}: <span class="{verdict}">{result.outcome}</span></h1>',
        f"<p>{escape(result.reason)}</p>",
        _figures(result, recording),
        *_sections(recording),
        f"<h2>Scenario</h2>\n<pre>{escape(describe_scenario(recording.scenario))}</pre>\n</html>\n",
    ]
    path.write_text("\n".join(page), encoding="utf-8", errors="replace")


def _figures(result: Result, recording: Recording) -> str:
    figures = {"time": f"{result.time:.2f} s", "path in joint space": f"{result.path_length:.2f}"}
    if math.isfinite(result.min_clearance):
        figures["least clearance"] = f"{result.min_clearance:.3f} m"
    if timed := [plan.solve_time for plan in recording.plans if plan.solve_time > 0]:
        figures[f"median of {len(timed)} plans"] = f"{1e3 * np.median(timed):.1f} ms"
    cells = "".join(f"<div><b>{value}</b>{label}</div>" for label, value in figures.items())
    return f'<div class="figures">{cells}</div>'


def _sections(recording: Recording) -> Iterable[str]:
    plans = recording.plans[:: max(1, math.ceil(len(recording.plans) / _HORIZONS))]
    step = int(np.argmin(recording.clearances)) if recording.moving else len(recording.times) - 1
    things = {"robot": palette.ROBOT, "obstacle": palette.STILL}
    things |= {"moving obstacle": palette.MOVING} if recording.moving else {}
    things |= {"executed path": palette.PATH, "horizon": palette.HORIZON, "goal": palette.GOAL}
    moment = "the least clearance" if recording.moving else "the end"
    yield _section(
        "Scene",
        f"The world at {moment}, {recording.times[step]:.2f} s. The tip's path, and {len(plans)}"
        f" horizons with {SIGMAS} standard deviations round each knot.",
        _scene(recording, step, plans),
        things,
        "png",
    )
    if np.isfinite(recording.clearances).all():
        note = "From the real geometry to the nearest obstacle. Dashed: obstacles.margin."
        yield _section("Clearance", note, charts.clearance(recording))
    names = recording.scenario.robot.joint_names
    joints = {name: charts.joint_colour(joint) for joint, name in enumerate(names)}
    note = f"Solid: executed. Dashed: the same horizons, shaded to {SIGMAS} standard deviations."
    yield _section("Positions and horizons", note, charts.positions(recording, plans), joints)
    yield _section("Velocities", "In the same colours.", charts.velocities(recording))
    note = "The accelerations that the controller asked for."
    yield _section("Controls", note, charts.controls(recording))
    if any(plan.solve_time > 0 for plan in recording.plans):
        note = (
            "Real time for each plan; the first may include compiling. Dashed: the replan period."
        )
        yield _section("Solve times", note, charts.solve_times(recording))


def _scene(recording: Recording, step: int, plans: list[Plan]) -> Figure:
    figure = Figure((9.0, 6.0), dpi=160)
    if recording.scenario.robot.is_planar:
        axes = figure.add_axes((0.075, 0.08, 0.91, 0.9), xlabel="x (m)", ylabel="y (m)")
    else:
        axes = figure.add_axes((0, 0, 1, 1))
    Stage(recording, axes).show_all(step, plans)
    return figure


def _section(
    title: str, note: str, figure: Figure, key: dict[str, str] | None = None, kind: str = "svg"
) -> str:
    data = io.BytesIO()
    figure.savefig(data, format=kind, dpi="figure", facecolor="white")
    media = "svg+xml" if kind == "svg" else kind
    source = f"data:image/{media};base64,{base64.b64encode(data.getvalue()).decode()}"
    labels = "".join(
        f'<span><i style="background:{colour}"></i>{escape(label)}</span>'
        for label, colour in (key or {}).items()
    )
    return (
        f'<h2>{title}</h2>\n<p>{note}</p>\n<div class="key">{labels}</div>\n'
        f'<img alt="{title}" src="{source}">'
    )
