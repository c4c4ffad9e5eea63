"""The declaration of one parameter, and the check of a value against it."""

import math
import numbers
import reprlib
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from pipc_ros.errors import ConfigError

Value = bool | int | float | str | tuple[str, ...]


@dataclass(frozen=True)
class Parameter:
    """One parameter. Its type is that of ``default``; ``range`` includes both ends."""

    name: str
    default: Value
    description: str
    unit: str = ""
    range: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    read_only: bool = False

    def check(self, value: object) -> Any:
        """Return ``value`` in this parameter's type, or raise :class:`ConfigError`."""
        if isinstance(self.default, bool):
            if not isinstance(value, bool | np.bool_):
                self._refuse(value, "true or false")
            return bool(value)
        if isinstance(self.default, str):
            if not isinstance(value, str):
                self._refuse(value, "text")
            if self.choices and value not in self.choices:
                self._refuse(value, "one of " + ", ".join(self.choices))
            return value
        if isinstance(self.default, tuple):
            if not isinstance(value, list | tuple) or not all(isinstance(v, str) for v in value):
                self._refuse(value, "a list of text")
            # ROS cannot type an empty list, so its users write [""].
            return tuple(item for item in value if item)
        return self._check_number(value)

    def _check_number(self, value: object) -> float:
        # Text is let in because YAML 1.1 reads 1e-4 as text.
        if isinstance(value, bool) or not isinstance(value, numbers.Real | str):
            self._refuse(value, "a number")
        try:
            number = float(value)
        except (ValueError, OverflowError):
            self._refuse(value, "a number")
        if not math.isfinite(number):
            self._refuse(value, "a finite number")
        if self.range and not self.range[0] <= number <= self.range[1]:
            self._refuse(value, f"from {self.range[0]:g} to {self.range[1]:g} {self.unit}".strip())
        if isinstance(self.default, int):
            if not number.is_integer():
                self._refuse(value, "a whole number")
            return int(number)
        return number

    def _refuse(self, value: object, rule: str) -> NoReturn:
        raise ConfigError(f"{self.name} must be {rule}, not {reprlib.repr(value)}")
