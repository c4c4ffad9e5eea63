"""The paper's Algorithm 1 for any model and factors."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError, StateError
from pipc_ros.inference.factor import StartPrior
from pipc_ros.inference.filters import PolicyFilter, StateFilter
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.mode import Mode, find_mode
from pipc_ros.inference.posterior import laplace
from pipc_ros.inference.user_factors import as_factors
from pipc_ros.inference.validation import as_number


class Replanner:
    """Takes a new Laplace approximation at each knot, and filters the policy in between.

    This is the bare method. It has no limits and no safety check: robots use ``pipc_ros.Agent``.

    Args:
        state: The belief to start from, and so the model and the time. It is advanced from here on.
        factors: All but the start prior. They are settled as time passes.
        step: Δt in seconds, between knots and between plans.
        hold: δt in seconds, for which an action is expected to be held.
        preview: For a receding horizon, its length in seconds.
        end: For a finite horizon, the time at which it ends. Give this or ``preview``.
        closed_loop: Whether the policy filter sees the measurements between plans.
        start_std: Each plan takes the estimate of x to be this certain, as the paper does.
        guess: The knots to start the first search from. By default ξ stays as it is.

    Attributes:
        state: The state filter.
        factors: May be changed between steps, as the environment does.
        mode: The last plan, or None before the first step.
    """

    def __init__(
        self,
        state: StateFilter,
        factors: Iterable[Any],
        *,
        step: float,
        hold: float,
        preview: float | None = None,
        end: float | None = None,
        closed_loop: bool = True,
        start_std: float = 1e-4,
        guess: ArrayLike | None = None,
    ) -> None:
        if not isinstance(state, StateFilter):
            raise ModelError(f"a Replanner needs a StateFilter, not {type(state).__name__}")
        if (preview is None) == (end is None):
            raise ModelError(
                "give either preview, for a receding horizon, or end, for a finite one"
            )
        self.state, self.factors = state, as_factors(factors)
        self.mode: Mode | None = None
        self._step, self._hold = as_number("step", step, 1e-6), as_number("hold", hold, 1e-9)
        self._preview = np.inf if preview is None else as_number("preview", preview, step)
        self._end = np.inf if end is None else as_number("end", end, state.time + step)
        self._start_variance = as_number("start_std", start_std, 1e-9) ** 2
        self._closed_loop, self._guess = closed_loop, guess
        self._policy: PolicyFilter | None = None
        self._sent = np.zeros(state._model.action_size)

    def step(self, time: float, z: ArrayLike | None, variances: ArrayLike | None = None) -> Array:
        """Return the action (k,) to hold from ``time`` until the next call.

        The action before the first call is taken to have been zero.

        Args:
            time: In seconds.
            z, variances: As for :meth:`StateFilter.correct`. None is no measurement.

        Raises:
            StateError: ``time`` lies in the past or after a finite horizon, or z is ill-formed.
            ModelError, SolverError: As from :func:`find_mode`.
        """
        if time > self._end + 0.5 * self._hold:
            raise StateError(f"the finite horizon ended at t = {self._end:g}, and now t = {time:g}")
        self.state.advance(time, self._sent)
        if z is not None:
            self.state.correct(z, variances)
        if self._policy is None or self._due(time):
            self._policy = self._replan(time)
        else:
            self._policy.advance(time, self._sent + self.state.disturbance)
            if self._closed_loop and z is not None:
                self._policy.correct(z, variances)
        self._sent = self._policy.action(self._hold) - self.state.disturbance
        return self._sent.copy()

    def _due(self, time: float) -> bool:
        if self.mode is None:
            return True
        horizon = self.mode.horizon
        return horizon.times[1] - 0.5 * self._hold < time < self._end - 0.5 * horizon.step

    def _replan(self, time: float) -> PolicyFilter:
        model, mean, covariance = self.state._model, self.state.mean, self.state.covariance
        covariance[: model.state_size] = covariance[:, : model.state_size] = 0.0
        start = StartPrior(mean, covariance + self._start_variance * np.eye(model.size))

        duration = min(self._preview, self._end - time)
        intervals = max(round(duration / self._step), 1)
        step = duration / intervals if self._end < np.inf else self._step
        horizon = Horizon(model, time, step, intervals)
        if self.mode is None:
            guess = np.tile(mean, (intervals + 1, 1)) if self._guess is None else self._guess
        else:
            last, knots = self.mode.horizon, self.mode.knots
            guess = last.interpolate(knots, horizon.times)
            self.factors = [f.settle(last, knots, time) for f in as_factors(self.factors)]
        self.mode = find_mode(horizon, [start, *self.factors], guess)
        return PolicyFilter(laplace(self.mode))
