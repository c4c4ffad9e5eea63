"""Load users' factors by import path."""

import pkgutil
from collections.abc import Iterable

from pipc_ros.errors import ConfigError
from pipc_ros.inference import Factor
from pipc_ros.inference.user_factors import as_factors
from pipc_ros.robot import Robot


def import_factors(paths: Iterable[str], robot: Robot) -> list[Factor]:
    """Call each ``module:function`` with the robot, and return all the factors that they give."""
    factors: list[Factor] = []
    for path in paths:
        try:
            factors += as_factors(pkgutil.resolve_name(path)(robot))
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise ConfigError(f"factors.imports: {path!r} failed with {cause}") from error
    return factors
