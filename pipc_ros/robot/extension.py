"""Read the <pipc> element, which holds what URDF has no field for."""

import dataclasses
from dataclasses import dataclass, field

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._files import suggest
from pipc_ros.robot.description import Description, Joint, LinkPair, link_pair
from pipc_ros.robot.markup import Element
from pipc_ros.robot.spheres import MIN_TOLERANCE

VERSION = "1"

_ATTRIBUTES = {
    "pipc": ("version", "tip", "pairs"),
    "joint": ("name", "acceleration", "armature"),
    "hold": ("joint", "position"),
    "counterbalance": ("link",),
    "disable_collisions": ("link1", "link2"),
    "fit": ("link", "tolerance"),
    "sphere": ("link", "xyz", "radius"),
}


@dataclass
class Extension:
    """The contents of <pipc>. ``joints`` are the URDF's, with their additions."""

    joints: dict[str, Joint] = field(default_factory=dict)
    tip: str | None = None
    pairs_complete: bool = False
    held: dict[str, float] = field(default_factory=dict)
    counterbalanced: list[str] = field(default_factory=list)
    allowed: set[LinkPair] = field(default_factory=set)
    tolerances: dict[str, float] = field(default_factory=dict)
    spheres: dict[str, Array] = field(default_factory=dict)


def read_extension(robot: Element, description: Description) -> Extension:
    """Return what the <pipc> child of ``robot`` says; all empty if there is none."""
    extension = Extension()
    if (pipc := robot.optional("pipc")) is None:
        return extension
    if (version := pipc.text("version")) != VERSION:
        raise pipc.error(f"<pipc> has version {version!r}, and this release reads {VERSION!r}")
    for element in pipc.walk():
        _refuse_misspellings(element)
    links = description.links
    joints = {name: joint for name, joint in description.joints.items() if joint.moves}
    leaders = [name for name, joint in joints.items() if joint.mimic is None]

    if "tip" in pipc.attributes:
        extension.tip = pipc.choice("tip", links, "link")
    if "pairs" in pipc.attributes:
        extension.pairs_complete = pipc.choice("pairs", ("listed", "auto"), "choice") == "listed"
    for element in pipc.all("joint"):
        name = element.choice("name", joints, "moving joint")
        extension.joints[name] = dataclasses.replace(
            joints[name],
            acceleration=element.amount("acceleration", 0.0) or joints[name].acceleration,
            armature=element.amount("armature", 0.0),
        )
    for element in pipc.all("hold"):
        extension.held[element.choice("joint", leaders, "moving joint")] = element.number(
            "position"
        )
    for element in pipc.all("counterbalance"):
        extension.counterbalanced.append(element.choice("link", links, "link"))
    for element in pipc.all("disable_collisions"):
        names = (element.choice(name, links, "link") for name in ("link1", "link2"))
        extension.allowed.add(link_pair(*names))
    for element in pipc.all("fit"):
        if (tolerance := element.number("tolerance")) < MIN_TOLERANCE:
            raise element.error(f"tolerance must be at least {MIN_TOLERANCE} m, not {tolerance:g}")
        extension.tolerances[element.choice("link", links, "link")] = tolerance
    rows: dict[str, list[tuple[float, ...]]] = {}
    for element in pipc.all("sphere"):
        sphere = (*element.numbers("xyz", 3), element.amount("radius"))
        rows.setdefault(element.choice("link", links, "link"), []).append(sphere)
    extension.spheres = {link: np.array(spheres) for link, spheres in rows.items()}
    return extension


def _refuse_misspellings(element: Element) -> None:
    if (known := _ATTRIBUTES.get(element.tag)) is None:
        raise element.error(f"<pipc> has no <{element.tag}>{suggest(element.tag, _ATTRIBUTES)}")
    for name in element.attributes:
        if name not in known:
            raise element.error(f"<{element.tag}> has no attribute {name!r}{suggest(name, known)}")
