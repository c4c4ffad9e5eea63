"""The robot as the planner and the controller see it."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array, Mask
from pipc_ros._files import suggest
from pipc_ros._paths import bundled
from pipc_ros.errors import RobotError, StateError
from pipc_ros.robot.attachments import attach, detach
from pipc_ros.robot.clusters import Clusters, build_clusters, lever_bounds
from pipc_ros.robot.description import Description, Joint, LinkPair, Shape, link_pair
from pipc_ros.robot.groups import require_moved
from pipc_ros.robot.kinematics import PRISMATIC, Chain
from pipc_ros.robot.loading import Document, JointLimits, PathLike, load
from pipc_ros.robot.pairs import meeting_pairs
from pipc_ros.robot.skeleton import Skeleton, build_skeleton
from pipc_ros.robot.spheres import HAND_TOLERANCE, Cover, cover_link

if TYPE_CHECKING:
    from pipc_ros.robot.dynamics import Dynamics

BUNDLED = ("planar", "wam", "pr2")


@dataclass(frozen=True, eq=False, repr=False)
class Robot:
    """A robot's joints, limits and collision spheres. The ``with_`` methods return changed copies.

    Make one with :meth:`bundled`, :meth:`from_urdf` or :meth:`from_xml`. Whatever cannot be used
    raises RobotError.

    Attributes:
        joint_names: the planned joints, in the order of every vector.
        tip_link: the tool, which pose goals are for.
        held_positions: where each of the other joints is. Mimic joints follow their leaders.
        counterbalanced: the links whose weight is carried by springs.
        attached: the names of the attached objects.
        skipped_pairs: the pairs of links that may touch, each in alphabetical order.
        description: internal; the parsed URDF.
        covers: internal; the spheres of each link.
        pair_slack: internal; how deep two links' spheres can overlap while the links are apart.
        notes: internal; what was assumed or passed over in the files.
    """

    description: Description
    joint_names: tuple[str, ...]
    tip_link: str
    held_positions: dict[str, float]
    counterbalanced: tuple[str, ...]
    covers: dict[str, Cover]
    skipped_pairs: frozenset[LinkPair]
    pair_slack: dict[LinkPair, float]
    notes: tuple[str, ...]
    attached: tuple[str, ...] = ()

    @classmethod
    def bundled(cls, name: str) -> "Robot":
        """Return "planar", "wam" or "pr2"."""
        if name not in BUNDLED:
            raise RobotError(f"there is no bundled robot {name!r}; choose {', '.join(BUNDLED)}")
        return cls.from_urdf(bundled("urdf", f"{name}.urdf"))

    @classmethod
    def from_urdf(
        cls,
        path: PathLike,
        srdf: PathLike | None = None,
        group: str | Sequence[str] | None = None,
        tip: str | None = None,
        package_dirs: Iterable[PathLike] = (),
        *,
        joint_limits: JointLimits | None = None,
        xacro_args: Mapping[str, object] | None = None,
    ) -> "Robot":
        """Read a URDF or xacro file. The first time, fitting spheres to meshes takes some seconds.

        Args:
            path: the URDF or xacro.
            srdf: MoveIt's SRDF, for its groups and disabled pairs.
            group: a group of the SRDF, or a list of joints. By default, the longest arm.
            tip: the tool's link. By default, the end of the group.
            package_dirs: packages, or folders of packages, for ``package://`` and ``$(find)``.
            joint_limits: MoveIt's joint_limits.yaml, or its content.
            xacro_args: values for ``<xacro:arg>``.
        """
        files = Document.read(path), Document.read(srdf) if srdf else None
        return cls(**load(*files, group, tip, package_dirs, joint_limits, xacro_args or {}))

    @classmethod
    def from_xml(
        cls,
        urdf: str,
        srdf: str | None = None,
        group: str | Sequence[str] | None = None,
        tip: str | None = None,
        package_dirs: Iterable[PathLike] = (),
        *,
        joint_limits: JointLimits | None = None,
        xacro_args: Mapping[str, object] | None = None,
    ) -> "Robot":
        """Like :meth:`from_urdf`, from the text of the URDF and of the SRDF.

        Xacro runs Python expressions, and text may come from anyone on the network. So it is
        expanded only if ``xacro_args`` is given, be it empty.
        """
        semantic = Document(srdf, "robot_description_semantic") if srdf else None
        texts = Document(urdf, "robot_description"), semantic
        return cls(**load(*texts, group, tip, package_dirs, joint_limits, xacro_args))

    def with_held_positions(self, positions: Mapping[str, float]) -> "Robot":
        """Return this robot with some of the joints outside the group at other positions."""
        for name, position in positions.items():
            if name not in self.held_positions:
                hint = suggest(name, self.held_positions)
                raise RobotError(f"{name!r} is not a joint outside the planned group{hint}")
            if not math.isfinite(position):
                raise RobotError(f"joint {name!r} cannot be held at {position}")
        changes = {name: float(position) for name, position in positions.items()}
        return dataclasses.replace(self, held_positions=self.held_positions | changes)

    def with_tip(self, link: str) -> "Robot":
        """Return this robot with another link, or an attached object, as its tool."""
        require_moved(self.description, self.joint_names, link)
        return dataclasses.replace(self, tip_link=link)

    def with_attached(
        self,
        name: str,
        link: str,
        shapes: Iterable[Shape],
        touch_links: Iterable[str] = (),
        tolerance: float = HAND_TOLERANCE,
    ) -> "Robot":
        """Return this robot carrying an object, in place of any object of the same name.

        ``shapes`` are posed in the frame of ``link``. The object is checked against the world and
        the robot, but for ``link`` and ``touch_links``. Its spheres stick out by about
        ``tolerance`` metres at most. It has no mass.
        """
        robot = self.without_attached(name) if name in self.attached else self
        description = attach(robot.description, name, link, shapes)
        cover = cover_link(description.links[name], tolerance)
        robot = dataclasses.replace(
            robot,
            description=description,
            covers=robot.covers | {name: cover},
            attached=(*robot.attached, name),
        )
        return robot.with_allowed_pairs([(name, other) for other in (link, *touch_links)])

    def without_attached(self, name: str) -> "Robot":
        """Return this robot without an attached object."""
        if name not in self.attached:
            raise RobotError(f"no object {name!r} is attached{suggest(name, self.attached)}")
        if name == self.tip_link:
            raise RobotError(f"{name!r} is the tool; choose another tip first")
        return dataclasses.replace(
            self,
            description=detach(self.description, name),
            covers={link: cover for link, cover in self.covers.items() if link != name},
            skipped_pairs=frozenset(pair for pair in self.skipped_pairs if name not in pair),
            attached=tuple(other for other in self.attached if other != name),
        )

    def with_allowed_pairs(
        self, allowed: Iterable[LinkPair] = (), forbidden: Iterable[LinkPair] = ()
    ) -> "Robot":
        """Return this robot with the ``allowed`` pairs free to touch, and ``forbidden`` checked."""
        more, fewer = ({link_pair(*pair) for pair in pairs} for pairs in (allowed, forbidden))
        for pair in more | fewer:
            for link in pair:
                self.description.require_link(link)
        return dataclasses.replace(self, skipped_pairs=(self.skipped_pairs | more) - fewer)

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
        spheres = {link: cover.spheres for link, cover in self.covers.items()}
        return build_clusters(self.skeleton, spheres, self.pair_slack)

    @cached_property
    def chain(self) -> Chain:
        """Internal: the tables that kernels read."""
        skeleton, clusters = self.skeleton, self.clusters
        unchecked = self.skipped_pairs | {p for p, s in self.pair_slack.items() if s == math.inf}
        return Chain(
            joints=skeleton.joints,
            tree=skeleton.tree,
            spheres=clusters.spheres,
            clusters=clusters.bounds,
            cluster_span=clusters.span,
            pairs=meeting_pairs(skeleton, clusters, unchecked, self.lower, self.upper),
            exposed=(clusters.span[:, 0] > 0) & [other is None for other in clusters.partners],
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
