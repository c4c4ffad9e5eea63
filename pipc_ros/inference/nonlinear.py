"""Nonlinear dynamics, as the time-varying linear model that holds near a trajectory."""

from collections.abc import Callable

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError, SolverError
from pipc_ros.inference.callbacks import Callback, Function, differentiate
from pipc_ros.inference.diffusion import (
    Coefficients,
    ConstantDiffusion,
    Diffusion,
    PiecewiseDiffusion,
    unpack,
)
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.model import Coefficient, ControlPrior, LinearSystem, Model
from pipc_ros.inference.processes import Matrices, held_process
from pipc_ros.inference.validation import as_count


class NonlinearModel(Model):
    """The plant dx = f(t, x, u) dt + F dw, measured as z = C x + v, under a control prior.

    :func:`find_mode` linearises it about the trajectory again and again, and returns a mode whose
    horizon holds the last linear model; that is the one to interpolate with. A
    :class:`StateFilter` linearises it about its own mean.

    Args:
        dynamics: f. Takes t, x (n,) and u (k,), and returns dx/dt (n,).
        prior: The cost of acting.
        state_size, action_size: n and k.
        F, C, Q_v: As in :class:`LinearSystem`. F must reach every direction of x that u might
            not, such as sideways for a wheeled robot at rest.
        jacobian: Takes what f takes, and returns (∂f/∂x, ∂f/∂u) side by side, (n, n + k). Left
            out, central differences are used.
        pieces: f is linearised at this many points in each interval. The error falls as its square.
        sample_time: As in :class:`Model`.
    """

    def __init__(
        self,
        dynamics: Function,
        prior: ControlPrior,
        state_size: int,
        action_size: int,
        *,
        F: Coefficient | None = None,
        C: Coefficient | None = None,
        Q_v: Coefficient = 0.0,
        jacobian: Function | None = None,
        pieces: int = 2,
        sample_time: float = 0.0,
    ) -> None:
        n, k = as_count("state_size", state_size), as_count("action_size", action_size)
        self._dynamics = Callback("dynamics", dynamics)
        self._jacobian = None if jacobian is None else Callback("jacobian", jacobian)
        self._pieces = as_count("pieces", pieces)
        rest = LinearSystem(A=np.zeros((n, n)), B=np.zeros((n, k)), F=F, C=C, Q_v=Q_v)
        super().__init__(rest, prior, sample_time=sample_time)

    def _diffusion(self, build: Callable[[Matrices], Coefficients]) -> Diffusion:
        raise ModelError(
            "a NonlinearModel has no transition until it is linearised; use the horizon of the "
            "mode that find_mode() returns"
        )

    def _held_step(
        self, disturbance_density: float, time: float, duration: float, mean: Array, sent: Array
    ) -> Array:
        x, u = mean[: self.state_size], sent + mean[-self.action_size :]
        middle = x + 0.5 * duration * self._rate(time, x, u)
        local = self._near(time + 0.5 * duration, middle, u)
        process = ConstantDiffusion(*held_process(local, disturbance_density))
        return process.solve(time, np.array([duration]))[0]

    def _rate(self, time: float, x: Array, u: Array) -> Array:
        return self._dynamics.require(self._dynamics(time, x.copy(), u.copy()), x.shape)

    def _near(self, time: float, x: Array, u: Array) -> Matrices:
        """Return the coefficients with f ≈ A x + B u + b at this point."""
        n, point = len(x), np.concatenate([x, u])
        if self._jacobian is None:
            slope = differentiate(lambda at: self._rate(time, at[:n], at[n:]), point)
        else:
            slope = self._jacobian.require(
                self._jacobian(time, x.copy(), u.copy()), (n, len(point))
            )
        offset = self._rate(time, x, u) - slope @ point
        if not np.isfinite(offset).all():
            raise SolverError(f"the dynamics or their Jacobian are not finite at t = {time:g}")
        return self._matrices(time)._replace(A=slope[:, :n], B=slope[:, n:], b=offset)


class _Linearised(Model):
    """A nonlinear model's coefficients, constant over each of some equal pieces of time."""

    def __init__(
        self, model: NonlinearModel, start: float, width: float, pieces: list[Matrices]
    ) -> None:
        super().__init__(model.system, model.prior, sample_time=start)
        self.time_varying = True
        self._start, self._width, self.pieces = start, width, pieces

    def _diffusion(self, build: Callable[[Matrices], Coefficients]) -> Diffusion:
        return PiecewiseDiffusion(
            lambda piece: build(self.pieces[piece]), self._start, self._width, len(self.pieces)
        )


def linearise(model: NonlinearModel, horizon: Horizon, knots: Array) -> Horizon:
    """Return ``horizon`` with ``model`` linearised about the trajectory through ``knots``.

    If the horizon is itself a linearisation, that gives the trajectory between the knots. If not,
    they are joined by straight lines.
    """
    width, n = horizon.step / model._pieces, model.state_size
    times = horizon.start + width * (np.arange(horizon.intervals * model._pieces) + 0.5)
    if isinstance(horizon.model, _Linearised):
        states, noise = _most_likely_path(horizon, horizon.model, knots, times)
    else:
        states = np.transpose([np.interp(times, horizon.times, column) for column in knots.T])
        noise = np.zeros((len(times), model.action_size))
    pieces = []
    for time, state, nu in zip(times.tolist(), states, noise, strict=True):
        now = model._matrices(time)
        pieces.append(model._near(time, state[:n], now.H @ state[n:] + now.r + nu))
    linear = _Linearised(model, horizon.start, width, pieces)
    return Horizon(linear, horizon.start, horizon.step, horizon.intervals)


def _most_likely_path(
    horizon: Horizon, model: _Linearised, knots: Array, times: Array
) -> tuple[Array, Array]:
    """Return ξ and the white part of u, ν = Q_ν Bᵀ Φ(tᵢ₊₁, t)ᵀ λᵢ, in the middle of each piece."""
    chain = horizon._chain
    errors = knots[1:] - np.einsum("iab,ib->ia", chain.matrix, knots[:-1]) - chain.offset
    index, pieces = horizon._pieces(times)
    before, after = unpack(pieces[0::2]), unpack(pieces[1::2])
    costates = np.einsum("kba,kbc,kc->ka", after.matrix, chain.information[index], errors[index])
    states = np.einsum("kab,kb->ka", before.matrix, knots[index]) + before.offset
    states += np.einsum("kab,kb->ka", before.covariance, costates)
    gains = np.array([now.Q_nu @ now.B.T for now in model.pieces])
    return states, np.einsum("kab,kb->ka", gains, costates[:, : model.state_size])
