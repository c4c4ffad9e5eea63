"""The URDF's links and joints in MuJoCo, whose kinematics owe nothing to the planner's."""

import functools
from typing import Any

import mujoco
import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import RobotError
from pipc_ros.robot import Robot
from pipc_ros.robot.description import Joint, Mimic


def link_tree(robot: Robot) -> tuple[mujoco.MjSpec, dict[str, Any]]:
    """Return an editable model without mass or geometry, and its body for each link.

    Joints outside the group are welded where they are held. The model is built from the parsed
    URDF because MuJoCo's own reader knows no ``package://`` paths, DAE meshes or held joints.
    """
    spec = mujoco.MjSpec()
    spec.modelname = robot.name
    spec.compiler.degree = False
    # MuJoCo refuses the massless links that URDFs put between two joints.
    spec.compiler.boundmass, spec.compiler.boundinertia = 1e-6, 1e-9
    spec.compiler.inertiafromgeom = mujoco.mjtInertiaFromGeom.mjINERTIAFROMGEOM_FALSE
    bodies = {robot.root_link: spec.worldbody.add_body(name=body_name(robot.root_link))}
    for joint in robot.description.joints.values():
        body = bodies[joint.parent].add_body(name=body_name(joint.child))
        bodies[joint.child] = body
        drive, pose = _drive(joint), joint.origin
        if joint.moves and drive.leader in robot.joint_names:
            _add_joint(body, joint)
        elif joint.moves:
            held = robot.held_positions.get(drive.leader, 0.0)
            pose = pose @ _motion(joint, drive.multiplier * held + drive.offset)
        body.pos, body.quat = pose[:3, 3], quaternion(pose)
    return spec, bodies


def body_name(link: str) -> str:
    """Return a link's name in the model, where "world" is taken."""
    return f"link {link}"


def quaternion(pose: Array) -> Array:
    """Return the rotation of a pose in MuJoCo's order: w, x, y, z."""
    result = np.empty(4)
    mujoco.mju_mat2Quat(result, pose[:3, :3].ravel())
    return result


def compile_model(spec: mujoco.MjSpec) -> mujoco.MjModel:
    """Compile a model, or raise :class:`RobotError` with MuJoCo's reason."""
    try:
        return spec.compile()
    except ValueError as cause:
        reason = " ".join(str(cause).split())
        raise RobotError(f"MuJoCo cannot simulate {spec.modelname!r}: {reason}") from None


class Linkage:
    """Forward kinematics of a compiled model, whose joints are at ``gearing @ q + offsets``.

    The gearing (nq, d) only reorders q, unless there are mimic joints.
    """

    def __init__(self, robot: Robot, model: mujoco.MjModel | None = None) -> None:
        self.model = _bare_model(robot) if model is None else model
        self.data = mujoco.MjData(self.model)
        self.gearing, self.offsets = np.zeros((self.model.nq, robot.dof)), np.zeros(self.model.nq)
        for row in range(self.model.nq):  # Each joint has one coordinate.
            drive = _drive(robot.description.joints[self.model.joint(row).name])
            self.gearing[row, robot.joint_names.index(drive.leader)] = drive.multiplier
            self.offsets[row] = drive.offset

    def place(self, q: Array) -> None:
        """Put every link where it is at ``q``."""
        self.data.qpos = self.gearing @ q + self.offsets
        mujoco.mj_kinematics(self.model, self.data)

    def body(self, link: str) -> int:
        """Return the model's number for a link."""
        return int(self.model.body(body_name(link)).id)

    def levers(self, link: str, reach: float) -> Array:
        """Bound the metres that a point within ``reach`` of a link's origin moves, (nq,).

        The bound is for a unit of each of the model's joints, and holds in every configuration.
        """
        model, levers, body = self.model, np.zeros(self.model.nq), self.body(link)
        while body:
            if (joint := model.body_jntadr[body]) >= 0:
                if model.jnt_type[joint] == mujoco.mjtJoint.mjJNT_SLIDE:
                    levers[joint] = 1.0
                    reach += np.abs(model.jnt_range[joint]).max()
                else:
                    levers[joint] = reach
            reach += float(np.linalg.norm(model.body_pos[body]))
            body = model.body_parentid[body]
        return levers


@functools.lru_cache(maxsize=4)
def _bare_model(robot: Robot) -> mujoco.MjModel:
    return compile_model(link_tree(robot)[0])


def _drive(joint: Joint) -> Mimic:
    return joint.mimic or Mimic(joint.name, 1.0, 0.0)


def _add_joint(body: Any, joint: Joint) -> None:
    kinds = mujoco.mjtJoint
    kind = kinds.mjJNT_SLIDE if joint.kind == "prismatic" else kinds.mjJNT_HINGE
    added = body.add_joint(name=joint.name, type=kind, axis=joint.axis)
    bounded = np.isfinite(joint.upper - joint.lower) and joint.lower < joint.upper
    added.range = (joint.lower, joint.upper) if bounded else (0.0, 0.0)
    # A mimic joint's own limits are often careless, and its leader's hold it.
    added.limited = int(bounded and joint.mimic is None)


def _motion(joint: Joint, position: float) -> Array:
    """Return the pose (4, 4) that a joint at ``position`` gives its child."""
    pose = np.eye(4)
    if joint.kind == "prismatic":
        pose[:3, 3] = position * joint.axis
    else:
        turn, matrix = np.empty(4), np.empty(9)
        mujoco.mju_axisAngle2Quat(turn, joint.axis, position)
        mujoco.mju_quat2Mat(matrix, turn)
        pose[:3, :3] = matrix.reshape(3, 3)
    return pose
