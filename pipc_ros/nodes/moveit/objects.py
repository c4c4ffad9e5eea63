"""The book-keeping of a planning scene: named objects, in the world or on the robot."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError
from pipc_ros.nodes.messages.fields import placement
from pipc_ros.robot import Robot, Shape
from pipc_ros.world import Box, Cone, Cylinder, Mesh, Obstacle, Sphere


class Part(NamedTuple):
    """A shape at the origin, and object_from_shape (4, 4)."""

    shape: Obstacle
    pose: Array


@dataclass(frozen=True, eq=False)
class Thing:
    """An object. Its ``pose`` (4, 4) is in the frame of ``link`` if attached, else the root's."""

    pose: Array
    parts: tuple[Part, ...]
    link: str = ""
    touch_links: frozenset[str] = frozenset()

    def joined(self, other: "Thing") -> "Thing":
        """Return this object with the parts of another, where that one has them."""
        relative = np.linalg.inv(self.pose) @ other.pose
        parts = (*self.parts, *(Part(shape, relative @ pose) for shape, pose in other.parts))
        return replace(self, parts=parts, touch_links=self.touch_links | other.touch_links)

    def obstacles(self) -> list[Obstacle]:
        """Return the parts, each in its place."""
        return [shape.moved(**placement(self.pose @ pose)) for shape, pose in self.parts]


@dataclass(frozen=True)
class Permissions:
    """An allowed-collision matrix: an entry for a pair, or else the defaults of its two names."""

    pairs: Mapping[frozenset[str], bool] = field(default_factory=dict)
    defaults: Mapping[str, bool] = field(default_factory=dict)

    def allows(self, a: str, b: str) -> bool | None:
        """Return whether the two may touch, or None if the matrix does not say."""
        defaults = [self.defaults[name] for name in (a, b) if name in self.defaults]
        return self.pairs.get(frozenset((a, b)), all(defaults) if defaults else None)


class Objects:
    """What a planning scene holds. An operation that raises SceneError has changed nothing."""

    def __init__(self, robot: Robot) -> None:
        self.things: dict[str, Thing] = {}
        self.permissions = Permissions()
        self._bare = self._carrying = self._robot = robot
        self._moving = [link for link in robot.collision_shapes if robot.skeleton.body_of[link]]
        self._carried: dict[str, Thing] = {}
        self._applied = self.permissions
        self._stale = False  # whether _robot lags behind _carrying

    def add(self, name: str, thing: Thing, append: bool = False) -> None:
        """Put an object in the world or, if it has a link, on the robot."""
        if not thing.parts:
            raise SceneError(f"the object {name!r} has no shapes")
        old = self.things.get(name)
        if old and old.link and not thing.link:
            raise SceneError(f"the object {name!r} is attached to {old.link}; detach it first")
        if append and old and old.link == thing.link:
            thing = old.joined(thing)
        if thing.link:
            self._carry(name, thing)
        self.things[name] = thing

    def move(self, name: str, pose: Array, part_poses: Sequence[Array] = ()) -> None:
        """Give an object of the world another pose, and its parts too if theirs are given."""
        parts = self._in_world(name).parts
        if part_poses and len(part_poses) != len(parts):
            raise SceneError(f"{len(part_poses)} poses for the {len(parts)} shapes of {name!r}")
        moved = tuple(Part(p.shape, pose) for p, pose in zip(parts, part_poses, strict=False))
        self.things[name] = Thing(pose, moved or parts)

    def remove(self, name: str) -> None:
        """Take an object out of the world, or all of them for no name."""
        self.things = {n: t for n, t in self.things.items() if t.link or name not in ("", n)}

    def pick_up(self, name: str, link: str, root_from_link: Array, touch: Iterable[str]) -> None:
        """Attach an object of the world, where it is."""
        if name in self.things and self.things[name].link == link:
            return  # move_group repeats on the monitored scene what it is told
        thing = self._in_world(name)
        pose = np.linalg.inv(root_from_link) @ thing.pose
        self.add(name, Thing(pose, thing.parts, link, frozenset(touch)))

    def attached(self, name: str = "", link: str = "") -> list[str]:
        """Return the attached objects with that name and on that link, where those are given."""
        return [
            n for n, t in self.things.items() if t.link and name in ("", n) and link in ("", t.link)
        ]

    def put_down(self, name: str, root_from_link: Array) -> None:
        """Leave an attached object in the world, where it is."""
        thing = self.things[name]
        self.things[name] = Thing(root_from_link @ thing.pose, thing.parts)

    def robot(self) -> Robot:
        """Return the robot with what it carries and may touch: the same one until that changes."""
        for name in self._carried.keys() - set(self.attached()):
            del self._carried[name]
            self._carrying, self._stale = self._carrying.without_attached(name), True
        if self._stale or self._applied != self.permissions:
            robot, self._applied, self._stale = self._carrying, self.permissions, False
            says = {pair: self.permissions.allows(*pair) for pair in combinations(robot.covers, 2)}
            allowed = [pair for pair, may in says.items() if may]
            # An attached object keeps its touch links, whatever the matrix says.
            forbidden = [
                pair
                for pair, may in says.items()
                if may is False and not self._carried.keys() & set(pair)
            ]
            self._robot = robot.with_allowed_pairs(allowed, forbidden)
        return self._robot

    def may_touch(self, name: str) -> tuple[list[str], list[str]]:
        """Return the moving links that may touch an object of the world, and the others."""
        moving = [*self._moving, *self._carried]
        allowed = [link for link in moving if self.permissions.allows(name, link)]
        return allowed, [link for link in moving if link not in allowed]

    def _in_world(self, name: str) -> Thing:
        if name not in self.things or self.things[name].link:
            raise SceneError(f"there is no object {name!r} in the world")
        return self.things[name]

    def _carry(self, name: str, thing: Thing) -> None:
        shapes = [_link_shape(name, part, thing.pose) for part in thing.parts]
        old = self._carried.get(name)
        # Each whole scene names the object again, and fitting spheres to it takes a while.
        held_so = old and (old.link, old.touch_links) == (thing.link, thing.touch_links)
        if held_so and _same(self._carrying.collision_shapes[name], shapes):
            return
        touch = thing.touch_links & self._bare.description.links.keys()
        self._carrying = self._carrying.with_attached(name, thing.link, shapes, sorted(touch))
        self._carried[name], self._stale = thing, True


def _link_shape(name: str, part: Part, link_from_object: Array) -> Shape:
    shape, pose = part.shape, link_from_object @ part.pose
    if isinstance(shape, Box):
        return Shape("box", tuple(shape.size), pose)
    if isinstance(shape, Sphere):
        return Shape("sphere", (shape.radius,), pose)
    if isinstance(shape, Cylinder | Cone):
        return Shape("cylinder", (shape.radius, shape.length), pose)
    if isinstance(shape, Mesh):
        return Shape("mesh", pose=pose, mesh=(shape.vertices, shape.triangles))
    raise SceneError(f"the object {name!r} cannot be attached: it has a {type(shape).__name__}")


def _same(these: Sequence[Shape], those: Sequence[Shape]) -> bool:
    return len(these) == len(those) and all(
        (a.kind, a.size) == (b.kind, b.size)
        and np.allclose(a.pose, b.pose, atol=1e-6)
        and all(map(np.array_equal, a.mesh or (), b.mesh or ()))
        for a, b in zip(these, those, strict=True)
    )
