"""Point clouds and laser scans as obstacles, without the robot itself."""

import numpy as np
from sensor_msgs.msg import LaserScan, PointCloud2

from pipc_ros._arrays import Array
from pipc_ros.nodes.body import bounding_box, inside
from pipc_ros.nodes.messages.clouds import read_fields
from pipc_ros.nodes.messages.fields import placement
from pipc_ros.parameters import Config
from pipc_ros.world import PointCloud, Scan


def read_points(
    cloud: PointCloud2, root_from_sensor: Array, spheres: Array, config: Config
) -> PointCloud:
    """Return the points that are near the robot's ``spheres`` (S, 4) and not in them."""
    points = read_fields(cloud, ("x", "y", "z")).T
    low, high = bounding_box(spheres, config["perception.cloud_range"])
    return PointCloud(
        points[~inside(points, spheres, root_from_sensor)],
        config["perception.cloud_resolution"],
        **placement(root_from_sensor),
        id="point cloud",
        within=(tuple(low), tuple(high)),
    )


def read_scan(scan: LaserScan, root_from_sensor: Array, spheres: Array) -> Scan:
    """Return a scan in which the beams that end in the robot's ``spheres`` (S, 4) say nothing."""
    ranges = np.array(scan.ranges, float)
    angles = scan.angle_min + scan.angle_increment * np.arange(len(ranges))
    beams = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(len(ranges))])
    ends = beams * np.where(np.isfinite(ranges), ranges, np.nan)[:, None]
    ranges[inside(ends, spheres, root_from_sensor)] = np.nan
    return Scan(
        ranges,
        scan.angle_min,
        scan.angle_increment,
        **placement(root_from_sensor),
        id="scan",
        range_min=scan.range_min,
        range_max=scan.range_max,
    )
