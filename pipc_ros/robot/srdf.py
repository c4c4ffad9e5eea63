"""Read MoveIt's SRDF: planning groups, and the links that may touch."""

from dataclasses import dataclass

from pipc_ros._files import suggest
from pipc_ros.robot.description import Description, LinkPair, link_pair
from pipc_ros.robot.markup import Element


@dataclass(frozen=True)
class Group:
    """The joints to plan, and the link that pose goals are for if the group names one."""

    name: str
    joints: tuple[str, ...]
    tip: str | None = None


class Semantics:
    """An SRDF, read against its URDF.

    One SRDF often serves several variants of a robot. So, as in MoveIt, a name that the URDF
    lacks is passed over in a disabled pair, and matters in a group only if that group is used.
    """

    def __init__(self, robot: Element, description: Description) -> None:
        if robot.all("link"):
            raise robot.error("this is a URDF, where an SRDF is expected")
        self._robot, self._description = robot, description
        self._groups: dict[str, Element] = {}
        for element in robot.all("group"):
            if self._groups.setdefault(element.text("name"), element) is not element:
                raise element.error(f"group {element.text('name')!r} is defined twice")
        self._members: dict[str, set[str]] = {}

    @property
    def group_names(self) -> list[str]:
        """The groups, in the file's order."""
        return list(self._groups)

    @property
    def end_effector_groups(self) -> set[str]:
        """The groups that are grippers or tools."""
        return {element.text("group") for element in self._robot.all("end_effector")}

    def group(self, name: str) -> Group:
        """Return a group's driven joints, from the root outwards."""
        if name not in self._groups:
            known = suggest(name, self._groups) or f"; it has {', '.join(self._groups) or 'none'}"
            raise self._robot.error(f"there is no group {name!r}{known}")
        members = self._joints_of(self._groups[name])
        passive = {part.text("name") for part in self._robot.walk() if part.tag == "passive_joint"}
        joints = tuple(
            joint.name
            for joint in self._description.joints.values()
            if joint.name in members - passive and joint.is_driven
        )
        if not joints:
            raise self._groups[name].error(f"group {name!r} has no joint that can be moved")
        tips = [chain.text("tip_link") for chain in self._groups[name].all("chain")]
        for effector in self._robot.all("end_effector"):
            if effector.attributes.get("parent_group") == name:
                tips.append(effector.choice("parent_link", self._description.links, "link"))
        return Group(name, joints, tips[0] if tips else None)

    def disabled_pairs(self) -> set[LinkPair]:
        """Return the pairs of the URDF's links that the file exempts from collision checks."""
        links = self._description.links
        pairs = self._pairs("disable_collisions")
        for element in self._robot.all("disable_default_collisions"):
            pairs |= {link_pair(element.text("link"), other) for other in links}
        pairs -= self._pairs("enable_collisions")
        return {(a, b) for a, b in pairs if a != b and a in links and b in links}

    def _pairs(self, tag: str) -> set[LinkPair]:
        return {link_pair(pair.text("link1"), pair.text("link2")) for pair in self._robot.all(tag)}

    def _joints_of(self, group: Element, depth: int = 0) -> set[str]:
        name, description = group.text("name"), self._description
        if depth > min(len(self._groups), 100):
            raise group.error(f"group {name!r} contains itself")
        if (known := self._members.get(name)) is not None:
            return known
        virtual = {joint.text("name"): joint for joint in self._robot.all("virtual_joint")}
        joints = set()
        for member in group.children:
            if member.tag == "chain":
                joints |= self._chain(member)
            elif member.tag == "group":
                inner = self._groups[member.choice("name", self._groups, "group")]
                joints |= self._joints_of(inner, depth + 1)
            elif member.tag == "link":
                path = description.path_to(member.choice("name", description.links, "link"))
                joints |= {joint.name for joint in path[-1:]}
            elif member.tag == "joint" and member.text("name") not in virtual:
                joints.add(member.choice("name", description.joints, "joint"))
            elif member.tag == "joint" and virtual[member.text("name")].text("type") == "planar":
                raise member.error(
                    f"the virtual joint {member.text('name')!r} cannot be planned; "
                    "choose a group without it, or give the URDF prismatic joints for the base"
                )
        self._members[name] = joints
        return joints

    def _chain(self, chain: Element) -> set[str]:
        base, tip = (
            chain.choice(end, self._description.links, "link") for end in ("base_link", "tip_link")
        )
        to_base, to_tip = (set(self._description.path_to(link)) for link in (base, tip))
        # A base link may be a frame fixed beside the chain, as ROS-Industrial's "base" is.
        if any(joint.moves for joint in to_base - to_tip):
            raise chain.error(f"link {tip!r} does not hang from {base!r}")
        return {joint.name for joint in to_tip - to_base}
