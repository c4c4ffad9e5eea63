"""Small dense matrix operations for the other kernels. All arrays are C-contiguous.

A model of d identical, independent joints keeps one joint's matrix S and means S ⊗ I_d by it.
The kernels that take such a *block* work out d from the shapes, and d = 1 is a plain matrix.
"""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel


@kernel
def product(a: Array, b: Array) -> Array:
    """Return a b, by BLAS."""
    return np.dot(a, b)


@kernel
def product_transposed(a: Array, b: Array) -> Array:
    """Return a bᵀ, by BLAS."""
    return np.dot(a, b.T)


@kernel
def transposed(a: Array) -> Array:
    """Return a contiguous aᵀ."""
    result = np.empty((a.shape[1], a.shape[0]))
    for i in range(a.shape[1]):
        for j in range(a.shape[0]):
            result[i, j] = a[j, i]
    return result


@kernel
def apply_block(block: Array, a: Array) -> Array:
    """Return (block ⊗ I) a."""
    rows, columns = block.shape
    copies = a.shape[0] // columns
    stacked = product(block, a.reshape((columns, copies * a.shape[1])))
    return stacked.reshape((rows * copies, a.shape[1]))


@kernel
def add_block(a: Array, block: Array, copies: int) -> None:
    """Add block ⊗ I to the square ``a``, leaving out what lies beyond its size."""
    size = a.shape[0] // copies
    for i in range(size):
        for j in range(size):
            for k in range(copies):
                a[i * copies + k, j * copies + k] += block[i, j]


@kernel
def invert_cholesky(a: Array, root: Array) -> bool:
    """Set ``root`` to L⁻¹, where L Lᵀ = a, so that a⁻¹ = rootᵀ root.

    Overwrites ``a``. Returns False if it is not positive definite.
    """
    size = a.shape[0]
    for j in range(size):
        pivot = a[j, j]
        for k in range(j):
            pivot -= a[j, k] * a[j, k]
        if not 0.0 < pivot < math.inf:
            return False
        scale = 1.0 / math.sqrt(pivot)
        for i in range(j + 1, size):
            total = a[i, j]
            for k in range(j):
                total -= a[i, k] * a[j, k]
            a[i, j] = total * scale
        for k in range(size):
            root[j, k] = 0.0
        for i in range(j):
            weight = a[j, i] * scale
            for k in range(i + 1):
                root[j, k] -= weight * root[i, k]
        root[j, j] = scale
    return True
