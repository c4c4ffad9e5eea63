"""Read text and YAML as people save them, and say in one line what is wrong when that fails."""

import codecs
import difflib
import os
import re
import stat
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from pipc_ros.errors import PipcError, SceneError

MAX_TEXT_BYTES = 64 * 2**20
MAX_YAML_BYTES = 2**20
MAX_YAML_VALUES = 200_000  # counted with every alias expanded
MAX_YAML_DEPTH = 50

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Without a mark, the zero bytes round the first ASCII characters give the encoding away.
_ZERO_PATTERNS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")


def read_bytes(
    path: str | os.PathLike[str], error: type[PipcError] = SceneError, limit: int = MAX_TEXT_BYTES
) -> bytes:
    """Return the content of a regular file of at most ``limit`` bytes, or raise ``error``."""
    try:
        status = Path(path).stat()
        regular = stat.S_ISREG(status.st_mode)  # Reading a pipe or a device might never end.
        if regular and status.st_size <= limit:
            return Path(path).read_bytes()
    except (OSError, ValueError) as cause:
        raise error(f"{path}: {getattr(cause, 'strerror', None) or cause}") from None
    if not regular:
        raise error(f"{path}: not a regular file")
    raise error(f"{path}: {status.st_size:,} bytes is more than the limit of {limit:,}")


def read_text(
    path: str | os.PathLike[str], error: type[PipcError] = SceneError, limit: int = MAX_TEXT_BYTES
) -> str:
    r"""Return the text of a file in UTF-8, 16 or 32, with no byte-order mark and ``\n`` line ends.

    An XML file may declare another encoding. Nothing else is guessed: a file in an unnamed code
    page raises ``error``, as does one that is missing, binary or over ``limit`` bytes.
    """
    data = read_bytes(path, error, limit)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as cause:
        line = data[: cause.start].decode(encoding, "replace").count("\n") + 1
        raise error(
            f"{path}, line {line}: byte 0x{data[cause.start]:02x} is not {encoding.upper()};"
            " save the file as UTF-8"
        ) from None
    except (LookupError, UnicodeError):
        raise error(f"{path}, line 1: unknown encoding {encoding!r}") from None
    if "\0" in text:
        raise error(f"{path}: not a text file")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


def read_yaml(path: str | os.PathLike[str], error: type[PipcError] = SceneError) -> object:
    """Return the one document of a YAML file as plain Python values; ``None`` if it is empty.

    Numbers are read as in YAML 1.2: ``1e-4`` is a float, ``010`` is ten and ``1:30`` is text.
    Bad syntax, a repeated key or a document past the limits raises ``error`` with the line.
    """
    text = read_text(path, error, MAX_YAML_BYTES)
    # YAML trips over tabs and no-break spaces where editors leave them and nobody sees them.
    lines = [line.rstrip(" \t\xa0") for line in text.split("\n")]
    text = re.sub(r"(?<=[:,])[\t\xa0]+|\xa0(?=:)", " ", "\n".join(lines))
    text = re.sub(r"(?m)^[- \xa0]+", lambda indent: indent[0].replace("\xa0", " "), text)
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as cause:
        mark = cause.problem_mark or cause.context_mark
        place = f", line {mark.line + 1}" if mark else ""
        problem = ", ".join(filter(None, (cause.context, cause.problem)))
        if "character '\\t'" in problem:
            problem = "YAML does not allow a tab here; indent with spaces"
        raise error(f"{path}{place}: {' '.join(problem.split())}") from None
    except yaml.reader.ReaderError as cause:
        line = text.count("\n", 0, cause.position) + 1
        raise error(f"{path}, line {line}: YAML does not allow U+{cause.character:04X}") from None


def suggest(name: object, choices: Iterable[str]) -> str:
    """Return ``"; did you mean 'x'?"`` for the choice most like ``name``, or ``""`` if none is."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1)
    return f"; did you mean {by_lower_case[close[0]]!r}?" if close else ""


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = tuple(byte == 0 for byte in data[:4])
    for pattern, encoding in _ZERO_PATTERNS.items():
        if zeros == pattern:
            return encoding
    declared = _XML_DECLARATION.match(data)
    # A declaration that is legible as ASCII is wrong if it says UTF-16.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return "utf-8"


class _Loader(yaml.SafeLoader):
    """A safe loader that measures the document as it reads, before any alias is expanded."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = 0
        self._values = 0
        self._values_in: dict[yaml.Node | None, int] = {}

    def compose_node(self, parent: Any, index: Any) -> yaml.Node | None:
        event, before = self.peek_event(), self._values
        if self._depth >= MAX_YAML_DEPTH:
            raise _refusal(f"nested more than {MAX_YAML_DEPTH} deep", event)
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        if not isinstance(event, yaml.AliasEvent):
            self._values += 1
            self._values_in[node] = self._values - before
            if isinstance(node, yaml.MappingNode):
                _refuse_repeated_keys(node)
        elif node in self._values_in:
            self._values += self._values_in[node]
        else:
            raise _refusal(f"the alias *{event.anchor} contains itself", event)
        if self._values > MAX_YAML_VALUES:
            raise _refusal(f"more than {MAX_YAML_VALUES:,} values with aliases expanded", event)
        return node

    def construct_object(self, node: yaml.Node, deep: bool = False) -> object:
        try:
            return super().construct_object(node, deep)
        except (ValueError, LookupError, AttributeError, TypeError):
            kind = node.tag.rpartition(":")[2]
            raise _refusal(f"{str(node.value)[:40]!r} is not a valid {kind}", node) from None


def _refuse_repeated_keys(mapping: yaml.MappingNode) -> None:
    first_lines: dict[str, int] = {}
    for key, _ in mapping.value:
        if isinstance(key, yaml.ScalarNode):
            if key.value in first_lines:
                raise _refusal(f"{key.value!r} repeats line {first_lines[key.value]}", key)
            first_lines[key.value] = key.start_mark.line + 1


def _refusal(problem: str, culprit: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=culprit.start_mark)


def _integer(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> int:
    return int(node.value, 16 if node.value.startswith("0x") else 10)


_INT, _FLOAT, _DATE = (f"tag:yaml.org,2002:{kind}" for kind in ("int", "float", "timestamp"))
_Loader.yaml_implicit_resolvers = {
    first: [(tag, pattern) for tag, pattern in resolvers if tag not in (_INT, _FLOAT, _DATE)]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
_Loader.add_constructor(_INT, _integer)
_Loader.add_implicit_resolver(_INT, re.compile(r"([-+]?\d+|0x[\da-fA-F]+)$"), "-+0123456789")
_Loader.add_implicit_resolver(
    _FLOAT,
    re.compile(r"([-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|[-+]?\.inf|\.nan)$", re.IGNORECASE),
    "-+.0123456789",
)
