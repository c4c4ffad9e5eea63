"""Trace the surfaces in a grid or a scan, and cut them into convex pieces.

Where two objects overlap, or one touches a wall, their outlines meet in a concave corner. Cutting
there leaves pieces that each belong to one object, whatever its shape. An outline is a set of
points with ``following[i]``, the next point with free space on the right, or -1.
"""

import math

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import inline_kernel, kernel

UNKNOWN, EMPTY, OCCUPIED = 0, 1, 2  # the codes of a grid's cells

_REACH = 2  # points on either side that show a corner, or give a normal


@kernel
def trace_grid(codes: np.ndarray) -> tuple[Array, Indices]:
    """Return the middles (K, 2) of the sides between occupied and empty cells, and their order.

    ``codes`` is (rows, columns), with a border of unknown cells. Coordinates are in cells.
    """
    rows, columns = codes.shape
    flat = codes.ravel()
    outward = (1, columns, -1, -columns)  # +x, +y, -x, -y: each is a left turn from the last
    number = np.empty(4 * flat.size, np.int64)
    sides, count = np.empty(4 * flat.size, np.int64), 0
    for cell in range(columns, (rows - 1) * columns):
        if flat[cell] == OCCUPIED:
            for side in range(4):
                if flat[cell + outward[side]] == EMPTY:
                    number[4 * cell + side], sides[count] = count, 4 * cell + side
                    count += 1

    points, following = np.empty((count, 2)), np.empty(count, np.int64)
    for k in range(count):
        cell, side = sides[k] >> 2, sides[k] & 3
        points[k, 0] = cell % columns + (1.0, 0.5, 0.0, 0.5)[side]
        points[k, 1] = cell // columns + (0.5, 1.0, 0.5, 0.0)[side]
        ahead = cell + outward[(side + 1) & 3]
        if flat[ahead + outward[side]] == OCCUPIED:
            cell, side = ahead + outward[side], (side + 3) & 3
        elif flat[ahead] == OCCUPIED:
            cell = ahead
        else:
            side = (side + 1) & 3
        following[k] = number[4 * cell + side] if flat[cell + outward[side]] == EMPTY else -1
    return points, following


@kernel
def trace_scan(
    hits: Array, x: float, y: float, spacing: float, increment: float, owners: Indices
) -> tuple[Array, Indices]:
    """Average clockwise ``hits`` from (x, y) into points ``spacing`` apart, and link neighbours.

    ``owners`` is filled with the point that each hit went into.
    """
    points, count, start = np.empty((len(hits), 2)), 0, 0
    while start < len(hits):
        stop, sum_x, sum_y = start, 0.0, 0.0
        while stop < len(hits) and _apart(hits, start, stop) < 0.9 * spacing:
            sum_x, sum_y, owners[stop] = sum_x + hits[stop, 0], sum_y + hits[stop, 1], count
            stop += 1
        points[count, 0], points[count, 1] = sum_x / (stop - start), sum_y / (stop - start)
        count, start = count + 1, stop
    following = np.empty(count, np.int64)
    for k in range(count):
        # Beams land farther apart on a surface that is far away, or that they graze.
        gap = 2.0 * spacing + 3.0 * increment * math.hypot(points[k, 0] - x, points[k, 1] - y)
        after = (k + 1) % count
        following[k] = after if (after or count > 2) and _apart(points, k, after) < gap else -1
    return points[:count], following


@kernel
def convex_pieces(
    points: Array, following: Indices, depth: float
) -> tuple[Array, Indices, Indices]:
    """Cut an outline at every concave corner that is more than ``depth`` deep.

    Returns the surface (K, 6), which is points and outward normals sorted by piece; where each
    piece starts in it, then K; and which of ``points`` each row is. A lone point has no normal.
    """
    count = len(points)
    preceding = np.full(count, -1, np.int64)
    for k in range(count):
        if following[k] >= 0:
            preceding[following[k]] = k
    dents = np.zeros(count)
    for k in range(count):
        after = following[k]
        if after >= 0:
            a = _walk(preceding, k)
            nx, ny = _right_of(points, a, _walk(following, after))
            x, y = (points[k, 0] + points[after, 0]) / 2, (points[k, 1] + points[after, 1]) / 2
            dents[k] = nx * (points[a, 0] - x) + ny * (points[a, 1] - y)
    ahead, behind = following.copy(), preceding.copy()
    for k in range(count):
        before, after = preceding[k], following[k]
        if (
            dents[k] > depth
            and dents[k] > dents[after]
            and (before < 0 or dents[k] >= dents[before])
        ):
            ahead[k] = behind[after] = -1

    surface, order = np.zeros((count, 6)), np.empty(count, np.int64)
    starts, done = np.zeros(count + 1, np.int64), np.zeros(count, np.bool_)
    pieces = row = 0
    for attempt in range(2 * count):  # Open pieces from their first point, and then the loops.
        i = attempt % count
        if done[i] or (attempt < count and behind[i] >= 0):
            continue
        while i >= 0 and not done[i]:
            surface[row, 0], surface[row, 1] = points[i, 0], points[i, 1]
            surface[row, 3], surface[row, 4] = _right_of(points, _walk(behind, i), _walk(ahead, i))
            order[row], done[i] = i, True
            row, i = row + 1, ahead[i]
        pieces += 1
        starts[pieces] = row
    return surface, starts[: pieces + 1], order


@inline_kernel
def _walk(links: Indices, k: int) -> int:
    for _ in range(_REACH):
        if links[k] >= 0:
            k = links[k]
    return k


@inline_kernel
def _apart(points: Array, a: int, b: int) -> float:
    return math.sqrt((points[b, 0] - points[a, 0]) ** 2 + (points[b, 1] - points[a, 1]) ** 2)


@inline_kernel
def _right_of(points: Array, a: int, b: int) -> tuple[float, float]:
    """Return the unit vector to the right of the way from point a to point b."""
    length = max(_apart(points, a, b), 1e-12)
    return (points[b, 1] - points[a, 1]) / length, (points[a, 0] - points[b, 0]) / length
