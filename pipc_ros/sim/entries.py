"""Take typed values out of a YAML document, naming the file and the place of any mistake."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._files import read_yaml, suggest
from pipc_ros.errors import PipcError, SceneError

LARGEST = 1e6  # No length, time or angle in a scenario comes near this.


@dataclass(frozen=True)
class Entry:
    """A value in a file, with the keys that lead to it, such as ``scene[2].size``."""

    value: object
    file: Path
    place: str = ""

    @classmethod
    def read(cls, file: Path, kind: str, version: int) -> "Entry":
        """Read a whole file, which must hold the line ``<kind>: <version>``."""
        root = cls(read_yaml(file), file)
        if not isinstance(root.value, dict) or kind not in root.value:
            raise root.error(f"the line '{kind}: {version}' is missing, so this is another format")
        found = root.fields()[kind]
        if found.number() != version:
            raise found.error(f"format {found.shown} is unknown; this release reads {version}")
        return root

    @property
    def shown(self) -> str:
        """The value, short enough for a message."""
        text = "nothing" if self.value is None else repr(self.value)
        return text if len(text) <= 40 else text[:37] + "..."

    def error(self, problem: str) -> SceneError:
        """Return the error to raise about this value."""
        return SceneError(": ".join(filter(None, (str(self.file), self.place, problem))))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this place before the message of an error that other code raises."""
        try:
            yield
        except PipcError as cause:
            if str(cause).startswith(f"{self.file}: "):
                raise
            raise self.error(str(cause)) from None

    def fields(
        self, known: Collection[str] | None = None, required: Collection[str] = ()
    ) -> dict[str, "Entry"]:
        """Return a mapping's entries. It has every ``required`` key and only ``known`` others."""
        if not isinstance(self.value, dict):
            raise self.error(f"expected keys and values, not {self.shown}")
        allowed = list(dict.fromkeys([*required, *(known or ())]))
        for key in self.value:
            if known is not None and key not in allowed:
                hint = suggest(key, allowed) or f"; the keys are {', '.join(allowed)}"
                raise self.error(f"unknown key {Entry(key, self.file).shown}{hint}")
        for key in required:
            if key not in self.value:
                raise self.error(f"{key!r} is missing")
        prefix = f"{self.place}." if self.place else ""
        return {
            str(key): Entry(value, self.file, prefix + " ".join(str(key).split()))
            for key, value in self.value.items()
        }

    def values(self, readers: "Readers", required: Collection[str] = ()) -> dict[str, Any]:
        """Return what a mapping sets, each value checked by the reader of its key."""
        if self.value is None and not required:
            return {}
        return {key: readers[key](entry) for key, entry in self.fields(readers, required).items()}

    def one_or_more(self) -> list["Entry"]:
        """Return the entries of a list, or this one if it is a lone name or mapping."""
        return [self] if isinstance(self.value, str | dict) else self.items()

    def items(self, most: int = 10_000) -> list["Entry"]:
        """Return the entries of a list. A key with nothing under it is an empty list."""
        values = [] if self.value is None else self.value
        if not isinstance(values, list):
            raise self.error(f"expected a list, not {self.shown}")
        if len(values) > most:
            raise self.error(f"{len(values):,} entries are more than the limit of {most:,}")
        return [Entry(value, self.file, f"{self.place}[{i}]") for i, value in enumerate(values)]

    def number(self, least: float = -LARGEST, most: float = LARGEST) -> float:
        """Return a number within the bounds."""
        value = self.value
        if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
            kind = "the text " if isinstance(value, str) else ""
            raise self.error(f"expected a number, not {kind}{self.shown}")
        if not least <= value <= most or LARGEST < abs(value) < math.inf:
            raise self.error(f"{self.shown} is not between {least:g} and {most:g}")
        return float(value)

    def positive(self, most: float = LARGEST) -> float:
        """Return a number above zero."""
        if (value := self.number(most=most)) <= 0:
            raise self.error(f"must be above zero, not {self.shown}")
        return value

    def count(self, least: int, most: int) -> int:
        """Return a whole number within the bounds."""
        if not (value := self.number(least, most)).is_integer():
            raise self.error(f"expected a whole number, not {self.shown}")
        return int(value)

    def vector(self, length: int) -> Array:
        """Return a list of exactly ``length`` numbers."""
        if not isinstance(self.value, list):
            raise self.error(f"expected a list of {length} numbers, not {self.shown}")
        # Numbers first: "[1 2 3]" is one piece of text, and saying so helps more than a count.
        numbers = np.array([item.number() for item in self.items()])
        if len(numbers) != length:
            raise self.error(f"expected {length} numbers, not {len(numbers)}")
        return numbers

    def sizes(self, length: int) -> tuple[float, ...]:
        """Return a list of exactly ``length`` numbers above zero."""
        self.vector(length)
        return tuple(item.positive() for item in self.items())

    def point(self) -> Array:
        """Return (x, y, z), where the file may leave out z for a point on the floor."""
        if isinstance(self.value, list) and len(self.value) == 2:
            return np.append(self.vector(2), 0.0)
        return self.vector(3)

    def flag(self) -> bool:
        """Return true or false."""
        if not isinstance(self.value, bool):
            raise self.error(f"expected true or false, not {self.shown}")
        return self.value

    def text(self) -> str:
        """Return a name on one line. A whole number, such as ``id: 7``, counts as one."""
        if isinstance(self.value, bool) or not isinstance(self.value, str | int):
            raise self.error(f"expected a name, not {self.shown}")
        if len(str(self.value).splitlines()) != 1:
            raise self.error(f"expected a name on one line, not {self.shown}")
        return str(self.value)

    def choice(self, choices: Collection[str]) -> str:
        """Return one of the words given."""
        if not isinstance(self.value, str) or self.value not in choices:
            hint = suggest(self.value, choices)
            raise self.error(f"{self.shown} is not one of {', '.join(choices)}{hint}")
        return self.value

    def path(self) -> Path:
        """Return a path. A relative one starts from the folder of this file."""
        text = self.text().replace("\\", "/")
        return Path.home() / text[2:] if text.startswith("~/") else self.file.parent / text

    def file_or(self, names: Collection[str]) -> Path:
        """Return a path, for a value that is none of the bundled ``names`` but may mean one."""
        if not (path := self.path()).suffix:
            hint = suggest(self.value, names)
            raise self.error(f"{self.shown} is not {', '.join(names)} or a file's name{hint}")
        return path


Readers = dict[str, Callable[[Entry], Any]]
