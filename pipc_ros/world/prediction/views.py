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

_BORDER = 4  # unknown cells round a grid, so that no look-up near it needs a check


class View(ABC):
    """The surfaces that a sensor saw, and the space that it saw to be empty."""

    axes = 2
    has_free_space = True  # whether FREE means more than that no surface is near
    has_beams = False  # whether FREE is what this very frame looked through
    min_points = 3  # of a piece that may start a track
    surface: Array  # (K, 6) points in the root frame, and outward normals or zeros
    tolerance: float  # m by which a still surface may seem to shift
    position_std: float  # m; the error of a whole face
    padding = 0.0  # m by which an object may reach past its points
    _starts: Indices

    @abstractmethod
    def states(self, points: Array, leeway: float = 1.0) -> Indices:
        """Say whether each of points (K, ≥ axes) is FREE, on a SURFACE or HIDDEN.

        A point is on a surface if it is within ``leeway`` tolerances of one.
        """

    def pieces(self, earlier: Sequence["View"]) -> tuple[Array, Indices]:
        """Return the points and normals of whatever may be one object, and where each starts."""
        return self.surface, self._starts


class GridView(View):
    """An upright occupancy grid."""

    min_points = 7  # A speck of one or two cells looks like every other speck.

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

    def states(self, points: Array, leeway: float = 1.0) -> Indices:
        """Look at all the cells within the tolerance of each point."""
        states = np.empty(len(points), np.int64)
        _look_at_cells(self._codes, self._frame, points, 1.02 * leeway, states)
        return states

    def without(self, fits: Sequence[Fit]) -> OccupancyGrid | None:
        """Return the grid with the cells of these movers free, or None if that leaves nothing."""
        grid, occupied = self._grid, self._grid.occupied.copy()
        for solid, yaw, seen, radius, _ in fits:
            x, y, _ = solid.position
            _clear_cells(occupied, self._frame, yaw, seen, x, y, radius)
        if fits and occupied.any():
            _clear_cores(occupied, self._codes)
        if not (occupied.any() or grid.unknown_is_obstacle or grid.off_map_is_obstacle):
            return None
        return dataclasses.replace(grid, occupied=occupied) if fits else grid


class ScanView(View):
    """A laser scan."""

    has_beams = True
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
        self._turn_ends()

    def states(self, points: Array, leeway: float = 1.0) -> Indices:
        """Look along the beams that pass within the tolerance of each point."""
        return self._scan.states(points, leeway * self.tolerance, self._YAW_ERROR)

    def without(self, moving: Mask) -> Array:
        """Return the hits (K, 2) that did not go into the ``moving`` rows of the surface."""
        still = np.empty(len(moving), np.bool_)
        still[self._order] = ~moving
        return self._hits[still[self._owners]]

    def _turn_ends(self) -> None:
        """Make each end of a piece that stands out against free space face along the piece.

        A flat face shows nothing else of the way that it slides.
        """
        long = np.flatnonzero(self._starts[1:] - self._starts[:-1] >= 5)
        ends = np.concatenate([self._starts[long], self._starts[long + 1] - 1])
        onward = self.surface[ends][:, (4, 3)] * (1.0, -1.0)
        onward[len(long) :] *= -1.0
        clear = self.states(np.ascontiguousarray(self.surface[ends, :2] + 0.2 * onward)) == FREE
        self.surface[ends[clear], 3:5] = onward[clear]


@kernel
def _look_at_cells(
    codes: np.ndarray, frame: Array, points: Array, reach: float, states: Indices
) -> None:
    rows, columns = codes.shape
    for k in range(len(points)):
        dx, dy = (points[k, 0] - frame[0]) / frame[4], (points[k, 1] - frame[1]) / frame[4]
        x, y = frame[2] * dx + frame[3] * dy, frame[2] * dy - frame[3] * dx
        found = 0
        if reach <= x < columns - reach - 1.0 and reach <= y < rows - reach - 1.0:
            for row in range(int(y - reach), int(y + reach) + 1):
                for column in range(int(x - reach), int(x + reach) + 1):
                    found |= 1 << codes[row, column]
        states[k] = HIDDEN
        if found == 1 << EMPTY:
            states[k] = FREE
        elif found & 1 << EMPTY and found & 1 << OCCUPIED:
            states[k] = SURFACE


@kernel
def _clear_cores(occupied: Mask, codes: np.ndarray) -> None:
    """Free what is left inside a huddle of movers: cells that are cut off from every surface.

    ``codes`` is the grid with its border, before any cell was freed. Labelling and dilating with
    ``scipy.ndimage`` gives the same, but takes ten times as long.
    """
    rows, columns = occupied.shape
    seen, patch = np.zeros((rows, columns), np.bool_), np.empty((rows * columns, 2), np.int64)
    for start in range(rows * columns):
        row, column = start // columns, start % columns
        if seen[row, column] or not occupied[row, column]:
            continue
        patch[0, 0], patch[0, 1], seen[row, column] = row, column, True
        size, done, exposed, cut = 1, 0, False, False
        while done < size:
            for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0)):
                row, column = patch[done, 0] + down, patch[done, 1] + across
                code = codes[row + _BORDER, column + _BORDER]
                exposed |= code == EMPTY
                if code == OCCUPIED and not seen[row, column]:
                    cut |= not occupied[row, column]
                    if occupied[row, column]:
                        patch[size, 0], patch[size, 1], seen[row, column] = row, column, True
                        size += 1
            done += 1
        for k in range(size if cut and not exposed else 0):
            occupied[patch[k, 0], patch[k, 1]] = False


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
