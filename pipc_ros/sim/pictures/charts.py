"""A recording's quantities against time. They hold no text from the user's files."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from pipc_ros._arrays import Array
from pipc_ros.sim.pictures import palette
from pipc_ros.sim.pictures.stage import SIGMAS
from pipc_ros.sim.recording import Plan, Recording


def joint_colour(joint: int) -> str:
    """Return the colour of a joint's lines."""
    return to_hex(colormaps["tab10"](joint % 10))


def positions(recording: Recording, plans: Sequence[Plan]) -> Figure:
    """Each joint's true position, and its planned horizons with their uncertainty."""
    figure, axes = _chart(recording, _unit(recording, ""), height=3.2)
    _by_joint(axes, recording.times, recording.positions, 1.5)
    axes.set_ylim(axes.get_ylim())  # The far end of a horizon can be very uncertain.
    for plan in plans:
        spread = SIGMAS * np.sqrt(np.diagonal(plan.covariances, axis1=1, axis2=2))
        for joint, (mean, band) in enumerate(zip(plan.positions.T, spread.T, strict=True)):
            colour = joint_colour(joint)
            axes.plot(plan.times, mean, color=colour, linewidth=0.7, linestyle=(0, (3, 2)))
            axes.fill_between(plan.times, mean - band, mean + band, color=colour, alpha=0.13, lw=0)
    return figure


def velocities(recording: Recording) -> Figure:
    """Each joint's true velocity."""
    figure, axes = _chart(recording, _unit(recording, "/s"))
    _by_joint(axes, recording.times, recording.velocities, 1.0)
    return figure


def controls(recording: Recording) -> Figure:
    """The acceleration that the controller asked of each joint."""
    figure, axes = _chart(recording, _unit(recording, "/s²"))
    _by_joint(axes, recording.times, recording.controls, 0.7)
    return figure


def clearance(recording: Recording) -> Figure:
    """The distance to the nearest obstacle, and the margin that the planner aims for."""
    figure, axes = _chart(recording, "m")
    axes.plot(recording.times, recording.clearances, color=palette.PATH, linewidth=1.5)
    margin = recording.scenario.config["obstacles.margin"]
    axes.axhline(margin, color=palette.MOVING, linewidth=1, linestyle="--")
    least = int(np.argmin(recording.clearances))
    axes.plot(recording.times[least], recording.clearances[least], "o", color=palette.PATH)
    axes.set_ylim(bottom=min(0.0, recording.clearances[least]))
    return figure


def solve_times(recording: Recording) -> Figure:
    """The real time that each plan took, and the time between plans."""
    figure, axes = _chart(recording, "ms")
    starts = [plan.times[0] for plan in recording.plans]
    durations = [1e3 * plan.solve_time for plan in recording.plans]
    axes.plot(starts, durations, ".", color=palette.HORIZON, markersize=4, clip_on=False)
    period = 1e3 * recording.scenario.config["horizon.replan_period"]
    axes.axhline(period, color=palette.MOVING, linewidth=1, linestyle="--")
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelleft=False, length=0)
    return figure


def _chart(recording: Recording, unit: str, height: float = 2.0) -> tuple[Figure, Axes]:
    figure = Figure((9.0, height))
    # The same margins for all, so that their time axes line up down the page.
    axes = figure.add_axes((0.075, 0.45 / height, 0.91, 1 - 0.55 / height))
    axes.set(xlim=(0, max(recording.times[-1], 0.01)), xlabel="time (s)", ylabel=unit)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color=palette.FAINT)
    axes.set_axisbelow(True)
    return figure, axes


def _by_joint(axes: Axes, times: Array, values: Array, width: float) -> None:
    for joint, column in enumerate(values.T):
        axes.plot(times, column, color=joint_colour(joint), linewidth=width)


def _unit(recording: Recording, per: str) -> str:
    robot = recording.scenario.robot
    slides = {robot.description.joints[name].kind == "prismatic" for name in robot.joint_names}
    return " or ".join(("m" if slide else "rad") + per for slide in sorted(slides))
