"""Reactive motion planning and control by probabilistic inference (PIPC).

The names here and in :mod:`pipc_ros.inference` are the public ones. Nothing here imports ROS.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pipc_ros.errors import PipcError

if TYPE_CHECKING:
    from pipc_ros.parameters import Config
    from pipc_ros.planning.agent import Agent
    from pipc_ros.robot import Robot
    from pipc_ros.world import Box, Cylinder, DistanceGrid, OccupancyGrid, Scene, Sphere

__all__ = [
    "Agent",
    "Box",
    "Config",
    "Cylinder",
    "DistanceGrid",
    "OccupancyGrid",
    "PipcError",
    "Robot",
    "Scene",
    "Sphere",
]

_HOMES = {"Agent": "planning.agent", "Config": "parameters", "Robot": "robot"}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that launch files and `pipc --help` do not wait for Numba.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES.get(name, 'world')}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
