"""The shapes of a CollisionObject, which are shape_msgs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shape_msgs.msg
from geometry_msgs.msg import Pose
from shape_msgs.msg import SolidPrimitive

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError
from pipc_ros.nodes.messages.fields import read_pose
from pipc_ros.nodes.moveit.objects import Part, Thing
from pipc_ros.world import Box, Cone, Cylinder, Mesh, Obstacle, Plane, Sphere

_DIMENSIONS = {
    SolidPrimitive.BOX: 3,
    SolidPrimitive.SPHERE: 1,
    SolidPrimitive.CYLINDER: 2,
    SolidPrimitive.CONE: 2,
}


def read_thing(
    name: str, frame: Array, pose: Pose, *groups: tuple[Sequence[Any], Sequence[Pose]]
) -> Thing:
    """Return the object at ``pose`` in ``frame``, from groups of shapes and their poses.

    A shape without a pose is at the object's.
    """
    parts = []
    for shapes, poses in groups:
        if len(poses) > len(shapes):
            raise SceneError(f"the object {name!r} has {len(poses)} poses for {len(shapes)} shapes")
        placed = [*map(read_pose, poses), *[np.eye(4)] * (len(shapes) - len(poses))]
        parts += [Part(read_shape(s, name), p) for s, p in zip(shapes, placed, strict=True)]
    frame_from_object = read_pose(pose)
    if len(parts) == 1 and np.array_equal(frame_from_object, np.eye(4)):
        # As in MoveIt, a lone shape's pose becomes the object's. It matters for a later move.
        frame_from_object, parts = parts[0].pose, [Part(parts[0].shape, np.eye(4))]
    return Thing(frame @ frame_from_object, tuple(parts))


def read_shape(shape: Any, name: str) -> Obstacle:
    """Return a SolidPrimitive, a Mesh or a Plane, at the origin."""
    if isinstance(shape, shape_msgs.msg.Plane):
        return Plane(tuple(shape.coef), id=name)
    if isinstance(shape, shape_msgs.msg.Mesh):
        vertices = np.array([(p.x, p.y, p.z) for p in shape.vertices]).reshape(-1, 3)
        triangles = np.array([t.vertex_indices for t in shape.triangles], np.int64).reshape(-1, 3)
        return Mesh(vertices, triangles, id=name)
    if shape.type not in _DIMENSIONS:
        raise SceneError(f"{name!r} has a primitive of type {shape.type}, which is not supported")
    size, needed = tuple(shape.dimensions), _DIMENSIONS[shape.type]
    if len(size) < needed:
        raise SceneError(f"{name!r} has a primitive with {len(size)} dimensions, not {needed}")
    if shape.type == SolidPrimitive.BOX:
        return Box(size, id=name)
    if shape.type == SolidPrimitive.SPHERE:
        return Sphere(size[0], id=name)
    kind = Cylinder if shape.type == SolidPrimitive.CYLINDER else Cone
    return kind(radius=size[1], length=size[0], id=name)
