"""Kernels of GP interpolation: the prior's mean between two knots, given both.

ξ(t) = Φ(t, tᵢ) ξᵢ + offset + Ψ (ξᵢ₊₁ − Φᵢ ξᵢ − offsetᵢ),    Ψ = Q(t, tᵢ) Φ(tᵢ₊₁, t)ᵀ Qᵢ⁻¹
"""

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import kernel


@kernel
def locate(times: Array, start: float, step: float, intervals: int, index: Indices) -> Array:
    """Fill ``index`` with each time's interval, and return the time since and left in it, (2K,).

    A time past the last knot has index N, and no time left.
    """
    durations = np.empty(2 * len(times))
    for k in range(len(times)):
        elapsed = max(times[k] - start, 0.0)
        index[k] = int(min(elapsed / step, intervals))
        durations[2 * k] = max(elapsed - index[k] * step, 0.0)
        durations[2 * k + 1] = max(step - durations[2 * k], 0.0) if index[k] < intervals else 0.0
    return durations


@kernel
def bridge(
    index: Indices, pieces: Array, matrix: Array, offset: Array, information: Array
) -> Array:
    """Return W (K, b, 2b + 1) such that one copy's ξ(t) = W (ξᵢ, ξᵢ₊₁, 1).

    ``pieces`` holds the packed solutions over the durations from :func:`locate`, and the other
    arrays describe the GP factors of all the copies.
    """
    b = pieces.shape[2]
    copies = matrix.shape[1] // b
    weights = np.zeros((len(index), b, 2 * b + 1))
    for k in range(len(index)):
        i, before, after = index[k], 2 * k, 2 * k + 1
        for row in range(b):
            for column in range(b):
                weights[k, row, column] = pieces[before, row, column]
            weights[k, row, 2 * b] = pieces[before, 2 * b, row]
            if i == len(matrix):
                continue
            for j in range(b):
                reach = 0.0
                for n in range(b):
                    reach += pieces[before, b + row, n] * pieces[after, j, n]
                for column in range(b):
                    weights[k, row, b + column] += (
                        reach * information[i, j * copies, column * copies]
                    )
            for j in range(b):
                gain = weights[k, row, b + j]
                for column in range(b):
                    weights[k, row, column] -= gain * matrix[i, j * copies, column * copies]
                weights[k, row, 2 * b] -= gain * offset[i, j * copies]
    return weights


@kernel
def blend(knots: Array, index: Indices, weights: Array) -> Array:
    """Return ξ (K, m) from the weights of :func:`bridge`."""
    b = weights.shape[1]
    copies = knots.shape[1] // b
    values = np.empty((len(index), knots.shape[1]))
    for k in range(len(index)):
        left, right = index[k], min(index[k] + 1, len(knots) - 1)
        for row in range(b):
            for copy in range(copies):
                total = weights[k, row, 2 * b]
                for j in range(b):
                    total += weights[k, row, j] * knots[left, j * copies + copy]
                    total += weights[k, row, b + j] * knots[right, j * copies + copy]
                values[k, row * copies + copy] = total
    return values
