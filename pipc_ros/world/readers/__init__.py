"""Read other programs' files: map_server maps and MoveIt scenes."""

import os
from pathlib import Path

from pipc_ros.world.readers.map_server import describe_map, load_map
from pipc_ros.world.readers.moveit_scene import describe_scene, load_scene

__all__ = ["describe", "load_map", "load_scene"]


def describe(path: str | os.PathLike[str]) -> str:
    """Say in a few lines how a ``.scene`` file or a map's YAML file is understood."""
    return describe_scene(path) if Path(path).suffix.lower() == ".scene" else describe_map(path)
