"""Expect a mover that is heading into a wall to come back off it."""

import math

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import kernel
from pipc_ros.world.field import POSITION, Field, obstacle_distance

_STRIDE = 0.1  # s
_BOUNCES = 2  # enough for a corner


def with_rebounds(field: Field, names: list[str], duration: float) -> tuple[Field, list[str]]:
    """Add the mirror image of each mover that meets a still obstacle within ``duration``.

    The image is behind the surface until they meet, and comes out as the mover would go in. The
    mover itself stays, in case it does not turn back.
    """
    if field.still in (0, len(field.table)):
        return field, names
    rows, courses = _mirror(field, duration)
    if len(rows) == 0:
        return field, names
    order = np.concatenate([np.arange(len(field.table)), rows])
    table, bounds, motion = field.table[order], field.bounds[order], field.motion[order]
    images = slice(len(field.table), None)
    table[images, POSITION : POSITION + 3] += courses[:, :3] - bounds[images, :3]
    bounds[images, :3], motion[images, :3] = courses[:, :3], courses[:, 3:]
    return Field(table, field.cells, bounds, motion, field.still), [names[row] for row in order]


@kernel
def _mirror(field: Field, duration: float) -> tuple[Indices, Array]:
    """Return the row that each image is of, and its present centre and its velocity (K, 6)."""
    room = _BOUNCES * (len(field.table) - field.still)
    rows, courses = np.empty(room, dtype=np.int64), np.empty((room, 6))
    count = 0
    for i in range(field.still, len(field.table)):
        x, y, z = field.bounds[i, 0], field.bounds[i, 1], field.bounds[i, 2]
        vx, vy, vz = field.motion[i, 0], field.motion[i, 1], field.motion[i, 2]
        bounces = 0
        for step in range(math.ceil(duration / _STRIDE)):
            t = step * _STRIDE
            for wall in range(field.still):
                gap, nx, ny, nz = obstacle_distance(
                    field.table, field.cells, wall, x + vx * t, y + vy * t, z + vz * t
                )
                gap -= abs(nx) * field.bounds[i, 3] + abs(ny) * field.bounds[i, 4]
                gap -= abs(nz) * field.bounds[i, 5]
                length = math.sqrt(nx * nx + ny * ny + nz * nz) + 1e-12
                nx, ny, nz = nx / length, ny / length, nz / length
                closing = -(vx * nx + vy * ny + vz * nz)
                if closing > 1e-3 and gap < closing * _STRIDE and bounces < _BOUNCES:
                    depth = 2.0 * (closing * t + max(gap, 0.0))
                    x, y, z = x - depth * nx, y - depth * ny, z - depth * nz
                    turn = 2.0 * closing
                    vx, vy, vz = vx + turn * nx, vy + turn * ny, vz + turn * nz
                    rows[count] = i
                    courses[count, 0], courses[count, 1], courses[count, 2] = x, y, z
                    courses[count, 3], courses[count, 4], courses[count, 5] = vx, vy, vz
                    count, bounces = count + 1, bounces + 1
    return rows[:count], courses[:count]
