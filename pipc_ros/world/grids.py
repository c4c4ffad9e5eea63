"""Occupancy grids in the plane, and distance grids in space."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array32, Mask
from pipc_ros.errors import SceneError
from pipc_ros.world import pose
from pipc_ros.world.field import FAR, OCCUPANCY, SAMPLES
from pipc_ros.world.pose import IDENTITY, ORIGIN, Numbers
from pipc_ros.world.shapes import Id, Obstacle, as_array
from pipc_ros.world.transform import edge_distances, squared_distances

MAX_CELLS = 64_000_000
_SUBDIVIDED_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class OccupancyGrid(Obstacle):
    """Square cells in a plane, each of which extends without end along the grid's z axis.

    As in nav_msgs, ``occupied`` is (rows, columns), a row runs along x, and the pose is that of the
    outer corner of cell (0, 0). Distances are to the cells' edges. They are computed here, once,
    without holding the GIL.
    """

    occupied: Mask = field(repr=False)
    resolution: float
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None
    unknown: Mask | None = field(default=None, repr=False)  # cells that were not observed
    unknown_is_obstacle: bool = False
    off_map_is_obstacle: bool = False
    static: bool = False  # a map of the building: nothing in it is looked at for motion

    @classmethod
    def from_values(
        cls,
        values: ArrayLike,
        resolution: float,
        position: Numbers = ORIGIN,
        orientation: Numbers = IDENTITY,
        id: Id = None,
        *,
        threshold: float = 65,
        unknown_is_obstacle: bool = False,
        off_map_is_obstacle: bool = False,
        static: bool = False,
    ) -> "OccupancyGrid":
        """Read nav_msgs values (rows, columns): -1 is unknown, and from ``threshold`` occupied."""
        cells = as_array(values, np.float32, "an occupancy grid", (None, None), MAX_CELLS)
        return cls(
            cells >= threshold,
            resolution,
            position,
            orientation,
            id,
            unknown=~(cells >= 0),
            unknown_is_obstacle=unknown_is_obstacle,
            off_map_is_obstacle=off_map_is_obstacle,
            static=static,
        )

    @property
    def blocked(self) -> Mask:
        """The cells (rows, columns) that count as obstacles."""
        if self.unknown is not None and self.unknown_is_obstacle:
            return self.occupied | self.unknown
        return self.occupied

    def _prepare(self) -> None:
        step = pose.length(self.resolution, "resolution")
        self._set(occupied=_mask(self.occupied, "occupied", 2), resolution=step)
        if self.unknown is not None:
            unknown = _mask(self.unknown, "unknown", 2)
            if unknown.shape != self.occupied.shape:
                raise SceneError(f"unknown is {unknown.shape}, but occupied {self.occupied.shape}")
            self._set(unknown=unknown)
        parts = self._subdivision()
        blocked = self.blocked.repeat(parts, 0).repeat(parts, 1) if parts > 1 else self.blocked
        self._set(_cells=edge_distances(blocked, bool(self.off_map_is_obstacle)))
        (rows, columns), step = blocked.shape, step / parts
        centre = columns * step / 2, rows * step / 2, 0.0
        half = (FAR, FAR, FAR) if self.off_map_is_obstacle else (centre[0], centre[1], FAR)
        self._describe(OCCUPANCY, (columns, rows, 1), half, centre, (step, step, step))

    def _subdivision(self) -> int:
        """Return how many samples to take along each side of a cell.

        Midway between two walls, which is where a robot squeezes through, up to half a spacing of
        room is lost. An even number puts samples on the middle line of every corridor.
        """
        wanted = self.resolution / (0.026 if self.static else 0.052)
        affordable = math.isqrt(_SUBDIVIDED_CELLS // self.occupied.size) // 2
        return 1 if wanted <= 1.0 else max(2 * min(math.ceil(wanted / 2), affordable, 4), 1)


@dataclass(frozen=True, eq=False)
class DistanceGrid(Obstacle):
    """Signed distances in metres, indexed [x, y, z], with sample (0, 0, 0) at the pose.

    ``resolution`` is one spacing or three. An axis with a single sample extends without end, so a
    2D field is (nx, ny, 1). Space outside the grid is taken to hold no further obstacles.
    """

    distances: Array32 = field(repr=False)
    resolution: float | Numbers
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None

    @classmethod
    def from_voxels(
        cls,
        occupied: ArrayLike,
        resolution: float,
        position: Numbers = ORIGIN,
        orientation: Numbers = IDENTITY,
        id: Id = None,
    ) -> "DistanceGrid":
        """Measure to the occupied cubes [x, y, z], of which the first is centred on the pose.

        Distances are right across the cubes' faces; their corners are rounded off.
        """
        step = pose.length(resolution, "resolution")
        solid = np.pad(_mask(occupied, "occupied", 3), 1)
        distances = np.sqrt(squared_distances(solid)) - 0.5
        np.subtract(0.5, np.sqrt(squared_distances(~solid)), out=distances, where=solid)
        corner, orientation = pose.compose(position, orientation, (-step,) * 3, IDENTITY)
        return cls(np.multiply(distances, step, dtype=np.float32), step, corner, orientation, id)

    def _prepare(self) -> None:
        distances = as_array(self.distances, np.float32, "distances", (None,) * 3, MAX_CELLS)
        if not distances.size:
            raise SceneError("the grid has no samples")
        low, high = distances.min(), distances.max()
        if np.isnan(low):
            raise SceneError(f"the distance at {np.argwhere(np.isnan(distances))[0]} is NaN")
        if max(-low, high) > FAR:
            distances = np.clip(distances, -FAR, FAR)
        steps = (self.resolution,) * 3 if np.ndim(self.resolution) == 0 else self.resolution
        spacing = [pose.length(step, "resolution") for step in pose.numbers(steps, 3, "resolution")]
        self._set(distances=distances, _cells=distances.ravel())
        centre = [(n - 1) * step / 2 for n, step in zip(distances.shape, spacing, strict=True)]
        # An obstacle that the grid's side cuts through reaches out by as much as its depth there.
        half = [extent + max(-float(low), 0.0) if extent else FAR for extent in centre]
        self._describe(SAMPLES, distances.shape, half, centre, spacing)


def _mask(values: ArrayLike, name: str, dimensions: int) -> Mask:
    mask = as_array(values, np.bool_, name, (None,) * dimensions, MAX_CELLS)
    if not mask.size:
        raise SceneError("the grid has no cells")
    if np.asarray(values).dtype != np.bool_ and not np.array_equal(mask, values):
        raise SceneError(f"{name} must be true or false; from_values reads -1 and 0 to 100")
    return mask
