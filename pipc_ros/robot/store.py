"""Keep slow results on disk. The cache is only a convenience: losing it costs time alone."""

import contextlib
import hashlib
import json
import os
import threading
from collections.abc import Callable
from typing import Any

from pipc_ros._paths import cache

# Raise this when the format changes, or the fit does, so that old results are passed over.
VERSION = 1


def digest(value: object) -> str:
    """Return a name for anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:32]


def stored(kind: str, key: object, compute: Callable[[], Any]) -> Any:
    """Return ``compute()``, from the cache if it was computed for the same ``key`` before."""
    path = cache(kind, f"{digest([VERSION, key])}.json")
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads(path.read_text("utf-8"))
        if record["version"] == VERSION and record["digest"] == digest(record["value"]):
            return record["value"]
    value = compute()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        # The nodes start together, and none may read another's half-written file.
        partial = path.with_suffix(f".{os.getpid()}.{threading.get_ident()}")
        record = {"version": VERSION, "digest": digest(value), "value": value}
        partial.write_text(json.dumps(record), "utf-8")
        partial.replace(path)
    return value
