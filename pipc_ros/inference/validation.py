"""Turn callers' numbers into arrays that the kernels can trust."""

import math
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError, PipcError


def as_array(
    name: str,
    value: ArrayLike,
    shape: tuple[int | None, ...] | None = None,
    error: type[PipcError] = ModelError,
    finite: bool = True,
) -> Array:
    """Return a contiguous float64 copy of ``value``. None in ``shape`` stands for any length."""
    try:
        array = np.array(value, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise error(f"{name} must be an array of numbers, not {type(value).__name__}") from None
    if shape is not None and array.shape != shape and not _fits(array.shape, shape):
        raise error(
            f"{name} must have shape {str(shape).replace('None', 'any')}, not {array.shape}"
        )
    if finite and np.count_nonzero(np.isfinite(array)) < array.size:
        raise error(f"{name} must be finite")
    return array


def as_covariance(name: str, value: ArrayLike, size: int) -> Array:
    """Return a positive semidefinite matrix from one variance, a diagonal or a whole matrix."""
    array = as_array(name, value)
    if array.shape in ((), (size,)):
        if (array < 0.0).any():
            raise ModelError(f"{name} must not be negative")
        return np.eye(size) * array
    array = as_array(name, array, (size, size))
    slack = 1e-9 * np.abs(array).max(initial=0.0)
    if (np.abs(array - array.T) > slack).any() or (np.linalg.eigvalsh(array) < -slack).any():
        raise ModelError(f"{name} must be symmetric and positive semidefinite")
    return 0.5 * (array + array.T)


def as_number(name: str, value: float, least: float = -math.inf) -> float:
    """Return a finite number that is at least ``least``."""
    if not (isinstance(value, (float, Real)) and math.isfinite(value) and value >= least):
        bound = f" of at least {least:g}" if least > -math.inf else ""
        raise ModelError(f"{name} must be a finite number{bound}, not {value!r}")
    return float(value)


def as_count(name: str, value: int, least: int = 1) -> int:
    """Return a whole number that is at least ``least``."""
    if not (isinstance(value, (int, Integral)) and value >= least):
        raise ModelError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def _fits(actual: tuple[int, ...], wanted: tuple[int | None, ...]) -> bool:
    return len(actual) == len(wanted) and all(
        w is None or w == a for a, w in zip(actual, wanted, strict=True)
    )
