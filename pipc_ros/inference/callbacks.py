"""Call users' functions: name them when they fail, and differentiate them numerically."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError
from pipc_ros.inference.validation import as_array

Function = Callable[..., Any]

# The cube root of machine precision balances rounding against truncation.
_RELATIVE_STEP = 6e-6


class Callback:
    """A user's function, which returns a float64 array or raises ModelError."""

    def __init__(self, role: str, function: Function) -> None:
        if not callable(function):
            raise ModelError(f"{role} must be a function, not {type(function).__name__}")
        self._function = function
        self._name = f"the {role} {getattr(function, '__name__', type(function).__name__)}()"

    def __call__(self, *arguments: Any) -> Array:
        """Return the function's value. It may hold NaN, which the solver steps back from."""
        try:
            value = self._function(*arguments)
        except Exception as error:
            cause = " ".join(str(error).split())
            raise ModelError(f"{self._name} raised {type(error).__name__}: {cause}") from error
        if value is None:
            raise ModelError(f"{self._name} returned None")
        return as_array(f"the result of {self._name}", value, finite=False)

    def require(self, value: Array, shape: tuple[int | None, ...]) -> Array:
        """Return ``value``, a result of this function, if it has this shape."""
        return as_array(f"the result of {self._name}", value, shape, finite=False)


def differentiate(function: Callable[[Array], Array], point: Array) -> Array:
    """Return the Jacobian (…, r, n) of a map from (…, n) to (…, r), by central differences."""
    steps = _RELATIVE_STEP * np.maximum(np.abs(point), 1.0)
    columns = []
    for j, axis in enumerate(np.eye(point.shape[-1])):
        change = function(point + steps * axis) - function(point - steps * axis)
        columns.append(change / (2.0 * steps[..., j, None]))
    return np.stack(columns, axis=-1)
