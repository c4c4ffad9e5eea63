"""Give each link its collision spheres: those that the URDF has, and fitted ones for the rest."""

import hashlib
import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._files import read_bytes
from pipc_ros.errors import RobotError
from pipc_ros.robot.description import Description, Link, Shape
from pipc_ros.robot.store import digest, stored
from pipc_ros.robot.surface import MAX_MESH_BYTES, link_triangles

# How far spheres may stick out, in metres. The nearer the tool, the nearer a link comes to things.
HAND_TOLERANCE = 0.009
WRIST_TOLERANCE = 0.010
ARM_TOLERANCE = 0.024
MIN_TOLERANCE = 0.001

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Cover:
    """A link's ``spheres`` (n, 4) in its own frame. ``stick_out`` is None if they were given."""

    spheres: Array
    stick_out: float | None = None


def default_tolerances(description: Description, planned: Sequence[str]) -> dict[str, float]:
    """Return each link's tolerance, by how many planned joints lie beyond it."""
    beyond = dict.fromkeys(description.links, 0)
    for joint in reversed(description.joints.values()):
        beyond[joint.parent] = max(
            beyond[joint.parent], beyond[joint.child] + (joint.name in planned)
        )
    tolerances = {description.root: ARM_TOLERANCE}
    by_distance = (HAND_TOLERANCE, WRIST_TOLERANCE, WRIST_TOLERANCE, ARM_TOLERANCE)
    for joint in description.joints.values():
        own = by_distance[min(beyond[joint.child], 3)]
        tolerances[joint.child] = own if joint.name in planned else tolerances[joint.parent]
    return tolerances


def cover_link(link: Link, tolerance: float) -> Cover:
    """Return spheres that cover the link's collision geometry."""
    if not tolerance >= MIN_TOLERANCE:
        raise RobotError(f"the tolerance for {link.name!r} must be at least {MIN_TOLERANCE} m")
    given = [(*s.pose[:3, 3], s.size[0]) for s in link.shapes if s.kind == "sphere"]
    others = [shape for shape in link.shapes if shape.kind != "sphere"]
    if not others:
        return Cover(np.array(given))

    def fit() -> tuple[list[list[float]], float]:
        from pipc_ros.robot.fitting import fit_spheres

        _log.info("Fitting collision spheres to %s; the result is cached", link.name)
        spheres, stick_out = fit_spheres(link_triangles(link.name, others), tolerance)
        return spheres.tolist(), stick_out

    fitted, stick_out = stored("spheres", [fingerprint(others), tolerance], fit)
    return Cover(np.array([*given, *fitted]), stick_out)


def fingerprint(shapes: Sequence[Shape]) -> str:
    """Return a name that changes with the geometry, and not with where its files are."""
    parts = []
    for shape in shapes:
        content = read_bytes(shape.path, RobotError, MAX_MESH_BYTES) if shape.path else b""
        content += b"".join(array.tobytes() for array in shape.mesh or ())
        parts.append(
            [shape.kind, shape.size, shape.pose.tolist(), hashlib.sha256(content).hexdigest()]
        )
    return digest(parts)
