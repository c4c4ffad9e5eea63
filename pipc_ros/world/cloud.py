"""Point clouds as obstacles."""

import math
from dataclasses import dataclass, field

import numpy as np

from pipc_ros._arrays import Array, Mask
from pipc_ros._kernel import kernel
from pipc_ros.errors import SceneError
from pipc_ros.world import pose
from pipc_ros.world.field import FAR, SAMPLES
from pipc_ros.world.pose import IDENTITY, ORIGIN, Numbers
from pipc_ros.world.shapes import Id, Obstacle, as_array
from pipc_ros.world.transform import squared_distances

MAX_POINTS = 20_000_000
MAX_VOXELS = 8_000_000  # A cloud that would need more gets coarser voxels.
_BORDER = 4  # voxels of room round the points


@dataclass(frozen=True, eq=False)
class PointCloud(Obstacle):
    """Points (K, 3) in the frame of a sensor at the pose. Those that are not finite are skipped.

    ``within`` = (low corner, high corner) crops them in the root frame. They are gathered into
    voxels, and the distance is that to the nearest occupied voxel's centre, less half a voxel.
    It is computed here, once, without holding the GIL.
    """

    points: Array = field(repr=False)
    resolution: float = 0.02
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None
    within: tuple[Numbers, Numbers] | None = None
    voxel_size: float = field(init=False)  # the resolution, unless that needs too many voxels
    _voxels: Mask = field(init=False, repr=False)  # [x, y, z]
    _corner: Array = field(init=False, repr=False)  # the centre of the first voxel

    def _prepare(self) -> None:
        points = as_array(self.points, np.float64, "points", (None, 3), MAX_POINTS)
        step = pose.length(self.resolution, "resolution")
        self._set(points=points, resolution=step)
        crop = np.array([(-pose.MAX_MAGNITUDE,) * 3, (pose.MAX_MAGNITUDE,) * 3])
        if self.within is not None:
            crop = as_array(self.within, np.float64, "within", (None, 3), 2).clip(*crop)
            if len(crop) != 2 or not (crop[0] <= crop[1]).all():
                raise SceneError("within must be a low corner and a high corner")
        frame = np.column_stack([pose.rotation_matrix(self.orientation), self.position])
        placed, extent = np.empty(points.shape), np.array([crop[1], crop[0]])
        count = _place(points, frame, crop, placed, extent)
        if not count:
            extent[:] = 0.0
        while math.prod((extent[1] - extent[0]) / step + 2 * _BORDER + 2) > MAX_VOXELS:
            step *= 1.25
        # Voxels keep to one lattice, so that a still surface stays in the same ones.
        low, high = np.floor(extent / step + 0.5)
        corner = (low - _BORDER) * step
        voxels = np.zeros((high - low).astype(np.int64) + 2 * _BORDER + 1, np.bool_)
        _mark_voxels(placed[:count], corner, step, voxels)
        self._set(voxel_size=step, _corner=corner)
        self._measure(voxels)

    def _measure(self, voxels: Mask) -> None:
        step, shape = self.voxel_size, voxels.shape
        if voxels.any():
            distances = squared_distances(voxels)
            np.sqrt(distances, out=distances)
            distances -= 0.5
            distances *= step
        else:
            distances = np.full(shape, FAR, np.float32)
        self._set(_voxels=voxels, _cells=distances.ravel())
        half = [(count - 1) * step / 2 for count in shape]
        self._describe(SAMPLES, shape, half, half, (step, step, step))

    def _frame(self) -> tuple[Numbers, Numbers]:
        return self._corner.tolist(), IDENTITY

    def _relocate(self) -> None:
        self._prepare()


@kernel
def _place(points: Array, frame: Array, crop: Array, placed: Array, extent: Array) -> int:
    """Fill ``placed`` with the points that lie in ``crop``, widen ``extent``, and count them."""
    count = 0
    for k in range(len(points)):
        inside = True
        for axis in range(3):
            value = frame[axis, 3]
            for j in range(3):
                value += frame[axis, j] * points[k, j]
            placed[count, axis] = value
            inside &= crop[0, axis] <= value <= crop[1, axis]
        if inside:
            for axis in range(3):
                extent[0, axis] = min(extent[0, axis], placed[count, axis])
                extent[1, axis] = max(extent[1, axis], placed[count, axis])
            count += 1
    return count


@kernel
def _mark_voxels(points: Array, corner: Array, step: float, voxels: Mask) -> None:
    for k in range(len(points)):
        i = int((points[k, 0] - corner[0]) / step + 0.5)
        j = int((points[k, 1] - corner[1]) / step + 0.5)
        voxels[i, j, int((points[k, 2] - corner[2]) / step + 0.5)] = True
