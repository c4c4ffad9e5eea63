"""Refuse goals that cannot be reached, with the reason."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError
from pipc_ros.planning.joints import joint_vector, require_finite, require_within_limits
from pipc_ros.planning.proximity import (
    Probe,
    cluster_link,
    place,
    self_contacts,
    still_contacts,
)
from pipc_ros.robot import Robot
from pipc_ros.world.field import Field

# A goal written as the limit, to a few decimals, is at the limit.
_ROUNDING = 1e-4


def checked_goal(robot: Robot, q: ArrayLike) -> Array:
    """Return ``q`` as an array within the joint limits, or raise :class:`GoalError`."""
    goal = joint_vector(robot, q, "goal", GoalError)
    require_finite(robot, goal, "goal", GoalError)
    require_within_limits(robot, goal, _ROUNDING, "goal", GoalError)
    return np.clip(goal, robot.lower, robot.upper)


def require_free(robot: Robot, goal: Array, field: Field, names: Sequence[str]) -> None:
    """Raise :class:`GoalError` if the robot at ``goal`` touches itself or a still obstacle."""
    chain = robot.chain
    probe = Probe.fitting(chain, field)
    place(chain, goal, probe)
    if still_contacts(chain, field, np.zeros(len(chain.clusters)), probe):
        other = names[probe.between[0, 1]]
    elif self_contacts(chain, 0.0, probe):
        other = cluster_link(robot, probe.between[0, 1])
    else:
        return
    link, depth = cluster_link(robot, probe.between[0, 0]), -1e3 * probe.contacts[0, 0]
    raise GoalError(f"at the goal, {link} is {depth:.1f} mm inside {other}")
