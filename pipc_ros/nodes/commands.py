"""Turn the controller's acceleration into what a robot's drives take."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from pipc_ros._arrays import Array
from pipc_ros.errors import ConfigError, RobotError
from pipc_ros.nodes.base import Outlet, PipcNode
from pipc_ros.nodes.fields import duration, header, packed
from pipc_ros.nodes.graph import command_topic
from pipc_ros.nodes.qos import QUEUED
from pipc_ros.robot import Robot

_SHORTEST_SEGMENT = 1e-3  # s, so that a trajectory's times always rise


class Command(NamedTuple):
    """What the joints should do by ``time + hold``. Without inertias there is no effort."""

    time: float
    hold: float
    position: Array
    velocity: Array
    effort: Array


class Setpoints:
    """Integrates accelerations into positions and velocities, and finds their torques.

    A servo trails its set point. Starting each one from the measured state would give it only a
    fraction of the acceleration asked for, braking included, so set points carry on from the last.
    They stay within ``lag`` seconds' worth of motion of the state, in case the robot is held back.
    """

    def __init__(self, robot: Robot, needs_effort: bool) -> None:
        self._robot = robot
        self._last: Command | None = None
        try:
            self._torques: Callable[[Array, Array, Array], Array] | None = robot.dynamics().torques
        except RobotError as error:
            if needs_effort:
                raise ConfigError(f"command.mode cannot be effort: {error}") from None
            self._torques = None

    def reset(self) -> None:
        """Start the next set point from the state."""
        self._last = None

    def follow(self, t: float, hold: float, q: Array, v: Array, u: Array, lag: float) -> Command:
        """Return the command that accelerates by ``u`` from the estimated state ``q``, ``v``."""
        robot = self._robot
        position, velocity = q, v
        if lag and self._last:
            position = q + _bounded(self._last.position - q, lag * robot.velocity_limits)
            velocity = v + _bounded(self._last.velocity - v, lag * robot.acceleration_limits)
        reached = _bounded(velocity + u * hold, robot.velocity_limits)
        position = position + (velocity + reached) * (hold / 2)
        # From past a limit a joint may come back, but not go further.
        position = position.clip(np.minimum(robot.lower, q), np.maximum(robot.upper, q))
        return self._remember(Command(t, hold, position, reached, self._effort(q, v, u)))

    def stand_still(self, t: float) -> Command | None:
        """Return a command that is safe to keep for ever, unless the robot's place is unknown."""
        if not self._last:
            return None
        q, rest = self._last.position, np.zeros(self._robot.dof)
        return self._remember(Command(t, self._last.hold, q, rest, self._effort(q, rest, rest)))

    def _effort(self, q: Array, v: Array, u: Array) -> Array:
        if not self._torques:
            return np.empty(0)
        return _bounded(self._torques(q, v, u), self._robot.effort_limits)

    def _remember(self, command: Command) -> Command:
        if not np.isfinite(np.concatenate(command[2:])).all():
            raise FloatingPointError("the command is not finite")
        self._last = command
        return command


def write_joint_command(command: Command, robot: Robot) -> JointState:
    """Return all of a command, stamped with the time of the state that it answers."""
    return JointState(
        header=header(command.time),
        name=robot.joint_names,
        position=packed(command.position),
        velocity=packed(command.velocity),
        effort=packed(command.effort),
    )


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

    def __init__(self, node: PipcNode, robot: Robot, mode: str) -> None:
        # Of a base, from its odometry.
        self.yaw = 0.0
        self.body_frame = ""

        def stamped_twist(command: Command) -> TwistStamped:
            twist = write_twist(command, self.yaw)
            return TwistStamped(header=header(command.time, self.body_frame), twist=twist)

        def forward(command: Command) -> Float64MultiArray:
            return Float64MultiArray(data=packed(getattr(command, mode)))

        forms: dict[str, tuple[type, Callable[[Command], Any]]] = {
            "joint_state": (JointState, lambda c: write_joint_command(c, robot)),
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
        """Publish a command, in each form that somebody listens to."""
        for publisher, write in self._writers:
            if publisher.listeners:
                publisher.publish(write(command))

    def flush(self) -> None:
        """Give the last command a moment to be received."""
        for publisher, _ in self._writers:
            publisher.flush()


def _bounded(values: Array, limits: Array) -> Array:
    return np.minimum(np.maximum(values, -limits), limits)
