"""Block-tridiagonal Cholesky elimination, for graphs whose factors join only neighbours.

Knots are eliminated from last to first. That leaves each one conditioned on the one before,

    δᵢ = Lᵢ⁻ᵀ (yᵢ − Wᵢ₋₁ᵀ δᵢ₋₁),  with covariance Lᵢ⁻ᵀ Lᵢ⁻¹,

so covariances grow forward from the pinned start as sums, with nothing to cancel. ``lower`` holds
the Lᵢ with their diagonals inverted, and ``links`` the Wᵢ.
"""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel, lean_kernel
from pipc_ros.inference.factor import NormalEquations
from pipc_ros.inference.matrices import product_transposed


def solve(equations: NormalEquations, damping: float) -> Array | None:
    """Solve (JᵀJ + damping I) δ = −Jᵀr. Returns None if that is not positive definite."""
    eliminated = _eliminated(equations, damping)
    if eliminated is None:
        return None
    step = np.empty(equations.gradient.shape)
    _substitute(*eliminated, equations.gradient, step)
    return step


def covariances(equations: NormalEquations) -> tuple[Array, Array] | None:
    """Return the blocks (i, i) and (i, i + 1) of (JᵀJ)⁻¹, or None if there is no inverse."""
    eliminated = _eliminated(equations, 0.0)
    if eliminated is None:
        return None
    lower, links = eliminated
    covariance, cross = np.empty(lower.shape), np.empty(links.shape)
    _propagate(lower, links, np.zeros(lower.shape[1:]), covariance, cross)
    return covariance, cross


def _eliminated(equations: NormalEquations, damping: float) -> tuple[Array, Array] | None:
    lower, links = np.empty(equations.diagonal.shape), np.empty(equations.upper.shape)
    definite = _eliminate(equations.diagonal, equations.upper, damping, lower, links)
    return (lower, links) if definite else None


@lean_kernel
def _eliminate(diagonal: Array, upper: Array, damping: float, lower: Array, links: Array) -> bool:
    """Solve Lᵢ Lᵢᵀ = Dᵢ − Wᵢ Wᵢᵀ and Wᵢ₋₁ Lᵢᵀ = Uᵢ₋₁. Blocks this small gain nothing from BLAS."""
    count, size, _ = diagonal.shape
    for i in range(count - 1, -1, -1):
        for j in range(size):
            for a in range(j, size):
                total = diagonal[i, a, j]
                if i + 1 < count:
                    for k in range(size):
                        total -= links[i, a, k] * links[i, j, k]
                for k in range(j):
                    total -= lower[i, a, k] * lower[i, j, k]
                if a > j:
                    lower[i, a, j] = total * lower[i, j, j]
                elif 0.0 < total + damping < math.inf:
                    lower[i, j, j] = 1.0 / math.sqrt(total + damping)
                else:
                    return False
            for a in range(size if i > 0 else 0):
                total = upper[i - 1, a, j]
                for k in range(j):
                    total -= links[i - 1, a, k] * lower[i, j, k]
                links[i - 1, a, j] = total * lower[i, j, j]
    return True


@lean_kernel
def _substitute(lower: Array, links: Array, gradient: Array, step: Array) -> None:
    """Fill ``step`` with δ: a backward pass for the yᵢ, then a forward one."""
    count, size = gradient.shape
    for i in range(count - 1, -1, -1):
        for a in range(size):
            total = -gradient[i, a]
            if i + 1 < count:
                for b in range(size):
                    total -= links[i, a, b] * step[i + 1, b]
            for b in range(a):
                total -= lower[i, a, b] * step[i, b]
            step[i, a] = total * lower[i, a, a]
    for i in range(count):
        for b in range(size if i > 0 else 0):
            known = step[i - 1, b]
            for a in range(size):
                step[i, a] -= links[i - 1, b, a] * known
        for b in range(size - 1, -1, -1):
            step[i, b] = known = step[i, b] * lower[i, b, b]
            for a in range(b):
                step[i, a] -= lower[i, b, a] * known


@kernel
def _propagate(lower: Array, links: Array, root: Array, covariance: Array, cross: Array) -> None:
    """Fill the covariances, from the first knot on. ``root`` (m, m) is zeros, to hold each Lᵢ⁻ᵀ."""
    count, size, _ = lower.shape
    for i in range(count):
        for b in range(size):
            root[b, b] = lower[i, b, b]
            for a in range(b):
                total = 0.0
                for k in range(b):
                    total -= lower[i, b, k] * root[a, k]
                root[a, b] = total * lower[i, b, b]
        spread = product_transposed(root, root)
        if i > 0:
            gain = product_transposed(root, links[i - 1])  # E[δᵢ | δᵢ₋₁] = −gain δᵢ₋₁
            carried = product_transposed(gain, covariance[i - 1])
            inherited = product_transposed(carried, gain)
            for a in range(size):
                for b in range(size):
                    cross[i - 1, a, b] = -carried[b, a]
                    spread[a, b] += inherited[a, b]
        for a in range(size):
            for b in range(size):
                covariance[i, a, b] = 0.5 * (spread[a, b] + spread[b, a])
