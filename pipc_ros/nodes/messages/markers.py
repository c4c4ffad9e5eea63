"""Obstacles as visualization_msgs markers."""

import math
from typing import NamedTuple

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.messages.fields import placement, read_pose, seconds, write_pose
from pipc_ros.world import Box, Cone, Cylinder, Mesh, Obstacle, Scene, Sphere

_LABELS = (Marker.TEXT_VIEW_FACING, Marker.ARROW)  # drawn beside obstacles, and none themselves


class _Entry(NamedTuple):
    obstacle: Obstacle
    expiry: float


class MarkerSet:
    """The markers that are alive, kept by namespace and id as RViz keeps them."""

    def __init__(self, frames: Frames) -> None:
        self._frames = frames
        self._namespaces: dict[str, dict[int, _Entry]] = {}

    def apply(self, marker: Marker, now: float) -> set[str]:
        """Add, replace or delete, and return the namespaces that are affected."""
        if marker.action == Marker.DELETEALL:
            cleared = {marker.ns} if marker.ns else set(self._namespaces)
            for namespace in cleared:
                self._namespaces.pop(namespace, None)
            return cleared
        if marker.action == Marker.DELETE:
            self._namespaces.get(marker.ns, {}).pop(marker.id, None)
        elif marker.type in _LABELS:
            return set()
        else:
            obstacle = read_marker(marker, self._frames.root_from(marker.header))
            expiry = now + (seconds(marker.lifetime) or math.inf)
            self._namespaces.setdefault(marker.ns, {})[marker.id] = _Entry(obstacle, expiry)
        return {marker.ns}

    def expire(self, now: float) -> set[str]:
        """Delete the markers whose lifetime is over, and return their namespaces."""
        affected = set()
        for namespace, entries in self._namespaces.items():
            for key in [key for key, entry in entries.items() if entry.expiry < now]:
                del entries[key]
                affected.add(namespace)
        return affected

    def scene(self, namespace: str) -> Scene:
        """Return the obstacles of one namespace."""
        return Scene(entry.obstacle for entry in self._namespaces.get(namespace, {}).values())


def read_marker(marker: Marker, root_from_frame: Array) -> Obstacle:
    """Return a marker's obstacle. An oval shape becomes the round one about it."""
    name = f"{marker.ns}/{marker.id}"
    where = placement(root_from_frame @ read_pose(marker.pose))
    where["id"] = name
    scale = np.array([marker.scale.x, marker.scale.y, marker.scale.z])
    if marker.type == Marker.CUBE:
        return Box(size=tuple(scale), **where)
    if marker.type == Marker.SPHERE:
        return Sphere(radius=scale.max() / 2, **where)
    if marker.type == Marker.CYLINDER:
        return Cylinder(radius=scale[:2].max() / 2, length=scale[2], **where)
    if marker.type == Marker.TRIANGLE_LIST:
        if len(marker.points) % 3:
            raise SceneError(f"marker {name} has {len(marker.points)} points, not three a triangle")
        corners = np.array([(p.x, p.y, p.z) for p in marker.points]).reshape(-1, 3) * scale
        vertices, indices = np.unique(corners, axis=0, return_inverse=True)
        return Mesh(vertices, indices.reshape(-1, 3), **where)
    raise SceneError(
        f"marker {name} has type {marker.type}; obstacles are cubes, spheres, cylinders "
        "and triangle lists"
    )


def write_marker(obstacle: Obstacle, header: Header, namespace: str, number: int) -> Marker:
    """Return an obstacle's marker. A cone becomes the cylinder about it."""
    pose = write_pose(obstacle.position, obstacle.orientation)
    marker = Marker(header=header, ns=namespace, id=number, pose=pose)
    marker.color = ColorRGBA(r=0.8, g=0.5, b=0.3, a=1.0)
    if isinstance(obstacle, Box):
        marker.type, scale = Marker.CUBE, obstacle.size
    elif isinstance(obstacle, Sphere):
        marker.type, scale = Marker.SPHERE, (2 * obstacle.radius,) * 3
    elif isinstance(obstacle, Cylinder | Cone):
        marker.type = Marker.CYLINDER
        scale = (2 * obstacle.radius, 2 * obstacle.radius, obstacle.length)
    elif isinstance(obstacle, Mesh):
        marker.type, scale = Marker.TRIANGLE_LIST, (1, 1, 1)
        corners = np.asarray(obstacle.vertices, float)[obstacle.triangles].reshape(-1, 3)
        marker.points = [Point(x=x, y=y, z=z) for x, y, z in corners.tolist()]
    else:
        raise SceneError(
            f"{obstacle.label}: no marker has the shape of a {type(obstacle).__name__}"
        )
    x, y, z = map(float, scale)
    marker.scale = Vector3(x=x, y=y, z=z)
    return marker
