"""One row of the speed table, and the stopwatch that feeds it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array

_PER_SECOND = {"s": 1.0, "ms": 1e3, "µs": 1e6}


@dataclass(frozen=True)
class Figure:
    """The median and p99 of some work, in ``unit``, and how they compare."""

    work: str
    unit: str
    median: float
    p99: float | None = None
    baseline: str = ""
    baseline_median: float | None = None
    ratio: float | None = None  # the baseline's median over ours
    target: str = ""
    met: bool | None = None
    note: str = ""

    @classmethod
    def of(cls, work: str, unit: str, samples: ArrayLike, note: str = "") -> "Figure":
        """Sum up ``samples``, which are in seconds if ``unit`` is a time, and else in ``unit``."""
        values = np.atleast_1d(samples) * _PER_SECOND.get(unit, 1.0)
        p99 = float(np.percentile(values, 99)) if len(values) > 1 else None
        return cls(work, unit, float(np.median(values)), p99, note=note)

    def beside(self, baseline: str, samples: ArrayLike) -> "Figure":
        """Return this figure with a baseline, whose ``samples`` are as for :meth:`of`."""
        median = Figure.of(baseline, self.unit, samples).median
        return replace(self, baseline=baseline, baseline_median=median, ratio=median / self.median)

    def against(
        self,
        median: float | None = None,
        p99: float | None = None,
        ratio: float | None = None,
        times: float | None = None,
        also: tuple[str, bool] | None = None,
    ) -> "Figure":
        """Return this figure with its verdict: met if every bound that is given holds.

        Args:
            median: At most this, in the figure's unit.
            p99: Likewise.
            ratio: At least this many times as fast as the baseline.
            times: At most this many times the baseline.
            also: The words for another condition, and whether it holds.
        """
        bounds, reached = [], self.ratio or 0.0
        if median is not None:
            bounds.append((f"median ≤ {median:g}", self.median <= median))
        if p99 is not None:
            bounds.append((f"p99 ≤ {p99:g}", (self.p99 or self.median) <= p99))
        if ratio is not None:
            bounds.append((f"ratio ≥ {ratio:g}", reached >= ratio))
        if times is not None:
            bounds.append((f"≤ {times:g} × baseline", reached * times >= 1.0))
        if also is not None:
            bounds.append(also)
        words, holds = zip(*bounds, strict=True)
        return replace(self, target=", ".join(words), met=all(holds))


def stopwatch(count: int, *works: Callable[[], object]) -> Array:
    """Return the wall-clock seconds of ``count`` calls of each work, (works, count).

    Each is called once beforehand. They take turns, so that a busy spell slows them all alike.
    """
    seconds = np.empty((len(works), count + 1))
    for turn in range(count + 1):
        for index, work in enumerate(works):
            began = time.perf_counter()
            work()
            seconds[index, turn] = time.perf_counter() - began
    return seconds[:, 1:]
