"""One frame of a point cloud, in the form that clusters are tracked in."""

import copy
from collections.abc import Sequence

import numpy as np
from scipy import sparse, spatial
from scipy.sparse.csgraph import connected_components

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros._kernel import kernel
from pipc_ros.world.cloud import PointCloud
from pipc_ros.world.prediction.views import View
from pipc_ros.world.scan import FREE, SURFACE

_MIN_VOXELS = 8  # Fewer are noise.
_MAX_CHANGED = 6000  # voxels; beyond this the sensor has turned to look at something else
_NEIGHBOURS = 16  # that give a normal


class CloudView(View):
    """The occupied voxels of a cloud. Space counts as free wherever no point is near.

    A scene is all one connected surface, so objects are told apart by change instead of by shape:
    a piece is a cluster of voxels that were not there in one of the earlier views.
    """

    axes = 3
    has_free_space = False

    def __init__(self, cloud: PointCloud) -> None:
        # Only the voxels are kept: a second of whole clouds would take hundreds of megabytes.
        self._occupied, self._corner = cloud._voxels, cloud._corner
        self._step = step = cloud.voxel_size
        self.tolerance, self.position_std, self.padding = 1.8 * step, 0.4 * step, 0.5 * step
        self._voxels = np.flatnonzero(cloud._voxels)
        self.surface = np.zeros((len(self._voxels), 6))
        for axis, index in enumerate(np.unravel_index(self._voxels, cloud._voxels.shape)):
            self.surface[:, axis] = cloud._corner[axis] + step * index
        self._members: list[Indices] = []

    def states(self, points: Array, leeway: float = 1.0) -> Indices:
        """Look at the voxel of each point, and those round it."""
        states = np.empty(len(points), np.int64)
        _look_at_voxels(self._occupied, self._corner, self._step, round(leeway), points, states)
        return states

    def pieces(self, earlier: Sequence[View]) -> tuple[Array, Indices]:
        """Cluster what is new, and give each cluster normals."""
        new = np.zeros(len(self.surface), np.bool_)
        for view in earlier:
            new |= view.states(self.surface) == FREE
        self._members = self._cluster(new) if _MIN_VOXELS <= new.sum() <= _MAX_CHANGED else []
        surfaces = [_with_normals(self.surface[rows, :3]) for rows in self._members]
        starts = np.cumsum([0, *map(len, surfaces)], dtype=np.int64)
        return np.concatenate([np.empty((0, 6)), *surfaces]), starts

    def without(self, cloud: PointCloud, moving: Mask) -> PointCloud:
        """Return this view's cloud without the voxels of the ``moving`` rows of its pieces."""
        if not moving.any():
            return cloud
        voxels, rest = self._occupied.copy(), copy.copy(cloud)
        voxels.flat[self._voxels[np.concatenate(self._members)[moving]]] = False
        rest._measure(voxels)
        return rest

    def _cluster(self, new: Mask) -> list[Indices]:
        """Return the rows of each cluster of new voxels, with the rest of it if it stands alone.

        The sides of a slow object slide along themselves, and so are not new.
        """
        points, clusters = self.surface[:, :3], []
        taken = np.zeros(len(points), np.bool_)
        for seed in sorted(self._components(np.flatnonzero(new)), key=len, reverse=True):
            if len(seed) < _MIN_VOXELS or taken[seed].any():
                continue
            low, high = points[seed].min(axis=0), points[seed].max(axis=0)
            reach = (high - low).max() + 2.0 * self.tolerance
            beyond = np.maximum(low - points, points - high).max(axis=1)
            around, rows = np.flatnonzero(beyond <= reach), seed
            if len(around) <= _MAX_CHANGED:
                whole = next(each for each in self._components(around) if seed[0] in each)
                if beyond[whole].max() < reach - self.tolerance:
                    rows = whole
            taken[rows] = True
            clusters.append(rows)
        return clusters

    def _components(self, rows: Indices) -> list[Indices]:
        tree = spatial.cKDTree(self.surface[rows, :3])
        a, b = tree.query_pairs(1.3 * self.tolerance, output_type="ndarray").T
        links = sparse.coo_array((np.ones(len(a), np.bool_), (a, b)), (len(rows), len(rows)))
        _, labels = connected_components(links, directed=False)
        return np.split(rows[np.argsort(labels)], np.cumsum(np.bincount(labels))[:-1])


def _with_normals(points: Array) -> Array:
    """Return (K, 6): the points, and normals that face away from their middle."""
    _, neighbours = spatial.cKDTree(points).query(points, min(_NEIGHBOURS, len(points)))
    patches = points[neighbours] - points[neighbours].mean(axis=1, keepdims=True)
    normals = np.linalg.eigh(patches.transpose(0, 2, 1) @ patches)[1][:, :, 0]
    inward = np.einsum("ki,ki->k", normals, points - points.mean(axis=0)) < 0.0
    normals[inward] *= -1.0
    return np.hstack([points, normals])


@kernel
def _look_at_voxels(
    occupied: Mask, corner: Array, step: float, reach: int, points: Array, states: Indices
) -> None:
    nx, ny, nz = occupied.shape
    for row in range(len(points)):
        x = round((points[row, 0] - corner[0]) / step)
        y = round((points[row, 1] - corner[1]) / step)
        z = round((points[row, 2] - corner[2]) / step)
        found = 0 <= x < nx and 0 <= y < ny and 0 <= z < nz and occupied[x, y, z]
        if not found:
            for i in range(max(x - reach, 0), min(x + reach + 1, nx)):
                for j in range(max(y - reach, 0), min(y + reach + 1, ny)):
                    for k in range(max(z - reach, 0), min(z + reach + 1, nz)):
                        found |= occupied[i, j, k]
        states[row] = SURFACE if found else FREE
