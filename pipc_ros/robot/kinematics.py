"""Forward kinematics and Jacobians, as kernels that other kernels call.

A *body* is a moving joint with every link that it carries rigidly. Body 0 is the root with all
that does not move, and parents come before their children. Each body's frame is turned so that
its joint acts along z. No kernel here allocates.
"""

import math
from typing import NamedTuple

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros._kernel import inline_kernel, kernel

# Columns of Chain.tree, and the kinds of joint.
PARENT, KIND, COORDINATE = 0, 1, 2
REVOLUTE, PRISMATIC = 0, 1
# Column of Chain.joints after the twelve of the placement.
MULTIPLIER = 12


class Chain(NamedTuple):
    """A robot as tables: B bodies, S spheres in G clusters, d coordinates.

    Attributes:
        joints: (B, 13) parent_from_body at q = 0 as a row-major 3 × 4 matrix, then the joint's
            travel per unit of its coordinate (1, unless it mimics another joint).
        tree: (B, 3) parent body, REVOLUTE or PRISMATIC, index into q.
        spheres: (S, 4) x, y, z and radius in the body's frame, sorted by cluster.
        clusters: (G, 4) a sphere round at most 8 neighbouring spheres of one link.
        cluster_span: (G, 3) body, first sphere, one past the last.
        pairs: (P, 2) the clusters to test against each other for self-collision.
        exposed: (G,) whether to test the cluster against the world; False on body 0, and for
            clusters that serve self-collision alone.
        levers: (G, d) a bound on the metres that any point of the cluster's spheres moves per
            unit of each coordinate, in any configuration within the limits.
        tip_body: the body that carries the tool.
        tip: (3, 4) body_from_tool.
    """

    joints: Array
    tree: Indices
    spheres: Array
    clusters: Array
    cluster_span: Indices
    pairs: Indices
    exposed: Mask
    levers: Array
    tip_body: int
    tip: Array


@kernel
def place_bodies(joints: Array, tree: Indices, q: Array, frames: Array) -> None:
    """Fill ``frames`` (B, 3, 4) with root_from_body at the configuration ``q`` (d,)."""
    for i in range(3):
        for j in range(4):
            frames[0, i, j] = 1.0 if i == j else 0.0
    for b in range(1, tree.shape[0]):
        parent = tree[b, PARENT]
        travel = joints[b, MULTIPLIER] * q[tree[b, COORDINATE]]
        if tree[b, KIND] == REVOLUTE:
            cos, sin, slide = math.cos(travel), math.sin(travel), 0.0
        else:
            cos, sin, slide = 1.0, 0.0, travel
        for i in range(3):
            u, v, w = frames[parent, i, 0], frames[parent, i, 1], frames[parent, i, 2]
            x = u * joints[b, 0] + v * joints[b, 4] + w * joints[b, 8]
            y = u * joints[b, 1] + v * joints[b, 5] + w * joints[b, 9]
            z = u * joints[b, 2] + v * joints[b, 6] + w * joints[b, 10]
            shift = u * joints[b, 3] + v * joints[b, 7] + w * joints[b, 11]
            frames[b, i, 0] = cos * x + sin * y
            frames[b, i, 1] = cos * y - sin * x
            frames[b, i, 2] = z
            frames[b, i, 3] = frames[parent, i, 3] + shift + slide * z


@inline_kernel
def place_point(
    frames: Array, body: int, x: float, y: float, z: float
) -> tuple[float, float, float]:
    """Return, in the root frame, the point that is (x, y, z) in the frame of ``body``."""
    f, b = frames, body
    return (
        f[b, 0, 0] * x + f[b, 0, 1] * y + f[b, 0, 2] * z + f[b, 0, 3],
        f[b, 1, 0] * x + f[b, 1, 1] * y + f[b, 1, 2] * z + f[b, 1, 3],
        f[b, 2, 0] * x + f[b, 2, 1] * y + f[b, 2, 2] * z + f[b, 2, 3],
    )


@inline_kernel
def add_gradient(
    joints: Array,
    tree: Indices,
    frames: Array,
    body: int,
    px: float,
    py: float,
    pz: float,
    gx: float,
    gy: float,
    gz: float,
    row: Array,
) -> None:
    """Add Jᵀg to ``row`` (d,), where J = ∂p/∂q for the point p fixed to ``body``.

    Both p and g are in the root frame.
    """
    while body > 0:
        ax, ay, az = frames[body, 0, 2], frames[body, 1, 2], frames[body, 2, 2]
        if tree[body, KIND] == REVOLUTE:
            x, y, z = px - frames[body, 0, 3], py - frames[body, 1, 3], pz - frames[body, 2, 3]
            rate = gx * (ay * z - az * y) + gy * (az * x - ax * z) + gz * (ax * y - ay * x)
        else:
            rate = gx * ax + gy * ay + gz * az
        row[tree[body, COORDINATE]] += joints[body, MULTIPLIER] * rate
        body = tree[body, PARENT]


@kernel
def tool_jacobian(
    joints: Array, tree: Indices, frames: Array, body: int, tip: Array, pose: Array, jacobian: Array
) -> None:
    """Fill ``pose`` (3, 4) with root_from_tool and ``jacobian`` (6, d) with its derivative.

    ``tip`` (3, 4) is body_from_tool. The rows are the velocity of the tool's origin, then its
    angular velocity, both along the root's axes.
    """
    for i in range(3):
        for j in range(4):
            pose[i, j] = frames[body, i, 3] if j == 3 else 0.0
            for k in range(3):
                pose[i, j] += frames[body, i, k] * tip[k, j]
    for i in range(6):
        for j in range(jacobian.shape[1]):
            jacobian[i, j] = 0.0
    while body > 0:
        column, multiplier = tree[body, COORDINATE], joints[body, MULTIPLIER]
        for i in range(3):
            if tree[body, KIND] == REVOLUTE:
                j, k = (i + 1) % 3, (i + 2) % 3
                jacobian[i, column] += multiplier * (
                    frames[body, j, 2] * (pose[k, 3] - frames[body, k, 3])
                    - frames[body, k, 2] * (pose[j, 3] - frames[body, j, 3])
                )
                jacobian[3 + i, column] += multiplier * frames[body, i, 2]
            else:
                jacobian[i, column] += multiplier * frames[body, i, 2]
        body = tree[body, PARENT]
