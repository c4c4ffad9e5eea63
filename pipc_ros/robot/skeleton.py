"""Merge a description's links into the bodies that a group of joints moves."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros.robot.description import Description, Joint, Mimic
from pipc_ros.robot.kinematics import PRISMATIC, REVOLUTE, place_bodies


@dataclass(frozen=True, eq=False)
class Skeleton:
    """The kinematic tables of :class:`~pipc_ros.robot.kinematics.Chain`, and where links sit.

    Attributes:
        joints: (B, 13).
        tree: (B, 3).
        body_joints: the joint of each body from 1 on.
        body_of: the body that carries each link.
        body_from_link: (4, 4) for each link.
    """

    joints: Array
    tree: Indices
    body_joints: tuple[Joint, ...]
    body_of: dict[str, int]
    body_from_link: dict[str, Array]

    def frames(self, q: Array) -> Array:
        """Return root_from_body (B, 3, 4)."""
        frames = np.empty((len(self.tree), 3, 4))
        place_bodies(self.joints, self.tree, q, frames)
        return frames

    def link_pose(self, frames: Array, link: str) -> Array:
        """Return root_from_link (4, 4)."""
        return np.vstack([frames[self.body_of[link]] @ self.body_from_link[link], (0, 0, 0, 1)])


def build_skeleton(
    description: Description, group: Sequence[str], held: Mapping[str, float]
) -> Skeleton:
    """Return the bodies moved by the joints of ``group``, with the others frozen at ``held``."""
    coordinates = {name: index for index, name in enumerate(group)}
    joints, tree, body_joints = [[*np.eye(4)[:3].flat, 0.0]], [(0, REVOLUTE, 0)], []
    body_of, body_from_link = {description.root: 0}, {description.root: np.eye(4)}
    for joint in description.joints.values():
        body, pose = body_of[joint.parent], body_from_link[joint.parent] @ joint.origin
        drive = joint.mimic or Mimic(joint.name, 1.0, 0.0)
        if joint.moves:
            link_from_body = _with_z_along(joint.axis)
            rest = drive.multiplier * held.get(drive.leader, 0.0) + drive.offset
            pose = pose @ link_from_body @ _along_z(joint, rest)
            if drive.leader in coordinates:
                kind = PRISMATIC if joint.kind == "prismatic" else REVOLUTE
                joints.append([*pose[:3].flat, drive.multiplier])
                tree.append((body, kind, coordinates[drive.leader]))
                body_joints.append(joint)
                body, pose = len(tree) - 1, np.eye(4)
            pose = pose @ link_from_body.T
        body_of[joint.child], body_from_link[joint.child] = body, pose
    return Skeleton(
        np.array(joints), np.array(tree, np.int64), tuple(body_joints), body_of, body_from_link
    )


def _with_z_along(axis: Array) -> Array:
    """Return a rotation (4, 4) whose z axis is the unit vector ``axis``."""
    x = np.eye(3)[np.argmin(np.abs(axis))]
    x = x - axis * (axis @ x)
    x /= np.linalg.norm(x)
    pose = np.eye(4)
    pose[:3, :3] = np.column_stack([x, np.cross(axis, x), axis])
    return pose


def _along_z(joint: Joint, position: float) -> Array:
    pose = np.eye(4)
    if joint.kind == "prismatic":
        pose[2, 3] = position
    else:
        cos, sin = math.cos(position), math.sin(position)
        pose[:2, :2] = [[cos, -sin], [sin, cos]]
    return pose
