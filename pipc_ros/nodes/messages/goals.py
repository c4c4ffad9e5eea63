"""Goals as messages."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState

from pipc_ros._arrays import Array
from pipc_ros._files import suggest
from pipc_ros.errors import GoalError
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.messages.fields import placement, read_pose
from pipc_ros.parameters import Config
from pipc_ros.robot import Robot

REFUSED = "goal refused"  # how the reason begins in the status


def read_goal(message: JointState, joints: Sequence[str]) -> Array:
    """Return a goal in the order of ``joints``. With no names, it is taken to be in that order."""
    names = list(message.name) or list(joints)
    for name in names:
        if name not in joints:
            raise GoalError(f"unknown joint {name!r}{suggest(name, joints)}")
        if names.count(name) > 1:
            raise GoalError(f"{name} is named twice")
    if missing := [name for name in joints if name not in names]:
        raise GoalError(f"no position for {', '.join(missing)}")
    if len(message.position) != len(names):
        raise GoalError(f"{len(message.position)} positions for {len(names)} joints")
    return np.array([message.position[names.index(name)] for name in joints])


def read_pose_goal(
    message: PoseStamped, robot: Robot, frames: Frames, config: Config
) -> Array | dict[str, Any]:
    """Return a base's x and y, or for an arm the arguments of ``Agent.set_pose_goal``."""
    pose = frames.root_from(message.header) @ read_pose(message.pose)
    if robot.is_planar:
        return (pose - robot.tip_pose(np.zeros(2)))[:2, 3]
    names = ("position_tolerance", "orientation_tolerance")
    return placement(pose) | {name: config[f"pose_goal.{name}"] for name in names}
