"""The inner loops of the sensors. ``table``, ``cells`` and ``bounds`` are those of a Field."""

import math

from pipc_ros._arrays import Array, Array32, Indices, Mask
from pipc_ros._kernel import kernel
from pipc_ros.world.field import obstacle_distance

_RAY_TOLERANCE = 1e-3  # m
_RAY_STEPS = 1000


@kernel
def find_overlapping(centres: Array, reach: Array, base: Array, found: Indices) -> int:
    """List in ``found`` the centres within their ``reach`` (M, 2) of ``base``; return how many."""
    count = 0
    for i in range(len(centres)):
        x, y = centres[i, 0] - base[0], centres[i, 1] - base[1]
        if abs(x) <= reach[i, 0] and abs(y) <= reach[i, 1]:
            found[count] = i
            count += 1
    return count


@kernel
def cast_rays(table: Array, cells: Array32, origin: Array, farthest: float, ranges: Array) -> None:
    """Fill ``ranges`` from the angle −π on, with infinity for no echo.

    Each ray advances by its distance to the nearest obstacle, and so cannot pass through one.
    """
    for beam in range(len(ranges)):
        angle = math.pi * (2 * beam / len(ranges) - 1)
        dx, dy = math.cos(angle), math.sin(angle)
        ranges[beam] = math.inf
        for i in range(len(table)):
            travelled = 0.0
            for _ in range(_RAY_STEPS):
                x, y = origin[0] + travelled * dx, origin[1] + travelled * dy
                distance = obstacle_distance(table, cells, i, x, y, origin[2])[0]
                travelled += max(distance, 0.0)
                if travelled >= min(farthest, ranges[beam]):
                    break
                if distance < _RAY_TOLERANCE:
                    ranges[beam] = travelled
                    break


@kernel
def mark_cells(
    table: Array,
    cells: Array32,
    bounds: Array,
    x0: float,
    y0: float,
    z: float,
    step: float,
    occupied: Mask,
) -> None:
    """Set the cells, counted from the corner (x0, y0), that an obstacle reaches at height ``z``."""
    rows, columns = occupied.shape
    for i in range(len(table)):
        x, y = (bounds[i, 0] - x0) / step, (bounds[i, 1] - y0) / step
        wide, deep = bounds[i, 3] / step + 1, bounds[i, 4] / step + 1
        for row in range(int(max(y - deep, 0.0)), int(min(y + deep, rows))):
            for column in range(int(max(x - wide, 0.0)), int(min(x + wide, columns))):
                px, py = x0 + (column + 0.5) * step, y0 + (row + 0.5) * step
                # Just under half, or an edge on the lattice would fill the cells on both sides.
                if obstacle_distance(table, cells, i, px, py, z)[0] < 0.499 * step:
                    occupied[row, column] = True
