"""Find the files that a description names, with or without a ROS installation."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import unquote


class Packages:
    """Looks in ``package_dirs``, then in ROS's own paths, then in the folders above ``folder``.

    ``folder`` holds the description, and is None for one that came as text.
    """

    def __init__(self, folder: Path | None, package_dirs: Iterable[str | os.PathLike[str]]) -> None:
        self._folder = folder
        self._given = [Path(directory).expanduser().absolute() for directory in package_dirs]
        self._places = [
            *self._given,
            *(prefix / "share" for prefix in _path_variable("AMENT_PREFIX_PATH")),
            *_path_variable("ROS_PACKAGE_PATH"),
            *([folder, *folder.parents] if folder else []),
        ]

    def package(self, name: str) -> str:
        """Return a package's folder, for xacro's ``$(find name)``."""
        for folder in self._folders(name):
            return str(folder)
        raise FileNotFoundError(f"package {name!r} not found; source it, or add it to package_dirs")

    def locate(self, reference: str) -> Path:
        """Return the file for a ``package://`` or ``file://`` address, or for a plain path."""
        scheme, _, rest = reference.replace("\\", "/").rpartition("://")
        if scheme in ("package", "model"):
            name, _, rest = rest.lstrip("/").partition("/")
            folders, rest = list(self._folders(name)), rest.lstrip("/")
            advice = f"source package {name!r}, or add it to package_dirs"
        elif scheme in ("", "file"):
            folders = [*([self._folder] if self._folder else []), *self._given, Path("/")]
            folders = folders if rest.startswith("/") else folders[:-1]
            advice = "a relative path starts at the description's folder or in package_dirs"
        else:
            raise FileNotFoundError(f"mesh {reference!r} is not a local file")
        for folder in folders:
            for spelling in _spellings(rest):
                # os.path.isfile, unlike Path.is_file, is False for a name that is too long.
                if os.path.isfile(folder / spelling):  # noqa: PTH113
                    return folder / spelling
        raise FileNotFoundError(f"mesh {reference[:300]!r} not found; {advice}")

    def _folders(self, name: str) -> Iterator[Path]:
        for place in self._places:
            if os.path.isdir(place / name):  # noqa: PTH112
                yield place / name
            if name in (place.name, _declared_name(place)):
                yield place


def _path_variable(name: str) -> list[Path]:
    return [Path(entry) for entry in os.environ.get(name, "").split(os.pathsep) if entry]


def _declared_name(folder: Path) -> str | None:
    """A downloaded package's folder is often named otherwise, such as ``arm-main``."""
    try:
        manifest = (folder / "package.xml").read_text("utf-8", "replace")
    except OSError:
        return None
    found = re.search(r"<name>\s*(\S+?)\s*</name>", manifest)
    return found[1] if found else None


def _spellings(path: str) -> Iterator[str]:
    """Addresses escape spaces, and files made on Windows ignore the case of the extension."""
    for spelling in (path, unquote(path)):
        stem, dot, extension = spelling.rpartition(".")
        yield from (spelling, stem + dot + extension.lower(), stem + dot + extension.upper())
