"""Cheap lower bounds on the distances between solids, which spare a judge most of its measuring.

Two convex sets are at least as far apart as their shadows on any line. The line tried runs from
one solid's centre to the nearest point of the box round the other.
"""

import math
from collections.abc import Sequence

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import inline_kernel, lean_kernel
from pipc_ros.sim.solids import Solid

_BOX, _CYLINDER, _SPHERE = 0.0, 1.0, 2.0


def outlines(solids: Sequence[Solid]) -> Array:
    """Return each solid's half extents and kind, (S, 4). A mesh counts as its box."""
    kinds = {"cylinder": _CYLINDER, "sphere": _SPHERE}
    return np.array([[*solid.half, kinds.get(solid.kind, _BOX)] for solid in solids])


@lean_kernel
def raise_bounds(bounds: Array, pairs: Indices, shapes: Array, poses: Array, below: float) -> float:
    """Improve those of ``bounds`` (P,) that are not above ``below``, and return the least.

    ``shapes`` is from :func:`outlines`, and ``poses`` (S, 3, 4) holds root_from_solid.
    """
    least = math.inf
    for p in range(len(bounds)):
        if bounds[p] <= below:
            for side in range(2):
                gap = _gap(shapes, poses, pairs[p, side], pairs[p, 1 - side])
                bounds[p] = max(bounds[p], gap)
        least = min(least, bounds[p])
    return least


@inline_kernel
def _gap(shapes: Array, poses: Array, a: int, b: int) -> float:
    x, y, z = (
        poses[a, 0, 3] - poses[b, 0, 3],
        poses[a, 1, 3] - poses[b, 1, 3],
        poses[a, 2, 3] - poses[b, 2, 3],
    )
    nx, ny, nz = x, y, z
    for axis in range(0 if shapes[b, 3] == _SPHERE else 3):
        inside = min(max(_along(poses, b, axis, x, y, z), -shapes[b, axis]), shapes[b, axis])
        nx -= inside * poses[b, 0, axis]
        ny -= inside * poses[b, 1, axis]
        nz -= inside * poses[b, 2, axis]
    length = math.sqrt(nx * nx + ny * ny + nz * nz)
    if length < 1e-9:
        return -math.inf
    nx, ny, nz = nx / length, ny / length, nz / length
    widths = _reach(shapes, poses, a, nx, ny, nz) + _reach(shapes, poses, b, nx, ny, nz)
    return nx * x + ny * y + nz * z - widths


@inline_kernel
def _reach(shapes: Array, poses: Array, i: int, x: float, y: float, z: float) -> float:
    """Return how far solid ``i`` extends from its centre along a unit vector."""
    if shapes[i, 3] == _SPHERE:
        return shapes[i, 0]
    u, v = abs(_along(poses, i, 0, x, y, z)), abs(_along(poses, i, 1, x, y, z))
    lengthwise = shapes[i, 2] * abs(_along(poses, i, 2, x, y, z))
    if shapes[i, 3] == _CYLINDER:
        return lengthwise + shapes[i, 0] * math.sqrt(u * u + v * v)
    return lengthwise + shapes[i, 0] * u + shapes[i, 1] * v


@inline_kernel
def _along(poses: Array, i: int, axis: int, x: float, y: float, z: float) -> float:
    return poses[i, 0, axis] * x + poses[i, 1, axis] * y + poses[i, 2, axis] * z
