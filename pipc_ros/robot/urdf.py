"""Read the links and joints of a URDF."""

import dataclasses
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.robot.description import Description, Inertial, Joint, Link, Mimic, Shape
from pipc_ros.robot.markup import Element

MAX_JOINTS = 1000
_JOINT_TYPES = ("revolute", "continuous", "prismatic", "fixed", "floating", "planar")

Locator = Callable[[str], Path]


def read_urdf(robot: Element, text: str, locate: Locator) -> Description:
    """Return the tree that ``robot``, parsed from ``text``, describes.

    ``locate`` turns a mesh's name into its file, or raises FileNotFoundError. Visual elements are
    not read, so their meshes need not exist.
    """
    link_elements, joint_elements = _by_name(robot, "link"), _by_name(robot, "joint")
    if not link_elements:
        raise robot.error("<robot> has no <link>; is this a URDF?")
    if len(joint_elements) > MAX_JOINTS:
        raise robot.error(f"{len(joint_elements)} joints are over the limit of {MAX_JOINTS}")
    joints = {name: _joint(element, link_elements) for name, element in joint_elements.items()}
    for name, joint in joints.items():
        if joint.moves and joint_elements[name].optional("mimic"):
            joints[name] = _follow(joint, joints, joint_elements)
    root, ordered = _from_the_root(joints, link_elements, joint_elements)
    names = [root, *(joint.child for joint in ordered)]
    return Description(
        name=robot.attributes.get("name", "").strip() or "robot",
        source=robot.source,
        text=text,
        links={name: _link(link_elements[name], locate) for name in names},
        joints={joint.name: joint for joint in ordered},
    )


def _by_name(robot: Element, tag: str) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for element in robot.all(tag):
        name = element.text("name")
        if name in found:
            raise element.error(f"{tag} {name!r} is already defined on line {found[name].line}")
        found[name] = element
    return found


def _from_the_root(
    joints: dict[str, Joint], links: dict[str, Element], where: dict[str, Element]
) -> tuple[str, list[Joint]]:
    """Return the root link and the joints depth first, or say why they are not one tree."""
    above: dict[str, str] = {}
    below: dict[str, list[Joint]] = {name: [] for name in links}
    for name, joint in joints.items():
        if above.setdefault(joint.child, name) != name:
            raise where[name].error(
                f"link {joint.child!r} is the child of both {above[joint.child]!r} and {name!r}"
            )
        below[joint.parent].append(joint)
    roots = [name for name in links if name not in above]
    if len(roots) > 1:
        raise links[roots[1]].error(f"no joint connects link {roots[1]!r} to {roots[0]!r}")
    ordered, waiting = [], below[roots[0]][::-1] if roots else []
    while waiting:
        ordered.append(waiting.pop())
        waiting += below[ordered[-1].child][::-1]
    if looped := sorted(joints.keys() - {joint.name for joint in ordered}):
        raise where[looped[0]].error(f"joint {looped[0]!r} is in, or hangs from, a loop of joints")
    return roots[0], ordered


def _origin(element: Element) -> Array:
    pose = np.eye(4)
    if origin := element.optional("origin"):
        angles = origin.numbers("rpy", 3, (0.0, 0.0, 0.0))
        (cr, cp, cy), (sr, sp, sy) = map(math.cos, angles), map(math.sin, angles)
        pose[:3, :3] = [
            [cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr],
            [sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr],
            [-sp, cp * sr, cp * cr],
        ]
        pose[:3, 3] = origin.numbers("xyz", 3, (0.0, 0.0, 0.0))
    return pose


def _joint(element: Element, links: dict[str, Element]) -> Joint:
    joint = Joint(
        name=element.text("name"),
        kind=element.choice("type", _JOINT_TYPES, "joint type"),
        parent=element.one("parent").choice("link", links, "link"),
        child=element.one("child").choice("link", links, "link"),
        origin=_origin(element),
    )
    if not joint.moves:
        return joint
    if axis := element.optional("axis"):
        direction = axis.numbers("xyz", 3, (1.0, 0.0, 0.0))
        if (length := math.hypot(*direction)) < 1e-9:
            raise axis.error(f"the axis of joint {joint.name!r} is zero")
        joint = dataclasses.replace(joint, axis=np.array(direction) / length)
    if dynamics := element.optional("dynamics"):
        joint = dataclasses.replace(joint, damping=dynamics.amount("damping", 0.0))
    limit = element.optional("limit") if joint.kind == "continuous" else element.one("limit")
    if limit is None:
        return joint
    # Exporters write 0 or -1 for a limit that nobody filled in.
    velocity, acceleration, effort = (
        value if (value := limit.number(name, 0.0)) > 0 else None
        for name in ("velocity", "acceleration", "effort")
    )
    joint = dataclasses.replace(joint, velocity=velocity, acceleration=acceleration, effort=effort)
    if joint.kind == "continuous":
        return joint
    lower, upper = limit.number("lower", 0.0), limit.number("upper", 0.0)
    if lower > upper:
        raise limit.error(f"joint {joint.name!r} has lower = {lower:g} above upper = {upper:g}")
    return dataclasses.replace(joint, lower=lower, upper=upper)


def _follow(joint: Joint, joints: dict[str, Joint], elements: dict[str, Element]) -> Joint:
    """Trace a mimic joint, through other mimics, to the joint that drives it."""
    leader, multiplier, offset = joint.name, 1.0, 0.0
    seen = set()
    while joints[leader].moves and (mimic := elements[leader].optional("mimic")):
        if leader in seen:
            raise mimic.error(f"joint {leader!r} ends up mimicking itself")
        seen.add(leader)
        offset += multiplier * mimic.number("offset", 0.0)
        multiplier *= mimic.number("multiplier", 1.0)
        leader = mimic.choice("joint", joints, "joint")
    return dataclasses.replace(joint, mimic=Mimic(leader, multiplier, offset))


def _link(element: Element, locate: Locator) -> Link:
    shapes = tuple(_shape(collision, locate) for collision in element.all("collision"))
    inertial = element.optional("inertial")
    return Link(element.text("name"), shapes, _inertial(inertial) if inertial else None)


def _inertial(element: Element) -> Inertial | None:
    mass, moments = element.optional("mass"), element.optional("inertia")
    if mass is None or moments is None:
        return None
    xx, xy, xz, yy, yz, zz = (
        moments.number(name, 0.0) for name in ("ixx", "ixy", "ixz", "iyy", "iyz", "izz")
    )
    pose = _origin(element)
    inertia = pose[:3, :3] @ np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]) @ pose[:3, :3].T
    return Inertial(mass.number("value"), pose[:3, 3], inertia)


def _shape(collision: Element, locate: Locator) -> Shape:
    geometry, pose = collision.one("geometry"), _origin(collision)
    if len(geometry.children) != 1:
        raise geometry.error("<geometry> must hold exactly one box, cylinder, sphere or mesh")
    shape = geometry.children[0]
    if shape.tag == "sphere":
        return Shape("sphere", (shape.amount("radius"),), pose)
    if shape.tag == "cylinder":
        return Shape("cylinder", (shape.amount("radius"), shape.amount("length")), pose)
    if shape.tag == "box":
        if min(size := shape.numbers("size", 3)) < 0:
            raise shape.error(f"size of <box> cannot be negative, and is {shape.text('size')!r}")
        return Shape("box", size, pose)
    if shape.tag != "mesh":
        raise shape.error(f"<{shape.tag}> is not supported; use a box, cylinder, sphere or mesh")
    if 0 in (scale := shape.numbers("scale", 3, (1.0, 1.0, 1.0))):
        raise shape.error("scale of <mesh> cannot be zero")
    try:
        return Shape("mesh", scale, pose, locate(shape.text("filename")))
    except FileNotFoundError as error:
        raise shape.error(str(error)) from None
