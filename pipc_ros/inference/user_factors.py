"""Factors written by users: functions of ξ at chosen times or all along, and GTSAM's own."""

import copy
import math
import sys
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array, Mask
from pipc_ros.errors import ModelError
from pipc_ros.inference.callbacks import Callback, Function, differentiate
from pipc_ros.inference.factor import Factor, NormalEquations
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.interpolation import blend
from pipc_ros.inference.validation import as_array, as_count

# gtsam.symbol() keeps its letter in the top eight bits of a key.
_FIRST_SYMBOL = 1 << 56


class _SupportFactor(Factor):
    """A factor on ξ at a few times, on or between knots, neighbours or not."""

    def __init__(self) -> None:
        self._settled: dict[int, Array] = {}

    @abstractmethod
    def _times(self, horizon: Horizon) -> Array:
        """Return the K support times."""

    @abstractmethod
    def _evaluate(self, states: Array) -> tuple[float, Array, Array]:
        """Return the cost, JᵀJ and Jᵀr with respect to the flattened ``states`` (K, m)."""

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the factor, unless one of its times is neither in the horizon nor settled."""
        times, size = self._times(horizon), knots.shape[1]
        free = [k for k in range(len(times)) if k not in self._settled]
        if not free or not _inside(horizon, times[free]).all():
            return 0.0
        states = np.empty((len(times), size))
        for k, state in self._settled.items():
            states[k] = state
        index, weights = horizon._interpolation(times[free])
        states[free] = blend(knots, index, weights)
        cost, hessian, gradient = self._evaluate(states)

        # The chain rule, from the states to the knots on both sides of each.
        chain = np.zeros((len(times), size, len(free), 2 * size))
        blocks = horizon.model._expand(weights[:, :, :-1])
        indices = []
        for slot, (k, i) in enumerate(zip(free, index.tolist(), strict=True)):
            nearest = round((times[k] - horizon.start) / horizon.step)
            if abs(times[k] - horizon.times[nearest]) <= _slack(horizon):
                chain[k, :, slot, :size] = np.eye(size)  # Exact, so that a chain stays a chain.
                indices += [nearest, nearest]
            else:
                chain[k, :, slot] = blocks[slot]
                indices += [i, i + 1]
        chain = chain.reshape(states.size, -1)
        equations.add(indices, chain.T @ hessian @ chain, gradient @ chain)
        return cost

    def settle(self, horizon: Horizon, knots: ArrayLike, time: float) -> Factor:
        """Return a copy in which the support states before ``time`` keep their planned values."""
        times = self._times(horizon)
        passed = _inside(horizon, times) & (times < time - _slack(horizon))
        if not passed.any():
            return self
        values = horizon.interpolate(knots, times[passed])
        settled = copy.copy(self)
        settled._settled = dict(zip(np.flatnonzero(passed).tolist(), values, strict=True))
        settled._settled |= self._settled
        return settled


class FunctionFactor(_SupportFactor):
    """The factor exp(−½ ‖residual(ξ(t₁), …, ξ(t_K)) / std‖²).

    It is inactive in a horizon that does not hold all its times; see :meth:`Factor.settle`.

    Args:
        times: One support time or K of them, in seconds on the horizon's clock. They may lie on
            or between knots, and as far apart as the horizon allows.
        residual: Takes one (m,) array for each time, and returns r numbers.
        jacobian: Takes the same, and returns one (r, m) matrix for each time, as a list or side
            by side. Left out, central differences are used.
        std: The standard deviation of the residual: one for all, or (r,).
    """

    def __init__(
        self,
        times: ArrayLike,
        residual: Function,
        jacobian: Function | None = None,
        std: ArrayLike = 1.0,
    ) -> None:
        super().__init__()
        self.times = as_array("times", np.atleast_1d(as_array("times", times)), (None,))
        if not len(self.times):
            raise ModelError("a factor needs at least one time")
        self._residual = Callback("residual", residual)
        self._jacobian = None if jacobian is None else Callback("jacobian", jacobian)
        self._std = _checked_std(std)

    def _times(self, horizon: Horizon) -> Array:
        return self.times

    def _evaluate(self, states: Array) -> tuple[float, Array, Array]:
        def evaluate(flat: Array) -> Array:
            return self._residual(*flat.reshape(states.shape).copy()).ravel()

        residual = evaluate(states.ravel())
        if self._jacobian is None:
            jacobian = differentiate(evaluate, states.ravel())
        else:
            jacobian = np.atleast_2d(self._jacobian(*states))
            jacobian = np.hstack(list(jacobian)) if jacobian.ndim == 3 else jacobian
            self._jacobian.require(jacobian, (len(residual), states.size))
        residual, jacobian = _whiten(residual, jacobian, self._std)
        return 0.5 * float(residual @ residual), jacobian.T @ jacobian, residual @ jacobian


class RunningFactor(Factor):
    """The factor exp(−½ ‖residual(t, ξ(t)) / std‖²) at every knot but the first, and in between.

    It moves with the horizon, as the paper's goal and obstacle factors do, and its functions are
    called once for all the times.

    Args:
        residual: Takes times (K,) and states (K, m), and returns (K, r) or (K,).
        jacobian: Takes the same, and returns (K, r, m). Left out, central differences are used.
        std: The standard deviation of the residual: one for all, or (r,).
        interpolated: The paper's n_ip: how many more times to use, evenly, inside each interval.
    """

    def __init__(
        self,
        residual: Function,
        jacobian: Function | None = None,
        std: ArrayLike = 1.0,
        interpolated: int = 0,
    ) -> None:
        self._residual = Callback("residual", residual)
        self._jacobian = None if jacobian is None else Callback("jacobian", jacobian)
        self._std = _checked_std(std)
        self._interpolated = as_count("interpolated", interpolated, 0)

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the factors of all the times, an interval at a time."""
        times, weights = horizon._samples(self._interpolated)
        size, intervals = knots.shape[1], horizon.intervals
        states = blend(knots, np.repeat(np.arange(intervals), self._interpolated + 1), weights)

        def evaluate(at: Array) -> Array:
            values = self._residual(times.copy(), at.copy())
            values = values[:, None] if values.ndim == 1 else values
            return self._residual.require(values, (len(times), None))

        residual = evaluate(states)
        if self._jacobian is None:
            jacobian = differentiate(evaluate, states)
        else:
            jacobian = self._jacobian(times.copy(), states)
            self._jacobian.require(jacobian, (*residual.shape, size))
        residual, jacobian = _whiten(residual, jacobian, self._std)

        rows = (jacobian @ horizon.model._expand(weights[:, :, :-1])).reshape(
            intervals, -1, 2 * size
        )
        hessian = rows.transpose(0, 2, 1) @ rows
        gradient = (residual.reshape(intervals, 1, -1) @ rows)[:, 0]
        equations.diagonal[:-1] += hessian[:, :size, :size]
        equations.diagonal[1:] += hessian[:, size:, size:]
        equations.upper += hessian[:, :size, size:]
        equations.gradient[:-1] += gradient[:, :size]
        equations.gradient[1:] += gradient[:, size:]
        return 0.5 * float(np.vdot(residual, residual))


class GtsamFactor(_SupportFactor):
    """A ``gtsam.NonlinearFactor`` whose variables are vectors: ξ, or part of it, at given times.

    A GTSAM factor or graph may also be listed bare among the factors. Its keys then count knots.

    Args:
        factor: With any noise model but a constrained one.
        times: The time of each of its keys, in seconds. Left out, key i is knot i.
        entries: The entries of ξ that make up each variable. All by default.
    """

    def __init__(
        self,
        factor: Any,
        times: Mapping[int, float] | None = None,
        entries: Sequence[int] | None = None,
    ) -> None:
        super().__init__()
        if not _is_gtsam(factor, "NonlinearFactor"):
            raise ModelError(f"expected a gtsam.NonlinearFactor, not {type(factor).__name__}")
        self._factor, self._keys = factor, list(factor.keys())
        self._entries = None if entries is None else [as_count("an entry", e, 0) for e in entries]
        self._fixed_times = None
        if times is not None:
            if not (isinstance(times, Mapping) and set(times) >= set(self._keys)):
                raise ModelError(f"times must map each of the keys {self._keys} to a time")
            self._fixed_times = as_array("times", [times[key] for key in self._keys], (None,))
        elif any(key >= _FIRST_SYMBOL for key in self._keys):
            raise ModelError(
                "a GTSAM factor with symbols for keys needs GtsamFactor(factor, times)"
            )

    def settle(self, horizon: Horizon, knots: ArrayLike, time: float) -> Factor:
        """As :meth:`Factor.settle`. Keys that count knots move with the horizon, and never pass."""
        return self if self._fixed_times is None else super().settle(horizon, knots, time)

    def _times(self, horizon: Horizon) -> Array:
        if self._fixed_times is None:
            return horizon.start + horizon.step * np.array(self._keys, dtype=float)
        return self._fixed_times

    def _evaluate(self, states: Array) -> tuple[float, Array, Array]:
        count, size = states.shape
        entries = list(range(size)) if self._entries is None else self._entries
        if max(entries, default=size) >= size:
            raise ModelError(f"entries {entries} do not select from the {size} entries of ξ")
        values = sys.modules["gtsam"].Values()
        for key, state in zip(self._keys, states, strict=True):
            values.insert_or_assign(key, state[entries])
        name = type(self._factor).__name__
        if isinstance(self._factor, sys.modules["gtsam"].NoiseModelFactor):
            _require_soft(name, self._factor.noiseModel())
        try:
            cost, linear = self._factor.error(values), self._factor.linearize(values)
            augmented = linear.augmentedInformation()  # [J −r]ᵀ [J −r]
        except Exception as error:
            cause = " ".join(str(error).split())
            raise ModelError(
                f"{name} fails on vectors of length {len(entries)}: {cause}"
            ) from error
        select = np.kron(np.eye(count), np.eye(size)[entries])
        if len(augmented) != len(select) + 1:
            raise ModelError(f"{name} is not a factor on vectors of length {len(entries)}")
        return cost, select.T @ augmented[:-1, :-1] @ select, -augmented[-1, :-1] @ select


def as_factors(items: Iterable[Any]) -> list[Factor]:
    """Return ``items`` as a list of factors, wrapping GTSAM's factors and graphs."""
    if not isinstance(items, Iterable):
        if not _is_gtsam(items, "NonlinearFactorGraph"):
            raise ModelError(f"factors must come in a list, not as one {type(items).__name__}")
        items = [items]
    factors: list[Factor] = []
    for item in items:
        if isinstance(item, Factor):
            factors.append(item)
        elif _is_gtsam(item, "NonlinearFactor"):
            factors.append(GtsamFactor(item))
        elif _is_gtsam(item, "NonlinearFactorGraph"):
            factors += [GtsamFactor(item.at(i)) for i in range(item.size()) if item.exists(i)]
        else:
            kind = type(item).__name__
            raise ModelError(f"a factor must be a Factor or a gtsam.NonlinearFactor, not {kind}")
    return factors


def _is_gtsam(item: object, kind: str) -> bool:
    """Whether ``item`` is of a GTSAM class, without importing GTSAM to find out."""
    return "gtsam" in sys.modules and isinstance(item, getattr(sys.modules["gtsam"], kind))


def _require_soft(name: str, noise: object) -> None:
    if isinstance(noise, sys.modules["gtsam"].noiseModel.Constrained):
        raise ModelError(f"{name} is a hard constraint; give it a small positive sigma instead")


def _slack(horizon: Horizon) -> float:
    """Return how far rounding can move a time, in seconds."""
    return max(1e-9, 4.0 * math.ulp(horizon.end))


def _inside(horizon: Horizon, times: Array) -> Mask:
    return (times >= horizon.start - _slack(horizon)) & (times <= horizon.end + _slack(horizon))


def _checked_std(std: ArrayLike) -> Array:
    array = as_array("std", std)
    if array.ndim > 1 or not (array > 0.0).all():
        raise ModelError("std must be one positive number, or one for each entry of the residual")
    return array


def _whiten(residual: Array, jacobian: Array, std: Array) -> tuple[Array, Array]:
    if std.ndim and len(std) != residual.shape[-1]:
        raise ModelError(f"std has {len(std)} entries, but the residual {residual.shape[-1]}")
    return residual / std, jacobian / std[..., None]
