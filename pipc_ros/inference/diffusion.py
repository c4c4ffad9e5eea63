"""Linear stochastic differential equations, and their exact solution over a step.

For dξ = (M ξ + c) dt + dw, with w of spectral density W, the solution from s to t is

    ξ(t) = Φ ξ(s) + offset + noise,    noise ~ N(0, Q),
    Φ' = M Φ,    offset' = M offset + c,    Q' = M Q + Q Mᵀ + W.

Kernels take a solution *packed* in one (2n + 1, n) array: the rows of Φ, those of Q, the offset.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.errors import ModelError

Coefficients = tuple[Array, Array, Array]
"""M (n, n), c (n,) and W (n, n)."""

# With ‖M‖ h ≤ 1/2 the last of these terms is below 1/20! of the first.
_SERIES_TERMS = 20


class Transition(NamedTuple):
    """A Gaussian step: after ~ N(matrix @ before + offset, covariance)."""

    matrix: Array
    offset: Array
    covariance: Array


class Diffusion(Protocol):
    """An equation that can be solved over steps."""

    def solve(self, start: float, durations: Array) -> Array:
        """Return the packed solutions (K, 2n + 1, n) over K consecutive steps from ``start``."""


def unpack(packed: Array) -> Transition:
    """Return views of the parts of one packed solution, or of a stack of them."""
    size = packed.shape[-1]
    return Transition(packed[..., :size, :], packed[..., -1, :], packed[..., size:-1, :])


def compose(first: Array, second: Array) -> Array:
    """Return the packed solution over one step and then another."""
    a, b = unpack(first), unpack(second)
    covariance = b.matrix @ a.covariance @ b.matrix.T + b.covariance
    return np.vstack([b.matrix @ a.matrix, covariance, b.matrix @ a.offset + b.offset])


def standstill(size: int) -> Array:
    """Return the packed solution over no time."""
    return np.eye(2 * size + 1, size)


def _rate(packed: Array, drift: Array) -> Array:
    """Return the part of a packed solution's time derivative that is linear in it."""
    matrix, offset, covariance = unpack(packed)
    spread = drift @ covariance
    return np.vstack([drift @ matrix, spread + spread.T, drift @ offset])


def _forcing(offset: Array, density: Array) -> Array:
    return np.vstack([np.zeros_like(density), density, offset])


class ConstantDiffusion:
    """Constant coefficients, solved by a power series in the duration.

    For a chain of integrators the series ends, and is the closed form. Unlike a matrix
    exponential it costs about a microsecond, and keeps entries as small as h⁵ to full precision.
    """

    def __init__(self, drift: Array, offset: Array, density: Array) -> None:
        terms = [standstill(len(drift))]
        terms.append(_rate(terms[0], drift) + _forcing(offset, density))
        while terms[-1].any() and len(terms) <= _SERIES_TERMS:
            terms.append(_rate(terms[-1], drift) / len(terms))
        self.terms = np.array(terms)
        self._longest = 0.5 / np.linalg.norm(drift, 1) if terms[-1].any() else math.inf

    def solve(self, start: float, durations: Array) -> Array:
        """Return the packed solutions (K, 2n + 1, n) over K steps."""
        solutions = sum_series(self.terms, durations)
        if self._longest < math.inf:
            for k in np.flatnonzero(durations > self._longest):
                halvings = math.ceil(math.log2(durations[k] / self._longest))
                solutions[k] = sum_series(self.terms, durations[k : k + 1] / 2.0**halvings)[0]
                for _ in range(halvings):
                    solutions[k] = compose(solutions[k], solutions[k])
        return solutions


class VaryingDiffusion:
    """Coefficients that are functions of time, integrated to a relative tolerance of 1e-10."""

    def __init__(self, coefficients: Callable[[float], Coefficients], size: int) -> None:
        self._coefficients = coefficients
        self._size = size

    def solve(self, start: float, durations: Array) -> Array:
        """Return the packed solutions (K, 2n + 1, n) over K consecutive steps from ``start``."""
        starts = start + np.cumsum(durations) - durations
        return np.array([self._integrate(s, h) for s, h in zip(starts, durations, strict=True)])

    def _integrate(self, start: float, duration: float) -> Array:
        from scipy.integrate import solve_ivp  # Slow to import, and the planner never needs it.

        initial = standstill(self._size)
        if duration <= 0.0:
            return initial

        def rate(elapsed: float, flat: Array) -> Array:
            drift, offset, density = self._coefficients(start + elapsed)
            return (_rate(flat.reshape(initial.shape), drift) + _forcing(offset, density)).ravel()

        span, flat = (0.0, duration), initial.ravel()
        result = solve_ivp(rate, span, flat, "DOP853", first_step=duration, rtol=1e-10, atol=1e-16)
        if not result.success:
            raise ModelError(f"the model cannot be integrated from t = {start:g}: {result.message}")
        return result.y[:, -1].reshape(initial.shape)


class PiecewiseDiffusion:
    """Coefficients that are constant over equal pieces of time. The outer two pieces never end."""

    def __init__(
        self, coefficients: Callable[[int], Coefficients], start: float, width: float, count: int
    ) -> None:
        self._piece = functools.cache(lambda index: ConstantDiffusion(*coefficients(index)))
        self._start, self._width, self._last = start, width, count - 1

    def solve(self, start: float, durations: Array) -> Array:
        """Return the packed solutions (K, 2n + 1, n) over K consecutive steps from ``start``."""
        starts = start - self._start + np.cumsum(durations) - durations
        return np.array(list(map(self._across, starts.tolist(), durations.tolist())))

    def _across(self, elapsed: float, duration: float) -> Array:
        first = min(max(int(elapsed / self._width + 1e-9), 0), self._last)
        last = min(max(int((elapsed + duration) / self._width - 1e-9), first), self._last)
        cuts = [index * self._width - elapsed for index in range(first + 1, last + 1)]
        lengths = np.diff([0.0, *cuts, duration])[:, None]
        steps = (self._piece(first + k).solve(0.0, h)[0] for k, h in enumerate(lengths))
        return functools.reduce(compose, steps)


@kernel
def sum_series(terms: Array, durations: Array) -> Array:
    """Return Σ terms[p] hᵖ for each duration h."""
    count, rows, columns = terms.shape
    flat = terms.reshape((count, rows * columns))
    sums = np.zeros((len(durations), rows * columns))
    for k in range(len(durations)):
        for p in range(count - 1, -1, -1):
            for i in range(rows * columns):
                sums[k, i] = sums[k, i] * durations[k] + flat[p, i]
    return sums.reshape((len(durations), rows, columns))
