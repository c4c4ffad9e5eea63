"""Inverse kinematics: the configurations that put the tool at a pose."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError, StateError
from pipc_ros.robot.descent import descend
from pipc_ros.robot.kinematics import COORDINATE, KIND, REVOLUTE
from pipc_ros.robot.model import Robot

# Solutions that differ by less in every joint (rad or m) count as one.
DISTINCT = 0.1
# A goal right on a limit is hard to settle at, so a solution stays this far off one if it can.
_LIMIT_MARGIN = 0.005


class ToolTarget:
    """Where the tool should be, in the root frame.

    Args:
        position: x, y, z.
        orientation: a quaternion x, y, z, w; or None for any.
        position_tolerance: the distance allowed, in metres.
        orientation_tolerance: the bound, in radians, on each component of the rotation vector
            from the target to the tool, in the target's frame. One number or three. π or more
            leaves an axis free: (0.01, 0.01, π) lets a drill spin about its z.

    Raises:
        GoalError: if a number is not finite, or a tolerance is not above 0.
    """

    def __init__(
        self,
        position: ArrayLike,
        orientation: ArrayLike | None = None,
        position_tolerance: float = 0.001,
        orientation_tolerance: ArrayLike = 0.01,
    ) -> None:
        rotation = np.eye(3) if orientation is None else _rotation(orientation)
        self.pose: Array = np.column_stack([rotation, _numbers("position", position, (3,))])
        """root_from_target (3, 4)."""
        reach = _numbers("position tolerance", position_tolerance, (1,), finite=False)
        turns = _numbers("orientation tolerance", orientation_tolerance, (1, 3), finite=False)
        if not ((reach > 0).all() and (turns > 0).all()):
            raise GoalError("a pose goal's tolerances must be above 0")
        free = (turns >= math.pi) | (orientation is None)
        self.tolerances: Array = np.append(reach, np.where(free, np.inf, turns) * np.ones(3))
        """The distance, then the three angles; infinite for an axis that is free."""


@dataclass(frozen=True, eq=False)
class Solutions:
    """What :func:`solve_pose` found.

    Attributes:
        configurations: (n, d) distinct solutions within the joint limits, the quickest to reach
            first. Collisions are not considered. n is 0 if the target is out of reach.
        nearest: (d,) the first of those, or else the nearest miss.
        position_error: the metres by which ``nearest`` is off.
        orientation_error: the radians by which it is off, about the axes that are not free.
    """

    configurations: Array
    nearest: Array
    position_error: float
    orientation_error: float


def solve_pose(
    robot: Robot, target: ToolTarget, near: ArrayLike, restarts: int = 64, seed: int = 0
) -> Solutions:
    """Search from the configuration ``near`` (d,), and from ``restarts`` random ones.

    The tool is put on the target exactly where that is possible, and otherwise anywhere within the
    tolerances. To follow a moving target, pass the last solution as ``near`` with no restarts: the
    answer then moves as little as the target does.
    """
    near = np.array(near, dtype=float)
    if near.shape != (robot.dof,) or not np.isfinite(near).all():
        raise StateError(f"the configuration to start from must be {robot.dof} finite numbers")
    lower, upper, chain = robot.lower, robot.upper, robot.chain
    box = np.where(robot.continuous, [near - math.pi, near + math.pi], [lower, upper])
    starts = np.random.default_rng(seed).uniform(box[0], box[1], (restarts, robot.dof))

    def search(q: Array, slack: Array, margin: Array) -> tuple[Array, Array, Array]:
        errors, costs = np.empty((len(q), 6)), np.empty(len(q))
        tool = (chain.joints, chain.tree, chain.tip_body, chain.tip)
        descend(*tool, target.pose, slack, lower + margin, upper - margin, q, errors, costs)
        sizes = np.column_stack([np.linalg.norm(errors[:, :3], axis=1), np.abs(errors[:, 3:])])
        return q, sizes, costs

    free = np.isinf(target.tolerances)
    margin = np.minimum(_LIMIT_MARGIN, (upper - lower) / 100)
    q, errors, costs = search(np.vstack([near, starts]), np.where(free, np.inf, 0.0), margin)
    if (missed := (errors > target.tolerances).any(axis=1)).any():
        q[missed], errors[missed], costs[missed] = search(
            q[missed], 0.9 * target.tolerances, 0.0 * margin
        )

    q = _on_nearest_turn(robot, q, near)
    hits = np.flatnonzero((errors <= target.tolerances).all(axis=1))
    hits = hits[np.argsort(np.linalg.norm((q[hits] - near) / robot.velocity_limits, axis=1))]
    alike = np.abs(q[hits, None] - q[hits]).max(axis=2) < DISTINCT
    hits = hits[~np.tril(alike, -1).any(axis=1)]
    best = hits[0] if len(hits) else np.argmin(costs)
    angle = np.linalg.norm(errors[best, 1:][~free[1:]])
    return Solutions(q[hits], q[best], float(errors[best, 0]), float(angle))


def _on_nearest_turn(robot: Robot, q: Array, near: Array) -> Array:
    """Add whole turns to the joints that have room for them, to bring ``q`` (n, d) to ``near``."""
    tree = robot.chain.tree[1:]
    turning = np.zeros(robot.dof, bool)
    turning[tree[tree[:, KIND] == REVOLUTE, COORDINATE]] = True
    # A whole turn of a joint is not a whole turn of one that is geared to it.
    turning &= np.bincount(tree[:, COORDINATE]) == 1
    fewest, most = np.ceil((robot.lower - q) / math.tau), np.floor((robot.upper - q) / math.tau)
    return q + math.tau * turning * np.round((near - q) / math.tau).clip(fewest, most)


def _numbers(what: str, value: ArrayLike, counts: tuple[int, ...], finite: bool = True) -> Array:
    try:
        numbers = np.array(value, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if (
        numbers.ndim != 1
        or len(numbers) not in counts
        or (finite and not np.isfinite(numbers).all())
    ):
        wanted = " or ".join(map(str, counts))
        raise GoalError(f"a pose goal's {what} must be {wanted} finite numbers, not {value!r}")
    return numbers


def _rotation(quaternion: ArrayLike) -> Array:
    """As in ROS messages that nobody filled in, all zeros is no rotation."""
    values = _numbers("orientation", quaternion, (4,))
    x, y, z, w = values / (math.hypot(*values) or 1.0)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.eye(3) + 2 * w * cross + 2 * cross @ cross
