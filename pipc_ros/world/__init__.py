"""Obstacles, their distance fields and their motion. Internal: import from ``pipc_ros``."""

from pipc_ros.world.field import Field
from pipc_ros.world.grids import DistanceGrid, OccupancyGrid
from pipc_ros.world.mesh import Mesh
from pipc_ros.world.scene import Scene
from pipc_ros.world.shapes import Box, Cone, Cylinder, Obstacle, Plane, Sphere
from pipc_ros.world.tracking import World

__all__ = [
    "Box",
    "Cone",
    "Cylinder",
    "DistanceGrid",
    "Field",
    "Mesh",
    "Obstacle",
    "OccupancyGrid",
    "Plane",
    "Scene",
    "Sphere",
    "World",
]
