"""Evenly spaced support times, the GP factors between them, and GP interpolation."""

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array, Indices
from pipc_ros.errors import ModelError
from pipc_ros.inference.diffusion import Transition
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
        self._key = (model, self.start if model.time_varying else 0.0, self.step)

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
        knots = self._checked(knots)
        index, weights, offset = self._interpolation(as_array("times", times, (None,)))
        pairs = np.hstack([knots[index], knots[index + 1]])
        values = weights @ pairs.reshape(len(index), weights.shape[2], self.model.copies)
        return (values + offset[:, :, None]).reshape(len(index), self.model.size)

    def weights(self, fractions: ArrayLike) -> Array:
        """Return the weights that interpolate one copy of a time-invariant model, (K, b, 2b).

        For the double integrator b = 3, and ``weights[k] @ (qᵢ, vᵢ, uᵢ, qᵢ₊₁, vᵢ₊₁, uᵢ₊₁)`` is
        any joint's (q, v, u) at ``fractions[k]`` of any interval. Cached: do not write to it.
        """
        fractions = as_array("fractions", fractions, (None,), finite=False)
        return _weights(self.model, self.step, fractions.tobytes())

    @functools.cached_property
    def _chain(self) -> Chain:
        return _chain(*self._key, self.intervals)

    def _checked(self, knots: ArrayLike) -> Array:
        return as_array("knots", knots, (self.intervals + 1, self.model.size))

    def _interpolation(self, times: Array) -> tuple[Indices, Array, Array]:
        """Return i, W and c such that one copy's ξ(t) = W (ξᵢ, ξᵢ₊₁) + c, for each time.

        W = (Φ(t, tᵢ) − Ψ Φᵢ, Ψ), with Ψ = Q(t, tᵢ) Φ(tᵢ₊₁, t)ᵀ Qᵢ⁻¹.
        """
        elapsed = np.maximum(times - self.start, 0.0)
        index = np.minimum(elapsed / self.step, self.intervals - 1).astype(np.int64)
        into = np.maximum(elapsed - index * self.step, 0.0)
        inside = np.minimum(into, self.step)
        before = self._steps(self.times[index], inside)
        after = self._steps(self.times[index] + inside, self.step - inside)
        copies, chain = self.model.copies, self._chain
        gain = before.covariance @ after.matrix.transpose(0, 2, 1)
        gain = gain @ chain.information[index, ::copies, ::copies]
        left = before.matrix - gain @ chain.matrix[index, ::copies, ::copies]
        weights = np.concatenate([left, gain], axis=2)
        offset = before.offset - np.einsum("kij,kj->ki", gain, chain.offset[index, ::copies])
        past = np.flatnonzero(into > self.step)
        if len(past):
            onward = self._steps(np.full(len(past), self.end), into[past] - self.step)
            weights[past] = np.concatenate([np.zeros_like(onward.matrix), onward.matrix], axis=2)
            offset[past] = onward.offset
        return index, weights, offset

    def _steps(self, starts: Array, durations: Array) -> Transition:
        """Return one copy's transitions over steps that need not follow one another."""
        if not self.model.time_varying or not len(starts):
            steps = self.model._steps(self.start, durations if len(starts) else np.zeros(1))
            return Transition(*(part[: len(starts)] for part in steps))
        each = [self.model._steps(s, h) for s, h in zip(starts, durations[:, None], strict=True)]
        return Transition(*(np.concatenate(parts) for parts in zip(*each, strict=True)))


@functools.lru_cache(maxsize=16)
def _chain(model: Model, start: float, step: float, intervals: int) -> Chain:
    steps = model._steps(start, np.full(intervals, step))
    matrix, information = model._expand(steps.matrix), model._expand(_invert(steps.covariance))
    upper = -matrix.transpose(0, 2, 1) @ information
    diagonal = np.zeros((intervals + 1, model.size, model.size))
    diagonal[:-1] -= upper @ matrix
    diagonal[1:] += information
    return Chain(
        matrix, np.repeat(steps.offset, model.copies, axis=1), information, diagonal, upper
    )


@functools.lru_cache(maxsize=64)
def _weights(model: Model, step: float, packed_fractions: bytes) -> Array:
    fractions = np.frombuffer(packed_fractions)
    if not ((fractions >= 0.0) & (fractions <= 1.0)).all():
        raise ModelError("fractions of an interval must lie between 0 and 1")
    _, weights, offset = Horizon(model, 0.0, step, 1)._interpolation(fractions * step)
    if model.time_varying or offset.any():
        raise ModelError("this model's interpolation is not a fixed weighting; use interpolate()")
    return weights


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
