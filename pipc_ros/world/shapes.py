"""What all obstacles share, and the primitives. Lengths are in metres."""

import math
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pipc_ros._arrays import Array32
from pipc_ros.errors import SceneError
from pipc_ros.world import pose
from pipc_ros.world.field import BOX, CONE, CYLINDER, FAR, PLANE, SPHERE
from pipc_ros.world.pose import IDENTITY, ORIGIN, Numbers

Self = TypeVar("Self", bound="Obstacle")
Id = str | int | None


class Obstacle:
    """An immutable shape with a position, an (x, y, z, w) orientation and, optionally, an id.

    A subclass checks its values in ``_prepare`` and passes its geometry to ``_describe``.
    """

    position: Numbers
    orientation: Numbers
    id: Id

    # What a Field is made of: its table's row followed by its bounds' row, and this one's cells.
    _row: tuple[float, ...]
    _cells: Array32 | None = None
    _geometry: tuple[int, Numbers, Numbers, Numbers, Numbers]

    def __post_init__(self) -> None:
        try:
            if not isinstance(self.id, str | int | None):
                self._set(id=str(self.id))
            self._set(
                position=pose.numbers(self.position, 3, "position"),
                orientation=pose.unit_quaternion(self.orientation),
            )
            self._prepare()
        except SceneError as error:
            named = "" if self.id is None else f" {self.id!r}"
            raise SceneError(f"{type(self).__name__}{named}: {error}") from None

    @property
    def label(self) -> str:
        """What to call this obstacle in a message: its id, or else its kind."""
        return type(self).__name__ if self.id is None else str(self.id)

    def moved(self: Self, position: Numbers, orientation: Numbers | None = None) -> Self:
        """Return this obstacle at another pose. The copy shares its grid or its triangles."""
        other = object.__new__(type(self))
        other._set(**self.__dict__)
        other._set(position=pose.numbers(position, 3, "position"))
        if orientation is not None:
            other._set(orientation=pose.unit_quaternion(orientation))
        other._relocate()
        return other

    def _prepare(self) -> None:
        raise NotImplementedError

    def _relocate(self) -> None:
        self._describe(*self._geometry)

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def _frame(self) -> tuple[Numbers, Numbers]:
        """Return the pose in which the geometry is measured."""
        return self.position, self.orientation

    def _describe(
        self,
        kind: int,
        size: Numbers,
        half_extents: Numbers,
        centre: Numbers = ORIGIN,
        spacing: Numbers = ORIGIN,
    ) -> None:
        """Fill in the row, given a box round the obstacle in its own frame."""
        (x, y, z), orientation = self._frame()
        xx, xy, xz, yx, yy, yz, zx, zy, zz = matrix = pose.rotation(orientation)
        (a, b, c), (u, v, w) = half_extents, centre
        bounds = (
            x + xx * u + xy * v + xz * w,
            y + yx * u + yy * v + yz * w,
            z + zx * u + zy * v + zz * w,
            a if kind == SPHERE else abs(xx) * a + abs(xy) * b + abs(xz) * c,
            a if kind == SPHERE else abs(yx) * a + abs(yy) * b + abs(yz) * c,
            a if kind == SPHERE else abs(zx) * a + abs(zy) * b + abs(zz) * c,
        )
        self._set(
            _row=(kind, x, y, z, *matrix, *size, *spacing, 0.0, *bounds),
            _geometry=(kind, size, half_extents, centre, spacing),
        )


def as_array(
    values: Any, dtype: DTypeLike, name: str, shape: tuple[int | None, ...], limit: int
) -> NDArray[Any]:
    """Return a read-only copy, whose axes marked None in ``shape`` span at most ``limit`` items."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise SceneError(f"{name} must be a rectangular array") from None
    if array.dtype.kind not in "biuf":
        raise SceneError(f"{name} must be an array of numbers")
    if array.shape == (0,):
        array = array.reshape([count or 0 for count in shape])
    if array.ndim != len(shape) or shape[-1] not in (None, array.shape[-1]):
        wanted = ", ".join(str(count or "any") for count in shape)
        raise SceneError(f"{name} must have the shape ({wanted}), not {array.shape}")
    if (count := array.size // (shape[-1] or 1)) > limit:
        raise SceneError(f"{name} has {count:,} entries, more than the limit of {limit:,}")
    with np.errstate(over="ignore"):
        array = np.array(array, dtype, order="C")
    array.flags.writeable = False
    return array


@dataclass(frozen=True)
class Box(Obstacle):
    """A box with the full side lengths ``size``, centred on ``position``."""

    size: Numbers
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None

    def _prepare(self) -> None:
        x, y, z = size = pose.numbers(self.size, 3, "size")
        if min(size) < 0.0:
            raise SceneError(f"size must not be negative, but is {size}")
        self._set(size=size)
        half = x / 2, y / 2, z / 2
        self._describe(BOX, half, half)


@dataclass(frozen=True)
class Sphere(Obstacle):
    """A ball centred on ``position``."""

    radius: float
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None

    def _prepare(self) -> None:
        self._set(radius=pose.length(self.radius, "radius", zero=True))
        half = (self.radius,) * 3
        self._describe(SPHERE, half, half)


@dataclass(frozen=True)
class Cylinder(Obstacle):
    """A cylinder of the full ``length`` along its own z axis, centred on ``position``."""

    radius: float
    length: float
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None

    def _prepare(self) -> None:
        self._set(
            radius=pose.length(self.radius, "radius", zero=True),
            length=pose.length(self.length, "length", zero=True),
        )
        half = self.radius, self.radius, self.length / 2
        self._describe(CYLINDER, half, half)


@dataclass(frozen=True)
class Cone(Obstacle):
    """A cone that points along its own z axis, with ``position`` halfway from base to tip."""

    radius: float
    length: float
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None

    def _prepare(self) -> None:
        self._set(
            radius=pose.length(self.radius, "radius"), length=pose.length(self.length, "length")
        )
        half = self.radius, self.radius, self.length / 2
        self._describe(CONE, half, half)


@dataclass(frozen=True)
class Plane(Obstacle):
    """The plane ax + by + cz + d = 0 in the frame of the pose, for ``coefficients`` (a, b, c, d).

    As in MoveIt it is a sheet with no inside: the robot stays on whichever side it is.
    """

    coefficients: Numbers = (0.0, 0.0, 1.0, 0.0)
    position: Numbers = ORIGIN
    orientation: Numbers = IDENTITY
    id: Id = None

    def _prepare(self) -> None:
        self._set(coefficients=pose.numbers(self.coefficients, 4, "coefficients"))
        pose.length(math.hypot(*self.coefficients[:3]), "the length of the normal (a, b, c)")
        self._describe(PLANE, ORIGIN, (FAR, FAR, 0.0))

    def _frame(self) -> tuple[Numbers, Numbers]:
        # The normal is flipped upwards, so that the shortest turn from z to it always exists.
        norm = math.copysign(math.hypot(*self.coefficients[:3]), self.coefficients[2])
        a, b, c, d = (value / norm for value in self.coefficients)
        foot, turn = (-d * a, -d * b, -d * c), (-b, a, 0.0, 1.0 + c)
        return pose.compose(self.position, self.orientation, foot, turn)
