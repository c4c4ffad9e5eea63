"""Put a URDF, an SRDF and joint limits together into what a Robot is made of."""

import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pipc_ros._files import read_text
from pipc_ros.errors import RobotError
from pipc_ros.robot.contacts import classify_pairs
from pipc_ros.robot.description import Description, LinkPair
from pipc_ros.robot.extension import Extension, read_extension
from pipc_ros.robot.groups import choose_group
from pipc_ros.robot.joint_limits import read_joint_limits
from pipc_ros.robot.macros import expand_xacro, uses_xacro
from pipc_ros.robot.markup import Element, parse_xml
from pipc_ros.robot.packages import Packages
from pipc_ros.robot.pairs import adjacent_links
from pipc_ros.robot.skeleton import build_skeleton
from pipc_ros.robot.spheres import Cover, cover_link, default_tolerances
from pipc_ros.robot.srdf import Semantics
from pipc_ros.robot.urdf import read_urdf

MAX_SPHERES = 10_000

PathLike = str | os.PathLike[str]
JointLimits = PathLike | Mapping[str, Any]


@dataclass(frozen=True)
class Document:
    """XML text, what to call it in errors, and its file if it has one."""

    text: str
    source: str
    path: Path | None = None

    @classmethod
    def read(cls, path: PathLike) -> "Document":
        """Return the content of a file."""
        if str(path).lstrip().startswith("<"):
            raise RobotError("expected the path of a file, but got XML; use Robot.from_xml")
        file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path's raises for an unknown user)
        return cls(read_text(file, RobotError), str(path), file.absolute())


def load(
    urdf: Document,
    srdf: Document | None,
    group: str | Sequence[str] | None,
    tip: str | None,
    package_dirs: PathLike | Iterable[PathLike],
    joint_limits: JointLimits | None,
    xacro_args: Mapping[str, object] | None,
) -> dict[str, Any]:
    """Return the fields of a Robot. Xacro is refused if ``xacro_args`` is None."""
    folders = [package_dirs] if isinstance(package_dirs, str | os.PathLike) else package_dirs
    packages = Packages(urdf.path.parent if urdf.path else None, folders)
    root, text = _expanded(urdf, packages, xacro_args)
    description = dataclasses.replace(read_urdf(root, text, packages.locate), source=urdf.source)
    extension = read_extension(root, description)
    description = dataclasses.replace(description, joints=description.joints | extension.joints)
    notes = [
        f"the {joint.kind} joint {joint.name!r} is taken as fixed"
        for joint in description.joints.values()
        if joint.kind in ("floating", "planar")
    ]
    if joint_limits is not None:
        joints, remarks = read_joint_limits(joint_limits, description)
        description = dataclasses.replace(description, joints=description.joints | joints)
        notes += remarks

    semantics = Semantics(_expanded(srdf, packages, xacro_args)[0], description) if srdf else None
    if tip is None and group is None:
        tip = extension.tip
    chosen, tip = choose_group(description, semantics, group, tip, extension.held)
    if semantics and chosen.name and group is None:
        notes.append(f"group {chosen.name!r} was chosen from {', '.join(semantics.group_names)}")
    held = {
        name: float(np.clip(extension.held.get(name, 0.0), joint.lower, joint.upper))
        for name, joint in description.joints.items()
        if joint.is_driven and name not in chosen.joints
    }

    skeleton = build_skeleton(description, chosen.joints, held)
    covers = _covers(description, chosen.joints, extension)
    if not any(skeleton.body_of[link] for link in covers):
        raise RobotError(f"{urdf.source}: no moving link has a <collision>, so none could be seen")
    skipped = adjacent_links(description) | extension.allowed
    skipped |= semantics.disabled_pairs() if semantics else set()
    spheres = {link: cover.spheres for link, cover in covers.items()}
    slack: dict[LinkPair, float] = {}
    if not extension.pairs_complete:
        nested, slack = classify_pairs(description, skeleton, spheres, skipped)
        notes += [f"{a!r} and {b!r} mostly touch, and are not checked" for a, b in sorted(nested)]
        skipped |= nested
    return {
        "description": description,
        "joint_names": chosen.joints,
        "tip_link": tip,
        "held_positions": held,
        "counterbalanced": tuple(extension.counterbalanced),
        "covers": covers,
        "skipped_pairs": frozenset(skipped),
        "pair_slack": slack,
        "notes": tuple(notes),
    }


def _expanded(
    document: Document, packages: Packages, arguments: Mapping[str, object] | None
) -> tuple[Element, str]:
    root = parse_xml(document.text, document.source)
    if not uses_xacro(root):
        return root, document.text
    if arguments is None:
        raise RobotError(
            f"{document.source} is xacro, which runs Python expressions; "
            "expand it first, or pass xacro_args={} if you trust it"
        )
    text = expand_xacro(document.text, document.source, document.path, packages, arguments)
    return parse_xml(text, f"{document.source} (expanded)"), text


def _covers(
    description: Description, planned: Sequence[str], extension: Extension
) -> dict[str, Cover]:
    tolerances = default_tolerances(description, planned) | extension.tolerances
    covers, count = {}, 0
    for name, link in description.links.items():
        if name in extension.spheres:
            covers[name] = Cover(extension.spheres[name])
        elif link.shapes:
            covers[name] = cover_link(link, tolerances[name])
        else:
            continue
        if (count := count + len(covers[name].spheres)) > MAX_SPHERES:
            raise RobotError(f"{description.source}: over the limit of {MAX_SPHERES:,} spheres")
    return covers
