"""Block-tridiagonal Cholesky elimination, for graphs whose factors join only neighbours.

Knots are eliminated from last to first. That leaves each one conditioned on the one before,

    δᵢ = Rᵢᵀ (yᵢ − Wᵢ₋₁ δᵢ₋₁),  with covariance Rᵢᵀ Rᵢ,

so covariances grow forward from the pinned start as sums, with nothing to cancel.
"""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.inference.factor import NormalEquations
from pipc_ros.inference.matrices import invert_cholesky


def solve(equations: NormalEquations, damping: float) -> Array | None:
    """Solve (JᵀJ + damping I) δ = −Jᵀr. Returns None if that is not positive definite."""
    eliminated = _eliminated(equations, damping)
    return None if eliminated is None else _substitute(*eliminated, equations.gradient)


def covariances(equations: NormalEquations) -> tuple[Array, Array] | None:
    """Return the blocks (i, i) and (i, i + 1) of (JᵀJ)⁻¹, or None if there is no inverse."""
    eliminated = _eliminated(equations, 0.0)
    if eliminated is None:
        return None
    roots, links = eliminated
    covariance = roots.transpose(0, 2, 1) @ roots
    gains = -links @ roots[1:]  # Transposed: E[δᵢ₊₁ | δᵢ] = gains[i]ᵀ δᵢ.
    cross = np.empty_like(links)
    for i, gain in enumerate(gains):
        covariance[i + 1] += gain.T.dot(np.dot(covariance[i], gain, out=cross[i]))
    return covariance, cross


def _eliminated(equations: NormalEquations, damping: float) -> tuple[Array, Array] | None:
    roots, links = np.empty_like(equations.diagonal), np.empty_like(equations.upper)
    definite = _eliminate(equations.diagonal, equations.upper, damping, roots, links)
    return (roots, links) if definite else None


@kernel
def _eliminate(diagonal: Array, upper: Array, damping: float, roots: Array, links: Array) -> bool:
    """Fill ``roots`` with the Rᵢ and ``links`` with the Wᵢᵀ."""
    count, size, _ = diagonal.shape
    pivot = np.zeros((size, size))
    for i in range(count - 1, -1, -1):
        for a in range(size):
            for b in range(size):
                pivot[a, b] = diagonal[i, a, b] - pivot[a, b]
            pivot[a, a] += damping
        if not invert_cholesky(pivot, roots[i]):
            return False
        if i > 0:
            np.dot(upper[i - 1], roots[i].T, links[i - 1])
            np.dot(links[i - 1], links[i - 1].T, pivot)
    return True


@kernel
def _substitute(roots: Array, links: Array, gradient: Array) -> Array:
    """Return δ: a backward pass for the yᵢ, then a forward one."""
    count, size = gradient.shape
    step, rest = np.empty((count, size)), np.empty(size)
    for i in range(count - 1, -1, -1):
        for a in range(size):
            total = -gradient[i, a]
            if i + 1 < count:
                for b in range(size):
                    total -= links[i, a, b] * step[i + 1, b]
            rest[a] = total
        for a in range(size):
            total = 0.0
            for b in range(a + 1):
                total += roots[i, a, b] * rest[b]
            step[i, a] = total
    for i in range(count):
        for a in range(size):
            total = step[i, a]
            if i > 0:
                for b in range(size):
                    total -= links[i - 1, b, a] * step[i - 1, b]
            rest[a] = total
        for a in range(size):
            total = 0.0
            for b in range(a, size):
                total += roots[i, b, a] * rest[b]
            step[i, a] = total
    return step
