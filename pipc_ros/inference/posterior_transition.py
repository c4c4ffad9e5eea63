"""The posterior's own transition, q(ξ(t), ∫u | ξ(s), e), for s and t in one interval.

Factors see only the knots, so all they tell about the prior's noise inside an interval passes
through the *costate* λ = Qᵢ⁻¹ (ξᵢ₊₁ − Φᵢ ξᵢ − offset). The noise n of any part of the interval,
with prior covariance Q and C = Q Φ(tᵢ₊₁, end of the part)ᵀ, has

    E[n] = C E[λ],    Cov(n) = Q + C X Cᵀ,    X = Cov(λ) − Qᵢ⁻¹.

X is minus the interval's potential Λ as seen through its noise, −(I + Λ Qᵢ)⁻¹ Λ when ξᵢ is
pinned. Conditioning the noise of the step on ξ(s) then gives, with Σ = Cov(ξ(s)),

    E[n | ξ(s)] = C (E[λ] + Z Σ⁻¹ (ξ(s) − E[ξ(s)])),    Cov(n | ξ(s)) = Q + C (X − Z Σ⁻¹ Zᵀ) Cᵀ,

where C Z = Cov(n, ξ(s)). The step's own Q is never inverted and never found as a difference, so
the result stays accurate however short the step.

The kernels' ``pieces`` are one copy's packed solutions from tᵢ to s, on to t and on to tᵢ₊₁, of
the model's paired process. Its state begins with the filter's (x, y, ∫u), where x is the plant's
under a held input, and ends with the prior's ξ.
"""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel, lean_kernel
from pipc_ros.inference.matrices import (
    add_block,
    apply_block,
    invert_cholesky,
    product,
    product_transposed,
    transposed,
)
from pipc_ros.inference.posterior import Posterior


def interval_moments(posterior: Posterior, index: int) -> tuple[Array, Array]:
    """Return the mean (2m, 1) and covariance (2m, 2m) of (ξᵢ, λ), with X in place of Cov(λ).

    Past the last knot no factor is left, and λ drops out.
    """
    size = posterior.mean.shape[1]
    mean, joint = np.zeros((2 * size, 1)), np.zeros((2 * size, 2 * size))
    mean[:size, 0], joint[:size, :size] = posterior.mean[index], posterior.covariance[index]
    if index < posterior.horizon.intervals:
        chain, cross = posterior.horizon._chain, posterior.cross_covariance[index]
        matrix, information = chain.matrix[index], chain.information[index]
        noise = posterior.mean[index + 1] - matrix @ posterior.mean[index] - chain.offset[index]
        with_first = cross.T - matrix @ posterior.covariance[index]
        spread = posterior.covariance[index + 1] - matrix @ cross - with_first @ matrix.T
        excess = information @ spread @ information - information
        mean[size:, 0] = information @ noise
        joint[size:, :size] = information @ with_first
        joint[:size, size:] = joint[size:, :size].T
        joint[size:, size:] = 0.5 * (excess + excess.T)
    return mean, joint


@kernel
def regress_costate(mean: Array, joint: Array, pieces: Array, copies: int, costate: Array) -> bool:
    """Fill ``costate`` (2m + 1, m) with λ given ξ(s), packed: Z Σ⁻¹, X − Z Σ⁻¹ Zᵀ, an offset.

    ``mean`` and ``joint`` are the interval's moments. The result does not depend on t. Returns
    False if Σ is not positive definite.
    """
    size, n = costate.shape[1], pieces.shape[2]
    block = size // copies
    first = n - block
    before = pieces[0]
    reach = product_transposed(before[n : 2 * n], product(pieces[2, :n], pieces[1, :n]))
    weights = np.empty((block, 2 * block))  # ξ(s) = weights (ξᵢ, λ) + what λ does not see
    noise = np.empty((block, block))
    for i in range(block):
        for j in range(block):
            weights[i, j] = before[first + i, first + j]
            weights[i, block + j] = reach[first + i, first + j]
            noise[i, j] = before[n + first + i, first + j]
    cross = transposed(apply_block(weights, joint))
    covariance = apply_block(weights, cross)
    add_block(covariance, noise, copies)
    root = np.empty((size, size))
    if not invert_cholesky(covariance, root):
        return False
    whitened = product_transposed(cross[size:], root)
    gain, explained = product(whitened, root), product_transposed(whitened, whitened)
    centre = apply_block(weights, mean)
    for i in range(size):
        centre[i, 0] += before[2 * n, first + i // copies]
    for i in range(size):
        offset = mean[size + i, 0]
        for j in range(size):
            costate[i, j] = gain[i, j]
            costate[size + i, j] = joint[size + i, size + j] - explained[i, j]
            offset -= gain[i, j] * centre[j, 0]
        costate[2 * size, i] = offset
    return True


@lean_kernel
def expect_step(
    costate: Array, pieces: Array, copies: int, mean: Array, first: int, row: int, total: Array
) -> None:
    """Add to ``total`` the posterior's mean at t of the paired process's entries from ``row``.

    ξ(s) has the ``mean``, and stands in the entries from ``first``. The others are zero at s.
    """
    size, n = costate.shape[1], pieces.shape[2]
    block, step, after = size // copies, pieces[1], pieces[2]
    for i in range(len(total)):
        total[i] += step[2 * n, row + i // copies]
    for j in range(block):
        for k in range(copies):
            pull = costate[2 * size, j * copies + k]
            for column in range(size):
                pull += costate[j * copies + k, column] * mean[column]
            for i in range(len(total) // copies):
                reach = 0.0
                for inner in range(n):
                    reach += step[n + row + i, inner] * after[n - block + j, inner]
                carried = step[row + i, first + j] * mean[j * copies + k]
                total[i * copies + k] += carried + reach * pull


@kernel
def steer_step(costate: Array, pieces: Array, copies: int, count: int) -> Array:
    """Return the packed posterior transition from s to t, for all the copies.

    It moves the first ``count`` entries of the paired process, which are the filter's state.
    """
    size, n = costate.shape[1], pieces.shape[2]
    block, total = size // copies, count * copies
    step = pieces[1]
    spread = product_transposed(step[n : 2 * n], pieces[2, :n])
    reach, matrix, noise = (
        np.empty((count, block)),
        np.empty((count, count)),
        np.empty((count, count)),
    )
    for i in range(count):
        for j in range(block):
            reach[i, j] = spread[i, n - block + j]
        for j in range(count):
            matrix[i, j], noise[i, j] = step[i, j], step[n + i, j]
    feedback = apply_block(reach, costate[:size])
    narrowing = apply_block(reach, transposed(apply_block(reach, costate[size : 2 * size])))
    pull = apply_block(reach, costate[2 * size :].reshape((size, 1)))
    packed = np.zeros((2 * total + 1, total))
    for i in range(total):
        moved, narrowed = packed[i], packed[total + i]
        for j in range(size):
            moved[j] = feedback[i, j]
        for j in range(total):
            narrowed[j] = narrowing[i, j]
        packed[2 * total, i] = pull[i, 0] + step[2 * n, i // copies]
    add_block(packed[:total], matrix, copies)
    add_block(packed[total : 2 * total], noise, copies)
    return packed
