"""Positions and x, y, z, w quaternions as plain tuples, which are faster than arrays this small."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError

Numbers = Sequence[float] | Array

ORIGIN = (0.0, 0.0, 0.0)
IDENTITY = (0.0, 0.0, 0.0, 1.0)
MAX_MAGNITUDE = 1e9  # beyond any map's coordinates, and far from overflow when squared


def numbers(values: Any, count: int, name: str) -> tuple[float, ...]:
    """Return ``count`` finite floats, or raise a SceneError about ``name``."""
    try:
        result = () if isinstance(values, str) else tuple(map(float, values))
    except (TypeError, ValueError, OverflowError):
        result = ()
    if len(result) != count or not math.hypot(*result) <= MAX_MAGNITUDE:
        shown = " ".join(repr(values).split())[:80]
        raise SceneError(f"{name} must be {count} finite numbers, not {shown}")
    return result


def length(value: Any, name: str, *, zero: bool = False) -> float:
    """Return a finite, positive float, or raise a SceneError about ``name``."""
    try:
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if not (0.0 if zero else 1 / MAX_MAGNITUDE) <= result <= MAX_MAGNITUDE:
        rule = "zero or more" if zero else "positive"
        raise SceneError(f"{name} must be finite and {rule}, not {' '.join(str(value).split())}")
    return result


def unit_quaternion(values: Any) -> tuple[float, ...]:
    """Normalise a quaternion. All zeros, as in a message that nobody filled in, is the identity."""
    x, y, z, w = numbers(values, 4, "orientation (x, y, z, w)")
    norm = math.hypot(x, y, z, w)
    if abs(norm - 1.0) < 1e-14:  # Normalising again would change the last digit.
        return x, y, z, w
    return (x / norm, y / norm, z / norm, w / norm) if norm > 1e-12 else IDENTITY


def yaw_quaternion(yaw: float) -> tuple[float, ...]:
    """Return the turn about z by ``yaw`` radians."""
    return 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2)


def rotation(quaternion: Numbers) -> tuple[float, ...]:
    """Return the nine entries, by rows, of a unit quaternion's matrix."""
    x, y, z, w = quaternion
    return (
        *(1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)),
        *(2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)),
        *(2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)),
    )


def rotation_matrix(quaternion: Numbers) -> Array:
    """Return :func:`rotation` as a (3, 3) array."""
    return np.array(rotation(quaternion)).reshape(3, 3)


def compose(
    position: Numbers, orientation: Numbers, inner_position: Numbers, inner_orientation: Numbers
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Return the position and orientation of a pose that is given relative to another."""
    x, y, z, w = outer = unit_quaternion(orientation)
    a, b, c, d = unit_quaternion(inner_orientation)
    offset = rotation_matrix(outer) @ numbers(inner_position, 3, "position")
    return tuple((offset + numbers(position, 3, "position")).tolist()), (
        w * a + x * d + y * c - z * b,
        w * b - x * c + y * d + z * a,
        w * c + x * b - y * a + z * d,
        w * d - x * a - y * b - z * c,
    )
