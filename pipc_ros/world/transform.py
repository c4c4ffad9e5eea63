"""Exact Euclidean distance transforms, in time linear in the number of cells.

One axis at a time, after Felzenszwalb and Huttenlocher, "Distance Transforms of Sampled Functions".
SciPy's transform also finds which cell is nearest, which makes it several times slower.
"""

import numpy as np

from pipc_ros._arrays import Array32, Mask
from pipc_ros._kernel import kernel

UNREACHED = 2.0**40  # the squared distance where there is no site at all
_NO_SITE = 2.0**20


def squared_distances(sites: Mask) -> Array32:
    """Return the squared distance, in cells, from each cell of a 2D or 3D array to a true one."""
    squared = np.empty(sites.shape, np.float32)
    _along_first_axis(sites.reshape(len(sites), -1), squared.reshape(len(sites), -1))
    if sites.ndim == 3:
        _along_middle_axis(squared)
    _along_middle_axis(squared.reshape(-1, sites.shape[-1], 1))
    return squared


def edge_distances(blocked: Mask, off_map: bool) -> Array32:
    """Return the flat samples that ``occupancy_distance`` reads, for cells (rows, columns)."""
    padded = np.full((blocked.shape[0] + 2, blocked.shape[1] + 2), off_map)
    padded[1:-1, 1:-1] = blocked
    # Seen from a cell's corner, the nearest point of an edge is always another corner.
    on_edge = np.zeros(padded.shape, np.bool_)
    _mark_corners(padded, on_edge)
    samples = squared_distances(on_edge).ravel()
    _add_signs(padded.ravel(), samples)
    return samples


@kernel
def _mark_corners(cells: Mask, on_edge: Mask) -> None:
    """Mark each cell whose lower left corner touches both a true cell and a false one."""
    for row in range(1, len(cells)):
        here, below, marks = cells[row], cells[row - 1], on_edge[row, 1:]
        for k in range(len(marks)):
            marks[k] = (here[k] ^ here[k + 1]) | (here[k] ^ below[k]) | (here[k] ^ below[k + 1])


@kernel
def _add_signs(occupied: Mask, samples: Array32) -> None:
    for k in range(len(samples)):
        value = samples[k] + np.float32(1.0)
        samples[k] = -value if occupied[k] else value


@kernel
def _along_first_axis(sites: Mask, squared: Array32) -> None:
    """Sweep down and up, a whole row at a time, which vectorises."""
    rows, columns = sites.shape
    run = np.full(columns, _NO_SITE, np.float32)
    one, zero, cap = np.float32(1.0), np.float32(0.0), np.float32(_NO_SITE)
    for row in range(rows):
        for k in range(columns):
            run[k] = zero if sites[row, k] else min(run[k] + one, cap)
            squared[row, k] = run[k]
    for row in range(rows - 1, -1, -1):
        for k in range(columns):
            run[k] = min(run[k] + one, squared[row, k])
            squared[row, k] = run[k] * run[k]


@kernel
def _along_middle_axis(squared: Array32) -> None:
    """Replace each line f by the lower envelope of the parabolas f(j) + (i − j)²."""
    outer, count, inner = squared.shape
    # Less i², parabola j is the line h − 2ij with h = f(j) + j²: keep the lower hull of (j, h).
    apex, height = np.empty(count), np.empty(count)
    for a in range(outer):
        for b in range(inner):
            top = -1
            for j in range(count):
                if squared[a, j, b] >= UNREACHED:
                    continue
                x = float(j)
                h = squared[a, j, b] + x * x
                while top > 0:
                    rise, run = height[top] - height[top - 1], apex[top] - apex[top - 1]
                    if (h - height[top]) * run > rise * (x - apex[top]):
                        break
                    top -= 1
                top += 1
                apex[top], height[top] = x, h
            if top < 0:
                continue
            k = 0
            for i in range(count):
                x = float(i)
                while k < top and height[k + 1] - height[k] < 2.0 * x * (apex[k + 1] - apex[k]):
                    k += 1
                squared[a, i, b] = height[k] + x * (x - 2.0 * apex[k])
