"""The Gauss-Markov prior over ξ = (x, y): a linear system driven by a prior on its controls."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError
from pipc_ros.inference.callbacks import Callback
from pipc_ros.inference.diffusion import (
    Coefficients,
    ConstantDiffusion,
    Diffusion,
    Transition,
    VaryingDiffusion,
    unpack,
)
from pipc_ros.inference.processes import Matrices, held_process, prior_process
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
        self._functions = {
            name: Callback(f"coefficient {name} =", value)
            for name, value in given.items()
            if callable(value)
        }
        self.time_varying = bool(self._functions)
        self._sample = _complete(given | {n: f(sample_time) for n, f in self._functions.items()})
        self.state_size, self.action_size = (self.copies * n for n in self._sample.B.shape)
        self.size = self.state_size + self.copies * len(self._sample.D)
        self.measurement_size = self.copies * len(self._sample.C)
        self._kept: dict[str, tuple[float, Diffusion]] = {}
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
        if not (self._functions and self._functions.keys() & {"C", "Q_v"}):
            return self._sensor
        now = self._matrices(time)
        return self._expand(now.C), self._expand(now.Q_v)

    @functools.cached_property
    def _process(self) -> Diffusion:
        return self._diffusion(prior_process)

    def _held_step(
        self, disturbance_density: float, time: float, duration: float, mean: Array, sent: Array
    ) -> Array:
        """Return the state filter's packed step. A nonlinear model needs its mean and action."""
        process = self._filter_process(held_process, disturbance_density)
        return process.solve(time, np.array([duration]))[0]

    def _filter_process(
        self, build: Callable[[Matrices, float], Coefficients], density: float
    ) -> Diffusion:
        """Return a filter's process. It is kept, since each plan brings a new filter."""
        kept = self._kept.get(build.__name__)
        if kept is None or kept[0] != density:
            kept = density, self._diffusion(lambda now: build(now, density))
            self._kept[build.__name__] = kept
        return kept[1]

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
        *stack, rows, columns = block.shape
        spread = block[..., :, None, :, None] * np.eye(self.copies)[:, None, :]
        return np.ascontiguousarray(spread).reshape(
            *stack, rows * self.copies, columns * self.copies
        )


def double_integrator(dof: int, process_density: float, control_density: float) -> Model:
    """Return the paper's model of ``dof`` joints: ξ = (q, v, u), measured as z = (q, v).

    Args:
        dof: d. A knot holds d positions, then d velocities, then d accelerations.
        process_density: Q_x, of the white noise on dv/dt, in (m/s)²/s or (rad/s)²/s.
        control_density: Q_u, of the white noise du/dt, in (m/s²)²/s or (rad/s²)²/s.
    """
    return _double_integrator(
        as_count("dof", dof),
        as_number("process_density", process_density, 0.0),
        as_number("control_density", control_density, 0.0),
    )


@functools.lru_cache(maxsize=16)  # Horizons share their matrices only if they share the model.
def _double_integrator(dof: int, process_density: float, control_density: float) -> Model:
    system = LinearSystem(A=[[0, 1], [0, 0]], B=[[0], [1]], F=[[0.0], [math.sqrt(process_density)]])
    return Model(system, ControlPrior(H=[[1]], G=[[math.sqrt(control_density)]]), copies=dof)


def _complete(given: dict[str, Any]) -> Matrices:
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
        Q_v=as_covariance("Q_v", given["Q_v"], len(sensor)),
        D=read("D", h, h),
        eta=read("eta", h),
        G=read("G", h, None),
        H=read("H", k, h),
        r=read("r", k),
        Q_nu=as_covariance("Q_nu", given["Q_nu"], k),
    )
