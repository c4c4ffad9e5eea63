"""The paper's figures, redrawn from our trials, and the scaling plot."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipc_ros.bench.options import Row
from pipc_ros.bench.paper.published import VARIANTS, published_rate
from pipc_ros.bench.paper.scaling import slope
from pipc_ros.bench.statistics import Rate, group, values

_COLOURS = dict(zip(VARIANTS, ("#0072b2", "#d55e00", "#009e73", "#cc79a7"), strict=True))
_LABELS = {"q_x": "$Q_x$", "obstacles": "obstacles", "robot": "robot"}


def plot_trials(path: Path, title: str, rows: list[Row], panel: str, x: str, unit: str) -> None:
    """Draw success, time, path length and path cost against ``x``, a column for each ``panel``."""
    metrics = {"time": "time, s", "path_length": f"path length, {unit}", "path_cost": "path cost"}
    panels = group(rows, panel)
    figure = Figure(figsize=(max(3.6 * len(panels), 7.5), 10.0), layout="constrained")
    axes = figure.subplots(1 + len(metrics), len(panels), sharex=True, sharey="row", squeeze=False)
    places = sorted({row[x] for row in rows})
    for column, ((name,), trials) in zip(axes.T, panels.items(), strict=True):
        for (variant,), series in group(trials, "variant").items():
            cells = group(series, x)
            # Side by side, so that the error bars do not hide one another.
            at = [places.index(key) + 0.08 * (VARIANTS.index(variant) - 1.5) for (key,) in cells]
            _draw_success(column[0], at, list(cells.values()), variant)
            for ax, metric in zip(column[1:], metrics, strict=True):
                samples = [values(cell, metric, "reached") for cell in cells.values()]
                _draw_means(ax, at, samples, variant)
        column[0].set_title(f"{_LABELS[panel]} = {name}")
        column[-1].set_xticks(range(len(places)), map(str, places))
        column[-1].set_xlabel(_LABELS[x])
    for ax, label in zip(axes[:, 0], ["success", *metrics.values()], strict=True):
        ax.set_ylabel(label)
    for ax in axes.flat:
        ax.grid(alpha=0.3)
    axes[0, 0].set_ylim(-0.03, 1.03)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.suptitle(
        f"{title}\nSuccess with its 95 % interval; × is the paper's.\n"
        "Below it, means and standard errors of the trials that arrived."
    )
    figure.savefig(path, dpi=110)


def plot_scaling(path: Path, rows: list[Row]) -> None:
    """Draw replan time against the number of factors, on logarithmic axes."""
    figure = Figure(figsize=(6.0, 4.2), layout="constrained")
    ax = figure.subplots()
    for (solver,), series in group(rows, "solver").items():
        growth = slope(series)
        label = f"solver.backend = {solver}" + ("" if growth is None else f", slope {growth:.2f}")
        ax.loglog(values(series, "factors"), values(series, "replan_ms"), "o-", label=label)
    factors = np.array(sorted(values(rows, "factors")))
    linear = 0.5 * min(values(rows, "replan_ms")) * factors / factors[0]
    ax.loglog(factors, linear, ":", color="grey", label="slope 1")
    ax.set(xlabel="factors", ylabel="replan, ms of CPU time", title="The WAM in the lab")
    ax.grid(alpha=0.3, which="both")
    ax.legend()
    figure.savefig(path, dpi=110)


def _draw_success(ax: Axes, at: list[float], cells: list[list[Row]], variant: str) -> None:
    rates = [Rate.of(cell) for cell in cells]
    shares = np.array([rate.value for rate in rates])
    errors = np.abs(np.array([rate.interval for rate in rates]).T - shares)
    _draw(ax, at, shares, errors, variant)
    ax.plot(at, [published_rate(cell[0]) for cell in cells], "x", color=_COLOURS[variant])


def _draw_means(ax: Axes, at: list[float], samples: list[list[float]], variant: str) -> None:
    means = [np.mean(sample) if sample else np.nan for sample in samples]
    errors = [np.std(s, ddof=1) / np.sqrt(len(s)) if len(s) > 1 else 0.0 for s in samples]
    _draw(ax, at, np.array(means), np.array(errors), variant)


def _draw(ax: Axes, at: list[float], y: np.ndarray, errors: np.ndarray, variant: str) -> None:
    style = "o-" if variant.endswith("CL") else "s--"
    colour = _COLOURS[variant]
    ax.errorbar(at, y, errors, fmt=style, color=colour, label=variant, markersize=4, elinewidth=0.8)
