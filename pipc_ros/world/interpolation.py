"""Read a distance and its gradient between the samples of a 2D or 3D grid."""

import math

from pipc_ros._arrays import Array32
from pipc_ros._kernel import inline_kernel, kernel
from pipc_ros.world.solids import Reading


@kernel
def occupancy_distance(
    cells: Array32, start: int, columns: int, rows: int, x: float, y: float
) -> tuple[float, float, float]:
    """Return the signed distance to the edges between free and occupied cells, and its gradient.

    Lengths are in cells. ``cells[start:]`` holds (rows + 2, columns + 2) values: the map and a ring
    of off-map cells. Each is ±(1 + D), negative if the cell is occupied, where D is the squared
    distance from its lower left corner to the nearest edge.

    Along a side of a cell, the squared distance to a straight wall beside it is constant, and
    that to anything else is a parabola t² + bt + c. Blending those four curves gives the exact
    distance wherever one cell is nearest, and a little less near the ridge between two.
    """
    # Written so that NaN lands on the map too: nothing checks the indices below.
    on_x = min(x, float(columns)) if x > 0.0 else 0.0
    on_y = min(y, float(rows)) if y > 0.0 else 0.0
    column, row = min(int(on_x), columns - 1), min(int(on_y), rows - 1)
    u, v = on_x - column, on_y - row
    width = columns + 2
    at = start + (row + 1) * width + column + 1
    d00, d10 = abs(cells[at]) - 1.0, abs(cells[at + 1]) - 1.0
    d01, d11 = abs(cells[at + width]) - 1.0, abs(cells[at + width + 1]) - 1.0

    bottom, top = min(abs(d10 - d00), 1.0), min(abs(d11 - d01), 1.0)
    left, right = min(abs(d01 - d00), 1.0), min(abs(d11 - d10), 1.0)
    bend_x, bend_y = bottom + v * (top - bottom), left + u * (right - left)
    sag_x, sag_y = u * (1.0 - u), v * (1.0 - v)
    twist = d11 - d10 - d01 + d00
    squared = d00 + u * (d10 - d00) + v * (d01 - d00 + u * twist) - bend_x * sag_x - bend_y * sag_y
    # (dx, dy) is half the gradient of `squared`: the way from the nearest edge to the point.
    dx = 0.5 * (d10 - d00 + v * twist - bend_x * (1.0 - 2.0 * u) - (right - left) * sag_y)
    dy = 0.5 * (d01 - d00 + u * twist - bend_y * (1.0 - 2.0 * v) - (top - bottom) * sag_x)

    # Corners say nothing of a wall or a gap one cell wide, so close to an edge look at the cells.
    occupied = cells[at] < 0.0
    normal_x = normal_y = 0.0
    if squared < 1.0:
        squared, dx, dy = 1.0, 0.0, 0.0
        for j in range(-1, 2):
            for i in range(-1, 2):
                if (cells[at + j * width + i] < 0.0) != occupied:
                    ex, ey = abs(i) * (u - max(i, 0)), abs(j) * (v - max(j, 0))
                    rank = ex * ex + ey * ey
                    if rank < squared or (rank == squared and i * j == 0):
                        squared, dx, dy = rank, ex, ey
                        normal_x, normal_y = -float(i), -float(j)

    # No edge lies off the map, so by Pythagoras this never overstates the distance out there.
    if x != on_x or y != on_y:
        occupied = cells[start] < 0.0
        if occupied != (cells[at] < 0.0):
            squared, dx, dy = 0.0, 0.0, 0.0
        squared += (x - on_x) ** 2 + (y - on_y) ** 2
        dx, dy = (dx if x == on_x else x - on_x), (dy if y == on_y else y - on_y)

    sign = -1.0 if occupied else 1.0
    if squared == 0.0:
        scale = sign / max(math.sqrt(normal_x * normal_x + normal_y * normal_y), 1.0)
        return 0.0, scale * normal_x, scale * normal_y
    distance = sign * math.sqrt(squared)
    return distance, dx / distance, dy / distance


@kernel
def sampled_distance(
    cells: Array32,
    start: int,
    shape: tuple[int, int, int],
    spacing: tuple[float, float, float],
    x: float,
    y: float,
    z: float,
) -> Reading:
    """Interpolate trilinearly in the samples ``cells[start:]``, of which the first is at 0.

    A point at distance s from the grid, whose nearest point on the grid reads d, gets √(d² + s²),
    or d + s if d < 0. That is continuous, and no more than the distance to what the grid contains.
    """
    i, u, off_x = _locate(x, shape[0], spacing[0])
    j, v, off_y = _locate(y, shape[1], spacing[1])
    k, w, off_z = _locate(z, shape[2], spacing[2])
    at = start + (i * shape[1] + j) * shape[2] + k
    step_x = shape[1] * shape[2] if shape[0] > 1 else 0
    step_y = shape[2] if shape[1] > 1 else 0
    step_z = 1 if shape[2] > 1 else 0
    near, near_y, near_z = _bilinear(cells, at, step_y, step_z, v, w)
    far, far_y, far_z = _bilinear(cells, at + step_x, step_y, step_z, v, w)
    distance = near + u * (far - near)
    gx = (far - near) / spacing[0]
    gy = (near_y + u * (far_y - near_y)) / spacing[1]
    gz = (near_z + u * (far_z - near_z)) / spacing[2]

    off_squared = off_x * off_x + off_y * off_y + off_z * off_z
    if off_squared == 0.0:
        return distance, gx, gy, gz
    reach = math.sqrt(off_squared + max(distance, 0.0) ** 2)
    along = distance / reach if distance > 0.0 else 1.0
    return (
        reach + min(distance, 0.0),
        along * gx if off_x == 0.0 else off_x / reach,
        along * gy if off_y == 0.0 else off_y / reach,
        along * gz if off_z == 0.0 else off_z / reach,
    )


@inline_kernel
def _locate(x: float, count: int, spacing: float) -> tuple[int, float, float]:
    """Return the sample below x, the fraction of the way to the next, and the overshoot in m."""
    if count == 1:  # A single layer stands for the whole axis.
        return 0, 0.0, 0.0
    inside = min(x, (count - 1) * spacing) if x > 0.0 else 0.0
    index = min(int(inside / spacing), count - 2)
    return index, inside / spacing - index, x - inside


@inline_kernel
def _bilinear(
    cells: Array32, at: int, step_v: int, step_w: int, v: float, w: float
) -> tuple[float, float, float]:
    """Return the value on one face of a voxel, and its derivatives by v and w."""
    base = 1.0 * cells[at]
    by_v, by_w = cells[at + step_v] - base, cells[at + step_w] - base
    twist = cells[at + step_v + step_w] - base - by_v - by_w
    return base + v * by_v + w * (by_w + v * twist), by_v + w * twist, by_w + v * twist
