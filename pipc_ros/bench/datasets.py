"""Find the problems, robots and maps that other people made, which the package does not ship."""

import os
from pathlib import Path

from pipc_ros.bench.options import Options
from pipc_ros.errors import PipcError


def data_file(options: Options, name: str) -> Path:
    """Return the file ``name`` in the folder given by ``--data``, or else by PIPC_TEST_DATA."""
    folder = options.data or os.environ.get("PIPC_TEST_DATA")
    if not folder:
        raise PipcError(f"this suite needs {name}; give the folder above it as --data")
    if not (path := Path(folder, name)).is_file():
        raise PipcError(f"this suite needs {name}, which is not in {folder}")
    return path


def spread(total: int, count: int) -> list[int]:
    """Return ``count`` of the numbers below ``total``, evenly spread; at most all of them."""
    count = min(count, total)
    return [i * total // count for i in range(count)]
