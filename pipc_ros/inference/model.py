"""The Gauss-Markov prior over ξ = (x, y): a linear system driven by a prior on its controls."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError
from pipc_ros.inference.diffusion import (
    Coefficients,
    ConstantDiffusion,
    Diffusion,
    Transition,
    VaryingDiffusion,
    unpack,
)
from pipc_ros.inference.validation import as_array, as_count, as_covariance, as_number

Coefficient = ArrayLike | Callable[[float], ArrayLike]
"""An array, or a function from the time in seconds to one."""


@dataclass(frozen=True, eq=False, kw_only=True)
class LinearSystem:
    """The plant: dx = (A x + B u + b) dt + F dw, measured as z = C x + v with v ~ N(0, Q_v).

    Each coefficient is an array or a function of time. Shapes: A (n, n), B (n, k), b (n,),
    F (n, any), C (p, n), and Q_v (p, p), (p,) or one variance. Left out, b, F and Q_v are zero
    and C is the identity.
    """

    A: Coefficient
    B: Coefficient
    b: Coefficient | None = None
    F: Coefficient | None = None
    C: Coefficient | None = None
    Q_v: Coefficient = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class ControlPrior:
    """The cost of acting: u = H y + r + ν, with dy = (D y + η) dt + G dω.

    ν is white noise of spectral density Q_ν. Each coefficient is an array or a function of time,
    and zero if left out. Shapes: H (k, h), D (h, h), eta (h,), G (h, any), r (k,), and Q_nu
    (k, k), (k,) or one density.

    ``ControlPrior(Q_nu=...)`` has no y and is the classical cost ½ ∫ (u − r)ᵀ Q_ν⁻¹ (u − r) dt.
    ``ControlPrior(H=I, G=...)`` makes u a Brownian motion, and so penalises its rate of change.
    """

    D: Coefficient | None = None
    eta: Coefficient | None = None
    G: Coefficient | None = None
    H: Coefficient | None = None
    r: Coefficient | None = None
    Q_nu: Coefficient = 0.0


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


class Model:
    """A system and a control prior, joined into one Markov process over ξ = (x, y).

    With ``copies`` = d the model is d independent instances of the two, as for the joints of an
    arm, and every vector lists the d values of its first component, then those of the second.
    Functions of time are first called at ``sample_time``, to learn their shapes.

    Attributes:
        size: m, the length of ξ.
        state_size, action_size, measurement_size: The lengths of x, u and z.
        time_varying: Whether any coefficient is a function.
    """

    def __init__(
        self, system: LinearSystem, prior: ControlPrior, copies: int = 1, sample_time: float = 0.0
    ) -> None:
        if not (isinstance(system, LinearSystem) and isinstance(prior, ControlPrior)):
            raise ModelError("a Model is made of a LinearSystem and a ControlPrior")
        self.system, self.prior, self.copies = system, prior, as_count("copies", copies)
        given = {f.name: getattr(part, f.name) for part in (system, prior) for f in fields(part)}
        self._functions = {name: value for name, value in given.items() if callable(value)}
        self.time_varying = bool(self._functions)
        self._sample = _complete(given | {n: f(sample_time) for n, f in self._functions.items()})
        self.state_size, self.action_size = (self.copies * n for n in self._sample.B.shape)
        self.size = self.state_size + self.copies * len(self._sample.D)
        self.measurement_size = self.copies * len(self._sample.C)
        self._process = self._diffusion(_prior_process)
        self._last_paired: tuple[float, Diffusion] | None = None
        self._sensor = self._expand(self._sample.C), self._expand(self._sample.Q_v)

    def transition(self, start: float, end: float) -> Transition:
        """Return the exact distribution of ξ(end) given ξ(start): shapes (m, m), (m,), (m, m)."""
        duration = as_number("end - start", as_number("end", end) - as_number("start", start), 0.0)
        matrix, offset, covariance = self._steps(start, np.array([duration]))
        return Transition(
            self._expand(matrix[0]), np.repeat(offset[0], self.copies), self._expand(covariance[0])
        )

    def _steps(self, start: float, durations: Array) -> Transition:
        """Return one copy's transitions of ξ over consecutive steps, stacked."""
        return unpack(self._process.solve(start, durations))

    def _observation(self, time: float) -> tuple[Array, Array]:
        """Return C and Q_v for all the copies."""
        if not self.time_varying:
            return self._sensor
        now = self._matrices(time)
        return self._expand(now.C), self._expand(now.Q_v)

    def _held(self, disturbance_density: float) -> Diffusion:
        """Return the state filter's process."""
        return self._diffusion(lambda now: _held_process(now, disturbance_density))

    def _paired(self, unplanned_density: float) -> Diffusion:
        """Return the policy filter's process. The last is kept: each plan brings a new filter."""
        if self._last_paired is None or self._last_paired[0] != unplanned_density:
            process = self._diffusion(lambda now: _paired_process(now, unplanned_density))
            self._last_paired = unplanned_density, process
        return self._last_paired[1]

    def _diffusion(self, build: Callable[[Matrices], Coefficients]) -> Diffusion:
        sample = build(self._sample)
        if self.time_varying:
            return VaryingDiffusion(lambda time: build(self._matrices(time)), len(sample[0]))
        return ConstantDiffusion(*sample)

    def _matrices(self, time: float) -> Matrices:
        now = {}
        for name, function in self._functions.items():
            label, shape = f"{name} at t = {time:g}", getattr(self._sample, name).shape
            if name.startswith("Q"):
                now[name] = as_covariance(label, function(time), shape[0])
            else:
                now[name] = as_array(label, function(time), shape)
        return self._sample._replace(**now)

    def _expand(self, block: Array) -> Array:
        """Return block ⊗ I, for one matrix or a stack of them."""
        return np.ascontiguousarray(np.kron(block, np.eye(self.copies)))


def double_integrator(dof: int, process_density: float, control_density: float) -> Model:
    """Return the paper's model of ``dof`` joints: ξ = (q, v, u), measured as z = (q, v).

    Args:
        dof: d. A knot holds d positions, then d velocities, then d accelerations.
        process_density: Q_x, of the white noise on dv/dt, in (m/s)²/s or (rad/s)²/s.
        control_density: Q_u, of the white noise du/dt, in (m/s²)²/s or (rad/s²)²/s.
    """
    noise = math.sqrt(as_number("process_density", process_density, 0.0))
    jerk = math.sqrt(as_number("control_density", control_density, 0.0))
    system = LinearSystem(A=[[0, 1], [0, 0]], B=[[0], [1]], F=[[0.0], [noise]])
    return Model(system, ControlPrior(H=[[1]], G=[[jerk]]), copies=as_count("dof", dof))


def _complete(given: dict[str, ArrayLike | None]) -> Matrices:
    def read(name: str, *shape: int | None) -> Array:
        value = given[name]
        if value is None:
            return np.zeros([length or 0 for length in shape])
        return as_array(name, value, shape)

    n, k = read("B", None, None).shape
    if n == 0 or k == 0:
        raise ModelError("B must have at least one row and one column")
    if given["H"] is None and any(given[name] is not None for name in ("D", "eta", "G")):
        raise ModelError("D, eta and G describe y, which has no effect without H")
    h = read("H", k, None).shape[1]
    sensor = np.eye(n) if given["C"] is None else read("C", None, n)
    return Matrices(
        A=read("A", n, n),
        B=read("B", n, k),
        b=read("b", n),
        F=read("F", n, None),
        C=sensor,
        Q_v=as_covariance(
            "Q_v", read("Q_v") if given["Q_v"] is None else given["Q_v"], len(sensor)
        ),
        D=read("D", h, h),
        eta=read("eta", h),
        G=read("G", h, None),
        H=read("H", k, h),
        r=read("r", k),
        Q_nu=as_covariance("Q_nu", read("Q_nu") if given["Q_nu"] is None else given["Q_nu"], k),
    )


def _prior_process(now: Matrices) -> Coefficients:
    """Return the process over ξ = (x, y)."""
    n, size = len(now.A), len(now.A) + len(now.D)
    drift, density = np.zeros((2, size, size))
    drift[:n, :n], drift[:n, n:], drift[n:, n:] = now.A, now.B @ now.H, now.D
    density[:n, :n] = now.F @ now.F.T + now.B @ now.Q_nu @ now.B.T
    density[n:, n:] = now.G @ now.G.T
    return drift, np.concatenate([now.b + now.B @ now.r, now.eta]), density


def _held_process(now: Matrices, disturbance_density: float) -> Coefficients:
    """Return the process over (x, y, ∫u, input), in which the input moves x and u does not."""
    (n, k), size = now.B.shape, len(now.A) + len(now.D)
    x, y, integral, held = slice(n), slice(n, size), slice(size, size + k), slice(size + k, None)
    drift, density = np.zeros((2, size + 2 * k, size + 2 * k))
    drift[x, x], drift[x, held], drift[y, y], drift[integral, y] = now.A, now.B, now.D, now.H
    density[x, x], density[y, y] = now.F @ now.F.T, now.G @ now.G.T
    density[integral, integral], density[held, held] = now.Q_nu, disturbance_density * np.eye(k)
    return drift, np.concatenate([now.b, now.eta, now.r, np.zeros(k)]), density


def _paired_process(now: Matrices, unplanned_density: float) -> Coefficients:
    """Return the held process followed by the prior's ξ, both driven by the same noise."""
    drift, offset, density = _held_process(now, 0.0)
    prior_drift, prior_offset, _ = _prior_process(now)
    (n, k), held, size = now.B.shape, len(drift), len(prior_drift)
    share = np.vstack([np.eye(held), np.eye(size, held)])
    share[held : held + n, size : size + k] = now.B  # ν, the noise of ∫u, moves the prior's x.
    density = share @ density @ share.T
    density[:n, :n] += unplanned_density * now.B @ now.B.T
    both = np.zeros_like(density)
    both[:held, :held], both[held:, held:] = drift, prior_drift
    return both, np.concatenate([offset, prior_offset]), density
