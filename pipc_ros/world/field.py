"""Every obstacle at one instant, as plain arrays that compiled code reads."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array, Array32, Indices
from pipc_ros._kernel import inline_kernel, kernel
from pipc_ros.errors import SceneError
from pipc_ros.world.interpolation import occupancy_distance, sampled_distance
from pipc_ros.world.solids import (
    Reading,
    box_distance,
    cone_distance,
    cylinder_distance,
    sphere_distance,
)
from pipc_ros.world.triangles import mesh_distance

FAR = 1e6  # m; stands for infinity, so that every distance and bound is finite

# The columns of Field.table. ROTATION is world_from_obstacle by rows; START indexes Field.cells.
KIND, POSITION, ROTATION, SIZE, SPACING, START, COLUMNS = 0, 1, 4, 13, 16, 19, 20

# The kinds of row, and what each keeps in the three SIZE columns.
BOX = 0  # half extents
SPHERE = 1  # radius, three times
CYLINDER = 2  # radius, radius, half length
CONE = 3  # radius, radius, half length
PLANE = 4  # nothing: it is z = 0
OCCUPANCY = 5  # columns, rows
SAMPLES = 6  # samples along x, y, z
MESH = 7  # leaves, triangles, whether it is closed


class Field(NamedTuple):
    """A snapshot of n obstacles. Nothing changes it later, so any thread may read it.

    A time t after the snapshot, a mover has shifted by v t, and each coordinate of its position
    has the variance p² + (s t)² + a t³ / 3, for the row (v, p, s, a) of ``motion``.
    """

    table: Array  # (n, COLUMNS), one row an obstacle
    cells: Array32  # the samples of all grids and the triangles of all meshes, flat
    bounds: Array  # (n, 6) centre and half extents of an axis-aligned box round each
    motion: Array  # (n, 6) velocity, position std, velocity std, acceleration density in m²/s³
    still: int  # rows before this one stand still, and their motion is zero

    def distance(self, points: ArrayLike, ahead: float = 0.0) -> tuple[Array, Array]:
        """Return the signed distances (K,) from points (K, 3) to the nearest obstacle, and their
        gradients (K, 3), ``ahead`` seconds after the snapshot. With no obstacle they are FAR and 0.
        """
        return self.nearest(points, ahead)[:2]

    def nearest(self, points: ArrayLike, ahead: float = 0.0) -> tuple[Array, Array, Indices]:
        """Like :meth:`distance`, and also return the row of each nearest obstacle, or -1."""
        queries = np.array(points, dtype=np.float64, order="C", ndmin=2)
        if queries.ndim != 2 or queries.shape[1] != 3:
            raise SceneError(f"points must have the shape (K, 3), not {np.shape(points)}")
        distances, gradients = np.full(len(queries), FAR), np.zeros(queries.shape)
        rows = np.full(len(queries), -1, np.int64)
        shifts = self.motion[:, :3] * ahead
        _nearest(self.table, self.cells, self.bounds, shifts, queries, distances, gradients, rows)
        return distances, gradients, rows


@inline_kernel
def obstacle_distance(
    table: Array, cells: Array32, i: int, x: float, y: float, z: float
) -> Reading:
    """Return the signed distance from a point to obstacle ``i``, and its gradient (gx, gy, gz)."""
    x, y, z = x - table[i, POSITION], y - table[i, POSITION + 1], z - table[i, POSITION + 2]
    xx, xy, xz = table[i, ROTATION], table[i, ROTATION + 1], table[i, ROTATION + 2]
    yx, yy, yz = table[i, ROTATION + 3], table[i, ROTATION + 4], table[i, ROTATION + 5]
    zx, zy, zz = table[i, ROTATION + 6], table[i, ROTATION + 7], table[i, ROTATION + 8]
    x, y, z = xx * x + yx * y + zx * z, xy * x + yy * y + zy * z, xz * x + yz * y + zz * z
    kind, a, b, c = table[i, KIND], table[i, SIZE], table[i, SIZE + 1], table[i, SIZE + 2]
    if kind == BOX:
        distance, x, y, z = box_distance(a, b, c, x, y, z)
    elif kind == SPHERE:
        distance, x, y, z = sphere_distance(a, x, y, z)
    elif kind == CYLINDER:
        distance, x, y, z = cylinder_distance(a, c, x, y, z)
    else:
        distance, x, y, z = _other_distance(table, cells, i, x, y, z)
    return distance, xx * x + xy * y + xz * z, yx * x + yy * y + yz * z, zx * x + zy * y + zz * z


@kernel
def _other_distance(table: Array, cells: Array32, i: int, x: float, y: float, z: float) -> Reading:
    """Measure, in the obstacle's frame, to the kinds that are too long to inline."""
    kind, a, b, c = table[i, KIND], table[i, SIZE], table[i, SIZE + 1], table[i, SIZE + 2]
    start, step = int(table[i, START]), table[i, SPACING]
    if kind == OCCUPANCY:
        distance, gx, gy = occupancy_distance(cells, start, int(a), int(b), x / step, y / step)
        return distance * step, gx, gy, 0.0
    if kind == SAMPLES:
        spacing = step, table[i, SPACING + 1], table[i, SPACING + 2]
        return sampled_distance(cells, start, (int(a), int(b), int(c)), spacing, x, y, z)
    if kind == MESH:
        return mesh_distance(cells, start, int(a), int(b), c > 0.0, (x, y, z))
    if kind == CONE:
        return cone_distance(a, c, x, y, z)
    return abs(z), 0.0, 0.0, math.copysign(1.0, z)


@kernel
def _nearest(
    table: Array,
    cells: Array32,
    bounds: Array,
    shifts: Array,
    points: Array,
    distances: Array,
    gradients: Array,
    rows: Indices,
) -> None:
    for k in range(len(points)):
        for i in range(len(table)):
            x = points[k, 0] - shifts[i, 0]
            y = points[k, 1] - shifts[i, 1]
            z = points[k, 2] - shifts[i, 2]
            if table[i, KIND] == MESH:  # The only kind that costs more than its bounds do.
                x0, y0, z0 = x - bounds[i, 0], y - bounds[i, 1], z - bounds[i, 2]
                gap = box_distance(bounds[i, 3], bounds[i, 4], bounds[i, 5], x0, y0, z0)[0]
                if gap >= distances[k]:
                    continue
            distance, gx, gy, gz = obstacle_distance(table, cells, i, x, y, z)
            if distance < distances[k]:
                distances[k], rows[k] = distance, i
                gradients[k, 0], gradients[k, 1], gradients[k, 2] = gx, gy, gz
