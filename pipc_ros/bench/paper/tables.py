"""Our success rates beside the paper's, and closed loop against open."""

from pipc_ros.bench.options import Row
from pipc_ros.bench.paper.published import published_rate
from pipc_ros.bench.results import Cell, Table
from pipc_ros.bench.statistics import Rate, disagreements, group, mean, paired_p_value, values


def success_table(title: str, rows: list[Row], line: tuple[str, ...]) -> Table:
    """Return a line for each value of the columns ``line``, with the variants side by side."""
    lines = []
    for key, cells in group(rows, *line).items():
        entries: dict[str, Cell] = dict(zip(line, key, strict=True))
        for (variant,), cell in group(cells, "variant").items():
            entries |= {variant: Rate.of(cell), f"paper's {variant}": published_rate(cell[0])}
        lines.append(entries)
    return Table(title, lines)


def fit_table(rows: list[Row]) -> Table:
    """Return how far each experiment is from the paper, and how its trials fail."""
    lines: list[dict[str, Cell]] = []
    for (robot, reading), trials in group(rows, "robot", "reading").items():
        cells = group(trials, "q_x", "obstacles", "variant").values()
        pairs = [(Rate.of(cell), published_rate(cell[0])) for cell in cells]
        inside = sum(ours.interval[0] <= theirs <= ours.interval[1] for ours, theirs in pairs)
        lines.append(
            {
                "robot": robot,
                "reading": reading,
                "success": Rate.of(trials).value,
                "the paper's": mean([theirs for _, theirs in pairs]),
                "mean gap": mean([abs(ours.value - theirs) for ours, theirs in pairs]),
                "cells that agree": f"{inside} of {len(pairs)}",
                "collisions": Rate.of(trials, "collision").successes,
                "timeouts": Rate.of(trials, "timeout").successes,
                "trials": len(trials),
                "peak speed": mean(values(trials, "peak_speed")),
            }
        )
    note = (
        "A cell agrees if the paper's figure lies in our 95 % interval. The gap is the absolute "
        "difference in a cell. Peak speed is a trial's, on average, in m/s or rad/s."
    )
    return Table("Distance from the paper", lines, note)


def paired_table(rows: list[Row]) -> Table:
    """Return closed against open loop, on trials that differ in nothing else."""
    lines: list[dict[str, Cell]] = []
    for (robot, reading), trials in group(rows, "robot", "reading").items():
        for (q_x,), level in group(trials, "q_x").items():
            if pairs := _pairs(level):
                lines.append({"robot": robot, "reading": reading, "q_x": q_x} | _compare(pairs))
    note = (
        "Pairs share the seed, the obstacles and the kind of observation. A seed recurs in several "
        "pairs, so p is from the exact sign test over seeds: each counts once, for the loop that "
        "won more of its pairs."
    )
    return Table("Closed against open loop", lines, note)


def _pairs(rows: list[Row]) -> list[tuple[Row, Row]]:
    by_variant = {(row["variant"], row["obstacles"], row["seed"]): row for row in rows}
    return [
        (row, by_variant[partner])
        for (variant, *rest), row in by_variant.items()
        if variant.endswith("CL") and (partner := (variant[:-2] + "OL", *rest)) in by_variant
    ]


def _compare(pairs: list[tuple[Row, Row]]) -> dict[str, Cell]:
    closed, opened = ([pair[side] for pair in pairs] for side in (0, 1))
    by_seed = zip(group(closed, "seed").values(), group(opened, "seed").values(), strict=True)
    wins = [disagreements(*sides) for sides in by_seed]
    return {
        "pairs": len(pairs),
        "closed": Rate.of(closed).value,
        "open": Rate.of(opened).value,
        "only closed": sum(a for a, _ in wins),
        "only open": sum(b for _, b in wins),
        "p": paired_p_value(sum(a > b for a, b in wins), sum(a < b for a, b in wins)),
    }
