"""One frame of a grid, a scan or a cloud, in the form that clusters are tracked in."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros._kernel import kernel
from pipc_ros.world import pose
from pipc_ros.world.grids import OccupancyGrid
from pipc_ros.world.prediction.fitting import Fit
from pipc_ros.world.prediction.outlines import (
    EMPTY,
    OCCUPIED,
    UNKNOWN,
    convex_pieces,
    trace_grid,
    trace_scan,
)
from pipc_ros.world.scan import FREE, HIDDEN, SURFACE, Scan

_BORDER = 3  # unknown cells round a grid, so that no look-up near it needs a check


class View(ABC):
    """The surfaces that a sensor saw, and the space that it saw to be empty."""

    axes = 2
    surface: Array  # (K, 6) points in the root frame, and outward normals or zeros
    tolerance: float  # m by which a still surface may seem to shift
    position_std: float  # m; the error of a whole face
    padding = 0.0  # m by which an object may reach past its points
    _starts: Indices

    @abstractmethod
    def states(self, points: Array) -> Indices:
        """Say whether each of points (K, ≥ 3) is FREE, on a SURFACE or HIDDEN."""

    def pieces(self, earlier: Sequence["View"]) -> tuple[Array, Indices]:
        """Return the points and normals of whatever may be one object, and where each starts."""
        return self.surface, self._starts


class GridView(View):
    """An upright occupancy grid."""

    def __init__(self, grid: OccupancyGrid) -> None:
        self._grid = grid
        step = grid.resolution
        self.tolerance, self.position_std = 1.02 * step, step / math.sqrt(12.0)
        self._codes = np.full(np.add(grid.occupied.shape, 2 * _BORDER), UNKNOWN, np.uint8)
        inner = self._codes[_BORDER:-_BORDER, _BORDER:-_BORDER]
        inner[:] = EMPTY if grid.unknown is None else ~grid.unknown
        inner[grid.occupied] = OCCUPIED
        cos, _, _, sin, *_ = pose.rotation(grid.orientation)
        x, y = grid.position[:2]
        # From the corner of the border, in cells, to the root frame: x, y, cos, sin, scale.
        x, y = x - _BORDER * step * (cos - sin), y - _BORDER * step * (sin + cos)
        self._frame = np.array([x, y, cos, sin, step])
        points, following = trace_grid(self._codes)
        points = points @ np.array([[step * cos, step * sin], [-step * sin, step * cos]]) + (x, y)
        self.surface, self._starts, _ = convex_pieces(points, following, 0.8 * step)

    def states(self, points: Array) -> Indices:
        """Look at all the cells within the tolerance of each point."""
        states = np.empty(len(points), np.int64)
        _look_at_cells(self._codes, self._frame, points, states)
        return states

    def without(self, movers: dict[int, Fit]) -> OccupancyGrid:
        """Return the grid with the cells of the moving pieces free."""
        if not movers:
            return self._grid
        occupied = self._grid.occupied.copy()
        for solid, yaw, seen, radius, _ in movers.values():
            x, y, _ = solid.position
            _clear_cells(occupied, self._frame, yaw, seen, x, y, radius)
        return dataclasses.replace(self._grid, occupied=occupied)


class ScanView(View):
    """A laser scan."""

    tolerance, position_std, padding = 0.05, 0.01, 0.02
    _SPACING = 0.04  # m between the points of an outline
    _YAW_ERROR = 0.01  # rad by which the sensor's pose may be out

    def __init__(self, scan: Scan) -> None:
        self._scan = scan
        upright = pose.rotation(scan.orientation)[8] > 0.0
        self._hits = scan.hits[:: -1 if upright == (scan.angle_increment > 0.0) else 1].copy()
        self._owners = np.empty(len(self._hits), np.int64)
        increment = abs(float(scan.angle_increment))
        x, y, _ = scan.position
        outline = trace_scan(self._hits, x, y, self._SPACING, increment, self._owners)
        self.surface, self._starts, self._order = convex_pieces(*outline, self._SPACING)

    def states(self, points: Array) -> Indices:
        """Look along the beams that pass within the tolerance of each point."""
        return self._scan.states(points, self.tolerance, self._YAW_ERROR)

    def without(self, movers: dict[int, Fit]) -> Array:
        """Return the hits (K, 2) that are not on the moving pieces."""
        still = np.ones(len(self.surface), np.bool_)
        for piece in movers:
            still[self._order[self._starts[piece] : self._starts[piece + 1]]] = False
        return self._hits[still[self._owners]]


@kernel
def _look_at_cells(codes: np.ndarray, frame: Array, points: Array, states: Indices) -> None:
    rows, columns = codes.shape
    for k in range(len(points)):
        dx, dy = (points[k, 0] - frame[0]) / frame[4], (points[k, 1] - frame[1]) / frame[4]
        x, y = frame[2] * dx + frame[3] * dy, frame[2] * dy - frame[3] * dx
        found = 0
        if 2.0 <= x < columns - 2.0 and 2.0 <= y < rows - 2.0:
            for row in range(int(y - 1.02), int(y + 1.02) + 1):
                for column in range(int(x - 1.02), int(x + 1.02) + 1):
                    found |= 1 << codes[row, column]
        states[k] = HIDDEN
        if found == 1 << EMPTY:
            states[k] = FREE
        elif found & 1 << EMPTY and found & 1 << OCCUPIED:
            states[k] = SURFACE


@kernel
def _clear_cells(
    occupied: Mask, frame: Array, yaw: float, seen: Array, x0: float, y0: float, radius: float
) -> None:
    """Free the cells whose centres lie in the box ``seen`` and within ``radius`` of (x0, y0)."""
    cos, sin = math.cos(yaw), math.sin(yaw)
    for row in range(occupied.shape[0]):
        for column in range(occupied.shape[1]):
            if occupied[row, column]:
                u, v = (column + _BORDER + 0.5) * frame[4], (row + _BORDER + 0.5) * frame[4]
                x, y = (
                    frame[0] + frame[2] * u - frame[3] * v,
                    frame[1] + frame[3] * u + frame[2] * v,
                )
                u, v = cos * x + sin * y, cos * y - sin * x
                boxed = seen[0, 0] <= u <= seen[1, 0] and seen[0, 1] <= v <= seen[1, 1]
                occupied[row, column] = not boxed or (x - x0) ** 2 + (y - y0) ** 2 > radius**2
