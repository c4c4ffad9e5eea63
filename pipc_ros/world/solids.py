"""Exact signed distances to solids that are centred on the origin, with their axis along z.

Each kernel returns (distance, gx, gy, gz). The gradient is a unit vector even where the distance
has a crease, so that a point at the very centre of an obstacle is still pushed out.
"""

import math

from pipc_ros._kernel import inline_kernel

Reading = tuple[float, float, float, float]


@inline_kernel
def box_distance(hx: float, hy: float, hz: float, x: float, y: float, z: float) -> Reading:
    """Measure to the box |x| ≤ hx, |y| ≤ hy, |z| ≤ hz."""
    ex, ey, ez = abs(x) - hx, abs(y) - hy, abs(z) - hz
    ox, oy, oz = max(ex, 0.0), max(ey, 0.0), max(ez, 0.0)
    distance = math.sqrt(ox * ox + oy * oy + oz * oz)
    if distance > 0.0:
        gx, gy, gz = ox / distance, oy / distance, oz / distance
    elif ex >= ey and ex >= ez:
        distance, gx, gy, gz = ex, 1.0, 0.0, 0.0
    elif ey >= ez:
        distance, gx, gy, gz = ey, 0.0, 1.0, 0.0
    else:
        distance, gx, gy, gz = ez, 0.0, 0.0, 1.0
    return distance, math.copysign(gx, x), math.copysign(gy, y), math.copysign(gz, z)


@inline_kernel
def sphere_distance(radius: float, x: float, y: float, z: float) -> Reading:
    """Measure to a ball."""
    norm = math.sqrt(x * x + y * y + z * z)
    if norm == 0.0:
        return -radius, 1.0, 0.0, 0.0
    return norm - radius, x / norm, y / norm, z / norm


@inline_kernel
def cylinder_distance(radius: float, half_length: float, x: float, y: float, z: float) -> Reading:
    """Measure to a cylinder, which is a rectangle in the plane through its axis and the point."""
    r, ux, uy, _ = sphere_distance(0.0, x, y, 0.0)
    distance, gr, _, gz = box_distance(radius, math.inf, half_length, r, 0.0, z)
    return distance, gr * ux, gr * uy, gz


@inline_kernel
def cone_distance(radius: float, half_length: float, x: float, y: float, z: float) -> Reading:
    """Measure to a cone with its tip at z = +half_length: a triangle in the same plane."""
    r, ux, uy, _ = sphere_distance(0.0, x, y, 0.0)
    length = 2.0 * half_length
    slant = math.sqrt(radius * radius + length * length)
    nr, nz = length / slant, radius / slant
    er, ez = r - radius, z + half_length  # from the rim
    side = er * nr + ez * nz
    if ez <= 0.0 and er <= 0.0:
        return -ez, 0.0, 0.0, -1.0
    if side <= 0.0 and ez > 0.0:
        return (side, nr * ux, nr * uy, nz) if side > -ez else (-ez, 0.0, 0.0, -1.0)
    along = ez * nr - er * nz
    if 0.0 <= along <= slant:
        return side, nr * ux, nr * uy, nz
    if along > slant:
        er, ez = r, z - half_length
    distance, gr, _, gz = sphere_distance(0.0, er, 0.0, ez)
    return distance, gr * ux, gr * uy, gz
