"""Decide which track each piece of surface continues."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array, Array32, Indices
from pipc_ros._kernel import kernel
from pipc_ros.world.field import COLUMNS, POSITION, obstacle_distance
from pipc_ros.world.prediction.motion import Mover
from pipc_ros.world.prediction.views import View
from pipc_ros.world.scan import FREE

SAME_VELOCITY = 0.4  # m/s within which two tracks may be one object
_MOST_SAMPLES = 32  # points of a piece that are joined to another's, roughly
_NO_CELLS = np.empty(0, np.float32)


class Pieces(NamedTuple):
    """P pieces of surface with K points in all."""

    surface: Array  # (K, 6) points and normals, sorted by piece
    starts: Indices  # (P + 1,) the first row of each, and then K
    boxes: Array  # (P, 2, 3) the low and the high corner round each
    sizes: Indices  # (P,) the number of points in each
    parents: Indices  # (P,) the track that each continues, or -1
    rows: Indices  # (K,) which row of the view's own pieces each point is

    def span(self, piece: int) -> slice:
        """Return where a piece's points are in ``surface`` and ``rows``."""
        return slice(self.starts[piece], self.starts[piece + 1])


def associate(
    t: float, view: View, surface: Array, starts: Indices, tracks: Sequence[Mover]
) -> Pieces:
    """Give each piece the track that it lies on at ``t``, and halve one that lies on two.

    Two objects that overlap side by side have a convex outline, which only their tracks can part.
    One that others overlap shows in several pieces, which its track joins.
    """
    table = np.array([track.obstacle._row[:COLUMNS] for track in tracks]).reshape(-1, COLUMNS)
    courses = np.array([(*track.motion[:3], t - track.time) for track in tracks]).reshape(-1, 4)
    gaps = np.empty((len(surface), len(tracks)))
    _measure_gaps(surface, table, _NO_CELLS, courses, gaps)
    rows, bounds = np.empty(len(surface), np.int64), np.zeros(2 * len(starts), np.int64)
    parents = np.empty(2 * len(starts), np.int64)
    count = _assign(gaps, courses, starts, view.tolerance, rows, bounds, parents)
    starts, parents = bounds[: count + 1], parents[:count]
    if (owners := _owners(view, surface, rows, starts, parents)) is not None:
        by_point = owners.repeat(np.diff(starts))
        kept, sizes = np.unique(by_point, return_counts=True)
        rows, parents = rows[by_point.argsort(kind="stable")], parents[kept]
        starts = np.append(0, sizes.cumsum())
    surface, boxes = surface[rows], np.empty((len(parents), 2, 3))
    np.minimum.reduceat(surface[:, :3], starts[:-1], out=boxes[:, 0])
    np.maximum.reduceat(surface[:, :3], starts[:-1], out=boxes[:, 1])
    return Pieces(surface, starts, boxes, starts[1:] - starts[:-1], parents, rows)


def _owners(
    view: View, surface: Array, rows: Indices, starts: Indices, parents: Indices
) -> Indices | None:
    """Return the first piece of the object that each belongs to, or None if all stand alone.

    Pieces of one track are one convex object unless there is free space between them.
    """
    owners, firsts = None, dict[int, int]()
    for piece, parent in enumerate(parents.tolist()):
        first = firsts.setdefault(parent, piece)
        if parent < 0 or first == piece:
            continue
        a, b = (surface[_sample(rows[starts[k] : starts[k + 1]]), :3] for k in (first, piece))
        if not (view.states((a[:, None] + b).reshape(-1, 3) / 2.0) == FREE).any():
            owners = np.arange(len(parents)) if owners is None else owners
            owners[piece] = first
    return owners


def _sample(rows: Indices) -> Indices:
    return rows[:: max(3, len(rows) // _MOST_SAMPLES)]


@kernel
def _measure_gaps(
    surface: Array, table: Array, cells: Array32, courses: Array, gaps: Array
) -> None:
    """Fill in the signed distance from each point to where each track is expected."""
    for k in range(len(table)):
        for axis in range(3):
            table[k, POSITION + axis] += courses[k, axis] * courses[k, 3]
        for i in range(len(surface)):
            x, y, z = surface[i, 0], surface[i, 1], surface[i, 2]
            gaps[i, k] = obstacle_distance(table, cells, k, x, y, z)[0]


@kernel
def _assign(
    gaps: Array,
    courses: Array,
    starts: Indices,
    tolerance: float,
    rows: Indices,
    bounds: Indices,
    parents: Indices,
) -> int:
    """Fill ``rows``, the new starts ``bounds`` and ``parents``, and return the number of pieces."""
    count = 0
    for piece in range(len(starts) - 1):
        first, stop = starts[piece], starts[piece + 1]
        parent, best = -1, 0.3 * (stop - first)
        for k in range(gaps.shape[1]):
            score = 0.0
            for i in range(first, stop):
                if (
                    gaps[i, k] <= 2.0 * tolerance
                ):  # On the surface counts for more than deep inside.
                    score += 1.0 / (1.0 + min(abs(gaps[i, k]) / (2.0 * tolerance), 1.0))
            if score > best:
                parent, best = k, score

        partner, best = -1, max(2.5, 0.1 * (stop - first))
        for k in range(gaps.shape[1] if parent >= 0 else 0):
            squared = only_parent = only_partner = 0.0
            for axis in range(3):
                squared += (courses[k, axis] - courses[parent, axis]) ** 2
            for i in range(first, stop):
                lead = gaps[i, parent] - gaps[i, k]
                only_partner += abs(gaps[i, k]) <= 1.5 * tolerance and lead > tolerance
                only_parent += abs(gaps[i, parent]) <= 1.5 * tolerance and lead < -tolerance
            if math.sqrt(squared) > SAME_VELOCITY and min(only_parent, only_partner) > best:
                partner, best = k, min(only_parent, only_partner)

        low, high = first, stop
        for i in range(first, stop):
            if partner >= 0 and gaps[i, partner] < gaps[i, parent]:
                high -= 1
                rows[high] = i
            else:
                rows[low] = i
                low += 1
        parents[count], bounds[count + 1] = parent, low
        count += 1
        if partner >= 0:
            parents[count], bounds[count + 1] = partner, stop
            count += 1
    return count
