"""Inverse dynamics: the efforts that give an acceleration."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pinocchio

from pipc_ros._arrays import Array
from pipc_ros._kernel import lean_kernel
from pipc_ros.errors import RobotError
from pipc_ros.robot.description import Description, Inertial
from pipc_ros.robot.kinematics import COORDINATE, KIND, MULTIPLIER, PARENT, PRISMATIC
from pipc_ros.robot.skeleton import Skeleton


class Dynamics:
    """τ = (M(q) + armature) u + C(q, v) v + g(q) + damping v − the weight that springs carry.

    Gravity is 9.81 m/s² along the root's −z. An instance has scratch space, so give each thread
    its own.

    Raises:
        RobotError: if the inertias of the moving links are missing or impossible.
    """

    def __init__(
        self, description: Description, skeleton: Skeleton, counterbalanced: Collection[str]
    ) -> None:
        inertials = {
            name: link.inertial
            for name, link in description.links.items()
            if skeleton.body_of[name] > 0 and link.inertial and link.inertial.mass != 0
        }
        self._model = _pinocchio_model(skeleton, inertials)
        _refuse_unusable(description, skeleton, self._model)
        self._data = self._model.createData()
        self._drives = np.array([(each.armature, each.damping) for each in skeleton.body_joints])

        sprung = {name: value for name, value in inertials.items() if name in counterbalanced}
        self._springs = None
        if len(sprung) == len(inertials):
            self._model.gravity = pinocchio.Motion.Zero()
        elif sprung:
            springs = _pinocchio_model(skeleton, sprung)
            self._springs = (springs, springs.createData())

        # From coordinates to the travel of each body's joint: the identity, but for mimic joints.
        coordinates = skeleton.tree[1:, COORDINATE]
        gearing = np.eye(coordinates.max() + 1)[coordinates] * skeleton.joints[1:, MULTIPLIER, None]
        self._gearing = None if np.array_equal(gearing, np.eye(len(gearing))) else gearing

    def torques(self, q: Array, v: Array, u: Array) -> Array:
        """Return the efforts (d,), in N m or N, for position q, velocity v and acceleration u."""
        if (gearing := self._gearing) is not None:
            q, v, u = gearing @ q, gearing @ v, gearing @ u
        efforts = pinocchio.rnea(self._model, self._data, q, v, u).copy()
        _add_drives(self._drives, v, u, efforts)
        if self._springs:
            efforts -= pinocchio.computeGeneralizedGravity(*self._springs, q)
        return efforts if gearing is None else efforts @ gearing


@lean_kernel
def _add_drives(drives: Array, v: Array, u: Array, efforts: Array) -> None:
    """Add each drive's armature and damping. NumPy would take as long as the rigid bodies do."""
    for j in range(len(efforts)):
        efforts[j] += drives[j, 0] * u[j] + drives[j, 1] * v[j]


def _pinocchio_model(skeleton: Skeleton, inertials: dict[str, Inertial]) -> Any:
    """Return a model with one joint for each body, which carries only the given links' mass."""
    model = pinocchio.Model()
    for body, joint in enumerate(skeleton.body_joints, start=1):
        slides = skeleton.tree[body, KIND] == PRISMATIC
        model.addJoint(
            int(skeleton.tree[body, PARENT]),
            pinocchio.JointModelPZ() if slides else pinocchio.JointModelRZ(),
            _se3(skeleton.joints[body, :12].reshape(3, 4)),
            joint.name,
        )
    for link, inertial in inertials.items():
        symmetric = (inertial.inertia + inertial.inertia.T) / 2
        inertia = pinocchio.Inertia(inertial.mass, inertial.centre.copy(), symmetric)
        model.appendBodyToJoint(
            skeleton.body_of[link], inertia, _se3(skeleton.body_from_link[link])
        )
    return model


def _se3(pose: Array) -> Any:
    return pinocchio.SE3(pose[:3, :3].copy(), pose[:3, 3].copy())


def _refuse_unusable(description: Description, skeleton: Skeleton, model: Any) -> None:
    """Check each body as a whole: a tiny sensor's careless tensor does no harm on a real link."""
    solid = {skeleton.body_of[name] for name, link in description.links.items() if link.shapes}
    for body, joint in enumerate(skeleton.body_joints, start=1):
        inertia = model.inertias[body]
        small, middle, large = np.linalg.eigvalsh(inertia.inertia)
        # A body with neither mass nor shape only joins two axes, as in a gimbal or an x-y stage.
        connects = body not in solid and body in skeleton.tree[:, PARENT]
        if inertia.mass <= 0 and not (connects and inertia.mass == 0):
            cause = "has no mass"
        elif small < -1e-9 or small + middle < 0.9 * large:
            cause = "has an inertia that no real body has"
        else:
            continue
        raise RobotError(
            f"{description.source}: efforts cannot be computed, because link {joint.child!r} "
            f"{cause}; give it an <inertial>, or command positions or velocities"
        )
