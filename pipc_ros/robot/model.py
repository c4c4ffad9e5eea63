"""The robot as the planner and the controller see it."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array, Mask
from pipc_ros._files import read_text, suggest
from pipc_ros._paths import bundled
from pipc_ros.errors import RobotError, StateError
from pipc_ros.robot.clusters import Clusters, build_clusters, lever_bounds
from pipc_ros.robot.description import Description, Joint, LinkPair, Shape
from pipc_ros.robot.extension import read_extension
from pipc_ros.robot.kinematics import PRISMATIC, Chain
from pipc_ros.robot.markup import parse_xml
from pipc_ros.robot.pairs import adjacent_links, meeting_pairs
from pipc_ros.robot.skeleton import Skeleton, build_skeleton
from pipc_ros.robot.urdf import read_urdf

if TYPE_CHECKING:
    from pipc_ros.robot.dynamics import Dynamics

BUNDLED = ("planar", "wam", "pr2")


@dataclass(frozen=True, eq=False, repr=False)
class Robot:
    """A robot's joints, limits and collision spheres."""

    description: Description
    joint_names: tuple[str, ...]
    tip_link: str
    held_positions: dict[str, float]
    counterbalanced: tuple[str, ...]
    link_spheres: dict[str, Array]
    skipped_pairs: frozenset[LinkPair]

    @classmethod
    def bundled(cls, name: str) -> "Robot":
        """Return "planar", "wam" or "pr2"."""
        if name not in BUNDLED:
            raise RobotError(f"there is no bundled robot {name!r}{suggest(name, BUNDLED)}")
        text = read_text(bundled("urdf", f"{name}.urdf"), RobotError)
        root = parse_xml(text, name)
        d = read_urdf(root, text, bundled)
        e = read_extension(root, d)
        d = dataclasses.replace(d, joints=d.joints | e.joints)
        assert e.tip
        names = tuple(j.name for j in d.path_to(e.tip) if j.moves and j.name not in e.held)
        skipped = frozenset(adjacent_links(d) | e.allowed)
        return cls(d, names, e.tip, e.held, tuple(e.counterbalanced), e.spheres, skipped)

    def with_held_positions(self, positions: Mapping[str, float]) -> "Robot":
        """Return this robot with joints outside the group at other positions."""
        return dataclasses.replace(self, held_positions={**self.held_positions, **positions})

    def __repr__(self) -> str:
        return f"<Robot {self.name!r}: {self.dof} joints, {self.root_link} to {self.tip_link}>"

    @property
    def name(self) -> str:
        """The name in the URDF."""
        return self.description.name

    @property
    def urdf(self) -> str:
        """The URDF's text, with any xacro expanded."""
        return self.description.text

    @property
    def root_link(self) -> str:
        """The link in whose frame obstacles and poses are given."""
        return self.description.root

    @property
    def dof(self) -> int:
        """The number d of planned joints."""
        return len(self.joint_names)

    @cached_property
    def lower(self) -> Array:
        """Lower position limits (d,); −inf for a continuous joint."""
        return np.array([joint.lower for joint in self._joints])

    @cached_property
    def upper(self) -> Array:
        """Upper position limits (d,); +inf for a continuous joint."""
        return np.array([joint.upper for joint in self._joints])

    @cached_property
    def continuous(self) -> Mask:
        """Which joints (d,) turn without end."""
        return np.array([joint.kind == "continuous" for joint in self._joints])

    @cached_property
    def velocity_limits(self) -> Array:
        """Speed limits (d,), in rad/s or m/s."""
        return np.array([joint.velocity_limit for joint in self._joints])

    @cached_property
    def acceleration_limits(self) -> Array:
        """Acceleration limits (d,), in rad/s² or m/s²."""
        return np.array([joint.acceleration_limit for joint in self._joints])

    @cached_property
    def effort_limits(self) -> Array:
        """Effort limits (d,), in N m or N; inf where the files give none."""
        return np.array([joint.effort or math.inf for joint in self._joints])

    @cached_property
    def armature(self) -> Array:
        """The rotor inertia (d,) seen at each joint, in kg m² or kg."""
        return np.array([joint.armature for joint in self._joints])

    @cached_property
    def is_planar(self) -> bool:
        """Whether this is a mobile base: two prismatic joints along the root's x and y."""
        tree = self.skeleton.tree
        if tree[1:].tolist() != [[0, PRISMATIC, 0], [1, PRISMATIC, 1]]:
            return False
        return np.allclose(self.skeleton.frames(np.zeros(2))[1:, :, 2], np.eye(3)[:2])

    @property
    def collision_shapes(self) -> dict[str, tuple[Shape, ...]]:
        """The true collision geometry of each link that has any, with mesh paths resolved."""
        return {name: link.shapes for name, link in self.description.links.items() if link.shapes}

    @cached_property
    def sphere_radii(self) -> Array:
        """The radii (S,) of the collision spheres."""
        return self.clusters.spheres[:, 3].copy()

    @cached_property
    def sphere_links(self) -> tuple[str, ...]:
        """The link of each collision sphere."""
        spans = zip(self.clusters.links, self.clusters.span, strict=True)
        return tuple(link for link, (_, first, last) in spans for _ in range(first, last))

    def sphere_centres(self, q: ArrayLike) -> Array:
        """Return the centres (S, 3) of the collision spheres in the root frame."""
        body, first, last = self.clusters.span.T
        frames = self._frames(q)[np.repeat(body, last - first)]
        local = self.clusters.spheres[:, :3]
        return np.einsum("sij,sj->si", frames[:, :, :3], local) + frames[:, :, 3]

    def tip_pose(self, q: ArrayLike) -> Array:
        """Return root_from_tool (4, 4)."""
        return self.skeleton.link_pose(self._frames(q), self.tip_link)

    def link_poses(self, q: ArrayLike) -> dict[str, Array]:
        """Return root_from_link (4, 4) for every link."""
        frames = self._frames(q)
        return {link: self.skeleton.link_pose(frames, link) for link in self.description.links}

    def dynamics(self) -> "Dynamics":
        """Return the inverse dynamics, or raise RobotError if the inertias are not usable."""
        # Pinocchio takes a while to import, and only effort control needs it.
        from pipc_ros.robot.dynamics import Dynamics

        return Dynamics(self.description, self.skeleton, self.counterbalanced)

    @cached_property
    def skeleton(self) -> Skeleton:
        """Internal: the moving bodies."""
        return build_skeleton(self.description, self.joint_names, self.held_positions)

    @cached_property
    def clusters(self) -> Clusters:
        """Internal: the spheres on those bodies."""
        return build_clusters(self.skeleton, self.link_spheres)

    @cached_property
    def chain(self) -> Chain:
        """Internal: the tables that kernels read."""
        skeleton, clusters = self.skeleton, self.clusters
        return Chain(
            joints=skeleton.joints,
            tree=skeleton.tree,
            spheres=clusters.spheres,
            clusters=clusters.bounds,
            cluster_span=clusters.span,
            pairs=meeting_pairs(skeleton, clusters, self.skipped_pairs, self.lower, self.upper),
            exposed=clusters.span[:, 0] > 0,
            levers=lever_bounds(skeleton, clusters, self.lower, self.upper),
            tip_body=skeleton.body_of[self.tip_link],
            tip=skeleton.body_from_link[self.tip_link][:3].copy(),
        )

    @property
    def _joints(self) -> list[Joint]:
        return [self.description.joints[name] for name in self.joint_names]

    def _frames(self, q: ArrayLike) -> Array:
        q = np.array(q, dtype=float)
        if q.shape != (self.dof,):
            raise StateError(f"{self.name} has {self.dof} joints, but q has shape {q.shape}")
        return self.skeleton.frames(q)
