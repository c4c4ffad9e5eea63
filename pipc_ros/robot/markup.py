"""Read XML so that every complaint can name its file and line."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from pipc_ros._files import suggest
from pipc_ros.errors import RobotError

MAX_CHARACTERS = 20_000_000
MAX_ELEMENTS = 200_000
MAX_DEPTH = 100
# Converters write 1e16 or the largest float32 for "no limit". Much more overflows when squared.
MAX_MAGNITUDE = 1e40
MAX_ENTITIES = 100
MAX_ENTITY_LENGTH = 200


@dataclass(eq=False)
class Element:
    """An XML element that knows where it was written."""

    tag: str
    attributes: dict[str, str]
    source: str
    line: int
    children: list["Element"] = field(default_factory=list)

    def error(self, cause: str) -> RobotError:
        """Return the error to raise for a fault in this element."""
        return RobotError(f"{self.source}, line {self.line}: {cause}")

    def all(self, tag: str) -> list["Element"]:
        """Return the children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def optional(self, tag: str) -> "Element | None":
        """Return the only child with this tag, or None. Two would be ambiguous."""
        found = self.all(tag)
        if len(found) > 1:
            raise found[1].error(f"<{self.tag}> has a second <{tag}>; keep one")
        return found[0] if found else None

    def one(self, tag: str) -> "Element":
        """Return the only child with this tag."""
        if (child := self.optional(tag)) is None:
            raise self.error(f"<{self.tag}> needs a <{tag}>")
        return child

    def walk(self) -> Iterator["Element"]:
        """Yield this element and all below it."""
        yield self
        for child in self.children:
            yield from child.walk()

    def text(self, name: str) -> str:
        """Return an attribute that must be there."""
        if not (value := self.attributes.get(name, "").strip()):
            raise self.error(f"<{self.tag}> needs the attribute {name!r}")
        return value

    def choice(self, name: str, choices: Collection[str], what: str) -> str:
        """Return an attribute that must name one of ``choices``, each of which is a ``what``."""
        if (value := self.text(name)) not in choices:
            raise self.error(f"there is no {what} {value!r}{suggest(value, choices)}")
        return value

    def numbers(
        self, name: str, count: int, default: tuple[float, ...] | None = None
    ) -> tuple[float, ...]:
        """Return an attribute that holds ``count`` finite numbers."""
        if default is not None and name not in self.attributes:
            return default
        text = self.text(name)
        try:
            values = tuple(float(word) for word in text.split())
        except ValueError:
            values = ()
        if len(values) != count or "_" in text or not all(map(math.isfinite, values)):
            wanted = "a finite number" if count == 1 else f"{count} finite numbers"
            hint = "; use decimal points, and spaces between numbers" if "," in text else ""
            raise self.error(f"{name} of <{self.tag}> must be {wanted}, not {text[:80]!r}{hint}")
        if max(map(abs, values)) > MAX_MAGNITUDE:
            raise self.error(f"{name} of <{self.tag}> is over the limit of {MAX_MAGNITUDE:g}")
        return values

    def number(self, name: str, default: float | None = None) -> float:
        """Return an attribute that holds one finite number."""
        return self.numbers(name, 1, None if default is None else (default,))[0]

    def amount(self, name: str, default: float | None = None) -> float:
        """Return an attribute that holds one number, zero or more."""
        if (value := self.number(name, default)) < 0:
            raise self.error(f"{name} of <{self.tag}> cannot be negative, and is {value:g}")
        return value


def parse_xml(text: str, source: str, top: str | None = "robot") -> Element:
    """Return the top element, whose tag must be ``top``. ``source`` names the text in errors."""
    if len(text) > MAX_CHARACTERS:
        raise RobotError(f"{source}: longer than the limit of {MAX_CHARACTERS:,} characters")
    # XML allows nothing before its declaration, but launch files and editors leave blank lines.
    body = text.lstrip("\ufeff \t\r\n")
    skipped_lines = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate("utf-8")
    stack = [Element("", {}, source, 0)]
    elements = entities = 0

    def here(tag: str = "", attributes: dict[str, str] | None = None) -> Element:
        return Element(tag, attributes or {}, source, parser.CurrentLineNumber + skipped_lines)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal elements
        elements += 1
        if elements > MAX_ELEMENTS or len(stack) > MAX_DEPTH:
            raise here().error(f"over the limit of {MAX_ELEMENTS:,} elements, {MAX_DEPTH} deep")
        stack[-1].children.append(here(tag, attributes))
        stack.append(stack[-1].children[-1])

    def declare(name: str, _is_parameter: bool, value: str | None, *_: str | None) -> None:
        nonlocal entities
        entities += 1
        if value is None or "&" in value or len(value) > MAX_ENTITY_LENGTH:
            raise here().error(
                f"entity {name!r} must be plain text of at most {MAX_ENTITY_LENGTH} characters"
            )
        if entities > MAX_ENTITIES:
            raise here().error(f"over the limit of {MAX_ENTITIES} entities")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.EntityDeclHandler = declare
    try:
        parser.Parse(body.encode("utf-8", "replace"), True)
    except expat.ExpatError as error:
        raise RobotError(
            f"{source}, line {error.lineno + skipped_lines}: not well-formed XML "
            f"({expat.ErrorString(error.code)})"
        ) from None
    root = stack[0].children[0]
    if top and root.tag != top:
        raise root.error(f"the top element must be <{top}>, not <{root.tag}>")
    return root
