"""What the planner sees and intends, as markers for RViz."""

import math
from collections.abc import Iterator

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from pipc_ros._arrays import Array
from pipc_ros.nodes.messages.fields import header, placement, write_pose
from pipc_ros.nodes.messages.markers import write_marker
from pipc_ros.planning.planner import Planner
from pipc_ros.robot import Robot
from pipc_ros.world import Box, Cone, Cylinder, Mesh, Obstacle, Sphere
from pipc_ros.world.field import POSITION

_COLOURS = {
    "obstacles": (0.8, 0.5, 0.3, 0.9),
    "predictions": (0.9, 0.2, 0.2, 0.25),
    "horizon": (0.1, 0.5, 0.9, 1.0),
    "uncertainty": (0.1, 0.5, 0.9, 0.25),
    "goal": (0.2, 0.8, 0.3, 0.7),
}
_SIGMAS = 2.0
_GHOSTS = 3  # places at which a mover, and the tool's uncertainty, are drawn along the horizon
# Drawing shares the planner's thread, so it must stay cheap.
_MAX_OBSTACLES, _MAX_TRIANGLES = 100, 200


def draw(planner: Planner, t: float, frame: str) -> MarkerArray:
    """Return the picture at time ``t``, which replaces the last one."""
    # With no stamp RViz draws at once, and need not wait for tf.
    markers = [Marker(header=header(0.0, frame), action=Marker.DELETEALL)]
    for namespace, marker in (*_obstacles(planner, t), *_intent(planner)):
        marker.header, marker.ns, marker.id = markers[0].header, namespace, len(markers)
        r, g, b, a = _COLOURS[namespace]
        marker.color = ColorRGBA(r=r, g=g, b=b, a=a)
        markers.append(marker)
    return MarkerArray(markers=markers)


def tool_spread(robot: Robot, q: Array, covariance: Array) -> tuple[Array, Array]:
    """Return the principal frame (4, 4) of the tool's position, and the std (3,) along its axes.

    That position has the covariance J Σ Jᵀ, for the covariance Σ (d, d) of q.
    """
    pose, step = robot.tip_pose(q), 1e-6
    moved = np.array([robot.tip_pose(q + step * unit)[:3, 3] for unit in np.eye(robot.dof)])
    jacobian = (moved - pose[:3, 3]).T / step
    variances, axes = np.linalg.eigh(jacobian @ covariance @ jacobian.T)
    frame = np.eye(4)
    frame[:3] = np.column_stack([axes * np.sign(np.linalg.det(axes)), pose[:3, 3]])
    return frame, np.sqrt(variances.clip(0.0))


def _obstacles(planner: Planner, t: float) -> Iterator[tuple[str, Marker]]:
    field, duration = planner.world.field(t), planner.config["horizon.duration"]
    rows = [(row, each) for row, each in enumerate(planner.world.obstacles) if _drawable(each)]
    for row, obstacle in rows[-_MAX_OBSTACLES:]:  # the movers come last
        if row < field.still:
            yield "obstacles", write_marker(obstacle, Header(), "", 0)
            continue
        velocity, (p, s, a) = field.motion[row, :3], field.motion[row, 3:]
        centre, half = field.bounds[row, :3], field.bounds[row, 3:]
        now = obstacle.moved(tuple(field.table[row, POSITION : POSITION + 3]))
        yield "obstacles", write_marker(now, Header(), "", 0)
        yield "predictions", _line(np.array([centre, centre + velocity * duration]), half.min() / 4)
        for ahead in np.linspace(0.0, duration, _GHOSTS + 1)[1:]:
            std = math.sqrt(p**2 + (s * ahead) ** 2 + a * ahead**3 / 3)
            yield "predictions", _ellipsoid(half + std, position=centre + velocity * ahead)


def _intent(planner: Planner) -> Iterator[tuple[str, Marker]]:
    robot, policy = planner.robot, planner.policy
    size = 0.15 if robot.is_planar else 0.025
    if planner.goal is not None:
        yield "goal", _ellipsoid(np.full(3, size), **placement(robot.tip_pose(planner.goal)))
    if policy is None:
        return
    positions = policy.mean[:, : robot.dof]
    yield "horizon", _line(np.array([robot.tip_pose(q)[:3, 3] for q in positions]), size / 3)
    for k in np.linspace(0, len(positions) - 1, _GHOSTS + 1, dtype=int)[1:]:
        frame, stds = tool_spread(robot, positions[k], policy.position_covariance[k])
        yield "uncertainty", _ellipsoid(np.maximum(_SIGMAS * stds, 1e-3), **placement(frame))


def _drawable(obstacle: Obstacle) -> bool:
    if isinstance(obstacle, Mesh):
        return len(obstacle.triangles) <= _MAX_TRIANGLES
    return isinstance(obstacle, Box | Sphere | Cylinder | Cone)


def _line(points: Array, width: float) -> Marker:
    corners = [Point(x=x, y=y, z=z) for x, y, z in points.tolist()]
    return Marker(type=Marker.LINE_STRIP, points=corners, scale=Vector3(x=float(width)))


def _ellipsoid(radii: Array, **pose: Array) -> Marker:
    x, y, z = (2.0 * radii).tolist()
    return Marker(type=Marker.SPHERE, pose=write_pose(**pose), scale=Vector3(x=x, y=y, z=z))
