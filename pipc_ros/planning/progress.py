"""The status that users see: whether the robot has arrived, is getting there, or is stuck."""

import math
from typing import Literal

import numpy as np

from pipc_ros._arrays import Array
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

    def update(
        self, belief: Belief, goal: Array, remaining: float, remark: str, config: Config
    ) -> None:
        """Take in the length of the way left, infinite if none is known, and any trouble."""
        tolerance = config["goal.tolerance"]
        distance = np.linalg.norm(belief.position - goal)
        resting = np.abs(belief.velocity).max() <= config["goal.speed_tolerance"]
        stays = self.status == "reached" and distance <= _HYSTERESIS * tolerance
        if stays or (distance <= tolerance and resting):
            self.status, self.reason = "reached", ""
            self._least = self._since = math.inf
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
