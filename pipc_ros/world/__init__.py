"""Obstacles, their distance fields and their motion. Internal: import from ``pipc_ros``."""

from pipc_ros.world.cloud import PointCloud
from pipc_ros.world.field import Field
from pipc_ros.world.grids import DistanceGrid, OccupancyGrid
from pipc_ros.world.mesh import Mesh
from pipc_ros.world.readers import describe, load_map, load_scene
from pipc_ros.world.scan import Scan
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
    "PointCloud",
    "Scan",
    "Scene",
    "Sphere",
    "World",
    "describe",
    "load_map",
    "load_scene",
]
