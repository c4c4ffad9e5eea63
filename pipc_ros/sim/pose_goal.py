"""A goal for the tool in place of the joints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from pipc_ros._arrays import Array
from pipc_ros.world.pose import rotation_matrix, unit_quaternion


@dataclass(frozen=True)
class PoseGoal:
    """The arguments of :meth:`pipc_ros.Agent.set_pose_goal`. The referee holds the tip to them."""

    position: Sequence[float]
    orientation: Sequence[float] | None = None
    position_tolerance: float = 0.005
    orientation_tolerance: float | Sequence[float] = 0.02

    def errors(self, tip: Array) -> tuple[float, Array]:
        """Return how far a pose (4, 4) is off: metres, and radians (3,) about the goal's axes."""
        distance = math.dist(tip[:3, 3], self.position)
        if self.orientation is None:
            return distance, np.zeros(3)
        turn = rotation_matrix(unit_quaternion(self.orientation)).T @ tip[:3, :3]
        return distance, np.abs(Rotation.from_matrix(turn).as_rotvec())

    def is_met(self, tip: Array) -> bool:
        """Say whether a pose (4, 4) is within the tolerances."""
        distance, angles = self.errors(tip)
        turned = np.less_equal(angles, self.orientation_tolerance).all()
        return distance <= self.position_tolerance and bool(turned)
