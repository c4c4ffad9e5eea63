"""Draw a robot's collision geometry beside the spheres that the planner uses in its place."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from pipc_ros.robot import Robot
from pipc_ros.sim.pictures import palette
from pipc_ros.sim.pictures.raster import Camera, Canvas, render, surface
from pipc_ros.sim.pictures.views import robot_surfaces
from pipc_ros.sim.solids import Solid

_PANEL = (900, 1200)  # pixels
_AZIMUTH, _ELEVATION = math.radians(-55), math.radians(15)


def write_spheres(robot: Robot, path: Path) -> None:
    """Write three panels: the geometry, the spheres, and one over the other."""
    bounded = np.isfinite(robot.upper - robot.lower)
    q = np.zeros(robot.dof)
    q[bounded] = (robot.lower[bounded] + robot.upper[bounded]) / 2
    arm, body = robot_surfaces(robot, q), robot_surfaces(robot, q, moving=False)
    balls = [
        surface(Solid("", "sphere", np.full(3, radius), np.eye(4)), np.eye(4)) + centre
        for centre, radius in zip(robot.sphere_centres(q), robot.sphere_radii, strict=True)
    ]
    points = np.concatenate([*arm, *body, *balls]).reshape(-1, 3)
    camera = Camera.framing(points, _AZIMUTH, _ELEVATION, _PANEL)
    geometry, spheres, both = Canvas(_PANEL), Canvas(_PANEL), Canvas(_PANEL)
    for layer in (render(camera, body, palette.BODY), render(camera, arm, palette.ROBOT)):
        geometry.paint(layer)
        both.paint(layer)
    cover = render(camera, balls, palette.MOVING)
    spheres.paint(cover)
    both.paint(cover, opacity=0.5)

    figure = Figure((13.5, 6.3), layout="constrained")
    titles = "Collision geometry", f"{len(balls)} spheres", "Both"
    for axes, canvas, title in zip(
        figure.subplots(1, 3), (geometry, spheres, both), titles, strict=True
    ):
        axes.imshow(canvas.image)
        axes.set_title(title, color=palette.INK)
        axes.set_axis_off()
    figure.savefig(path, dpi=120, facecolor="white")
