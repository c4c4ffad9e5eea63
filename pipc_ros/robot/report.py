"""Say how a robot's files were understood."""

import math
from collections.abc import Sequence

from pipc_ros.errors import RobotError
from pipc_ros.robot.description import Joint
from pipc_ros.robot.model import Robot


def describe(robot: Robot) -> str:
    """Return the chain, the limits, the spheres and what was assumed, as plain text."""
    joints = [robot.description.joints[name] for name in robot.joint_names]
    heading = ["joint", "type", "lower", "upper", "velocity", "acceleration", "effort"]
    lines = [
        f"{robot.name}: {robot.dof} planned joints from {robot.root_link} to {robot.tip_link}",
        "",
        *_table([heading, *map(_limits, joints)]),
    ]
    if any(None in (joint.velocity, joint.acceleration) for joint in joints):
        lines.append("* a default, as the files give none; set it in a joint_limits.yaml")
    if robot.held_positions:
        held = ", ".join(f"{name} = {value:g}" for name, value in robot.held_positions.items())
        lines += ["", f"Held until measured: {held}"]
    if mimics := [j for j in robot.description.joints.values() if j.mimic]:
        lines += ["", "Mimics: " + ", ".join(f"{j.name} follows {j.driver}" for j in mimics)]

    rows = [["link", "moves", "spheres", "stick out by"]]
    for link, cover in robot.covers.items():
        out = "as given" if cover.stick_out is None else f"{1000 * cover.stick_out:.1f} mm"
        moves = "yes" if robot.skeleton.body_of[link] else "no"
        rows.append([link, moves, str(len(cover.spheres)), out])
    links = robot.clusters.links
    checked = {frozenset((links[a], links[b])) for a, b in robot.chain.pairs.tolist()}
    lines += [
        "",
        *_table(rows),
        "",
        f"{sum(len(cover.spheres) for cover in robot.covers.values())} spheres. {len(checked)} "
        f"pairs of links are checked for self-collision, and {len(robot.skipped_pairs)} may touch.",
        _effort_control(robot),
        *(f"Note: {note}." for note in robot.notes),
    ]
    # Names come from the user's files, and must not drive the terminal.
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def _limits(joint: Joint) -> list[str]:
    return [
        joint.name,
        joint.kind,
        *(f"{end:.6g}" if math.isfinite(end) else "-" for end in (joint.lower, joint.upper)),
        f"{joint.velocity_limit:.4g}{'' if joint.velocity else '*'}",
        f"{joint.acceleration_limit:.4g}{'' if joint.acceleration else '*'}",
        f"{joint.effort:.6g}" if joint.effort else "-",
    ]


def _effort_control(robot: Robot) -> str:
    try:
        robot.dynamics()
    except RobotError as error:
        return f"No effort control: {str(error).removeprefix(robot.description.source + ': ')}."
    return "The inertias are usable for effort control."


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
