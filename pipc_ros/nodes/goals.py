"""Goals as messages."""

from collections.abc import Sequence

import numpy as np
from sensor_msgs.msg import JointState

from pipc_ros._arrays import Array
from pipc_ros._files import suggest
from pipc_ros.errors import GoalError

REFUSED = "goal refused"  # how the reason begins in the status


def read_goal(message: JointState, joints: Sequence[str]) -> Array:
    """Return a goal in the order of ``joints``. With no names, it is taken to be in that order."""
    names = list(message.name) or list(joints)
    for name in names:
        if name not in joints:
            raise GoalError(f"unknown joint {name!r}{suggest(name, joints)}")
        if names.count(name) > 1:
            raise GoalError(f"{name} is named twice")
    if missing := [name for name in joints if name not in names]:
        raise GoalError(f"no position for {', '.join(missing)}")
    if len(message.position) != len(names):
        raise GoalError(f"{len(message.position)} positions for {len(names)} joints")
    return np.array([message.position[names.index(name)] for name in joints])
