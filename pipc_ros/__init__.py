"""Reactive motion planning and control by probabilistic inference (PIPC).

The names here and in :mod:`pipc_ros.inference` are the public ones. Nothing here imports ROS.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pipc_ros.errors import GoalError, PipcError

if TYPE_CHECKING:
    from pipc_ros.parameters import Config
    from pipc_ros.planning.agent import Agent
    from pipc_ros.robot import Robot, Shape
    from pipc_ros.world import (
        Box,
        Cone,
        Cylinder,
        DistanceGrid,
        Mesh,
        OccupancyGrid,
        Plane,
        PointCloud,
        Scan,
        Scene,
        Sphere,
        load_map,
        load_scene,
    )

__all__ = [
    "Agent",
    "Box",
    "Cone",
    "Config",
    "Cylinder",
    "DistanceGrid",
    "GoalError",
    "Mesh",
    "OccupancyGrid",
    "PipcError",
    "Plane",
    "PointCloud",
    "Robot",
    "Scan",
    "Scene",
    "Shape",
    "Sphere",
    "load_map",
    "load_scene",
]

_HOMES = {"Agent": "planning.agent", "Config": "parameters", "Robot": "robot", "Shape": "robot"}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that launch files and `pipc --help` do not wait for Numba.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES.get(name, 'world')}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
