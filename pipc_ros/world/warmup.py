"""Compile this package's kernels ahead of time, so that no first message has to wait for them."""

import numpy as np

from pipc_ros.world.cloud import PointCloud
from pipc_ros.world.grids import OccupancyGrid
from pipc_ros.world.scan import Scan
from pipc_ros.world.shapes import Sphere
from pipc_ros.world.tracking import World


def compile_kernels(sensors: bool = True) -> None:
    """Follow a moving thing by its id and, with ``sensors``, in a grid, a scan and a cloud."""
    world = World()
    for frame in range(4):
        t = shift = 0.1 * frame
        world.observe(t, [Sphere(0.1, (shift, 0.0, 0.0), id="ball")], "ids")
        if sensors:
            occupied = np.zeros((12, 20), np.bool_)
            occupied[3:9, 2 + 2 * frame : 8 + 2 * frame] = True
            occupied[11] = True  # a wall, to be left over
            scan = Scan(np.full(20, 1.0 + shift), 0.0, 0.02)
            cloud = PointCloud(np.array([(shift, 0.0, 0.0)]))
            world.observe(t, [OccupancyGrid(occupied, 0.05), scan, cloud], "sensors")
        world.field(t).distance((0.0, 0.0, 0.0))
