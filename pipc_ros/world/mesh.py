"""Triangle meshes as obstacles."""

from dataclasses import dataclass, field

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros.errors import SceneError
from pipc_ros.world.field import MESH
from pipc_ros.world.pose import IDENTITY, MAX_MAGNITUDE, ORIGIN, Numbers
from pipc_ros.world.shapes import Id, Obstacle, as_array
from pipc_ros.world.triangles import build_tree

MAX_TRIANGLES = 1_000_000


@dataclass(frozen=True, eq=False)
class Mesh(Obstacle):
    """Triangles (T, 3), as indices from 0 into ``vertices`` (V, 3) in the frame of the pose.

    Distances are exact. A watertight mesh is solid (``closed``); any other is a thin shell.
    """

    vertices: Array = field(repr=False)
    triangles: Indices = field(repr=False)
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None
    closed: bool = field(init=False)

    def _prepare(self) -> None:
        vertices = as_array(self.vertices, np.float64, "vertices", (None, 3), 3 * MAX_TRIANGLES)
        indices = as_array(self.triangles, np.float64, "triangles", (None, 3), MAX_TRIANGLES)
        if not len(indices):
            raise SceneError("there are no triangles")
        if not (np.abs(vertices) <= MAX_MAGNITUDE).all():
            raise SceneError("a vertex is not finite")
        wrong = ~((indices >= 0) & (indices < len(vertices)) & (indices == np.floor(indices)))
        if wrong.any():
            raise SceneError(
                f"triangle {np.argwhere(wrong)[0, 0]} names vertex {indices[wrong][0]:g},"
                f" but they are numbered from 0 to {len(vertices) - 1}"
            )
        triangles = indices.astype(np.int64)
        triangles.flags.writeable = False
        corners, closed = vertices[triangles], _is_closed(vertices, triangles)
        cells, leaves = build_tree(corners)
        self._set(vertices=vertices, triangles=triangles, closed=closed, _cells=cells)
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        size = leaves, len(triangles), float(closed)
        self._describe(MESH, size, ((high - low) / 2).tolist(), ((high + low) / 2).tolist())


def _is_closed(vertices: Array, triangles: Indices) -> bool:
    """Say whether every edge is run along as often one way as the other."""
    # STL and its like repeat a vertex for each of its triangles.
    _, merged = np.unique(vertices.astype(np.float32) + 0.0, axis=0, return_inverse=True)
    tails = merged.ravel()[triangles]
    heads = np.roll(tails, 1, axis=1)
    forward, backward = tails * len(vertices) + heads, heads * len(vertices) + tails
    return np.array_equal(np.sort(forward, axis=None), np.sort(backward, axis=None))
