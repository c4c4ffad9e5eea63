"""The Kalman steps that the policy filter and the state filter share. All work in place.

A filter's state begins with the m entries of ξ and the k of ∫u over the step under way, which are
zero between steps. The state filter's ends with the k of the disturbance. ``held`` is one copy's
packed solution of the process over (x, y, ∫u, input).
"""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import inline_kernel, kernel
from pipc_ros.inference.matrices import add_block, apply_block, transposed

# No measurement is taken to remove more than all but this share of a variance, which keeps an
# exact one from leaving a variance that rounding has made negative.
LEAST_SHARE = 1e-12


@kernel
def advance(
    mean: Array,
    covariance: Array,
    packed: Array,
    held: Array,
    size: int,
    copies: int,
    sent: Array,
    span: float,
) -> None:
    """Predict with ``sent`` held, then condition on ∫u = (sent + disturbance) × span.

    The transition is packed, and of one copy or of all. With span 0 the step is not over yet.
    """
    total, n = len(mean), packed.shape[1]
    moved = apply_block(packed[:n], mean.reshape((total, 1)))
    for i in range(total):
        mean[i] = moved[i, 0] + packed[2 * n, i * n // total]
    first = (size + len(sent)) // copies
    for i in range(size // copies):
        for j in range(len(sent) // copies):
            for k in range(copies):
                mean[i * copies + k] += held[i, first + j] * sent[j * copies + k]
    spread = apply_block(packed[:n], transposed(apply_block(packed[:n], covariance)))
    add_block(spread, packed[n : 2 * n], total // n)
    for i in range(total):
        for j in range(total):
            covariance[i, j] = 0.5 * (spread[i, j] + spread[j, i])
    if span == 0.0:
        return
    column = np.empty(total)
    for k in range(len(sent)):
        i = size + k
        for j in range(total):
            column[j] = covariance[i, j]
        disturbance = mean[i + len(sent)] if i + len(sent) < total else 0.0
        _update(mean, covariance, column, (sent[k] + disturbance) * span - mean[i], column[i])
        mean[i] = 0.0
        for j in range(total):
            covariance[i, j] = covariance[j, i] = 0.0


@kernel
def correct(mean: Array, covariance: Array, sensor: Array, z: Array, variances: Array) -> bool:
    """Condition on z = sensor x + independent noise, skipping NaN and infinite variances.

    Returns False, with nothing changed, for an infinite z or a variance that is not ≥ 0.
    """
    for k in range(len(z)):
        if not math.isnan(z[k]) and (math.isinf(z[k]) or not variances[k] >= 0.0):
            return False
    column = np.empty(len(mean))
    for k in range(len(z)):
        if math.isnan(z[k]) or math.isinf(variances[k]):
            continue
        innovation, variance = z[k], 0.0
        for j in range(len(mean)):
            column[j] = 0.0
        for i in range(sensor.shape[1]):
            weight = sensor[k, i]
            if weight != 0.0:
                innovation -= weight * mean[i]
                for j in range(len(mean)):
                    column[j] += weight * covariance[i, j]
        for i in range(sensor.shape[1]):
            variance += sensor[k, i] * column[i]
        noise = max(variances[k], LEAST_SHARE * variance)
        _update(mean, covariance, column, innovation, variance + noise)
    return True


@inline_kernel
def _update(
    mean: Array, covariance: Array, column: Array, innovation: float, variance: float
) -> None:
    """Condition on one number, whose covariance with the state is ``column``."""
    if not variance > 0.0:
        return
    precision = 1.0 / variance
    for i in range(len(mean)):
        gain = column[i] * precision
        if gain != 0.0:  # Independent joints leave most rows alone.
            mean[i] += gain * innovation
            for j in range(len(mean)):
                covariance[i, j] -= gain * column[j]
