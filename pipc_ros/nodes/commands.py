"""Commands as the messages that a robot's drives take."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from pipc_ros.nodes.base import Outlet, PipcNode
from pipc_ros.nodes.graph import command_topic
from pipc_ros.nodes.messages.fields import duration, header, packed
from pipc_ros.nodes.messages.wire import JointWriter
from pipc_ros.nodes.qos import QUEUED
from pipc_ros.planning.setpoints import Command
from pipc_ros.robot import Robot

_SHORTEST_SEGMENT = 1e-3  # s, so that a trajectory's times always rise


def write_trajectory(command: Command, robot: Robot) -> JointTrajectory:
    """Return the set point and a stop after it, for joint_trajectory_controller.

    That controller refuses a trajectory that ends in motion. The zero stamp means "now".
    """
    first = max(command.hold, _SHORTEST_SEGMENT)
    braking = max(np.max(np.abs(command.velocity) / robot.acceleration_limits), _SHORTEST_SEGMENT)
    rest = command.position + command.velocity * (braking / 2)
    points = [
        JointTrajectoryPoint(positions=packed(q), velocities=packed(v), time_from_start=duration(t))
        for t, q, v in (
            (first, command.position, command.velocity),
            (first + braking, rest, np.zeros(robot.dof)),
        )
    ]
    return JointTrajectory(joint_names=robot.joint_names, points=points)


def write_twist(command: Command, yaw: float) -> Twist:
    """Return a base's velocity in its body frame."""
    (vx, vy), cos, sin = command.velocity.tolist(), math.cos(yaw), math.sin(yaw)
    twist = Twist()
    twist.linear.x, twist.linear.y = cos * vx + sin * vy, cos * vy - sin * vx
    return twist


class Outputs:
    """Publishes each command on ``joint_command``, and in the form that ``mode`` names."""

    def __init__(self, node: PipcNode, robot: Robot, mode: str, efforts: bool) -> None:
        # Of a base, from its odometry.
        self.yaw = 0.0
        self.body_frame = ""

        joints, numbers = JointWriter(robot.joint_names, efforts), Float64MultiArray()

        def joint_state(command: Command) -> bytes | JointState:
            """All of the command, stamped with the time of the state that it answers."""
            return joints.write(command.time, command.position, command.velocity, command.effort)

        def stamped_twist(command: Command) -> TwistStamped:
            twist = write_twist(command, self.yaw)
            return TwistStamped(header=header(command.time, self.body_frame), twist=twist)

        def forward(command: Command) -> Float64MultiArray:
            numbers.data = packed(getattr(command, mode))
            return numbers

        forms: dict[str, tuple[type, Callable[[Command], Any]]] = {
            "joint_state": (JointState, joint_state),
            "position": (Float64MultiArray, forward),
            "velocity": (Float64MultiArray, forward),
            "effort": (Float64MultiArray, forward),
            "trajectory": (JointTrajectory, lambda c: write_trajectory(c, robot)),
            "twist": (Twist, lambda c: write_twist(c, self.yaw)),
            "twist_stamped": (TwistStamped, stamped_twist),
        }
        self._writers: list[tuple[Outlet, Callable[[Command], Any]]] = []
        for form in dict.fromkeys([mode, "joint_state"]):
            kind, write = forms[form]
            topic = command_topic(node.get_namespace(), form)
            self._writers.append((Outlet(node, kind, topic, QUEUED), write))

    def send(self, command: Command) -> None:
        """Publish a command in the drives' form, and in the other if somebody listens."""
        for index, (publisher, write) in enumerate(self._writers):
            if index == 0 or publisher.listeners:
                publisher.publish(write(command))

    def flush(self) -> None:
        """Give the last command a moment to be received."""
        for publisher, _ in self._writers:
            publisher.flush()
