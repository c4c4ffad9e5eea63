"""Build MuJoCo's model of a scenario: the robot with its mass and geometry, and the obstacles."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import mujoco
import numpy as np

from pipc_ros.robot import Robot
from pipc_ros.robot.description import Inertial
from pipc_ros.sim.linkage import body_name, compile_model, link_tree, quaternion
from pipc_ros.sim.scenario import Physics
from pipc_ros.sim.solids import Solid, may_touch, robot_solids

_THINNEST = 1e-6  # m: MuJoCo has no sheets or points
_ROBOT, _OBSTACLE = 1, 2  # contact bits
SKY = (0.93, 0.95, 0.98)
BLUE, GREY, ORANGE = (0.2, 0.45, 0.75, 1.0), (0.7, 0.7, 0.68, 1.0), (0.9, 0.5, 0.15, 1.0)


def build_model(
    robot: Robot, still: Sequence[Solid], moving: Sequence[Solid], physics: Physics
) -> mujoco.MjModel:
    """Return the model. Solid i, of the robot's, then ``still``, then ``moving``, is geom "i".

    Contacts are between convex shapes. So a link's mesh is its hull, hulls pass through the
    robot's other links, and a mesh obstacle is only drawn. Coal judges those scenarios.
    """
    spec, bodies = link_tree(robot)
    spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
    spec.compiler.balanceinertia = True
    _set_the_stage(spec, robot)
    _add_dynamics(spec, bodies, robot, physics)

    own = robot_solids(robot)
    names = map(str, itertools.count())
    for solid in own:
        geom = _add_geom(spec, bodies[solid.name], next(names), solid, BLUE, hull=True)
        if geom is not None:
            geom.contype, geom.conaffinity = (_ROBOT, _ROBOT) if solid.mesh is None else (0, 0)
            geom.conaffinity |= _OBSTACLE
    for first, second in itertools.combinations(robot.collision_shapes, 2):
        if may_touch(robot, first, second):
            spec.add_exclude(bodyname1=body_name(first), bodyname2=body_name(second))
    for i, solid in enumerate((*still, *moving)):
        body, colour = spec.worldbody, GREY
        if i >= len(still):
            body, colour = body.add_body(mocap=True), ORANGE
        if (geom := _add_geom(spec, body, next(names), solid, colour, hull=False)) is not None:
            geom.contype, geom.conaffinity = _OBSTACLE if solid.mesh is None else 0, 0
            if i >= len(still):
                geom.pos = np.zeros(3)
    return compile_model(spec)


def _set_the_stage(spec: mujoco.MjSpec, robot: Robot) -> None:
    """Give the viewer light, a pale sky, and a first view: from above a base, or behind an arm."""
    spec.visual.headlight.ambient = (0.4, 0.4, 0.4)
    sky = spec.add_texture(name="sky", type=mujoco.mjtTexture.mjTEXTURE_SKYBOX, width=8, height=48)
    sky.builtin, sky.rgb1, sky.rgb2 = mujoco.mjtBuiltin.mjBUILTIN_FLAT, SKY, SKY
    view = spec.visual.global_
    view.azimuth, view.elevation = (90.0, -70.0) if robot.is_planar else (30.0, -25.0)
    if not robot.is_planar:
        reach = sum(
            np.linalg.norm(j.origin[:3, 3]) for j in robot.description.path_to(robot.tip_link)
        )
        spec.stat.center, spec.stat.extent = (0.0, 0.0, reach / 3), max(1.5 * reach, 0.5)


def _add_dynamics(
    spec: mujoco.MjSpec, bodies: dict[str, Any], robot: Robot, physics: Physics
) -> None:
    for name, link in robot.description.links.items():
        if link.inertial is not None and link.inertial.mass > 0:
            _set_inertia(bodies[name], link.inertial)
        bodies[name].gravcomp = float(name in robot.counterbalanced)
    if physics.payload > 0:
        _set_inertia(bodies[robot.tip_link].add_body(name="payload"), physics.load)

    for added in spec.joints:
        joint = robot.description.joints[added.name]
        added.armature = joint.armature
        # Newer versions follow it with the terms of higher order.
        added.damping = joint.damping * np.eye(np.size(added.damping))[0].squeeze()
        if joint.mimic is not None:
            equality = spec.add_equality(
                type=mujoco.mjtEq.mjEQ_JOINT, name1=joint.name, name2=joint.mimic.leader
            )
            equality.data[:5] = joint.mimic.offset, joint.mimic.multiplier, 0, 0, 0
            equality.solimp[:2] = 0.9999
        elif math.isfinite(limit := robot.effort_limits[robot.joint_names.index(joint.name)]):
            added.frictionloss = physics.friction * limit


def _set_inertia(body: Any, inertial: Inertial) -> None:
    moments, axes = np.linalg.eigh(inertial.inertia)
    body.mass, body.ipos, body.inertia = inertial.mass, inertial.centre, np.maximum(moments, 0.0)
    body.iquat, body.explicitinertial = quaternion(axes * np.linalg.det(axes)), True


def _add_geom(
    spec: mujoco.MjSpec, body: Any, name: str, solid: Solid, colour: Sequence[float], hull: bool
) -> Any:
    """Add a solid to a body and return its geom; ``None`` for a flat mesh, which MuJoCo refuses."""
    if solid.mesh is not None and solid.hull is None:
        return None
    geom = body.add_geom(name=name, pos=solid.pose[:3, 3], quat=quaternion(solid.pose), rgba=colour)
    geom.type = getattr(mujoco.mjtGeom, f"mjGEOM_{solid.kind.upper()}")
    if solid.mesh is None or solid.hull is None:
        x, y, z = np.maximum(solid.half, _THINNEST)
        geom.size = (x, z, 0.0) if solid.kind == "cylinder" else (x, y, z)
    else:
        geom.meshname = name
        mesh = spec.add_mesh(name=name, inertia=mujoco.mjtMeshInertia.mjMESH_INERTIA_SHELL)
        mesh.uservert = (solid.hull if hull else solid.mesh[0]).ravel().tolist()
        mesh.userface = [] if hull else solid.mesh[1].ravel().tolist()
    return geom
