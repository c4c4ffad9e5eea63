"""The robot's collision geometry and the obstacles in one form, for judges, physics and drawing."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros.errors import SceneError
from pipc_ros.robot import Robot
from pipc_ros.robot.description import link_pair
from pipc_ros.robot.surface import triangles
from pipc_ros.world import Box, Cone, Cylinder, Mesh, Obstacle, OccupancyGrid, Plane, Sphere
from pipc_ros.world.pose import rotation_matrix

_ENDLESS = 20.0  # m, half the extent given to what has no end
_CONE_SIDES = 64
_WALL_HEIGHT = 1.0  # m


@dataclass(frozen=True, eq=False)
class Solid:
    """One primitive or mesh.

    Attributes:
        name: the link, or the obstacle's label.
        kind: "box", "cylinder" (along z), "sphere" or "mesh".
        half: (3,) half extents of a box round it, centred on its own origin.
        pose: (4, 4) in the link's frame, or for an obstacle in the root frame.
        mesh: vertices (V, 3) and triangles (T, 3).
    """

    name: str
    kind: str
    half: Array
    pose: Array
    mesh: tuple[Array, Indices] | None = None

    @property
    def radius(self) -> float:
        """The radius of a ball about its origin that holds it."""
        return float(self.half[0] if self.kind == "sphere" else np.linalg.norm(self.half))

    @functools.cached_property
    def hull(self) -> Array | None:
        """The corners (V, 3) of a mesh's convex hull; ``None`` for a flat mesh or a primitive."""
        try:
            return self.mesh[0][ConvexHull(self.mesh[0]).vertices] if self.mesh else None
        except QhullError:
            return None


@functools.lru_cache(maxsize=4)
def robot_solids(robot: Robot) -> tuple[Solid, ...]:
    """Return the collision geometry of the URDF, which is not the planner's spheres."""
    solids = []
    for link, shapes in robot.collision_shapes.items():
        for shape in shapes:
            if shape.kind == "mesh":
                solids.append(_mesh(link, triangles(shape), np.eye(4)))
            else:
                solids.append(Solid(link, shape.kind, _half(shape.kind, *shape.size), shape.pose))
    return tuple(solids)


def may_touch(robot: Robot, first: str, second: str) -> bool:
    """Say whether two links are fixed to each other, or are allowed to touch."""
    body_of = robot.skeleton.body_of
    return body_of[first] == body_of[second] or link_pair(first, second) in robot.skipped_pairs


def obstacle_solids(obstacles: Iterable[Obstacle], height: float = _ENDLESS) -> list[Solid]:
    """Return one solid for each obstacle, but for a map many boxes that reach ±``height``."""
    return [solid for obstacle in obstacles for solid in _solids(obstacle, height)]


def still_solids(robot: Robot, obstacles: Iterable[Obstacle]) -> list[Solid]:
    """Return the solids to simulate. Walls of a map that towered over a base would hide it."""
    return obstacle_solids(obstacles, _WALL_HEIGHT if robot.is_planar else _ENDLESS)


def pose_of(obstacle: Obstacle) -> Array:
    """Return root_from_obstacle (4, 4)."""
    pose = np.eye(4)
    pose[:3, :3], pose[:3, 3] = rotation_matrix(obstacle.orientation), obstacle.position
    return pose


def _solids(obstacle: Obstacle, height: float) -> list[Solid]:
    name, pose = obstacle.label, pose_of(obstacle)
    match obstacle:
        case Box(size=size):
            return [Solid(name, "box", _half("box", *size), pose)]
        case Sphere(radius=radius):
            return [Solid(name, "sphere", _half("sphere", radius), pose)]
        case Cylinder(radius=radius, length=length):
            return [Solid(name, "cylinder", _half("cylinder", radius, length), pose)]
        case Cone(radius=radius, length=length):
            return [_mesh(name, _cone(radius, length), pose)]
        case Mesh(vertices=vertices, triangles=faces):
            return [_mesh(name, vertices[faces], pose)]
        case Plane(coefficients=coefficients):
            return [
                Solid(name, "box", np.array([0.0, _ENDLESS, _ENDLESS]), pose @ _on(coefficients))
            ]
        case OccupancyGrid(resolution=step):
            rectangles = _rectangles(solid_cells(obstacle)) * step - step
            return [
                Solid(
                    name,
                    "box",
                    np.array([(x1 - x0) / 2, (y1 - y0) / 2, height]),
                    pose @ _shift(np.array([(x0 + x1) / 2, (y0 + y1) / 2, 0.0])),
                )
                for x0, y0, x1, y1 in rectangles.tolist()
            ]
    raise SceneError(f"{name}: a {type(obstacle).__name__} is a reading, not a thing to simulate")


def solid_cells(grid: OccupancyGrid) -> Mask:
    """Return the cells that must not be touched, with a border of one cell for off the map."""
    return np.pad(grid.blocked, 1, constant_values=grid.off_map_is_obstacle)


def _rectangles(cells: Mask) -> Array:
    """Cover the cells with rectangles (K, 4), as x0, y0, x1, y1: equal runs in successive rows."""
    rectangles = []
    began: dict[tuple[int, int], int] = {}
    for y, row in enumerate(np.pad(cells, ((0, 1), (1, 1)))):
        edges = np.flatnonzero(row[1:] != row[:-1]).tolist()
        runs = {run: began.pop(run, y) for run in zip(edges[::2], edges[1::2], strict=True)}
        rectangles += [(x0, y0, x1, y) for (x0, x1), y0 in began.items()]
        began = runs
    return np.array(rectangles, dtype=float).reshape(-1, 4)


def _half(kind: str, *size: float) -> Array:
    if kind == "box":
        return np.array(size) / 2
    return np.array([size[0], size[0], size[0] if kind == "sphere" else size[1] / 2])


def _mesh(name: str, corners: Array, pose: Array) -> Solid:
    """Return the triangles ``corners`` (T, 3, 3) as a solid whose origin is in their middle."""
    vertices, faces = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    mesh = vertices - (low + high) / 2, faces.reshape(-1, 3).astype(np.int64)
    return Solid(name, "mesh", (high - low) / 2, pose @ _shift((low + high) / 2), mesh)


def _cone(radius: float, length: float) -> Array:
    angles = 2 * np.pi * np.arange(_CONE_SIDES) / _CONE_SIDES
    rim = np.column_stack(
        [radius * np.cos(angles), radius * np.sin(angles), np.full_like(angles, -length / 2)]
    )
    after, tip = np.roll(rim, -1, axis=0), np.tile([0.0, 0.0, length / 2], (_CONE_SIDES, 1))
    return np.concatenate([np.stack([rim, after, tip], 1), np.stack([after, rim, -tip], 1)])


def _on(coefficients: Iterable[float]) -> Array:
    """Return a pose on the plane ax + by + cz + d = 0, with its x axis along the normal."""
    *normal, offset = coefficients
    pose = _shift(-offset * np.array(normal) / np.dot(normal, normal))
    axes = np.linalg.svd([normal])[2].T
    pose[:3, :3] = axes * np.linalg.det(axes)
    return pose


def _shift(offset: Array) -> Array:
    pose = np.eye(4)
    pose[:3, 3] = offset
    return pose
