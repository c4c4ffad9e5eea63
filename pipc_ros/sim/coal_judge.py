"""Judge with Coal, the collision library that comes with Pinocchio, on the meshes as they are."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.robot import Robot
from pipc_ros.sim.judge import PairJudge
from pipc_ros.sim.linkage import Linkage
from pipc_ros.sim.solids import Solid, robot_solids

try:
    import coal
except ImportError:  # Its name up to Pinocchio 3.2.
    import hppfcl as coal

_Transform = getattr(coal, "Transform3s", None) or coal.Transform3f


class CoalJudge(PairJudge):
    """Distances between primitives and triangle meshes."""

    def __init__(self, robot: Robot, still: Sequence[Solid], moving: Sequence[Solid]) -> None:
        super().__init__(robot, Linkage(robot), still, moving)
        self._geometry = [*_robot_geometry(robot), *map(_geometry, (*still, *moving))]
        self._transforms = [_Transform(s.pose[:3, :3], s.pose[:3, 3]) for s in self._solids]
        self._placed: set[int] = set()
        self._request = coal.DistanceRequest()

    def _place(self, q: Array, centres: Array) -> None:
        self._linkage.place(q)
        self._placed.clear()

    def _distance(self, a: int, b: int, enough: float) -> float:
        (exact_a, hull_a), (exact_b, hull_b) = self._geometry[a], self._geometry[b]
        at_a, at_b = self._transform(a), self._transform(b)
        # Convex hulls are fifty times quicker than triangles, and are never further apart.
        distance = coal.distance(hull_a, at_a, hull_b, at_b, self._request, coal.DistanceResult())
        if distance <= enough and (exact_a is not hull_a or exact_b is not hull_b):
            result = coal.DistanceResult()
            distance = coal.distance(exact_a, at_a, exact_b, at_b, self._request, result)
        return float(distance)

    def _transform(self, i: int) -> Any:
        transform = self._transforms[i]
        if i >= self._first_moving:
            transform.setTranslation(self._centres[i - self._first_moving])
        elif i < len(self._bodies) and i not in self._placed:
            transform.setRotation(self._poses[i, :, :3].copy())
            transform.setTranslation(self._poses[i, :, 3].copy())
            self._placed.add(i)
        return transform


@functools.lru_cache(maxsize=4)
def _robot_geometry(robot: Robot) -> tuple[tuple[Any, Any], ...]:
    return tuple(map(_geometry, robot_solids(robot)))


def _geometry(solid: Solid) -> tuple[Any, Any]:
    """Return a solid, and a convex shape round it: for a primitive, the same object."""
    x, y, z = solid.half.tolist()
    if solid.mesh is None:
        if solid.kind == "box":
            shape = coal.Box(2 * x, 2 * y, 2 * z)
        else:
            shape = coal.Sphere(x) if solid.kind == "sphere" else coal.Cylinder(x, 2 * z)
        return shape, shape
    vertices, faces = solid.mesh
    tree = coal.BVHModelOBBRSS()
    tree.beginModel(len(faces), len(vertices))
    tree.addVertices(np.ascontiguousarray(vertices))
    tree.addTriangles(faces)
    tree.endModel()
    if solid.hull is None or not coal.WITH_QHULL:
        return tree, coal.Box(2 * x, 2 * y, 2 * z)
    tree.buildConvexHull(False, "Qt")
    return tree, tree.convex
