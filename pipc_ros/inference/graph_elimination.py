"""Elimination by GTSAM, for graphs of any shape: one HessianFactor for each pair of knots."""

import gtsam
import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.inference.factor import NormalEquations


def solve(equations: NormalEquations, damping: float) -> Array | None:
    """Solve (JᵀJ + damping I) δ = −Jᵀr. Returns None if that is not positive definite."""
    eliminated = _eliminated(equations, damping)
    if eliminated is None:
        return None
    bayes_net, scale = eliminated
    solution = bayes_net.optimize()
    return scale * np.array([solution.at(i) for i in range(len(scale))])


def covariances(equations: NormalEquations) -> tuple[Array, Array] | None:
    """Return the blocks (i, i) and (i, i + 1) of (JᵀJ)⁻¹, or None if there is no inverse.

    One sweep over the Bayes net, parents first, finds just the blocks that elimination filled
    (Takahashi's recursion). Asking GTSAM for each joint marginal would not take linear time.
    """
    eliminated = _eliminated(equations, 0.0)
    if eliminated is None:
        return None
    bayes_net, scale = eliminated
    count, size = scale.shape
    blocks: dict[tuple[int, int], Array] = {}
    for position in reversed(range(count)):
        conditional = bayes_net.at(position)  # R δᵢ + S δ_parents = d + unit noise
        i, *parents = conditional.keys()
        root = np.linalg.inv(conditional.R())
        blocks[i, i] = root @ root.T
        if parents:
            gain = -root @ conditional.S()
            cross = gain @ np.block([[blocks[a, b] for b in parents] for a in parents])
            blocks[i, i] += cross @ gain.T
            for k, parent in enumerate(parents):
                blocks[i, parent] = cross[:, k * size : (k + 1) * size]
                blocks[parent, i] = blocks[i, parent].T
    diagonal = np.array([blocks[i, i] for i in range(count)])
    upper = np.array([blocks[i, i + 1] for i in range(count - 1)])
    diagonal = _scaled(diagonal, scale, scale)
    return 0.5 * (diagonal + diagonal.transpose(0, 2, 1)), _scaled(upper, scale[:-1], scale[1:])


def _eliminated(
    equations: NormalEquations, damping: float
) -> tuple[gtsam.GaussianBayesNet, Array] | None:
    """Return the Bayes net over δ / scale, and the scale."""
    count, size = equations.gradient.shape
    diagonal = equations.diagonal + damping * np.eye(size)
    curvature = np.diagonal(diagonal, axis1=1, axis2=2)
    if not ((curvature > 0.0).all() and np.isfinite(diagonal).all()):
        return None
    # GTSAM takes pivots of very different size, as at a pinned start, for a singular system.
    scale = 1.0 / np.sqrt(curvature)
    diagonal = _scaled(diagonal, scale, scale)
    upper = _scaled(equations.upper, scale[:-1], scale[1:])
    descent = -equations.gradient * scale

    graph = gtsam.GaussianFactorGraph()
    no_block, no_vector = np.zeros((size, size)), np.zeros(size)
    graph.push_back(gtsam.HessianFactor(0, diagonal[0], descent[0], 0.0))
    for j in range(1, count):
        parts = no_block, upper[j - 1], no_vector, diagonal[j], descent[j]
        graph.push_back(gtsam.HessianFactor(j - 1, j, *parts, 0.0))
    for (i, j), block in equations.distant.items():
        parts = no_block, _scaled(block, scale[i], scale[j]), no_vector, no_block, no_vector
        graph.push_back(gtsam.HessianFactor(i, j, *parts, 0.0))

    if equations.distant:
        ordering = gtsam.Ordering.ColamdGaussianFactorGraph(graph)
    else:
        ordering = gtsam.Ordering(list(reversed(range(count))))
    try:
        return graph.eliminateSequential(ordering), scale
    except RuntimeError:  # How the wrapper raises IndeterminantLinearSystemException.
        return None


def _scaled(blocks: Array, rows: Array, columns: Array) -> Array:
    return blocks * rows[..., :, None] * columns[..., None, :]
