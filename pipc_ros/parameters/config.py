"""A complete, checked set of parameter values."""

import os
from collections.abc import Mapping
from typing import Any

from pipc_ros._files import suggest
from pipc_ros._paths import bundled
from pipc_ros.errors import ConfigError
from pipc_ros.parameters import planning, ros
from pipc_ros.parameters.files import read_parameters

SCHEMA = {parameter.name: parameter for parameter in (*planning.PARAMETERS, *ros.PARAMETERS)}


class Config:
    """Parameter values by dotted name, as in ``config["obstacles.margin"]``. Immutable.

    ``Config()`` holds the defaults, which suit any arm.
    """

    def __init__(self) -> None:
        self._values: dict[str, Any] = {name: p.default for name, p in SCHEMA.items()}

    @classmethod
    def bundled(cls, name: str) -> "Config":
        """Return a preset: ``planar``, ``wam``, ``pr2``, or one of those after ``paper_``."""
        presets = {path.stem: path for path in sorted(bundled("config").glob("*.yaml"))}
        if name not in presets:
            raise ConfigError(f"no bundled configuration {name!r}; there are {', '.join(presets)}")
        return cls.load(presets[name])

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Config":
        """Read a ROS 2 parameter file. What it leaves out keeps its default."""
        return cls().replace_from(path)

    def replace_from(self, path: str | os.PathLike[str]) -> "Config":
        """Return a copy with the values that a ROS 2 parameter file sets."""
        changes = read_parameters(path)
        try:
            return self.replace(changes)
        except ConfigError as error:
            raise ConfigError(f"{path}: {error}") from None

    def replace(self, changes: Mapping[str, object]) -> "Config":
        """Return a copy with some values changed, or raise :class:`ConfigError` naming the rule."""
        changed = Config()
        changed._values = self.as_dict()
        for name, value in changes.items():
            if name not in SCHEMA:
                raise _unknown(name)
            changed._values[name] = SCHEMA[name].check(value)
        planning.check_together(changed._values)
        return changed

    def as_dict(self) -> dict[str, Any]:
        """Return every value by its dotted name."""
        return dict(self._values)

    def __getitem__(self, name: str) -> Any:
        try:
            return self._values[name]
        except KeyError:
            raise _unknown(name) from None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Config) and self._values == other._values

    def __hash__(self) -> int:
        return hash(tuple(self._values.values()))

    def __repr__(self) -> str:
        changes = {k: v for k, v in self._values.items() if v != SCHEMA[k].default}
        return f"Config().replace({changes})" if changes else "Config()"


def _unknown(name: str) -> ConfigError:
    return ConfigError(f"unknown parameter {name!r}{suggest(str(name), SCHEMA)}")
