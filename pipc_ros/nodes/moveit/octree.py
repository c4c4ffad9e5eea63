"""OctoMap's two serialisations of an ``OcTree``, read into a distance field.

Both go depth first from a root of 2¹⁶ cells a side that is centred on the origin. Bits 0, 1 and 2
of a child's number say whether it is the upper half along x, y and z. The loops are kernels,
which leave the interpreter to the planner's thread.
"""

import numpy as np

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros._kernel import kernel
from pipc_ros.errors import SceneError
from pipc_ros.world import DistanceGrid
from pipc_ros.world.cloud import MAX_VOXELS
from pipc_ros.world.pose import length

_DEPTH = 16
_OCCUPIED_LEAF, _INNER = 2, 3  # of a child's two bits; 0 is unknown and 1 a free leaf
_BINARY_NODE = np.dtype([("children", "<u2")])  # two bits for each child
_FULL_NODE = np.dtype([("log_odds", "<f4"), ("children", "u1")])  # one bit for each
_BORDER = 4  # voxels of room round the occupied ones


def occupied_leaves(data: bytes, binary: bool) -> Indices:
    """Return the occupied leaves (K, 4): the lowest cell's x, y and z, and the side in cells."""
    layout = _BINARY_NODE if binary else _FULL_NODE
    if len(data) % layout.itemsize:
        raise SceneError(f"an octomap of {len(data)} bytes ends within a node")
    nodes = np.frombuffer(data, layout)
    children, solid = nodes["children"].astype(np.int64), np.zeros(len(nodes), bool)
    if not binary:  # Every child is a node, so call it inner, and a leaf is a node with none.
        solid = (children == 0) & (nodes["log_odds"] >= 0.0)
        children = np.sum([(children >> k & 1) * _INNER << 2 * k for k in range(8)], axis=0)
    leaves = np.empty((len(nodes) * (8 if binary else 1), 4), np.int64)
    if (count := _walk(children, solid, leaves)) < 0:
        raise SceneError(f"the octomap's data is not one tree of at most {_DEPTH} levels")
    return leaves[:count]


def leaf_distances(leaves: Indices, resolution: float) -> DistanceGrid:
    """Return the field, in the tree's frame, of at least one leaf.

    A map that spans too many voxels gets coarser ones, each occupied if any part of it is.
    """
    resolution = length(resolution, "the octomap's resolution")
    low, high = leaves[:, :3], leaves[:, :3] + leaves[:, 3:] - 1
    while np.prod(high.max(axis=0) - low.min(axis=0) + 1.0 + 2 * _BORDER) > MAX_VOXELS:
        low, high, resolution = low >> 1, high >> 1, 2.0 * resolution
    first = low.min(axis=0) - _BORDER
    low, high = low - first, high - first
    voxels = np.zeros(high.max(axis=0) + 1 + _BORDER, bool)
    _fill(low, high, voxels)
    centre: Array = (first + 0.5) * resolution
    return DistanceGrid.from_voxels(voxels, resolution, tuple(centre), id="octomap")


def compile_kernels() -> None:
    """Read a map of one leaf."""
    leaf_distances(occupied_leaves(bytes([_OCCUPIED_LEAF, 0]), binary=True) >> _DEPTH - 1, 1.0)


@kernel
def _walk(children: Indices, solid: Mask, leaves: Indices) -> int:
    """Fill ``leaves`` and return their number, or -1 if the nodes do not make up a tree."""
    stack = np.empty((8 * _DEPTH + 1, 4), np.int64)
    for column in range(4):
        stack[0, column] = -(1 << _DEPTH - 1) if column < 3 else 1 << _DEPTH
    pending, count = 1, 0
    for node in range(len(children)):
        if pending == 0:
            return -1
        pending -= 1
        x, y, z, side = stack[pending, 0], stack[pending, 1], stack[pending, 2], stack[pending, 3]
        if side == 1 and children[node]:
            return -1
        if solid[node]:
            count = _append(leaves, count, x, y, z, side)
        half = side // 2
        for k in range(7, -1, -1):
            u, v, w = x + half * (k & 1), y + half * (k >> 1 & 1), z + half * (k >> 2)
            kind = children[node] >> 2 * k & 3
            if kind == _INNER:
                pending = _append(stack, pending, u, v, w, half)
            elif kind == _OCCUPIED_LEAF:
                count = _append(leaves, count, u, v, w, half)
    return -1 if pending else count


@kernel
def _append(cubes: Indices, count: int, x: int, y: int, z: int, side: int) -> int:
    cubes[count, 0], cubes[count, 1], cubes[count, 2], cubes[count, 3] = x, y, z, side
    return count + 1


@kernel
def _fill(low: Indices, high: Indices, voxels: Mask) -> None:
    for k in range(len(low)):
        for x in range(low[k, 0], high[k, 0] + 1):
            for y in range(low[k, 1], high[k, 1] + 1):
                for z in range(low[k, 2], high[k, 2] + 1):
                    voxels[x, y, z] = True
