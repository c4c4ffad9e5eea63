"""Success rates with their intervals, and the few other summaries that the tables need."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.stats import binomtest

from pipc_ros.bench.options import Row


@dataclass(frozen=True)
class Rate:
    """So many ``successes`` in so many ``trials``, of which there is at least one."""

    successes: int
    trials: int

    @classmethod
    def of(cls, rows: Sequence[Row], outcome: str = "reached") -> "Rate":
        """Return the share of ``rows`` with this outcome."""
        return cls(sum(row["outcome"] == outcome for row in rows), len(rows))

    @property
    def value(self) -> float:
        """The observed share."""
        return self.successes / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95 % interval."""
        low, high = binomtest(self.successes, self.trials).proportion_ci(method="wilson")
        return float(low), float(high)

    def __str__(self) -> str:
        low, high = self.interval
        return f"{round(self.value, 3):g} ({low:.2f}–{high:.2f})"


def disagreements(first: Sequence[Row], second: Sequence[Row]) -> tuple[int, int]:
    """Count the pairs of rows in which only the first arrived, and only the second."""
    pairs = zip(first, second, strict=True)
    arrived = [(a["outcome"] == "reached", b["outcome"] == "reached") for a, b in pairs]
    return arrived.count((True, False)), arrived.count((False, True))


def paired_p_value(only_first: int, only_second: int) -> float:
    """Return McNemar's exact two-sided p, from the pairs in which just one method succeeded."""
    disagreements = only_first + only_second
    return float(binomtest(only_first, disagreements).pvalue) if disagreements else 1.0


def group(rows: Iterable[Row], *names: str) -> dict[tuple[Any, ...], list[Row]]:
    """Return the rows by their values of ``names``, in the order first met."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return groups


def values(rows: Iterable[Row], name: str, outcome: str | None = None) -> list[float]:
    """Return a column, from the rows that have it and, if given, this outcome."""
    rows = (row for row in rows if outcome is None or row["outcome"] == outcome)
    return [row[name] for row in rows if row.get(name) is not None]


def mean(numbers: Sequence[float]) -> float | None:
    """Return the mean, or ``None`` if there are no numbers."""
    return float(np.mean(numbers)) if len(numbers) else None


def percentile(numbers: Sequence[float], percent: float) -> float | None:
    """Return a percentile, or ``None`` if there are no numbers."""
    return float(np.percentile(numbers, percent)) if len(numbers) else None
