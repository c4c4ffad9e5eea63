"""Where the robot has lately been, to place its links and to take it out of what sensors see."""

import numpy as np
from scipy.spatial import KDTree

from pipc_ros._arrays import Array, Mask
from pipc_ros.errors import SceneError
from pipc_ros.planning.policy import Belief
from pipc_ros.robot import Robot

_MEMORY = 3.0  # s
_FORESIGHT = 0.2  # s for which the newest belief is carried on


class Body:
    """The robot and its recent beliefs. One thread writes, and any may read."""

    def __init__(self, robot: Robot) -> None:
        self.robot = robot
        self._beliefs: tuple[Belief, ...] = ()

    @property
    def belief(self) -> Belief | None:
        """The newest."""
        return self._beliefs[-1] if self._beliefs else None

    def add(self, belief: Belief) -> None:
        """Take in a belief. Those after it in time are from before a jump of the clock."""
        recent = (each for each in self._beliefs if 0.0 < belief.time - each.time < _MEMORY)
        self._beliefs = (*recent, belief)

    def position_at(self, t: float) -> Array:
        """Return q (d,) at time ``t``; the newest for 0."""
        if not (beliefs := self._beliefs):
            raise SceneError("the robot's state is not known yet")
        last = beliefs[-1]
        if not t or t >= last.time:
            return last.position + last.velocity * np.clip(t - last.time, 0.0, _FORESIGHT)
        times, positions = [b.time for b in beliefs], np.array([b.position for b in beliefs])
        return np.array([np.interp(t, times, joint) for joint in positions.T])

    def has_link(self, name: str) -> bool:
        """Return whether that is a link, other than the root, which may go by another name."""
        return name in self.robot.description.links and name != self.robot.root_link

    def link_pose(self, name: str, t: float) -> Array:
        """Return root_from_link (4, 4) at time ``t``."""
        robot = self.robot
        fixed = robot.skeleton.body_of[name] == 0
        return robot.link_poses(np.zeros(robot.dof) if fixed else self.position_at(t))[name]

    def spheres_at(self, t: float, padding: float) -> Array:
        """Return the collision spheres (S, 4) at time ``t``: centres, and radii with padding."""
        robot = self.robot
        centres = robot.sphere_centres(self.position_at(t))
        return np.column_stack([centres, robot.sphere_radii + padding])


def bounding_box(spheres: Array, margin: float = 0.0) -> tuple[Array, Array]:
    """Return the low and the high corner of a box round ``spheres`` (S, 4)."""
    centres, reach = spheres[:, :3], spheres[:, 3:] + margin
    return (centres - reach).min(axis=0), (centres + reach).max(axis=0)


def inside(points: Array, spheres: Array, root_from_frame: Array) -> Mask:
    """Return which ``points`` (K, 3), given in a frame, lie in any of ``spheres`` (S, 4).

    With each centre lifted by √(R² − r²) along a fourth axis, for the largest radius R, a point is
    in a sphere just if it is within R of its centre. That takes one search of a k-d tree.
    """
    centres = (spheres[:, :3] - root_from_frame[:3, 3]) @ root_from_frame[:3, :3]
    radii = spheres[:, 3]
    low, high = bounding_box(np.column_stack([centres, radii]))
    near = np.asarray(((low <= points) & (points <= high)).all(axis=1))
    tree = KDTree(np.column_stack([centres, np.sqrt(radii.max() ** 2 - radii**2)]))
    gaps, _ = tree.query(np.pad(points[near], ((0, 0), (0, 1))), distance_upper_bound=radii.max())
    near[near] = np.isfinite(gaps)
    return near
