"""Expand xacro, with our own ways of finding packages and reading files, and with limits."""

import contextlib
import sys
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.dom import minidom

from pipc_ros._files import read_text
from pipc_ros.errors import RobotError
from pipc_ros.robot.markup import MAX_CHARACTERS, Element, parse_xml
from pipc_ros.robot.packages import Packages

MAX_STEPS = 100_000

# xacro keeps its state in module globals.
_LOCK = threading.Lock()


def uses_xacro(robot: Element) -> bool:
    """Return whether anything that we read is still to be expanded."""
    if any(element.tag.startswith("xacro:") for element in robot.walk()):
        return True
    # Plugins have their own uses for a dollar sign, in files that are plain URDF.
    read = (child for child in robot.children if child.tag not in ("gazebo", "ros2_control"))
    values = (
        value for child in read for part in child.walk() for value in part.attributes.values()
    )
    return any("${" in value or "$(" in value for value in values)


def expand_xacro(
    text: str, source: str, path: Path | None, packages: Packages, arguments: Mapping[str, object]
) -> str:
    """Return ``text``, which came from ``path`` if from a file, with its macros expanded.

    As with the xacro command, the Python expressions in it are evaluated.
    """
    import xacro
    from xacro import substitution_args

    steps = characters = 0

    def counted(function: Any) -> Any:
        def call(*args: Any) -> Any:
            nonlocal steps, characters
            result = function(*args)
            steps += 1
            characters += len(result) if isinstance(result, str) else 0
            if steps > MAX_STEPS or characters > MAX_CHARACTERS:
                raise OverflowError(
                    f"expansion is over the limit of {MAX_STEPS:,} steps "
                    f"or {MAX_CHARACTERS:,} characters"
                )
            return result

        return call

    def include(_: None, filename: str) -> minidom.Document:
        return _document(read_text(filename, RobotError), filename)

    mappings = {
        name: str(value).lower() if isinstance(value, bool) else str(value)
        for name, value in arguments.items()
    }
    with (
        _LOCK,
        _replaced(substitution_args, _eval_find=packages.package),
        _replaced(
            xacro,
            parse=include,
            eval_text=counted(xacro.eval_text),
            handle_macro_call=counted(xacro.handle_macro_call),
        ),
        contextlib.redirect_stdout(sys.stderr),
    ):
        xacro.init_stacks(str(path) if path else None)
        try:
            document = _document(text, source)
            xacro.process_doc(document, mappings=mappings)
            return str(document.toxml())
        except RobotError:
            raise
        except Exception as error:  # An expression can raise anything.
            place = xacro.filestack[-1] if len(xacro.filestack or ()) > 1 else source
            if xacro.macrostack:
                place += f", macro {xacro.macrostack[-1].body.getAttribute('name')!r}"
            cause = " ".join(str(error).split())[:300] or type(error).__name__
            if isinstance(error, RecursionError) or "maximum recursion" in cause:
                cause = "a macro or an include refers to itself without end"
            raise RobotError(f"{place}: {cause}") from None


def _document(text: str, source: str) -> minidom.Document:
    parse_xml(text, source, top=None)  # For its limits, and its errors with line numbers.
    return minidom.parseString(text.lstrip("\ufeff \t\r\n"))


@contextlib.contextmanager
def _replaced(module: Any, **replacements: Any) -> Iterator[None]:
    originals = {name: getattr(module, name) for name in replacements}
    vars(module).update(replacements)
    try:
        yield
    finally:
        vars(module).update(originals)
