"""Read MoveIt's joint_limits.yaml."""

import dataclasses
import math
import os
from collections.abc import Mapping
from typing import Any

from pipc_ros._files import read_yaml, suggest
from pipc_ros.errors import RobotError
from pipc_ros.robot.description import Description, Joint

_QUANTITIES = ("velocity", "acceleration", "deceleration", "effort", "jerk")
_KEYS = (
    *(f"has_{quantity}_limits" for quantity in ("position", "soft", *_QUANTITIES)),
    *(f"max_{quantity}" for quantity in ("position", *_QUANTITIES)),
    "min_position",
    # ros2_control reads the same file, and has these as well.
    *("angle_wraparound", "k_position", "k_velocity", "soft_lower_limit", "soft_upper_limit"),
)


def read_joint_limits(
    limits: str | os.PathLike[str] | Mapping[str, Any], description: Description
) -> tuple[dict[str, Joint], list[str]]:
    """Return the joints that ``limits`` (a file, or its content) changes, and any notes."""
    if isinstance(limits, Mapping):
        source, document = "joint_limits", limits
    else:
        source, document = str(limits), read_yaml(limits, RobotError)  # type: ignore[assignment]
    # A ROS parameter file wraps the same content in a node's name and ros__parameters.
    while isinstance(document, Mapping) and len(document) == 1 and "joint_limits" not in document:
        (document,) = document.values()
    if not isinstance(document, Mapping) or not isinstance(document.get("joint_limits"), Mapping):
        raise RobotError(f"{source}: expected 'joint_limits:' with an entry for each joint")
    entries = {str(name): entry for name, entry in document["joint_limits"].items()}

    joints, notes = {}, []
    moving = {name: joint for name, joint in description.joints.items() if joint.moves}
    for name, entry in entries.items():
        if name in moving:
            joints[name] = _limited(moving[name], entry, f"{source}: joint_limits.{name}")
        elif name not in description.joints and (hint := suggest(name, moving.keys() - entries)):
            raise RobotError(f"{source}: there is no joint {name!r}{hint}")
        else:
            notes.append(f"{source} has limits for {name!r}, which is not a moving joint here")
    if entries and not joints:
        raise RobotError(f"{source}: none of its joints is a moving joint of {description.name}")
    if any(str(key).endswith("scaling_factor") for key in document):
        notes.append(f"the scaling factors in {source} are for MoveIt's clients, and not applied")
    return joints, notes


def _limited(joint: Joint, entry: object, place: str) -> Joint:
    if not isinstance(entry, Mapping):
        raise RobotError(f"{place}: expected keys such as max_velocity")
    for key in entry:
        if key not in _KEYS:
            raise RobotError(f"{place}: unknown key {key!r}{suggest(key, _KEYS)}")

    def value(key: str) -> float | None:
        switch = f"has_{key[4:]}_limits"
        if not isinstance(entry.get(switch, True), bool):
            raise RobotError(f"{place}.{switch} must be true or false, not {entry[switch]!r}")
        if key not in entry or not entry.get(switch, True):
            return None
        try:
            number = math.nan if isinstance(entry[key], bool) else float(entry[key])
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not math.isfinite(number):
            raise RobotError(f"{place}.{key} must be a finite number, not {entry[key]!r}")
        if number <= 0 and key in ("max_velocity", "max_acceleration", "max_effort"):
            raise RobotError(f"{place}.{key} must be above 0, or {switch} false")
        return number

    lower, upper = value("min_position"), value("max_position")
    lower, upper = joint.lower if lower is None else lower, joint.upper if upper is None else upper
    if lower > upper or math.isinf(lower) != math.isinf(upper):
        raise RobotError(f"{place}: positions from {lower:g} to {upper:g} are not a range")
    rates = [value("max_acceleration") or joint.acceleration, abs(value("max_deceleration") or 0)]
    return dataclasses.replace(
        joint,
        kind="revolute" if joint.kind == "continuous" and math.isfinite(lower) else joint.kind,
        lower=lower,
        upper=upper,
        velocity=value("max_velocity") or joint.velocity,
        acceleration=min(filter(None, rates), default=None),
        effort=value("max_effort") or joint.effort,
    )
