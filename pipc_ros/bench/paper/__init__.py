"""The paper's evaluation: Table I, Table II, their plots, and the claim of linear time."""

from typing import Any

from pipc_ros.bench.options import Options, Row, Trial
from pipc_ros.bench.paper import episodes, scaling
from pipc_ros.bench.paper.plots import plot_scaling, plot_trials
from pipc_ros.bench.paper.tables import fit_table, paired_table, success_table
from pipc_ros.bench.results import Table
from pipc_ros.bench.statistics import group


def trials(options: Options) -> list[Trial]:
    """Return the trials of the three parts: ``table1``, ``table2`` and ``scaling``."""
    return episodes.trials(options) + scaling.trials(options)


def run_trial(trial: Trial, options: Options) -> dict[str, Any]:
    """Run an episode, or time a replan."""
    part = scaling if trial["part"] == "scaling" else episodes
    return part.run_trial(trial, options)


def report(rows: list[Row], options: Options) -> list[Table]:
    """Return the tables, and draw the plots in ``options.out``."""
    disc, arms, timings = (
        [row for row in rows if row["part"] == part] for part in ("table1", "table2", "scaling")
    )
    tables = []
    for (reading,), series in group(disc, "reading").items():
        start, goal = episodes.TRIPS[reading]
        title = f"Table I, {reading} reading: from {start} to {goal}"
        tables.append(success_table(title, series, ("q_x", "obstacles")))
        plot_trials(options.out / f"table1_{reading}.png", title, series, "q_x", "obstacles", "m")
    if arms:
        title = "Table II: the arms"
        tables.append(success_table(title, arms, ("robot", "q_x")))
        plot_trials(options.out / "table2.png", title, arms, "robot", "q_x", "rad")
    if timings:
        plot_scaling(options.out / "scaling.png", timings)
    return [*tables, fit_table(disc + arms), paired_table(disc + arms), scaling.table(timings)]
