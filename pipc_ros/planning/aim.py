"""The goal in force: a configuration, and for a pose goal the target and the other solutions."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError
from pipc_ros.planning.goals import Surroundings, pose_goals
from pipc_ros.planning.joints import nearest_turn, nearest_zero
from pipc_ros.robot import Robot, ToolTarget


@dataclass(frozen=True)
class Aim:
    """Head for ``goal`` (d,). If no route leads there, any of ``others`` would do as well."""

    goal: Array
    target: ToolTarget | None = None
    others: Sequence[Array] = ()
    provisional: bool = False  # chosen before the robot's state was known
    max_tilt: float = math.inf

    def error(self, robot: Robot, q: Array, tolerance: float) -> float:
        """Return how far ``q`` is from arrival, in tolerances: the joints', or else the pose's."""
        distance = math.dist(q, self.goal) / tolerance
        if self.target is None:
            return distance
        pose, wanted = robot.tip_pose(q)[:3], self.target.pose
        turn = Rotation.from_matrix(wanted[:, :3].T @ pose[:, :3]).as_rotvec()
        errors = np.append(np.linalg.norm(pose[:, 3] - wanted[:, 3]), np.abs(turn))
        return float((errors / self.target.tolerances).max())

    def seen_from(self, robot: Robot, q: Array, around: Surroundings) -> "Aim":
        """Return this aim for a robot at ``q``, with its continuous joints on the nearest turn."""
        if self.target and self.provisional:
            with contextlib.suppress(GoalError):
                return aim_at_pose(robot, self.target, q, around, self.max_tilt)
        return replace(self, goal=nearest_turn(robot, self.goal, q), provisional=False)

    def next_best(self) -> "Aim":
        """Return the aim at the next solution, with this one at the back of the queue."""
        first, *rest = *self.others, self.goal
        return replace(self, goal=first, others=rest, provisional=False)


def aim_at_pose(
    robot: Robot, target: ToolTarget, near: Array | None, around: Surroundings, max_tilt: float
) -> Aim:
    """Return the aim at ``target`` from ``near``, if that is known, or raise :class:`GoalError`."""
    best, *others = pose_goals(robot, target, nearest_zero(robot) if near is None else near, around)
    return Aim(best, target, others, provisional=near is None, max_tilt=max_tilt)
