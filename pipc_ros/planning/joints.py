"""Check joint vectors that come from outside, and wrap continuous joints."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import PipcError
from pipc_ros.robot import Robot


def joint_vector(robot: Robot, values: ArrayLike, what: str, error: type[PipcError]) -> Array:
    """Return a copy of ``values`` with one number a joint, or raise ``error``."""
    try:
        vector = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise error(f"the {what} must be {robot.dof} numbers") from None
    if vector.shape != (robot.dof,):
        raise error(
            f"the {what} must be {robot.dof} numbers, for {', '.join(robot.joint_names)}; "
            f"it has shape {vector.shape}"
        )
    return vector


def require_finite(robot: Robot, q: Array, what: str, error: type[PipcError]) -> None:
    """Raise ``error``, naming the joint, if ``q`` holds NaN or infinity."""
    if not math.isfinite(q.sum()):
        j = int(np.argmin(np.isfinite(q)))
        raise error(f"the {what} of {robot.joint_names[j]} is {q[j]}")


def require_within_limits(
    robot: Robot, q: Array, tolerance: float, what: str, error: type[PipcError]
) -> None:
    """Raise ``error``, naming joint, value and bound, if ``q`` is too far past a limit."""
    past = np.maximum(robot.lower - q, q - robot.upper) > tolerance
    if past.any():
        j = int(np.argmax(past))
        bound = robot.lower[j] if q[j] < robot.lower[j] else robot.upper[j]
        name = robot.joint_names[j]
        raise error(f"the {what} of {name}, {q[j]:.6g}, is past its limit of {bound:.6g}")


def nearest_zero(robot: Robot) -> Array:
    """Return the position (d,) within the limits that is nearest to zero."""
    return np.clip(np.zeros(robot.dof), robot.lower, robot.upper)


def nearest_turn(robot: Robot, q: Array, near: Array) -> Array:
    """Return ``q`` with each continuous joint moved by whole turns to within π of ``near``."""
    return q + robot.continuous * math.tau * np.round((near - q) / math.tau)
