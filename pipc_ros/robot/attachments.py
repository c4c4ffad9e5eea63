"""An attached object is one more link, fixed to the link that holds it."""

import dataclasses
from collections.abc import Iterable

import numpy as np

from pipc_ros.errors import RobotError
from pipc_ros.robot.description import Description, Joint, Link, Shape

_SIZES = {"box": 3, "cylinder": 2, "sphere": 1, "mesh": 3}


def attach(description: Description, name: str, link: str, shapes: Iterable[Shape]) -> Description:
    """Return ``description`` with a link ``name`` of these ``shapes``, in the frame of ``link``."""
    description.require_link(link)
    joint = Joint(_joint_name(name), "fixed", link, name)
    if name in description.links:
        raise RobotError(f"an object cannot be called {name!r}, which is a link's name")
    if not (checked := tuple(_checked(name, shape) for shape in shapes)):
        raise RobotError(f"the object {name!r} has no shapes")
    return dataclasses.replace(
        description,
        links=description.links | {name: Link(name, checked)},
        joints=description.joints | {joint.name: joint},
    )


def detach(description: Description, name: str) -> Description:
    """Undo :func:`attach`."""
    for joint in description.joints.values():
        if joint.parent == name:
            raise RobotError(f"{joint.child!r} is attached to {name!r}; remove that first")
    return dataclasses.replace(
        description,
        links={key: link for key, link in description.links.items() if key != name},
        joints={key: j for key, j in description.joints.items() if key != _joint_name(name)},
    )


def _joint_name(name: str) -> str:
    return f"{name} (attached)"


def _checked(name: str, shape: Shape) -> Shape:
    """Return a copy of a shape that came from a caller, in the types that the fit expects."""

    def refusal(cause: str) -> RobotError:
        return RobotError(f"the object {name!r} has a {shape.kind} {cause}")

    if shape.kind not in _SIZES:
        raise refusal(f"for a shape; use one of {', '.join(_SIZES)}")
    size, pose = np.array(shape.size, float), np.array(shape.pose, float)
    if size.shape != (_SIZES[shape.kind],) or not (np.isfinite(size) & (size > 0)).all():
        raise refusal(f"of size {shape.size}; it needs {_SIZES[shape.kind]} numbers above 0")
    rigid = pose.shape == (4, 4) and np.isfinite(pose).all()
    if not (rigid and np.allclose(pose[:3, :3].T @ pose[:3, :3], np.eye(3), atol=1e-4)):
        raise refusal("whose pose is not a rigid 4 × 4 transform")
    mesh = None
    if shape.kind == "mesh" and shape.path is None:
        vertices, faces = shape.mesh or ((), ())
        mesh = points, corners = np.array(vertices, float), np.array(faces, np.int64)
        if points.shape[1:] != (3,) or corners.shape[1:] != (3,) or not len(corners):
            raise refusal("that needs a path, or vertices (V, 3) and triangles (T, 3)")
        if not np.isfinite(points).all() or corners.min() < 0 or corners.max() >= len(points):
            raise refusal("with a vertex that is missing or not finite")
    return dataclasses.replace(shape, size=tuple(size.tolist()), pose=pose, mesh=mesh)
