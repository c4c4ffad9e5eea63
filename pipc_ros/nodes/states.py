"""The robot's measured state, put together from joint states or odometry."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState

from pipc_ros._arrays import Array
from pipc_ros.errors import StateError
from pipc_ros.nodes.messages.fields import read_pose
from pipc_ros.nodes.messages.wire import Joints


class Measurement(NamedTuple):
    """Positions (d,) and velocities (d,) at one time. A velocity is NaN if it was not measured."""

    time: float
    positions: Array | Sequence[float]
    velocities: Array | Sequence[float]


class JointMerger:
    """Matches joints by name, across as many messages as they come in."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = tuple(names)
        self._slots = {name: slot for slot, name in enumerate(names)}
        # Lists, since NumPy is slow for one element at a time.
        self._positions = [0.0] * len(names)
        self._velocities = [0.0] * len(names)
        self._times = [-math.inf] * len(names)
        self._awaited = set(range(len(names)))

    def concerns(self, message: Joints) -> bool:
        """Return whether a message names any of our joints."""
        return not self._slots.keys().isdisjoint(message.name)

    def add(self, t: float, message: Joints) -> Measurement | None:
        """Take in a message. Return the state once every joint has been heard from again."""
        names, positions, velocities = message.name, message.position, message.velocity
        if len(positions) != len(names) or len(velocities) not in (0, len(names)):
            raise StateError(
                f"{len(names)} names come with {len(positions)} positions "
                f"and {len(velocities)} velocities"
            )
        # The usual message holds all the joints, in order, and nothing that is not finite.
        if names == self._names and velocities and math.isfinite(sum(positions) + sum(velocities)):
            self._positions[:], self._velocities[:] = positions, velocities
            self._times = [t] * len(names)
            self._awaited.update(self._slots.values())
            return Measurement(t, positions, velocities)
        for index, name in enumerate(names):
            slot = self._slots.get(name)
            if slot is not None and math.isfinite(positions[index]):
                velocity = velocities[index] if velocities else math.nan
                self._positions[slot] = positions[index]
                self._velocities[slot] = velocity if math.isfinite(velocity) else math.nan
                self._times[slot] = t
                self._awaited.discard(slot)
        if self._awaited:
            return None
        self._awaited.update(self._slots.values())
        latest = max(self._times)
        q, v = np.array(self._positions), np.array(self._velocities)
        if min(self._times) < latest:  # Joints that were read earlier have moved on since.
            q += np.nan_to_num(v) * (latest - np.array(self._times))
        return Measurement(latest, q, v)

    def older_than(self, t: float) -> list[str]:
        """Return the joints that have not been heard from since ``t``."""
        return [name for name, time in zip(self._names, self._times, strict=True) if time < t]


class HeldJoints:
    """Follows the joints outside the planned group, at next to no cost for each message."""

    def __init__(self, positions: Mapping[str, float]) -> None:
        self._reported = dict(positions)
        self._positions = dict(positions)
        self._unread: dict[str, Joints] = {}

    def add(self, message: Joints) -> None:
        """Keep a message, in place of the last from the same driver."""
        if self._positions and message.name and len(message.name) == len(message.position):
            self._unread[message.name[0]] = message

    def news(self, tolerance: float) -> JointState | None:
        """Return all their positions, if one has moved by ``tolerance`` since the last news."""
        while self._unread:
            _, message = self._unread.popitem()
            for name, position in zip(message.name, message.position, strict=True):
                if name in self._positions and math.isfinite(position):
                    self._positions[name] = position
        if all(abs(q - self._reported[name]) < tolerance for name, q in self._positions.items()):
            return None
        self._reported = dict(self._positions)
        return JointState(name=list(self._reported), position=list(self._reported.values()))


def read_odometry(t: float, message: Odometry, root_from_odom: Array) -> tuple[Measurement, float]:
    """Return a base's x and y and their rates in the planning frame, and its yaw there."""
    pose = root_from_odom @ read_pose(message.pose.pose)
    twist = message.twist.twist.linear  # in the body frame
    velocity = pose[:2, :2] @ (twist.x, twist.y)
    velocity[~np.isfinite(velocity)] = np.nan
    return Measurement(t, pose[:2, 3].copy(), velocity), math.atan2(pose[1, 0], pose[0, 0])
