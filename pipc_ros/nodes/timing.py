"""How well the controller keeps up, for /diagnostics."""

import statistics
from collections import deque

_WINDOW = 500  # steps


class Timing:
    """A deadline is missed when a state's answer takes longer than the states' period."""

    def __init__(self) -> None:
        self._durations: deque[float] = deque(maxlen=_WINDOW)
        self._missed = 0

    def add(self, duration: float, period: float) -> None:
        """Note that one state was answered in ``duration`` seconds of real time."""
        self._durations.append(duration)
        self._missed += duration > period

    def figures(self) -> dict[str, float]:
        """Return the times of the latest steps, and the misses since the start."""
        durations = self._durations or [0.0]
        return {
            "median step time [ms]": 1e3 * statistics.median(durations),
            "longest step time [ms]": 1e3 * max(durations),
            "missed deadlines": self._missed,
        }
