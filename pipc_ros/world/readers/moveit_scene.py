"""MoveIt's ``.scene`` text files, with or without a pose and subframes for each object."""

import functools
import math
import os
from collections import Counter
from collections.abc import Callable

import numpy as np

from pipc_ros._files import read_text, suggest
from pipc_ros.errors import SceneError
from pipc_ros.world import pose
from pipc_ros.world.mesh import MAX_TRIANGLES, Mesh
from pipc_ros.world.scene import Scene
from pipc_ros.world.shapes import Box, Cone, Cylinder, Obstacle, Plane, Sphere

MAX_SHAPES = 100_000
_KINDS = ("box", "sphere", "cylinder", "cone", "plane", "mesh")
_LISTED = 20  # objects that a description names


def load_scene(path: str | os.PathLike[str]) -> Scene:
    """Load a ``.scene`` file, or raise a SceneError that names the line and the cause.

    Each shape becomes an obstacle, with its object's name as its id.
    """
    return Scene(_SceneFile(path).shapes)


def describe_scene(path: str | os.PathLike[str]) -> str:
    """Return a scene's name and format, and each object's shapes and place."""
    file = _SceneFile(path)
    lines = [
        f"scene: {file.name!r}, {'new' if file.has_poses else 'old'} format",
        f"objects: {len(file.objects)}, shapes: {len(file.shapes)}",
    ]
    for name, shapes in list(file.objects.items())[:_LISTED]:
        kinds = Counter(type(shape).__name__.lower() for shape in shapes)
        line = ", ".join(f"{count} {kind}" for kind, count in kinds.items()) or "no shapes"
        bounds = np.array([shape._row[-6:] for shape in shapes if not isinstance(shape, Plane)])
        if len(bounds):
            low, high = (
                (bounds[:, :3] - bounds[:, 3:]).min(0),
                (bounds[:, :3] + bounds[:, 3:]).max(0),
            )
            spans = (
                f"{axis} {a:.4g} to {b:.4g}" for axis, a, b in zip("xyz", low, high, strict=True)
            )
            line += f"; {', '.join(spans)} m"
        lines.append(f"  {name!r}: {line}")
    if len(file.objects) > _LISTED:
        lines.append(f"  and {len(file.objects) - _LISTED} more")
    return "\n".join(lines)


class _SceneFile:
    """Parses the file as MoveIt does: names by the line, and numbers regardless of line breaks."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = ""
        self.has_poses = False
        self.objects: dict[str, list[Obstacle]] = {}
        self.shapes: list[Obstacle] = []
        self._lines = read_text(path).rstrip().split("\n")
        self._line = 0  # the number of the last line that was taken
        self._words: list[str] = []  # what is left of it, last word first
        try:
            self._read()
        except SceneError as error:
            raise SceneError(f"{path}, line {self._line}: {error}") from None

    def _read(self) -> None:
        if self._lines[0].strip():
            self.name, self._line = self._lines[0].strip(), 1
        elif self._next_line("the scene's name") not in ("*", "."):
            self.name, self._words = self._lines[self._line - 1].strip(), []
        while (marker := self._word("'*' or the final '.'")) != ".":
            if marker != "*" or self._lines[self._line - 1].split()[0] != "*":
                raise SceneError(f"expected '* name' or the final '.', not {marker[:40]!r}")
            self._read_object(self._lines[self._line - 1].strip()[1:].strip())
        if self._words or self._line < len(self._lines):
            self._word("")
            raise SceneError("there is more after the final '.'")

    def _read_object(self, name: str) -> None:
        if name in self.objects:
            raise SceneError(f"a second object is named {name!r}; MoveIt would drop the first")
        self._next_line("an object's pose or its number of shapes")
        if not self.objects:
            self.has_poses = len(self._words) > 1
        origin, turn = self._pose() if self.has_poses else (pose.ORIGIN, pose.IDENTITY)
        self.objects[name] = []
        for _ in range(self._count("shapes", MAX_SHAPES - len(self.shapes))):
            make = self._read_shape()
            line = self._line
            position, orientation = pose.compose(origin, turn, *self._pose())
            line, self._line = self._line, line  # A bad size is reported at its own line.
            shape = make(position, orientation, name)
            self._line = line
            self._numbers(4, "a colour (r g b a)")
            self.objects[name].append(shape)
            self.shapes.append(shape)
        for _ in range(self._count("subframes", MAX_SHAPES) if self.has_poses else 0):
            self._word("a subframe's name")
            self._pose()

    def _read_shape(self) -> Callable[..., Obstacle]:
        """Return what makes the shape from its position, orientation and id."""
        word = self._word("a shape")
        match word.lower():
            case "box":
                return functools.partial(Box, self._numbers(3, "a box's size"))
            case "sphere":
                return functools.partial(Sphere, self._numbers(1, "a sphere's radius")[0])
            case "cylinder" | "cone" as kind:
                radius, length = self._numbers(2, f"a {kind}'s radius and length")
                return functools.partial(Cylinder if kind == "cylinder" else Cone, radius, length)
            case "plane":
                return functools.partial(Plane, self._numbers(4, "a plane's coefficients"))
            case "mesh":
                vertices = self._count("vertices", 3 * MAX_TRIANGLES)
                triangles = self._count("triangles", MAX_TRIANGLES)
                return functools.partial(
                    Mesh,
                    np.reshape(self._numbers(3 * vertices, "a vertex"), (-1, 3)),
                    np.reshape(self._numbers(3 * triangles, "a triangle"), (-1, 3)),
                )
        hint = suggest(word[:40], _KINDS) or f"; the shapes are {', '.join(_KINDS)}"
        raise SceneError(f"{word[:40]!r} is not a shape{hint}")

    def _pose(self) -> tuple[list[float], list[float]]:
        return self._numbers(3, "a position"), self._numbers(4, "an orientation (x y z w)")

    def _count(self, things: str, limit: int) -> int:
        (count,) = self._numbers(1, f"the number of {things}")
        if count < 0 or not count.is_integer():
            raise SceneError(f"expected the number of {things}, not {count:g}")
        if count > limit:
            raise SceneError(f"{count:,.0f} {things} are more than the limit of {limit:,}")
        return int(count)

    def _numbers(self, count: int, meaning: str) -> list[float]:
        numbers = []
        for _ in range(count):
            word = self._word(meaning)
            try:
                number = math.nan if "_" in word else float(word)
            except ValueError:
                number = math.nan
            if not math.isfinite(number):
                hint = "; write decimals with a point" if "," in word else ""
                raise SceneError(f"expected {meaning}, not {word[:40]!r}{hint}")
            numbers.append(number)
        return numbers

    def _word(self, meaning: str) -> str:
        if not self._words:
            self._next_line(meaning)
        return self._words.pop()

    def _next_line(self, meaning: str) -> str:
        """Move to the next line that is not blank, and return its first word."""
        while self._line < len(self._lines):
            self._words = self._lines[self._line].split()[::-1]
            self._line += 1
            if self._words:
                return self._words[-1]
        raise SceneError(f"the file ends where {meaning} should be")
