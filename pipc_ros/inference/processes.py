"""The differential equations that a model's coefficients stand for, in planning and filtering."""

from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.inference.diffusion import Coefficients


class Matrices(NamedTuple):
    """Every coefficient of a model at one time, checked and with the defaults filled in."""

    A: Array
    B: Array
    b: Array
    F: Array
    C: Array
    Q_v: Array
    D: Array
    eta: Array
    G: Array
    H: Array
    r: Array
    Q_nu: Array


def prior_process(now: Matrices) -> Coefficients:
    """Return the process over ξ = (x, y)."""
    n, size = len(now.A), len(now.A) + len(now.D)
    drift, density = np.zeros((2, size, size))
    drift[:n, :n], drift[:n, n:], drift[n:, n:] = now.A, now.B @ now.H, now.D
    density[:n, :n] = now.F @ now.F.T + now.B @ now.Q_nu @ now.B.T
    density[n:, n:] = now.G @ now.G.T
    return drift, np.concatenate([now.b + now.B @ now.r, now.eta]), density


def held_process(now: Matrices, disturbance_density: float) -> Coefficients:
    """Return the process over (x, y, ∫u, input), in which the input moves x and u does not."""
    (n, k), size = now.B.shape, len(now.A) + len(now.D)
    x, y, integral, held = slice(n), slice(n, size), slice(size, size + k), slice(size + k, None)
    drift, density = np.zeros((2, size + 2 * k, size + 2 * k))
    drift[x, x], drift[x, held], drift[y, y], drift[integral, y] = now.A, now.B, now.D, now.H
    density[x, x], density[y, y] = now.F @ now.F.T, now.G @ now.G.T
    density[integral, integral], density[held, held] = now.Q_nu, disturbance_density * np.eye(k)
    return drift, np.concatenate([now.b, now.eta, now.r, np.zeros(k)]), density


def paired_process(now: Matrices, unplanned_density: float) -> Coefficients:
    """Return the held process followed by the prior's ξ, both driven by the same noise."""
    drift, offset, density = held_process(now, 0.0)
    prior_drift, prior_offset, _ = prior_process(now)
    (n, k), held, size = now.B.shape, len(drift), len(prior_drift)
    share = np.vstack([np.eye(held), np.eye(size, held)])
    share[held : held + n, size : size + k] = now.B  # ν, the noise of ∫u, moves the prior's x.
    density = share @ density @ share.T
    density[:n, :n] += unplanned_density * now.B @ now.B.T
    both = np.zeros_like(density)
    both[:held, :held], both[held:, held:] = drift, prior_drift
    return both, np.concatenate([offset, prior_offset]), density
