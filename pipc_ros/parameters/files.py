"""Read ROS 2 parameter files."""

import os
from collections.abc import Iterator
from typing import Any

from pipc_ros._files import read_yaml
from pipc_ros.errors import ConfigError

FORMAT_VERSION = 1
_SECTION = "ros__parameters"
_OUR_NODES = ("planner", "controller", "*", "**")
# ROS declares these on every node, so they are in any dump of one.
_BUILT_IN = ("use_sim_time", "qos_overrides", "start_type_description_service")


def read_parameters(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return what a file sets for the planner and the controller, by dotted name.

    Sections for other nodes are passed over. As in ROS, a later section overrides an earlier one;
    but the planner and the controller may not be given different values.
    """
    document = read_yaml(path, ConfigError)
    sections = list(_sections(document, ""))
    if not sections:
        raise ConfigError(f"{path}: no {_SECTION} section; begin with '/**:' and '  {_SECTION}:'")
    ours = [(node.rsplit("/", 1)[-1], body) for node, body in sections]
    if not any(node in _OUR_NODES for node, _ in ours):
        found = ", ".join(node for node, _ in sections)
        raise ConfigError(f"{path}: no section for '/**', planner or controller, only for {found}")

    planner: dict[str, Any] = {}
    controller: dict[str, Any] = {}
    for node, body in ours:
        if node not in _OUR_NODES or body is None:
            continue
        if not isinstance(body, dict):
            raise ConfigError(f"{path}: {_SECTION} of {node} must hold names and values")
        values = {k: v for k, v in _flatten(body, "") if k.split(".")[0] not in _BUILT_IN}
        if node != "controller":
            planner.update(values)
        if node != "planner":
            controller.update(values)
    for name in sorted(planner.keys() & controller.keys()):
        if planner[name] != controller[name]:
            raise ConfigError(f"{path}: {name} differs between the planner and the controller")

    merged = planner | controller
    if (version := merged.pop("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise ConfigError(f"{path}: format_version is {version!r}; this release reads 1")
    return merged


def _sections(tree: object, node: str) -> Iterator[tuple[str, object]]:
    """Yield each node's full name and its parameters. Namespaces may be nested keys."""
    if isinstance(tree, dict):
        for key, body in tree.items():
            if key == _SECTION:
                yield node, body
            else:
                yield from _sections(body, f"{node}/{str(key).strip('/')}")


def _flatten(tree: dict[Any, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
