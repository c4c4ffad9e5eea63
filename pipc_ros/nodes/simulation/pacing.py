"""When the simulator may take its next step."""

import math

_CATCH_UP = 0.02  # s of lost real time that is made up for; more would come as a burst


class Pacer:
    """Keeps simulated time to real time, but slows it for a controller that is behind.

    A busy machine then makes the simulation slower, and not the robot worse. The wait is bounded:
    a controller that lets it run out is not waited for again until it has caught up.
    """

    def __init__(self) -> None:
        self._due = -math.inf  # real time of the next step
        self._answered: float | None = None  # simulated time of the last state that was answered
        self._waiting_since: float | None = None

    def answered(self, t: float) -> None:
        """Note that the controller has answered the state of simulated time ``t``."""
        self._answered, self._waiting_since = t, None

    def delay(self, real: float, t: float, max_lag: float, patience: float) -> float:
        """Return how long to wait, at real time ``real``, before stepping on from time ``t``."""
        if self._answered is not None and t - self._answered > max_lag:
            if self._waiting_since is None:
                self._waiting_since = real
            if (left := self._waiting_since + patience - real) > 0.0:
                return left
            self._answered = self._waiting_since = None
        return max(self._due - real, 0.0)

    def stepped(self, real: float, interval: float) -> None:
        """Note a step, after which the next is due in ``interval`` seconds of real time."""
        self._due = max(self._due, real - _CATCH_UP) + interval
