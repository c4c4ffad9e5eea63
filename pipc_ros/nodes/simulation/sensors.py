"""Publish what the simulated sensors see, as a real robot's perception would."""

import math
from collections.abc import Callable, Set
from typing import Any

import nav_msgs.msg
import numpy as np
from sensor_msgs.msg import LaserScan, PointCloud2
from std_msgs.msg import Header
from visualization_msgs.msg import Marker, MarkerArray

from pipc_ros.nodes.base import Outlet, PipcNode
from pipc_ros.nodes.graph import SOURCES
from pipc_ros.nodes.messages.fields import packed
from pipc_ros.nodes.messages.grids import write_distances, write_occupancy
from pipc_ros.nodes.messages.markers import write_marker
from pipc_ros.nodes.qos import LATCHED
from pipc_ros.robot import Robot
from pipc_ros.sim import Reading
from pipc_ros.world import Obstacle, Scan

_GRIDS: dict[str, tuple[type, Callable[[Any, Header], Any]]] = {
    "local_map": (nav_msgs.msg.OccupancyGrid, write_occupancy),
    "map": (nav_msgs.msg.OccupancyGrid, write_occupancy),
    "sdf": (PointCloud2, write_distances),
}


def write_scan(scan: Scan, header: Header, robot: Robot) -> LaserScan:
    """Return a simulated scan in the frame of the base's tip link, which moves with the laser."""
    tip = robot.tip_pose(np.zeros(robot.dof))
    first = scan.angle_min - math.atan2(tip[1, 0], tip[0, 0])
    return LaserScan(
        header=Header(stamp=header.stamp, frame_id=robot.tip_link),
        angle_min=first,
        angle_max=first + scan.angle_increment * (len(scan.ranges) - 1),
        angle_increment=scan.angle_increment,
        range_max=float(scan.range_max),
        ranges=packed(np.where(scan.ranges < scan.range_max, scan.ranges, np.inf), "f"),
    )


class SensorPublisher:
    """Every topic is latched, so that the planner may start late."""

    def __init__(self, node: PipcNode, robot: Robot, moving: Set[object]) -> None:
        self._node, self._robot = node, robot
        self._moving = {name: number for number, name in enumerate(sorted(moving, key=str))}
        self._publishers: dict[str, Outlet] = {}

    def publish(self, reading: Reading, header: Header) -> None:
        """Send one sensor's reading."""
        source = SOURCES[reading.kind]
        if source == "scan":
            (scan,) = reading.scene
            assert isinstance(scan, Scan)
            outlet = self._publisher(reading.source, LaserScan, self._node.outer(source))
            outlet.publish(write_scan(scan, header, self._robot))
            return
        if source in _GRIDS:
            kind, write = _GRIDS[source]
            (grid,) = reading.scene
            topic = self._node.outer(source) if source == "map" else source
            self._publisher(reading.source, kind, topic).publish(write(grid, header))
            return
        # What stands still is sent once, by a publisher whose latch nothing overwrites.
        still = f"{reading.source}/still"
        if still not in self._publishers:
            fixed = [shape for shape in reading.scene if shape.id not in self._moving]
            self._send_markers(still, dict(enumerate(fixed)), header)
        if self._moving:
            seen = {self._moving[s.id]: s for s in reading.scene if s.id in self._moving}
            self._send_markers(f"{reading.source}/moving", seen, header)

    def _send_markers(self, namespace: str, shapes: dict[int, Obstacle], header: Header) -> None:
        markers = [Marker(header=header, ns=namespace, id=-1, action=Marker.DELETEALL)]
        markers += [write_marker(shape, header, namespace, n) for n, shape in shapes.items()]
        self._publisher(namespace, MarkerArray, "obstacles").publish(MarkerArray(markers=markers))

    def _publisher(self, key: str, kind: type, topic: str) -> Outlet:
        if key not in self._publishers:
            self._publishers[key] = Outlet(self._node, kind, topic, LATCHED)
        return self._publishers[key]
