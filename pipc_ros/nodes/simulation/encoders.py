"""What the simulated robot says of itself: joint states or odometry, and its frames."""

import numpy as np
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from rclpy.qos import QoSProfile
from scipy.spatial.transform import Rotation
from sensor_msgs.msg import JointState

from pipc_ros._arrays import Array
from pipc_ros.nodes.base import Outlet, PipcNode
from pipc_ros.nodes.messages.fields import header, packed
from pipc_ros.nodes.qos import LATCHED, QUEUED
from pipc_ros.sim import Simulation

try:
    from tf2_msgs.msg import TFMessage
except ImportError:
    TFMessage = None


class StatePublisher:
    """Publishes noisy readings on the topic that ``source`` names."""

    def __init__(self, node: PipcNode, sim: Simulation, source: str, root: str) -> None:
        self._sim, self._root, self._robot = sim, root, sim.scenario.robot
        self._write = self._odometry if source == "odom" else self._joint_state
        kind = Odometry if source == "odom" else JointState
        self._outlet = Outlet(node, kind, node.outer(source), QUEUED)
        held = self._robot.held_positions
        self._names = [*self._robot.joint_names, *held]
        self._columns = np.zeros((3, len(self._names)))
        self._columns[0, self._robot.dof :] = list(held.values())

    def publish(self) -> None:
        """Measure, and send."""
        self._outlet.publish(self._write(*self._sim.measure()))

    def _joint_state(self, q: Array, v: Array) -> JointState:
        self._columns[:, : len(q)] = q, v, self._sim.efforts
        position, velocity, effort = map(packed, self._columns)
        return JointState(
            header=header(self._sim.time),
            name=self._names,
            position=position,
            velocity=velocity,
            effort=effort,
        )

    def _odometry(self, q: Array, v: Array) -> Odometry:
        message = Odometry(
            header=header(self._sim.time, self._root), child_frame_id=self._robot.tip_link
        )
        position, linear = message.pose.pose.position, message.twist.twist.linear
        position.x, position.y = q.tolist()
        linear.x, linear.y = v.tolist()
        return message


class FramePublisher:
    """Publishes where each link truly is, in the tree that robot_state_publisher would give."""

    def __init__(self, node: PipcNode, sim: Simulation, root: str) -> None:
        self._sim, robot = sim, sim.scenario.robot
        self._outlet: Outlet | None = None
        if TFMessage is None:
            node.get_logger().info("tf2 is not installed, so the robot's frames are not published")
            return
        joints = robot.description.joints.values()
        self._moving = [(j.parent, j.child) for j in joints if j.kind != "fixed"]
        fixed = [(j.parent, j.child) for j in joints if j.kind == "fixed"]
        poses = sim.link_poses()
        if root not in poses:
            poses[root] = np.eye(4)
            fixed.append((root, robot.root_link))
        self._outlet = Outlet(node, TFMessage, "/tf", QoSProfile(depth=100))
        if fixed:
            static = TFMessage(transforms=write_transforms(0.0, fixed, poses))
            Outlet(node, TFMessage, "/tf_static", LATCHED).publish(static)

    def publish(self) -> None:
        """Send the frames that move."""
        if self._outlet and self._outlet.listeners:
            transforms = write_transforms(self._sim.time, self._moving, self._sim.link_poses())
            self._outlet.publish(TFMessage(transforms=transforms))


def write_transforms(
    t: float, pairs: list[tuple[str, str]], poses: dict[str, Array]
) -> list[TransformStamped]:
    """Return parent_from_child for each (parent, child), given each link's root_from_link."""
    relative = np.linalg.solve([poses[a] for a, _ in pairs], [poses[b] for _, b in pairs])
    turns = Rotation.from_matrix(relative[:, :3, :3]).as_quat().tolist()
    transforms = []
    for (parent, child), shift, turn in zip(pairs, relative[:, :3, 3].tolist(), turns, strict=True):
        message = TransformStamped(header=header(t, parent), child_frame_id=child)
        p, q = message.transform.translation, message.transform.rotation
        p.x, p.y, p.z = shift
        q.x, q.y, q.z, q.w = turn
        transforms.append(message)
    return transforms
