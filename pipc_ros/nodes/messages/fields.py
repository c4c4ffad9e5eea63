"""The fields that many messages share, to and from numbers."""

import array
from collections.abc import Sequence
from typing import Any

import numpy as np
from builtin_interfaces.msg import Duration, Time
from geometry_msgs.msg import Pose
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation
from std_msgs.msg import Header

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError

_NANO = 1_000_000_000


def seconds(time: Time | Duration) -> float:
    """Return a stamp or a duration in seconds."""
    return time.sec + time.nanosec / _NANO


def split_time(t: float) -> tuple[int, int]:
    """Return the whole seconds and the nanoseconds of a time in seconds."""
    return divmod(round(t * _NANO), _NANO)


def stamp(t: float) -> Time:
    """Return the stamp of a time in seconds."""
    sec, nanosec = split_time(t)
    return Time(sec=sec, nanosec=nanosec)


def duration(t: float) -> Duration:
    """Return the message of a duration in seconds."""
    sec, nanosec = split_time(t)
    return Duration(sec=sec, nanosec=nanosec)


def header(t: float, frame: str = "") -> Header:
    """Return a header for time ``t``."""
    return Header(stamp=stamp(t), frame_id=frame)


def packed(values: ArrayLike, code: str = "d") -> "array.array[float]":
    """Return values as an array field. rclpy checks any other sequence element by element."""
    return array.array(code, np.asarray(values, dtype=code).tobytes())


def read_pose(pose: Pose) -> Array:
    """Return a pose as a (4, 4) matrix. An all-zero quaternion is no rotation."""
    p, q = pose.position, pose.orientation
    numbers = np.array([p.x, p.y, p.z, q.x, q.y, q.z, q.w])
    if not np.isfinite(numbers).all():
        raise SceneError("a pose holds NaN or infinity")
    matrix = np.eye(4)
    matrix[:3, 3] = numbers[:3]
    if np.linalg.norm(numbers[3:]) > 1e-9:
        matrix[:3, :3] = Rotation.from_quat(numbers[3:]).as_matrix()
    return matrix


def placement(matrix: Array) -> dict[str, Any]:
    """Return a (4, 4) pose as the ``position`` and ``orientation`` that obstacles take."""
    return {
        "position": tuple(matrix[:3, 3]),
        "orientation": tuple(Rotation.from_matrix(matrix[:3, :3]).as_quat()),
    }


def write_pose(
    position: Sequence[float] | Array, orientation: Sequence[float] | Array = (0, 0, 0, 1)
) -> Pose:
    """Return the message of a position and a quaternion x, y, z, w."""
    pose = Pose()
    p, q = pose.position, pose.orientation
    p.x, p.y, p.z = map(float, position)
    q.x, q.y, q.z, q.w = map(float, orientation)
    return pose
