"""What a robot's files say, as plain records. Poses are 4 × 4 matrices; units are SI."""

import functools
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._files import suggest
from pipc_ros.errors import RobotError

LinkPair = tuple[str, str]


def link_pair(first: str, second: str) -> LinkPair:
    """Return two link names in the order in which sets of pairs hold them."""
    return (first, second) if first <= second else (second, first)


@dataclass(frozen=True, eq=False)
class Shape:
    """One piece of a link's collision geometry.

    Attributes:
        kind: "box", "cylinder", "sphere" or "mesh".
        size: a box's full edges; a cylinder's radius and length (along z); a sphere's radius;
            a mesh's scale along each axis.
        pose: link_from_shape.
        path: the file of a mesh.
        mesh: vertices (V, 3) and triangles (T, 3) of a mesh that has no file.
    """

    kind: str
    size: tuple[float, ...] = (1.0, 1.0, 1.0)
    pose: Array = field(default_factory=lambda: np.eye(4))
    path: Path | None = None
    mesh: tuple[Array, Indices] | None = None


@dataclass(frozen=True, eq=False)
class Inertial:
    """Mass, centre of mass (3,) and inertia (3, 3) about it, along the link's axes."""

    mass: float
    centre: Array
    inertia: Array


@dataclass(frozen=True, eq=False)
class Link:
    """A rigid part."""

    name: str
    shapes: tuple[Shape, ...] = ()
    inertial: Inertial | None = None


@dataclass(frozen=True)
class Mimic:
    """position = multiplier × the leader's position + offset. A leader mimics nothing."""

    leader: str
    multiplier: float
    offset: float


@dataclass(frozen=True, eq=False)
class Joint:
    """How a link hangs from its parent. A limit that no file gives is None."""

    name: str
    kind: str
    parent: str
    child: str
    origin: Array = field(default_factory=lambda: np.eye(4))
    axis: Array = field(default_factory=lambda: np.array([1.0, 0.0, 0.0]))
    lower: float = -np.inf
    upper: float = np.inf
    velocity: float | None = None
    acceleration: float | None = None
    effort: float | None = None
    damping: float = 0.0
    armature: float = 0.0
    mimic: Mimic | None = None

    @property
    def moves(self) -> bool:
        """Whether the joint has one coordinate. Floating and planar joints count as fixed."""
        return self.kind in ("revolute", "continuous", "prismatic")

    @property
    def is_driven(self) -> bool:
        """Whether the joint moves, and does not mimic another."""
        return self.moves and self.mimic is None

    @property
    def driver(self) -> str:
        """The joint whose position decides this one's."""
        return self.mimic.leader if self.mimic else self.name

    @property
    def velocity_limit(self) -> float:
        """The limit given, or else a cautious one: 1 rad/s or 0.25 m/s."""
        return self.velocity or (0.25 if self.kind == "prismatic" else 1.0)

    @property
    def acceleration_limit(self) -> float:
        """The limit given, or else the one that reaches full speed in half a second."""
        return self.acceleration or 2.0 * self.velocity_limit


@dataclass(frozen=True, eq=False)
class Description:
    """A tree of links. In ``links`` and ``joints``, parents come before their children."""

    name: str
    source: str
    text: str
    links: dict[str, Link]
    joints: dict[str, Joint]

    @property
    def root(self) -> str:
        """The link that has no parent."""
        return next(iter(self.links))

    @functools.cached_property
    def joint_above(self) -> dict[str, Joint]:
        """The joint that carries each link but the root."""
        return {joint.child: joint for joint in self.joints.values()}

    def path_to(self, link: str) -> list[Joint]:
        """Return the joints from the root down to ``link``."""
        path = []
        while link in self.joint_above:
            path.append(self.joint_above[link])
            link = path[-1].parent
        return path[::-1]

    def depth(self, link: str) -> int:
        """Return the number of moving joints between the root and ``link``."""
        return sum(joint.moves for joint in self.path_to(link))

    def require_link(self, name: str) -> None:
        """Raise RobotError unless there is such a link."""
        if name not in self.links:
            raise RobotError(f"{self.source}: there is no link {name!r}{suggest(name, self.links)}")
