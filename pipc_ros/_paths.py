"""Where the bundled files and the caches are."""

import os
from pathlib import Path

from pipc_ros.errors import PipcError


def bundled(*parts: str) -> Path:
    """Return the path of a file under ``urdf/`` or ``config/``, in a checkout or installed."""
    package = Path(__file__).resolve().parent
    # pip and colcon both put share/ in a prefix some levels above the package.
    for root in (package.parent, *(prefix / "share" / "pipc_ros" for prefix in package.parents)):
        if (root / "urdf").is_dir() and (root / "package.xml").is_file():
            return root.joinpath(*parts)
    raise PipcError(f"share/pipc_ros is not installed beside {package}; reinstall the package")


def cache(*parts: str) -> Path:
    """Return a path in the user's cache, which is always safe to delete. Nothing is created."""
    if chosen := os.environ.get("PIPC_CACHE_DIR"):
        return Path(chosen, *parts)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pipc_ros", *parts)
