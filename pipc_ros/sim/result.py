"""How an episode ended."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pipc_ros.sim.recording import Recording


@dataclass(frozen=True)
class Result:
    """The simulator's verdict on one episode.

    Attributes:
        outcome: "reached", "collision", "limit" (a joint went past a position limit), "timeout",
            "refused" (the planner did not accept a goal) or "failed" (the simulation broke down).
        time: simulated seconds until that outcome.
        path_length: Euclidean length of the true path in joint space.
        min_clearance: least distance in metres from the robot's collision geometry to an
            obstacle. It is zero or less after contact, and infinite in an empty world.
        reason: what touched what, which joint, or why the robot did not arrive.
        goals_reached: how many of the goals were reached, in order.
        recording: the course of the episode, if it was asked for.
    """

    outcome: str
    time: float
    path_length: float
    min_clearance: float
    reason: str = ""
    goals_reached: int = 0
    recording: "Recording | None" = field(default=None, repr=False, compare=False)

    @property
    def reached(self) -> bool:
        """Whether every goal was reached without contact."""
        return self.outcome == "reached"

    def recorded(self) -> "Recording":
        """Return the recording, which must have been asked for."""
        if self.recording is None:
            raise ValueError("the episode was run without record=True")
        return self.recording

    def as_dict(self) -> dict[str, Any]:
        """Return the figures for JSON, which has ``null`` in place of an infinite clearance."""
        clearance = round(self.min_clearance, 6) if math.isfinite(self.min_clearance) else None
        return {
            "outcome": self.outcome,
            "time": round(self.time, 6),
            "path_length": round(self.path_length, 6),
            "min_clearance": clearance,
            "reason": self.reason,
            "goals_reached": self.goals_reached,
        }

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Result":
        """Undo :meth:`as_dict`."""
        clearance = values["min_clearance"]
        return cls(**{**values, "min_clearance": math.inf if clearance is None else clearance})

    def summary(self) -> str:
        """Return one line for a person to read."""
        line = f"{self.outcome} after {self.time:.2f} s, path length {self.path_length:.2f}"
        if math.isfinite(self.min_clearance):
            line += f", least clearance {self.min_clearance:.3f} m"
        return f"{line}: {self.reason}" if self.reason else line
