"""Evenly spaced support times, the GP factors between them, and GP interpolation."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array, Indices
from pipc_ros.errors import ModelError
from pipc_ros.inference.interpolation import blend, bridge, locate
from pipc_ros.inference.model import Model
from pipc_ros.inference.validation import as_array, as_count, as_number


class Chain(NamedTuple):
    """The GP factors ½ ‖ξᵢ₊₁ − Φ ξᵢ − offset‖² in the metric Q⁻¹, and their constant Hessian."""

    matrix: Array  # (N, m, m)
    offset: Array  # (N, m)
    information: Array  # (N, m, m)
    diagonal: Array  # (N + 1, m, m)
    upper: Array  # (N, m, m)


class Horizon:
    """The N + 1 support times ``start + step * i``, in seconds, under a model's prior.

    The values of ξ at those times are the *knots*, an (N + 1, m) array. Horizons of one
    time-invariant model share their matrices, so a new one each cycle costs next to nothing.
    """

    def __init__(self, model: Model, start: float, step: float, intervals: int) -> None:
        if not isinstance(model, Model):
            raise ModelError(f"a Horizon needs a Model, not {type(model).__name__}")
        self.model = model
        self.start = as_number("start", start)
        self.step = as_number("step", step, 1e-6)
        self.intervals = as_count("intervals", intervals)
        self.times: Array = self.start + self.step * np.arange(self.intervals + 1)
        self._sampled: dict[int, tuple[Array, Array]] = {}

    @property
    def end(self) -> float:
        """The time of the last knot."""
        return self.start + self.step * self.intervals

    def rollout(self, first: ArrayLike) -> Array:
        """Return the knots of the prior's mean from ξ = ``first``: a guess with no GP cost."""
        chain = self._chain
        knots = [as_array("the first knot", first, (self.model.size,))]
        for matrix, offset in zip(chain.matrix, chain.offset, strict=True):
            knots.append(matrix @ knots[-1] + offset)
        return np.array(knots)

    def interpolate(self, knots: ArrayLike, times: ArrayLike) -> Array:
        """Return the prior's mean of ξ at K ``times`` given the knots, (K, m).

        Before the start this is the first knot. Past the end the prior carries on from the last.
        """
        times = as_array("times", times, (None,))
        return blend(self._checked(knots), *self._interpolation(times))

    def weights(self, fractions: ArrayLike) -> Array:
        """Return the weights that interpolate one copy of a time-invariant model, (K, b, 2b).

        For the double integrator b = 3, and ``weights[k] @ (qᵢ, vᵢ, uᵢ, qᵢ₊₁, vᵢ₊₁, uᵢ₊₁)`` is
        any joint's (q, v, u) at ``fractions[k]`` of any interval. Cached: do not write to it.
        """
        try:
            return _weights(self.model, self.step, fractions)  # type: ignore[arg-type]
        except TypeError:  # Only a tuple can be looked up as it is.
            fractions = as_array("fractions", fractions, (None,), finite=False)
            return _weights(self.model, self.step, tuple(fractions.tolist()))

    @functools.cached_property
    def _chain(self) -> Chain:
        start = self.start if self.model.time_varying else 0.0
        return _chain(self.model, start, self.step, self.intervals)

    def _checked(self, knots: ArrayLike) -> Array:
        return as_array("knots", knots, (self.intervals + 1, self.model.size))

    def _pieces(self, times: Array) -> tuple[Indices, Array]:
        """Return each time's interval, and the packed solutions up to and on from the time."""
        index, process = np.empty(len(times), np.int64), self.model._process
        durations = locate(times, self.start, self.step, self.intervals, index)
        if not self.model.time_varying:
            return index, process.solve(self.start, durations)
        size = self.model.size // self.model.copies
        each = list(map(process.solve, self.times[index].tolist(), durations.reshape(-1, 2)))
        return index, np.reshape(each, (2 * len(times), 2 * size + 1, size))

    def _interpolation(self, times: Array) -> tuple[Indices, Array]:
        """Return i and W (K, b, 2b + 1) such that one copy's ξ(t) = W (ξᵢ, ξᵢ₊₁, 1)."""
        chain, (index, pieces) = self._chain, self._pieces(times)
        return index, bridge(index, pieces, chain.matrix, chain.offset, chain.information)

    def _samples(self, interpolated: int) -> tuple[Array, Array]:
        """Return the times and W of ``interpolated`` points inside each interval and of its end."""
        if interpolated not in self._sampled:
            fractions = np.arange(1, interpolated + 2) / (interpolated + 1)
            times = self.times[:-1, None] + self.step * fractions
            size = self.model.size // self.model.copies
            weights = np.empty((*times.shape, size, 2 * size + 1))
            _, inner = self._interpolation(times[:, :-1].ravel())
            weights[:, :-1] = inner.reshape(weights[:, :-1].shape)
            weights[:, -1] = np.eye(size, 2 * size + 1, size)
            self._sampled[interpolated] = times.ravel(), weights.reshape(-1, size, 2 * size + 1)
        return self._sampled[interpolated]


@functools.lru_cache(maxsize=16)
def _chain(model: Model, start: float, step: float, intervals: int) -> Chain:
    distinct = intervals if model.time_varying else 1
    steps = model._steps(start, np.full(distinct, step))
    matrix, information = model._expand(steps.matrix), model._expand(_invert(steps.covariance))
    offset = np.repeat(steps.offset, model.copies, axis=1)
    upper = -matrix.transpose(0, 2, 1) @ information
    diagonal = np.zeros((intervals + 1, model.size, model.size))
    diagonal[:-1] -= upper @ matrix
    diagonal[1:] += information
    parts = matrix, offset, information, upper
    matrix, offset, information, upper = (np.repeat(p, intervals // distinct, 0) for p in parts)
    return Chain(matrix, offset, information, diagonal, upper)


@functools.lru_cache(maxsize=64)
def _weights(model: Model, step: float, given: tuple[float, ...]) -> Array:
    fractions = as_array("fractions", given, (None,), finite=False)
    if not ((fractions >= 0.0) & (fractions <= 1.0)).all():
        raise ModelError("fractions of an interval must lie between 0 and 1")
    index, weights = Horizon(model, 0.0, step, 1)._interpolation(fractions * step)
    if model.time_varying or weights[:, :, -1].any():
        raise ModelError("this model's interpolation is not a fixed weighting; use interpolate()")
    size = weights.shape[1]
    weights[index == 1] = np.eye(size, 2 * size + 1, size)
    return weights[:, :, :-1].copy()


def _invert(covariances: Array) -> Array:
    """Invert a stack of Qᵢ, scaled first because their entries span many orders of magnitude."""
    std = np.sqrt(np.abs(np.diagonal(covariances, axis1=1, axis2=2)))
    scale = std[:, :, None] * std[:, None, :]
    if not np.isfinite(covariances).all():
        raise ModelError("the model grows without bound within one step; shorten the step")
    if not (std > 0.0).all() or np.linalg.eigvalsh(covariances / scale).min() < 1e-13:
        raise ModelError(
            "the prior's covariance over one step is singular: noise from F, G or Q_nu must reach "
            "every component of x and y"
        )
    inverse = np.linalg.inv(covariances / scale) / scale
    return 0.5 * (inverse + inverse.transpose(0, 2, 1))
