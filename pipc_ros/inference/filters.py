"""The paper's two Kalman filters: one infers the next action, the other the next start."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError, SolverError, StateError
from pipc_ros.inference import kalman
from pipc_ros.inference.model import Model
from pipc_ros.inference.posterior import Posterior
from pipc_ros.inference.posterior_transition import (
    expect_step,
    interval_moments,
    regress_costate,
    steer_step,
)
from pipc_ros.inference.processes import paired_process
from pipc_ros.inference.validation import as_array, as_covariance, as_number

# Times closer than this, in seconds, differ only by rounding.
SAME_TIME = 1e-10

# The part of a step that lies in one interval: the interval's index, the time from its first knot
# to the part, and the ``pieces`` of posterior_transition.
_Part = tuple[int, float, Array]


class _Filter:
    """A Gaussian belief over ξ followed by ``extra`` entries, the first of which are ∫u."""

    def __init__(
        self, model: Model, time: float, mean: Array, covariance: Array, extra: int
    ) -> None:
        self._model, self._time, size = model, time, model.size
        self._mean, self._covariance = np.zeros(size + extra), np.zeros((size + extra,) * 2)
        self._mean[:size], self._covariance[:size, :size] = mean, covariance

    @property
    def time(self) -> float:
        """The time of the belief, in seconds."""
        return self._time

    @property
    def mean(self) -> Array:
        """A copy of the mean of ξ, (m,)."""
        return self._mean[: self._model.size].copy()

    @property
    def covariance(self) -> Array:
        """A copy of the covariance of ξ, (m, m)."""
        return self._covariance[: self._model.size, : self._model.size].copy()

    def correct(self, z: ArrayLike, variances: ArrayLike | None = None) -> None:
        """Condition on a measurement z = C x + v, taken now.

        Args:
            z: (p,). NaN marks an entry that was not measured.
            variances: Of v, (p,) or one for all. By default the model's Q_v.

        Raises:
            StateError: A shape is wrong, z is infinite or a variance negative. Nothing changes.
        """
        sensor, noise = self._model._observation(self._time)
        z = as_array("the measurement", z, (len(sensor),), StateError, finite=False)
        if variances is None:
            sensor, z, variances = _decorrelate(sensor, z, noise)
        else:
            variances = as_array("variances", variances, None, StateError, finite=False)
            if variances.ndim == 0:
                variances = np.full(len(z), variances)
            elif variances.shape != z.shape:
                raise StateError(f"variances must have shape {z.shape}, not {variances.shape}")
        if not kalman.correct(self._mean, self._covariance, sensor, z, variances):
            raise StateError("a measurement must not be infinite, nor its variance negative or NaN")

    def _step_to(self, time: float, sent: ArrayLike) -> tuple[float, Array]:
        """Check the arguments of ``advance``, and return the step's duration and action."""
        duration = float(time - self._time)
        if not -SAME_TIME <= duration < math.inf:
            raise StateError(f"cannot advance from t = {self._time} to t = {time}")
        sent = as_array("the action", sent, (self._model.action_size,), StateError, finite=False)
        if not math.isfinite(sum(sent.tolist())):  # Several times faster than NumPy's test.
            raise StateError("the action must be finite")
        return duration, sent


class PolicyFilter(_Filter):
    """The policy: a Kalman filter on the posterior's own transition, q(ξ(t + δ) | ξ(t), e).

    It starts at the posterior's first knot. Each tick, call :meth:`correct`, :meth:`action` and
    :meth:`advance`; without :meth:`correct` the policy is open loop. Steps may have any length
    and cross knots. Past the last knot the filter follows the prior.

    Args:
        posterior: From :func:`laplace`.
        unplanned_density: Spectral density of white noise that the plant adds to u, beyond the
            model's F. It makes the filter trust measurements without letting the plan count on it.
    """

    def __init__(self, posterior: Posterior, unplanned_density: float = 0.0) -> None:
        if not isinstance(posterior, Posterior):
            raise ModelError(f"a PolicyFilter needs a Posterior, not {type(posterior).__name__}")
        horizon, model = posterior.horizon, posterior.horizon.model
        first = posterior.mean[0], posterior.covariance[0]
        super().__init__(model, horizon.start, *first, model.action_size)
        self._posterior = posterior
        density = as_number("unplanned_density", unplanned_density, 0.0)
        self._process = model._filter_process(paired_process, density)
        self._moments: tuple[int, tuple[Array, Array]] = 0, interval_moments(posterior, 0)
        self._costate = np.empty((2 * model.size + 1, model.size))
        self._costate_place = -1, 0.0
        self._coming: tuple[float, list[_Part]] = math.nan, []

    def action(self, hold: float) -> Array:
        """Return the action to hold for ``hold`` seconds, (k,): the mode of u's average over it."""
        if not 0.0 < hold < math.inf:
            raise StateError(f"an action must be held for a positive, finite time, not {hold}")
        hold, model = max(float(hold), SAME_TIME), self._model
        copies, parts = model.copies, self._parts(hold)
        mean, integral, block = self._mean, np.zeros(model.action_size), model.size // copies
        for part in parts:
            costate, pieces = self._costate_at(*part), part[2]
            expect_step(costate, pieces, copies, mean, 0, block, integral)
            if part is not parts[-1]:  # The plan's own ξ carries on to the knot.
                onward, first = np.zeros(model.size), pieces.shape[2] - block
                expect_step(costate, pieces, copies, mean, first, first, onward)
                mean = onward
        return integral / hold

    def advance(self, time: float, sent: ArrayLike) -> None:
        """Move on to ``time``, given that ``sent`` (k,) was held since the last step.

        The plan's u is conditioned on having averaged ``sent``, and x moves as the plant does.

        Raises:
            StateError: ``time`` lies in the past, or ``sent`` is ill-formed. Nothing changes.
        """
        duration, sent = self._step_to(time, sent)
        if duration <= SAME_TIME:
            return
        parts, size, copies = self._parts(duration), self._model.size, self._model.copies
        mean, covariance = self._mean, self._covariance
        for part in parts:
            pieces, span = part[2], self._coming[0] if part is parts[-1] else 0.0
            packed = steer_step(self._costate_at(*part), pieces, copies, len(mean) // copies)
            kalman.advance(mean, covariance, packed, pieces[1], size, copies, sent, span)
        self._time, self._coming = float(time), (math.nan, [])

    def _place(self) -> tuple[int, float]:
        """Return the interval that the belief is in, and the time since its first knot."""
        horizon = self._posterior.horizon
        # Counted from the start, so that a clock reading of 1e9 s costs no precision.
        now = self._time - horizon.start
        index = min(int((now + SAME_TIME) / horizon.step), horizon.intervals)
        return index, max(now - index * horizon.step, 0.0)

    def _parts(self, duration: float) -> list[_Part]:
        """Return the coming step, cut at the knots. ``action`` and ``advance`` share the work."""
        if abs(duration - self._coming[0]) <= 1e-9 * duration:
            return self._coming[1]
        horizon = self._posterior.horizon
        (index, into), left, parts = self._place(), duration, []
        while left > 0.0:
            room = horizon.step - into if index < horizon.intervals else left
            length = left if left <= room + SAME_TIME else room
            left -= length
            durations = np.array((into, length, max(room - length, 0.0)))
            pieces = self._process.solve(horizon.start + index * horizon.step, durations)
            parts.append((index, into, pieces))
            index, into = index + 1, 0.0
        self._coming = duration, parts
        return parts

    def _costate_at(self, index: int, into: float, pieces: Array) -> Array:
        """Return λ given ξ at the start of a part. It holds for a part of any length."""
        if self._costate_place != (index, into):
            if self._moments[0] != index:
                self._moments = index, interval_moments(self._posterior, index)
            if not regress_costate(*self._moments[1], pieces, self._model.copies, self._costate):
                raise SolverError(f"the posterior's covariance is not positive at knot {index}")
            self._costate_place = index, into
        return self._costate


class StateFilter(_Filter):
    """The belief about ξ given only measurements and actions: the next plan's start prior.

    x moves under the action that was sent, known and exactly held. y is inferred from that
    action, with any disturbance, having been the average of u.

    Args:
        model: The system and the control prior.
        time: Of the first belief, in seconds.
        mean: (m,).
        covariance: (m, m), (m,) or one variance.
        disturbance_density: If positive, the plant is taken to add an unknown d to each action,
            as a payload or friction does, and d is a Brownian motion of this spectral density.
        disturbance: The first estimate of d, (k,). Zero by default.
        disturbance_variance: The variance of that estimate.
    """

    def __init__(
        self,
        model: Model,
        time: float,
        mean: ArrayLike,
        covariance: ArrayLike,
        disturbance_density: float = 0.0,
        disturbance: ArrayLike | None = None,
        disturbance_variance: float = 0.0,
    ) -> None:
        if not isinstance(model, Model):
            raise ModelError(f"a StateFilter needs a Model, not {type(model).__name__}")
        size, actions = model.size, model.action_size
        first = as_array("mean", mean, (size,)), as_covariance("covariance", covariance, size)
        super().__init__(model, as_number("time", time), *first, 2 * actions)
        self._drift = as_number("disturbance_density", disturbance_density, 0.0)
        held = slice(size + actions, None)
        self._disturbance = self._mean[held]
        if disturbance is not None:
            self._disturbance[:] = as_array("disturbance", disturbance, (actions,))
        variance = as_number("disturbance_variance", disturbance_variance, 0.0)
        self._covariance[held, held] = variance * np.eye(actions)

    @property
    def disturbance(self) -> Array:
        """A copy of the estimate of what the plant adds to each action, (k,)."""
        return self._disturbance.copy()

    def advance(self, time: float, sent: ArrayLike) -> None:
        """Move on to ``time``, given that ``sent`` (k,) was held since the last step.

        Raises:
            StateError: ``time`` lies in the past, or ``sent`` is ill-formed. Nothing changes.
        """
        duration, sent = self._step_to(time, sent)
        if duration <= SAME_TIME:
            return
        held = self._model._held_step(self._drift, self._time, duration, self._mean, sent)
        size, copies = self._model.size, self._model.copies
        kalman.advance(self._mean, self._covariance, held, held, size, copies, sent, duration)
        self._time = float(time)


def _decorrelate(sensor: Array, z: Array, noise: Array) -> tuple[Array, Array, Array]:
    """Turn the measured entries of z to axes along which their noises are independent."""
    if np.isinf(z).any():
        raise StateError("a measurement must not be infinite")
    seen = ~np.isnan(z)
    variances, axes = np.linalg.eigh(noise[np.ix_(seen, seen)])
    return axes.T @ sensor[seen], axes.T @ z[seen], np.maximum(variances, 0.0)
