"""The inside of a triangle surface, which in users' meshes is seldom watertight."""

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from pipc_ros._arrays import Array, Mask
from pipc_ros.robot.surface import subdivide

# These bound the work for a link that is large beside the detail asked for.
_MAX_CELLS_ALONG = 200
_MAX_SURFACE_CELLS = 12_000


class Solid:
    """What the triangles (T, 3, 3) enclose, resolved to about ``pitch`` metres.

    Attributes:
        patches: the whole surface in small triangles (n, 3, 3).
        skin: points (n, 3) all over the outer surface; not on faces buried in another part.
        core: points (n, 3) all through the inside.
    """

    def __init__(self, faces: Array, pitch: float) -> None:
        low, high = faces.min(axis=(0, 1)), faces.max(axis=(0, 1))
        normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
        area = np.linalg.norm(normals, axis=1).sum() / 2
        self.pitch = pitch = max(
            pitch, (high - low).max() / _MAX_CELLS_ALONG, np.sqrt(area / _MAX_SURFACE_CELLS)
        )
        self.patches = subdivide(faces, 1.5 * pitch)
        self._corner = low - 1.5 * pitch
        points = np.vstack([self.patches.reshape(-1, 3), self.patches.mean(axis=1)])
        fine = ((points - self._corner) * (2 / pitch)).astype(np.int64)
        points = points[np.unique(fine @ [1 << 40, 1 << 20, 1], return_index=True)[1]]

        cells = tuple(((points - self._corner) / pitch).astype(np.int64).T)
        shell = np.zeros(((high - low) / pitch).astype(int) + 4, bool)
        shell[cells] = True
        filled = _enclosed(shell)
        self._inside = ndimage.binary_erosion(filled)
        self.skin = points[~ndimage.binary_erosion(filled, np.ones((3, 3, 3)))[cells]]
        self.core = self._centres(self._inside)
        # A hole in the mesh is where the solid ends, too, or spheres would bulge out through it.
        lids = self._centres(filled & ~self._inside & ~ndimage.binary_dilation(shell))
        self._tree = KDTree(np.vstack([self.skin, lids]), leafsize=32, balanced_tree=False)

    def depth(self, points: Array) -> tuple[Array, Array]:
        """Return how far (n,) each point lies inside, negative if outside, and the gradient (n, 3).

        Within a cell of the surface the side is not known, and is taken to be the outside.
        """
        distances, nearest = self._tree.query(points)
        sign = np.where(self._contains(points), 1.0, -1.0)
        away = points - self._tree.data[nearest]
        gradients = away * (sign / np.maximum(distances, 1e-12))[:, None]
        return sign * distances, gradients

    def ridge(self) -> Array:
        """Return the points (n, 3) of the medial axis, where the largest spheres fit."""
        depths = ndimage.distance_transform_edt(self._inside)
        steps = np.linalg.norm(np.indices((3, 3, 3)) - 1, axis=0)
        # Off the ridge, the depth grows by about a step's length towards some neighbour.
        on_ridge = self._inside & (ndimage.grey_dilation(depths, structure=-0.6 * steps) <= depths)
        return self._centres(on_ridge)

    def touches(self, points: Array, within: float) -> bool:
        """Return whether any of the points (n, 3) is inside, or ``within`` metres of the skin."""
        within = max(within, 0.5 * self.pitch)  # Or a contact could fall between the samples.
        low, high = self._tree.mins - within, self._tree.maxes + within
        points = points[((points > low) & (points < high)).all(axis=1)]
        if self._contains(points).any():
            return True
        return bool(np.isfinite(self._tree.query(points, distance_upper_bound=within)[0]).any())

    def _centres(self, cells: Mask) -> Array:
        return self._corner + self.pitch * (np.argwhere(cells) + 0.5)

    def _contains(self, points: Array) -> Mask:
        cells = ((points - self._corner) / self.pitch).astype(np.int64)
        return self._inside[tuple(cells.clip(0, np.array(self._inside.shape) - 1).T)]


def _enclosed(shell: Mask) -> Mask:
    """Return the cells that have surface in at least four of the six directions.

    A flood fill would leak through the first hole. This also fills sockets and bores.
    """
    walls = np.zeros(shell.shape, np.int8)
    for axis in range(3):
        walls += np.logical_or.accumulate(shell, axis)
        walls += np.flip(np.logical_or.accumulate(np.flip(shell, axis), axis), axis)
    return walls >= 4
