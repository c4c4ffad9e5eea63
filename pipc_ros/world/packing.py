"""Lay obstacles out as the arrays of a Field."""

import weakref
from collections.abc import Sequence

import numpy as np

from pipc_ros._arrays import Array, Array32
from pipc_ros.world.field import COLUMNS, START
from pipc_ros.world.shapes import Obstacle

_SPARE_CELLS = 1 << 20  # room for local grids to come and go beside a map; untouched, it is free


class Packer:
    """Packs one scene after another, and copies each grid only the first time that it appears.

    All grids share a buffer. A part of it is reused once no Field that was handed out refers to
    it, so a snapshot that another thread still reads stays as it was.
    """

    def __init__(self) -> None:
        self._buffer = self._view = np.empty(0, np.float32)
        self._placed: dict[int, tuple[Array32, int]] = {}  # by id(): the array, and its start
        self._leases: list[tuple[weakref.ref[Array32], list[tuple[int, int]]]] = []

    def pack(self, obstacles: Sequence[Obstacle]) -> tuple[Array, Array32, Array]:
        """Return the table, the cells and the bounds, with the rows in the given order."""
        rows = np.array([each._row for each in obstacles], np.float64).reshape(-1, COLUMNS + 6)
        owners = [(i, each._cells) for i, each in enumerate(obstacles) if each._cells is not None]
        arrays = {id(cells): cells for _, cells in owners}
        if arrays.keys() != self._placed.keys():
            self._place(arrays)
        for i, cells in owners:
            rows[i, START] = self._placed[id(cells)][1]
        return rows[:, :COLUMNS].copy(), self._view, rows[:, COLUMNS:].copy()

    def _place(self, arrays: dict[int, Array32]) -> None:
        self._leases = [lease for lease in self._leases if lease[0]() is not None]
        taken = sorted({span for _, spans in self._leases for span in spans})
        placed = {key: self._placed[key] for key in arrays if key in self._placed}
        for key, cells in arrays.items():
            if key in placed:
                continue
            start = _first_gap(taken, cells.size)
            if start + cells.size > self._buffer.size:
                total = sum(each.size for each in arrays.values())
                self._buffer = np.empty(4 * total + _SPARE_CELLS, np.float32)
                self._placed, self._leases = {}, []
                self._place(arrays)
                return
            self._buffer[start : start + cells.size] = cells
            placed[key] = cells, start
            taken = sorted([*taken, (start, start + cells.size)])
        spans = [(start, start + cells.size) for cells, start in placed.values()]
        self._placed = placed
        self._view = self._buffer[: max((stop for _, stop in spans), default=0)]
        self._leases.append((weakref.ref(self._view), spans))


def _first_gap(taken: list[tuple[int, int]], size: int) -> int:
    free = 0
    for start, stop in taken:
        if start - free >= size:
            break
        free = max(free, stop)
    return free
