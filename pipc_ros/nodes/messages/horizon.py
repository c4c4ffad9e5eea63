"""A policy's mean, for other programs and for RViz."""

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from scipy.spatial.transform import Rotation
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from pipc_ros.nodes.messages.fields import duration, header, packed, write_pose
from pipc_ros.planning.policy import Policy
from pipc_ros.robot import Robot


def write_horizon(policy: Policy, robot: Robot, frame: str) -> JointTrajectory:
    """Return position, velocity and acceleration at each knot."""
    points = [
        JointTrajectoryPoint(
            positions=packed(q),
            velocities=packed(v),
            accelerations=packed(u),
            time_from_start=duration(t - policy.start),
        )
        for t, (q, v, u) in zip(
            policy.times, np.reshape(policy.mean, (-1, 3, robot.dof)), strict=True
        )
    ]
    return JointTrajectory(
        header=header(policy.start, frame), joint_names=robot.joint_names, points=points
    )


def write_path(policy: Policy, robot: Robot, frame: str) -> Path:
    """Return the tool's pose at each knot."""
    tool = np.array([robot.tip_pose(q) for q in policy.mean[:, : robot.dof]])
    turns = Rotation.from_matrix(tool[:, :3, :3]).as_quat()  # One call takes as long as each would.
    poses = [
        PoseStamped(header=header(t, frame), pose=write_pose(position, turn))
        for t, position, turn in zip(policy.times.tolist(), tool[:, :3, 3], turns, strict=True)
    ]
    return Path(header=header(policy.start, frame), poses=poses)
