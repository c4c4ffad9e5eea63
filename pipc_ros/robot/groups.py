"""Choose the joints to plan and the tool link, from as little as the user says."""

import contextlib
import re
from collections.abc import Collection, Sequence

from pipc_ros._files import suggest
from pipc_ros.errors import RobotError
from pipc_ros.robot.description import Description, Joint
from pipc_ros.robot.srdf import Group, Semantics

MAX_PLANNED_JOINTS = 64

# What people call the tool's frame, best first.
_TOOL_NAMES = ("tcp", "tool0", "tool_?frame", "tool", "end_?effector", "eef?", "flange")
_FINGER_NAME = re.compile("finger|jaw|gripper|knuckle", re.IGNORECASE)
_ARM_JOINTS, _FINGER_JOINTS = 3, 4  # An arm has at least so many, and a finger at most.


def choose_group(
    description: Description,
    semantics: Semantics | None,
    group: str | Sequence[str] | None,
    tip: str | None,
    held: Collection[str],
) -> tuple[Group, str]:
    """Return the planned joints and the tool link. A default group leaves out ``held`` joints."""
    source = description.source
    if tip is not None:
        description.require_link(tip)
    if isinstance(group, str):
        if semantics is None:
            raise RobotError(f"{source}: group {group!r} needs an SRDF; or give the tip link")
        chosen = semantics.group(group)
    elif group is not None:
        chosen = Group("", tuple(group))
    elif semantics and (best := _best_group(description, semantics, tip)):
        chosen = best
    else:
        path = description.path_to(tip) if tip else _longest_arm(description)
        chosen = Group("", tuple(j.name for j in path if j.is_driven and j.name not in held))
    _refuse_unplannable(description, chosen.joints)
    tip = tip or chosen.tip or _tool_link(description, chosen.joints)
    require_moved(description, chosen.joints, tip)
    return chosen, tip


def require_moved(description: Description, joints: Collection[str], link: str) -> None:
    """Raise RobotError unless some of ``joints`` move ``link``."""
    description.require_link(link)
    if not any(joint.driver in joints for joint in description.path_to(link)):
        raise RobotError(f"{description.source}: the planned joints do not move link {link!r}")


def _refuse_unplannable(description: Description, names: Sequence[str]) -> None:
    source = description.source
    driven = [name for name, joint in description.joints.items() if joint.is_driven]
    if not names:
        raise RobotError(f"{source}: there is no revolute, continuous or prismatic joint to plan")
    if len(names) > MAX_PLANNED_JOINTS:
        raise RobotError(
            f"{source}: {len(names)} planned joints are over the limit of {MAX_PLANNED_JOINTS}"
        )
    for name in names:
        if name not in driven:
            raise RobotError(f"{source}: {name!r} is not a driven joint{suggest(name, driven)}")
        if names.count(name) > 1:
            raise RobotError(f"{source}: joint {name!r} is in the group twice")
        if (joint := description.joints[name]).lower == joint.upper:
            raise RobotError(
                f"{source}: joint {name!r} cannot move, as both its limits are {joint.lower:g}; "
                "fill in its <limit>, or make it fixed"
            )


def _best_group(description: Description, semantics: Semantics, tip: str | None) -> Group | None:
    """Return the first of the longest single arms, without a gripper, that lead to ``tip``."""
    groups = []
    for name in semantics.group_names:
        with contextlib.suppress(RobotError):
            groups.append(semantics.group(name))
    grippers = [set(g.joints) for g in groups if g.name in semantics.end_effector_groups]
    arms = []
    for group in groups:
        path = description.path_to(tip or description.joints[group.joints[-1]].child)
        if set(group.joints) <= {joint.name for joint in path}:
            arms.append(group)

    def merit(group: Group) -> tuple[bool, bool, bool, int]:
        has_gripper = any(gripper & set(group.joints) for gripper in grippers)
        return len(group.joints) > 1, not has_gripper, group.tip is not None, len(group.joints)

    return max(arms, key=merit, default=None)


def _longest_arm(description: Description) -> list[Joint]:
    """Follow the branch with the most joints, and stop where it forks into fingers."""
    below = dict.fromkeys(description.links, 0)
    for joint in reversed(description.joints.values()):
        below[joint.parent] = max(below[joint.parent], below[joint.child] + joint.is_driven)
    arm: list[Joint] = []
    link = description.root
    while branches := _carried_by(description, link)[1]:
        joint = max(branches, key=lambda branch: below[branch.child] + branch.is_driven)
        length = below[joint.child] + joint.is_driven
        fingers = len(branches) > 1 and length <= _FINGER_JOINTS
        jaw = length == 1 and _FINGER_NAME.search(joint.name)
        if length == 0 or (len(arm) >= _ARM_JOINTS and (fingers or jaw)):
            break
        arm.append(joint)
        link = joint.child
    return arm


def _carried_by(description: Description, link: str) -> tuple[list[str], list[Joint]]:
    """Return ``link`` with the links fixed to it, and the moving joints that hang from those."""
    links, branches = [link], []
    for joint in description.joints.values():
        if joint.parent in links and joint.moves:
            branches.append(joint)
        elif joint.parent in links:
            links.append(joint.child)
    return links, branches


def _tool_link(description: Description, joints: Sequence[str]) -> str:
    """Return the link after the last joint that is named like a tool, or else the last in line."""
    last = max((description.joints[name].child for name in joints), key=description.depth)
    links, _ = _carried_by(description, last)
    for pattern in _TOOL_NAMES:
        for link in links:
            if re.search(f"(^|[^a-z]){pattern}($|[^a-z])", link.lower()):
                return link
    while True:
        children = [joint.child for joint in description.joints.values() if joint.parent == last]
        if len(children) != 1 or children[0] not in links:
            return last
        last = children[0]
