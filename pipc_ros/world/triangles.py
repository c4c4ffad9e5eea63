"""Exact distances to a triangle mesh, through a tree of bounding boxes.

The tree is a complete binary heap: node 1 is the root, node k has children 2k and 2k + 1, and the
L leaves share the T triangles evenly, in order. It is stored flat, as 2L boxes (low corner, high
corner; the first is unused) and then T triangles (three corners), and is walked without a stack.
"""

import math

import numpy as np

from pipc_ros._arrays import Array, Array32
from pipc_ros._kernel import inline_kernel, kernel
from pipc_ros.world.solids import Reading

Vector = tuple[float, float, float]


def build_tree(corners: Array) -> tuple[Array32, int]:
    """Return the flat tree over triangles (T, 3, 3), and its number of leaves."""
    count = len(corners)
    leaves = 1 << (max(count // 2, 1).bit_length() - 1)
    centres, order = corners.mean(axis=1), np.arange(count)
    nodes = 1
    while nodes < leaves:  # Halve every node of a level at once, each across its longest side.
        starts = np.arange(nodes + 1) * count // nodes
        owner = np.repeat(np.arange(nodes), np.diff(starts))
        low = np.minimum.reduceat(centres, starts[:-1])
        extent = np.maximum.reduceat(centres, starts[:-1]) - low
        axis = extent.argmax(axis=1)[owner]
        along = centres[np.arange(count), axis] - low[owner, axis]
        step = np.argsort(owner + along / (2.0 * extent.max() + 1e-30), kind="stable")
        centres, order = centres[step], order[step]
        nodes *= 2

    triangles = corners[order].astype(np.float32)
    starts = np.arange(leaves) * count // leaves
    boxes = np.zeros((2 * leaves, 2, 3), np.float32)
    boxes[leaves:, 0] = np.minimum.reduceat(triangles.min(axis=1), starts)
    boxes[leaves:, 1] = np.maximum.reduceat(triangles.max(axis=1), starts)
    while nodes > 1:
        children = boxes[nodes : 2 * nodes]
        boxes[nodes // 2 : nodes, 0] = np.minimum(children[::2, 0], children[1::2, 0])
        boxes[nodes // 2 : nodes, 1] = np.maximum(children[::2, 1], children[1::2, 1])
        nodes //= 2
    return np.concatenate([boxes.ravel(), triangles.ravel()]), leaves


@kernel
def mesh_distance(
    cells: Array32, start: int, leaves: int, count: int, closed: bool, point: Vector
) -> Reading:
    """Measure to the tree at ``cells[start:]``. Only a ``closed`` mesh has an inside."""
    best, offset, nearest = math.inf, (0.0, 0.0, 0.0), 0
    first = start + 12 * leaves
    node, pending = 1, 0  # One bit a level: is this node's sibling still to be visited?
    while node:
        if _box_gap(cells, start + 6 * node, point) < best:
            if node < leaves:
                left = start + 12 * node
                node = 2 * node + (_box_gap(cells, left + 6, point) < _box_gap(cells, left, point))
                pending = 2 * pending + 1
                continue
            leaf = node - leaves
            for k in range(leaf * count // leaves, (leaf + 1) * count // leaves):
                candidate = _from_triangle(cells, first + 9 * k, point)
                if _dot(candidate, candidate) < best:
                    best, offset, nearest = _dot(candidate, candidate), candidate, k
        while node and not pending & 1:
            node, pending = node >> 1, pending >> 1
        if node:
            node, pending = node ^ 1, pending ^ 1

    distance = math.sqrt(best)
    if distance < 1e-12:
        a, b, c = _corners(cells, first + 9 * nearest, point)
        offset = _cross(_minus(b, a), _minus(c, a))
    elif closed and _winding_number(cells, start, leaves, count, point) != 0:
        distance, offset = -distance, (-offset[0], -offset[1], -offset[2])
    norm = max(math.sqrt(_dot(offset, offset)), 1e-30)
    return distance, offset[0] / norm, offset[1] / norm, offset[2] / norm


@inline_kernel
def _winding_number(cells: Array32, start: int, leaves: int, count: int, point: Vector) -> int:
    """Count the faces above the point that look up, less those that look down."""
    # Round coordinates are common, and would send the ray exactly through edges.
    x, y, z = point[0] + 1.2345e-10, point[1] + 3.1415e-10, point[2]
    winding, node = 0, 1
    while node:
        at = start + 6 * node
        if cells[at] <= x <= cells[at + 3] and cells[at + 1] <= y <= cells[at + 4]:
            if node < leaves:
                node *= 2
                continue
            leaf = node - leaves
            for k in range(leaf * count // leaves, (leaf + 1) * count // leaves):
                a, b, c = _corners(cells, start + 12 * leaves + 9 * k, (x, y, z))
                wa, wb, wc = _cross(b, c)[2], _cross(c, a)[2], _cross(a, b)[2]
                height = wa * a[2] + wb * b[2] + wc * c[2]
                winding += int(min(wa, wb, wc, height) > 0.0) - int(max(wa, wb, wc, height) < 0.0)
        while node & 1:
            node >>= 1
        if node:
            node += 1
    return winding


@kernel
def _from_triangle(cells: Array32, at: int, point: Vector) -> Vector:
    """Return the vector from the nearest point of a triangle to ``point``."""
    a, b, c = _corners(cells, at, point)
    normal = _cross(_minus(b, a), _minus(c, a))
    if min(_dot(_cross(a, b), normal), _dot(_cross(b, c), normal), _dot(_cross(c, a), normal)) > 0:
        scale = -_dot(a, normal) / _dot(normal, normal)
        return scale * normal[0], scale * normal[1], scale * normal[2]
    best = (-a[0], -a[1], -a[2])
    for _ in range(3):
        edge = _minus(b, a)
        t = min(max(-_dot(a, edge) / max(_dot(edge, edge), 1e-300), 0.0), 1.0)
        candidate = (-a[0] - t * edge[0], -a[1] - t * edge[1], -a[2] - t * edge[2])
        if _dot(candidate, candidate) < _dot(best, best):
            best = candidate
        a, b, c = b, c, a
    return best


@inline_kernel
def _box_gap(cells: Array32, at: int, point: Vector) -> float:
    x = max(cells[at] - point[0], point[0] - cells[at + 3], 0.0)
    y = max(cells[at + 1] - point[1], point[1] - cells[at + 4], 0.0)
    z = max(cells[at + 2] - point[2], point[2] - cells[at + 5], 0.0)
    return x * x + y * y + z * z


@inline_kernel
def _corners(cells: Array32, at: int, origin: Vector) -> tuple[Vector, Vector, Vector]:
    x, y, z = origin
    return (
        (cells[at] - x, cells[at + 1] - y, cells[at + 2] - z),
        (cells[at + 3] - x, cells[at + 4] - y, cells[at + 5] - z),
        (cells[at + 6] - x, cells[at + 7] - y, cells[at + 8] - z),
    )


@inline_kernel
def _minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline_kernel
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline_kernel
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
