"""The status that users see: whether the robot has arrived, is getting there, or is stuck."""

import math
from typing import Literal

import numpy as np

from pipc_ros.parameters import Config
from pipc_ros.planning.policy import Belief

Status = Literal["idle", "moving", "reached", "blocked", "stopped"]

# Noise must not make the status flicker, so arrival is lost only this many tolerances away.
_HYSTERESIS = 3.0


class Progress:
    """Watches the approach to one goal."""

    def __init__(self, status: Status, reason: str = "") -> None:
        self.status, self.reason = status, reason
        self._least = math.inf
        self._since = math.inf

    def wait_again(self) -> None:
        """Count the time without progress afresh."""
        self._least = self._since = math.inf

    def update(
        self, belief: Belief, error: float, remaining: float, remark: str, config: Config
    ) -> None:
        """Take in the ``error`` in tolerances, the length of the way left, and any trouble.

        The way is infinitely long while none is known.
        """
        tolerance = config["goal.tolerance"]
        resting = np.abs(belief.velocity).max() <= config["goal.speed_tolerance"]
        stays = self.status == "reached" and error <= _HYSTERESIS
        if stays or (error <= 1.0 and resting):
            self.status, self.reason = "reached", ""
            self.wait_again()
            return

        self._since = min(self._since, belief.time)
        if remaining < self._least - tolerance:
            self._least, self._since = remaining, belief.time
        elif math.isfinite(remaining) and remaining > self._least + 10.0 * tolerance:
            self._least = remaining  # a longer way round: progress counts from here
        if belief.time - self._since < config["safety.blocked_after"]:
            self.status, self.reason = "moving", remark
        else:
            self.status, self.reason = "blocked", remark or "obstacles leave no way forward"
