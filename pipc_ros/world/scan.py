"""Laser scans, and the memory of what they have shown."""

import functools
import math
from dataclasses import dataclass, field

import numpy as np

from pipc_ros._arrays import Array, Array32, Indices, Mask
from pipc_ros._kernel import kernel
from pipc_ros.errors import SceneError
from pipc_ros.world import pose
from pipc_ros.world.grids import OccupancyGrid
from pipc_ros.world.pose import IDENTITY, ORIGIN, Numbers
from pipc_ros.world.shapes import Id, Obstacle, as_array

# What a sensor says of a place: nothing, that it is empty, or that a surface is there.
HIDDEN, FREE, SURFACE = 0, 1, 2

MAX_BEAMS = 100_000
MEMORY_RANGE = 12.0  # m from the sensor along x and y, within which hits are kept
_FINE, _COARSE = 0.025, 0.05  # m; the cells of the memory's grid
_FINE_AREA = 100.0  # m² up to which the fine cells are used


@dataclass(frozen=True, eq=False)
class Scan(Obstacle):
    """Ranges from a level sensor at the pose, as in sensor_msgs/LaserScan.

    A range of ``range_max`` or more met nothing. NaN, or one below ``range_min``, says nothing.
    What was hit extends without end along z.
    """

    ranges: Array = field(repr=False)
    angle_min: float
    angle_increment: float
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None
    range_min: float = 0.0
    range_max: float = math.inf
    hits: Array = field(init=False, repr=False)  # (K, 2) in the root frame, in the beams' order
    _beams: Array = field(init=False, repr=False)  # (B, 2) length seen free, and 1 if it then hit
    _fan: Array = field(init=False, repr=False)  # origin, 2 × 2 sensor_from_root, angle, increment

    def states(self, points: Array, tolerance: float, spread: float = 0.0) -> Indices:
        """Say what is at points (K, ≥ 2), to within ``tolerance`` m and ``spread`` rad."""
        states = np.empty(len(points), np.int64)
        _look_along_beams(self._beams, self._fan, points, tolerance, spread, states)
        return states

    def _prepare(self) -> None:
        ranges = as_array(self.ranges, np.float64, "ranges", (None,), MAX_BEAMS)
        first, step = pose.numbers((self.angle_min, self.angle_increment), 2, "the angles")
        if not 1e-7 < abs(step) <= math.tau:
            raise SceneError(f"angle_increment must be a fraction of a turn, not {step:g} rad")
        nearest = pose.length(self.range_min, "range_min", zero=True)
        farthest = self.range_max
        if farthest != math.inf and (farthest := pose.length(farthest, "range_max")) <= nearest:
            raise SceneError(f"range_max {farthest:g} must be above range_min {nearest:g}")
        xx, xy, _, yx, yy, _, _, _, zz = pose.rotation(self.orientation)
        if abs(zz) < 0.7:
            raise SceneError("the sensor is tilted by over 45°; give its hits as a PointCloud")

        valid = (ranges >= nearest) & (ranges > 0.0)
        hit = valid & (ranges < min(farthest, pose.MAX_MAGNITUDE))
        reach = farthest if farthest < math.inf else ranges.max(initial=0.0, where=hit)
        lengths = np.where(valid, np.minimum(ranges, reach), 0.0)
        # A hit just under the surface falls in the obstacle's cell, and not in the one before it.
        angles, depths = first + step * np.flatnonzero(hit), ranges[hit] + 1e-4
        x, y = depths * np.cos(angles), depths * np.sin(angles)
        ox, oy = self.position[:2]
        self._set(
            ranges=ranges,
            hits=np.column_stack([ox + xx * x + xy * y, oy + yx * x + yy * y]),
            _beams=np.column_stack([lengths, hit]),
            _fan=np.array([ox, oy, yy / zz, -xy / zz, -yx / zz, xx / zz, first, step]),
        )

    def _relocate(self) -> None:
        self.__dict__.pop("_grid", None)
        self._prepare()

    # A World measures to its memory of all scans, so one scan's own grid is made only on demand.
    @functools.cached_property
    def _grid(self) -> OccupancyGrid:
        return ScanMemory().update(self, self.hits)

    @property
    def _row(self) -> tuple[float, ...]:  # type: ignore[override]
        return self._grid._row

    @property
    def _cells(self) -> Array32 | None:  # type: ignore[override]
        return self._grid._cells


class ScanMemory:
    """Where one scanner has hit still things. A hit is kept until later beams pass through it."""

    def __init__(self) -> None:
        self._points = np.empty((0, 2))
        self._grid: OccupancyGrid | None = None

    def update(self, scan: Scan, hits: Array) -> OccupancyGrid:
        """Add ``hits`` (K, 2), forget what ``scan`` sees through, and return all that remains."""
        points = np.concatenate([hits, self._points[scan.states(self._points, 0.01) != FREE]])
        x, y = points.T
        near = np.maximum(abs(x - scan.position[0]), abs(y - scan.position[1])) <= MEMORY_RANGE
        points, x, y = points[near], x[near], y[near]
        # Whole metres, with room to spare, so that the grid seldom changes its place.
        left, bottom = (math.floor(each.min() - 0.5) if len(points) else 0 for each in (x, y))
        right, top = (math.ceil(each.max() + 0.5) if len(points) else 1 for each in (x, y))
        step = _FINE if (right - left) * (top - bottom) <= _FINE_AREA else _COARSE
        occupied = np.zeros((round((top - bottom) / step), round((right - left) / step)), np.bool_)
        first = np.empty(len(points), np.bool_)
        _mark_cells(points, float(left), float(bottom), step, occupied, first)
        self._points = points[first]

        corner, grid = (float(left), float(bottom), 0.0), self._grid
        same_place = grid is not None and (grid.position, grid.resolution) == (corner, step)
        if grid is None or not same_place or not np.array_equal(grid.occupied, occupied):
            self._grid = grid = OccupancyGrid(occupied, step, corner, id=scan.label, static=True)
        return grid


@kernel
def _look_along_beams(
    beams: Array, fan: Array, points: Array, tolerance: float, spread: float, states: Indices
) -> None:
    """A place is free only if the beams on both sides of it, and all near it, pass beyond it."""
    step = abs(fan[7])
    turn = max(round(math.tau / step), 1)
    for k in range(len(points)):
        dx, dy = points[k, 0] - fan[0], points[k, 1] - fan[1]
        x, y = fan[2] * dx + fan[3] * dy, fan[4] * dx + fan[5] * dy
        distance = math.sqrt(x * x + y * y)
        slack = tolerance + spread * distance
        beam = (math.atan2(y, x) - fan[6]) / fan[7]
        beam -= math.tau / step * math.floor(beam * step / math.tau)
        half_width = min(slack / max(distance, slack), 0.5) / step
        states[k] = FREE
        for index in range(math.floor(beam - half_width), math.ceil(beam + half_width) + 1):
            b = index if 0 <= index < turn else index % turn
            if b >= len(beams) or beams[b, 0] <= distance + slack:
                states[k] = HIDDEN
                if b < len(beams) and beams[b, 1] > 0.0 and beams[b, 0] >= distance - slack:
                    states[k] = SURFACE
                    break


@kernel
def _mark_cells(
    points: Array, left: float, bottom: float, step: float, occupied: Mask, first: Mask
) -> None:
    """Occupy the cell of each point, and say which points were the first in theirs."""
    for k in range(len(points)):
        row, column = int((points[k, 1] - bottom) / step), int((points[k, 0] - left) / step)
        first[k] = not occupied[row, column]
        occupied[row, column] = True
