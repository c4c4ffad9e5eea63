"""Turn what the user asks for into a free configuration, or refuse it with the reason."""

import math
import numbers
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError
from pipc_ros.planning.joints import joint_vector, require_finite, require_within_limits
from pipc_ros.planning.proximity import (
    Probe,
    clearances,
    cluster_link,
    place,
    self_contacts,
    still_contacts,
)
from pipc_ros.robot import Robot, ToolTarget, solve_pose
from pipc_ros.world.field import Field

# A goal written as the limit, to a few decimals, is at the limit.
_ROUNDING = 1e-4
# A second, wider search is for poses in clutter, which few of the solutions fit.
_RESTARTS = (64, 1024)
# A solution with no room at all counts as this many seconds further off than one with the margin.
_CRAMPED = 1.0
# A target has only drifted if the last solution follows it within this, on every joint.
_DRIFT = 0.3
# rad; no plan holds a tool more level than this while it moves.
_LEAST_TILT = 0.01


class Surroundings(NamedTuple):
    """The obstacles that a goal must be clear of, and the distance to keep if there is a choice."""

    field: Field
    names: Sequence[str]
    margin: float


def checked_goal(robot: Robot, q: ArrayLike) -> Array:
    """Return ``q`` as an array within the joint limits, or raise :class:`GoalError`."""
    goal = joint_vector(robot, q, "goal", GoalError)
    require_finite(robot, goal, "goal", GoalError)
    require_within_limits(robot, goal, _ROUNDING, "goal", GoalError)
    return np.clip(goal, robot.lower, robot.upper)


def checked_tilt(max_tilt: float | None, target: ToolTarget | None = None) -> float:
    """Return the limit on the tool's tilt, infinite for none, or raise :class:`GoalError`."""
    if max_tilt is None:
        return math.inf
    if isinstance(max_tilt, bool) or not isinstance(max_tilt, numbers.Real):
        raise GoalError(f"max_tilt must be an angle in radians, not {max_tilt!r}")
    if not _LEAST_TILT <= max_tilt <= math.pi:
        raise GoalError(f"max_tilt must be from {_LEAST_TILT} to π radians, not {max_tilt}")
    if target and np.isinf(target.tolerances[1:]).sum() > 1:
        raise GoalError("max_tilt needs an orientation, to say which way of the tool is up")
    return float(max_tilt)


def require_free(robot: Robot, goal: Array, around: Surroundings) -> None:
    """Raise :class:`GoalError` if the robot at ``goal`` touches itself or a still obstacle."""
    chain = robot.chain
    probe = Probe.fitting(chain, around.field)
    place(chain, goal, probe)
    count = still_contacts(chain, around.field, np.zeros(len(chain.clusters)), probe)
    own = count == 0
    if count := count or self_contacts(chain, 0.0, probe):
        deepest = np.argmin(probe.contacts[:count, 0])
        cluster, other = probe.between[deepest]
        name = cluster_link(robot, other) if own else around.names[other]
        link, depth = cluster_link(robot, cluster), -1e3 * probe.contacts[deepest, 0]
        raise GoalError(f"at the goal, {link} is {depth:.1f} mm inside {name}")


def pose_goals(robot: Robot, target: ToolTarget, near: Array, around: Surroundings) -> list[Array]:
    """Return the free configurations that put the tool on ``target``, best from ``near`` first.

    Raises :class:`GoalError` with the nearest miss, or with what is in the way.
    """
    for restarts in _RESTARTS:
        found = solve_pose(robot, target, near, restarts)
        room = _room(robot, found.configurations, around)
        free = room.min(axis=1) > 0.0
        if free.any():
            goals = found.configurations[free]
            travel = np.linalg.norm((goals - near) / robot.velocity_limits, axis=1)
            cramped = 1.0 - room[free, :-1].min(axis=1) / around.margin
            return list(goals[np.argsort(travel + _CRAMPED * cramped)])
    if len(room):
        require_free(robot, found.configurations[np.argmax(room.min(axis=1))], around)
    miss = f"{1e3 * found.position_error:.1f} mm"
    if np.isfinite(target.tolerances[1:]).any():
        miss += f" and {math.degrees(found.orientation_error):.1f}°"
    raise GoalError(f"{robot.tip_link} cannot reach that pose; the nearest miss is {miss}")


def drifted_goal(
    robot: Robot, target: ToolTarget, last: Array, around: Surroundings
) -> Array | None:
    """Return the free solution next to ``last`` for a target that has moved a little, if any."""
    found = solve_pose(robot, target, last, restarts=0).configurations
    if len(found) and np.abs(found - last).max() < _DRIFT and _room(robot, found, around).min() > 0:
        return found[0]
    return None


def _room(robot: Robot, configurations: Array, around: Surroundings) -> Array:
    probe = Probe.fitting(robot.chain, around.field)
    return clearances(robot.chain, around.field, configurations, around.margin, probe)
