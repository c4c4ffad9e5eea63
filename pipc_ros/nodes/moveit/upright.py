"""Recognise the orientation constraint that means "keep the tool upright"."""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError

FREE = 3.14  # rad; a tolerance from here up leaves an axis free, and π is often written so
_VERTICAL = 0.01  # rad


class TiltBound(NamedTuple):
    """The tool's axis ``up`` (3,) stays within ``limit`` radians of the root's z."""

    up: Array
    limit: float

    @classmethod
    def of(cls, orientation: Array, tolerances: Array) -> "TiltBound":
        """Read root_from_tool (3, 3) and the tolerance (3,) about each of the tool's axes."""
        free = tolerances >= FREE
        if free.sum() != 1:
            raise GoalError("an orientation path constraint must leave exactly one axis free")
        height = float(orientation[2, free][0])
        if abs(height) < math.cos(_VERTICAL):
            raise GoalError("the free axis of an orientation path constraint must be vertical")
        slant = math.acos(min(abs(height), 1.0))
        return cls(np.sign(height) * free, float(tolerances.min()) - slant)

    def spare(self, orientation: Array) -> float:
        """Return by how much a tool at root_from_tool (3, 3) could lean further."""
        return self.limit - math.acos(np.clip(orientation[2] @ self.up, -1.0, 1.0))
