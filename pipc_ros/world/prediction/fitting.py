"""Put a primitive round a piece of surface, allowing for the part of it that is not seen."""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.world.field import FAR
from pipc_ros.world.pose import yaw_quaternion
from pipc_ros.world.shapes import Box, Cylinder, Obstacle, Sphere

_MAX_GUESS = 1.5  # m; the most that is assumed of an object's hidden depth
_FEWEST_FOR_A_SHAPE = 5  # points
_SQUARE = 0.35  # how well normals agree with a box's sides: 1 on a box, and 0 on a circle


class Fit(NamedTuple):
    """The primitive of a piece, and the part of it that was really seen."""

    solid: Obstacle
    yaw: float
    seen: Array  # (2, 3) the low and high corner, in a frame turned by the yaw
    radius: float  # within which the seen part lies of the solid's centre
    width: float | None  # the least extent that was seen from both sides, if there is one


def fit_solid(piece: Array, axes: int, padding: float, usual_width: float, name: str) -> Fit:
    """Fit points and normals (K, 6) in 2 or 3 ``axes``. In 2 the solid has no end along z.

    A side that was not seen is pushed out until the object is as deep as it is wide, or, if its
    width was not seen either, as deep as the ``usual_width`` of the others.
    """
    seen, faces = np.empty((2, 3)), np.zeros((2, 3))
    yaw, squareness, x, y, z, radius = _measure(piece, axes, padding, seen, faces)
    (low, high), (faces_low, faces_high) = seen.tolist(), faces.tolist()
    closed = [high[a] - low[a] for a in range(axes) if min(faces_low[a], faces_high[a]) > 0.0]
    width = min(closed, default=None)
    depth = min(usual_width if width is None else width, _MAX_GUESS)
    for a in range(axes):
        if faces_low[a] > 0.0 and not faces_high[a]:
            high[a] = max(high[a], low[a] + depth)
        elif faces_high[a] > 0.0 and not faces_low[a]:
            low[a] = min(low[a], high[a] - depth)
    size = [b - a for a, b in zip(low, high, strict=True)]

    # A circle round an edge or a corner would bulge into free space.
    angular = len(piece) >= _FEWEST_FOR_A_SHAPE and squareness > _SQUARE
    if axes == 2 and math.pi * radius**2 < size[0] * size[1] and not angular:
        return Fit(Cylinder(radius, FAR, (x, y, 0.0), id=name), yaw, seen, radius, width)
    if axes == 3 and 4.19 * radius**3 < 1.3 * math.prod(size):
        return Fit(Sphere(radius, (x, y, z), id=name), yaw, seen, radius, width)
    u, v, w = ((a + b) / 2 for a, b in zip(low, high, strict=True))
    centre = u * math.cos(yaw) - v * math.sin(yaw), u * math.sin(yaw) + v * math.cos(yaw), w
    box = Box(size if axes == 3 else (*size[:2], FAR), centre, yaw_quaternion(yaw), name)
    return Fit(box, yaw, seen, math.inf, width)


@kernel
def _measure(
    piece: Array, axes: int, padding: float, seen: Array, faces: Array
) -> tuple[float, float, float, float, float, float]:
    """Fill ``seen``, and count the points that face each of its sides.

    Returns its yaw, how square it is, and the centre and radius of a ball round the points.
    """
    # The four sides of a box agree on four times the angle of their normals.
    quadrupled, mean, normal = 0j, np.zeros(3), np.zeros(3)
    for i in range(len(piece)):
        doubled = complex(piece[i, 3], piece[i, 4]) * complex(piece[i, 3], piece[i, 4])
        quadrupled += doubled * doubled
        for a in range(3):
            mean[a] += piece[i, a] / len(piece)
            normal[a] += piece[i, 3 + a] / len(piece)
    yaw = math.atan2(quadrupled.imag, quadrupled.real) / 4.0
    cos, sin = math.cos(yaw), math.sin(yaw)

    for a in range(3):
        seen[0, a], seen[1, a] = math.inf, -math.inf
    covariation = variation = 0.0
    for i in range(len(piece)):
        x, y, nx, ny = piece[i, 0], piece[i, 1], piece[i, 3], piece[i, 4]
        point = cos * x + sin * y, cos * y - sin * x, piece[i, 2]
        facing = cos * nx + sin * ny, cos * ny - sin * nx, piece[i, 5]
        for a in range(3):
            margin = padding if a < axes else 0.0
            seen[0, a] = min(seen[0, a], point[a] - margin)
            seen[1, a] = max(seen[1, a], point[a] + margin)
            faces[0, a] += facing[a] < -0.6
            faces[1, a] += facing[a] > 0.6
            covariation += (piece[i, a] - mean[a]) * (piece[i, 3 + a] - normal[a])
            variation += (piece[i, 3 + a] - normal[a]) ** 2

    # On a ball, point = centre + radius × normal.
    fitted = max(covariation, 0.0) / max(variation, 1e-9)
    x, y, z = (
        mean[0] - fitted * normal[0],
        mean[1] - fitted * normal[1],
        mean[2] - fitted * normal[2],
    )
    squared = 0.0
    for i in range(len(piece)):
        squared = max(
            squared, (piece[i, 0] - x) ** 2 + (piece[i, 1] - y) ** 2 + (piece[i, 2] - z) ** 2
        )
    return yaw, abs(quadrupled) / len(piece), x, y, z, math.sqrt(squared) + padding
