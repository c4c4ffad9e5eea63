"""The robot's masses in the form that Gazebo's physics takes."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.robot import Robot
from pipc_ros.robot.description import Inertial, Joint, Link

# Gazebo refuses the massless links that URDFs put between two joints.
_LEAST_MASS, _LEAST_MOMENT = 1e-6, 1e-9  # kg, kg m²


def carrying(robot: Robot, payload: Inertial) -> Robot:
    """Return the robot with one more link at its tip, whose weight no spring carries."""
    if not payload.mass:
        return robot
    old = robot.description
    name = max([*old.links, *old.joints], key=len) + " payload"  # longer than any, so new
    description = dataclasses.replace(
        old,
        links={**old.links, name: Link(name, inertial=payload)},
        joints={**old.joints, name: Joint(name, "fixed", robot.tip_link, name)},
    )
    return dataclasses.replace(robot, description=description)


def body_masses(robot: Robot, body: int) -> dict[bool, Inertial]:
    """Return a body's mass in its own frame, in one or two parts: with gravity, and without.

    SDF has no rotor inertia, so that of the body's joint is added to the body, about the joint's z
    axis. The joint then feels what it should, but the joints above it feel the rotor too.
    """
    skeleton, parts = robot.skeleton, dict[bool, list[Inertial]]()
    for name, link in robot.description.links.items():
        if skeleton.body_of[name] == body and link.inertial and link.inertial.mass > 0:
            part = _moved(link.inertial, skeleton.body_from_link[name])
            parts.setdefault(name not in robot.counterbalanced, []).append(part)
    if body and (joint := skeleton.body_joints[body - 1]).armature:
        if joint.kind == "prismatic":
            rotor, weighs = Inertial(joint.armature, np.zeros(3), np.zeros((3, 3))), False
        else:
            rotor = Inertial(0.0, np.zeros(3), np.diag([0.0, 0.0, joint.armature]))
            weighs = next(iter(parts), False)
        parts.setdefault(weighs, []).append(rotor)
    return {weighs: _lumped(some) for weighs, some in (parts or {False: []}).items()}


def _moved(inertial: Inertial, pose: Array) -> Inertial:
    turn, shift = pose[:3, :3], pose[:3, 3]
    return Inertial(inertial.mass, turn @ inertial.centre + shift, turn @ inertial.inertia @ turn.T)


def _lumped(parts: Sequence[Inertial]) -> Inertial:
    """Join parts by the parallel axis theorem, into something that a real body could be."""
    mass = max(sum(part.mass for part in parts), _LEAST_MASS)
    centre = sum((part.mass * part.centre for part in parts), np.zeros(3)) / mass
    inertia = np.zeros((3, 3))
    for part in parts:
        arm = part.centre - centre
        inertia += part.inertia + part.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    moments, axes = np.linalg.eigh((inertia + inertia.T) / 2)
    moments = np.maximum(moments, _LEAST_MOMENT)
    # Gazebo insists on the triangle inequality, which a rotor breaks.
    moments[:2] += max(1.001 * moments[2] - moments[0] - moments[1], 0.0) / 2
    return Inertial(mass, centre, axes * moments @ axes.T)
