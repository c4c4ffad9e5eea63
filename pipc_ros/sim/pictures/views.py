"""Draw the world of a recording at one instant: from above for a base, in depth for an arm."""

import copy
import math
from abc import ABC, abstractmethod

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.transforms import Affine2D
from PIL import Image
from scipy.spatial import ConvexHull

from pipc_ros._arrays import Array
from pipc_ros.robot import Robot
from pipc_ros.sim.pictures import palette
from pipc_ros.sim.pictures.raster import Camera, Canvas, Layer, render, surface
from pipc_ros.sim.recording import Recording
from pipc_ros.sim.sensors import GridWindow, LaserScan, Markers
from pipc_ros.sim.solids import obstacle_solids, pose_of, robot_solids
from pipc_ros.world import OccupancyGrid

_OVERSAMPLING = 2
_ELEVATION = math.radians(24)
_TRAIL = 1.5  # s


def robot_surfaces(robot: Robot, q: Array, moving: bool = True) -> list[Array]:
    """Return the triangles at ``q`` of each solid that the joints move, or else of the rest."""
    poses, body_of = robot.link_poses(q), robot.skeleton.body_of
    return [
        surface(solid, poses[solid.name] @ solid.pose)
        for solid in robot_solids(robot)
        if (body_of[solid.name] > 0) == moving
    ]


class View(ABC):
    """The obstacles and the robot on a pair of axes.

    Attributes:
        artists: what :meth:`show` changes.
    """

    artists: list[Artist]

    def __init__(self, recording: Recording) -> None:
        self._recording, self._robot = recording, recording.scenario.robot
        # About their own centres.
        self._moving = [
            surface(solid, solid.pose) - solid.pose[:3, 3]
            for solid in obstacle_solids(recording.moving)
        ]

    @abstractmethod
    def project(self, points: Array) -> Array:
        """Return points (..., 3) in the axes' coordinates, (..., 2)."""

    @abstractmethod
    def show(self, step: int) -> None:
        """Put the robot and the moving obstacles where they were at a step of the recording."""

    @abstractmethod
    def add_ghost(self, q: Array) -> None:
        """Leave a faint robot at ``q`` in the background."""


class FloorView(View):
    """A base's world from above, in metres."""

    def __init__(self, recording: Recording, axes: Axes) -> None:
        super().__init__(recording)
        self._axes = axes
        scenario = recording.scenario
        self._body = [_outline(part) for part in robot_surfaces(self._robot, np.zeros(2))]
        self._outlines = [_outline(part) for part in self._moving]
        shapes = [o for o in scenario.scene if not isinstance(o, OccupancyGrid)]
        still = [_outline(surface(solid, solid.pose)) for solid in obstacle_solids(shapes)]
        axes.add_collection(PolyCollection(still, color=palette.STILL, linewidth=0))
        maps = [self._draw_map(o) for o in scenario.scene if isinstance(o, OccupancyGrid)]

        route = np.vstack([recording.positions, recording.targets()[:, :2]])
        swept = [corner + part for part in self._body for corner in (route.min(0), route.max(0))]
        low, high = _frame(np.vstack([route, *swept]), [*still, *maps], reach=1.0)
        low, high = low - 0.02 * (high - low).max(), high + 0.02 * (high - low).max()
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")

        self._window = PolyCollection([], color=to_rgba(palette.ROBOT, 0.1), linewidth=0)
        self._trails = LineCollection([], color=palette.MOVING, alpha=0.45, linewidth=1.2)
        self._others = PolyCollection([], color=palette.MOVING, linewidth=0)
        self._self = PolyCollection([], color=palette.ROBOT, linewidth=0)
        collections = self._window, self._trails, self._others, self._self
        self.artists = [axes.add_collection(each, autolim=False) for each in collections]

    def project(self, points: Array) -> Array:
        """Return x and y."""
        return points[..., :2]

    def show(self, step: int) -> None:
        """Also show what the sensors cover, and where the moving obstacles have just been."""
        recording = self._recording
        q, centres = recording.positions[step], recording.centres[step, :, :2]
        since = np.searchsorted(recording.times, recording.times[step] - _TRAIL)
        self._window.set_verts([q + outline for outline in self._sensed()])
        self._trails.set_segments(list(recording.centres[since : step + 1, :, :2].swapaxes(0, 1)))
        self._others.set_verts([o + c for o, c in zip(self._outlines, centres, strict=True)])
        self._self.set_verts([q + outline for outline in self._body])

    def add_ghost(self, q: Array) -> None:
        """Leave a faint robot at ``q`` in the background."""
        outlines, colour = [q + part for part in self._body], to_rgba(palette.ROBOT, 0.25)
        self._axes.add_collection(PolyCollection(outlines, color=colour, linewidth=0), False)

    def _sensed(self) -> list[Array]:
        square, angles = (
            np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]),
            np.linspace(0, math.tau, 90),
        )
        outlines = []
        for sensor in self._recording.scenario.sensors:
            match sensor:
                case GridWindow(size=side) | Markers(window=side) if math.isfinite(side):
                    outlines.append(square * side / 2)
                case LaserScan(range=radius):
                    outlines.append(radius * np.column_stack([np.cos(angles), np.sin(angles)]))
        return [outline + self._robot.tip_pose(np.zeros(2))[:2, 3] for outline in outlines]

    def _draw_map(self, grid: OccupancyGrid) -> Array:
        """Draw a map, and return the corners (4, 2) of the part of it that is known."""
        known = np.ones_like(grid.occupied) if grid.unknown is None else ~grid.unknown
        colours = np.array([to_rgba(c) for c in (palette.FAINT, "white", palette.INK)]) * 255
        image = colours.astype(np.uint8)[np.where(grid.occupied, 2, known)]
        placement = Affine2D().scale(grid.resolution) + Affine2D(
            pose_of(grid)[np.ix_([0, 1, 3], [0, 1, 3])]
        )
        extent = (0, image.shape[1], 0, image.shape[0])
        transform = placement + self._axes.transData
        self._axes.imshow(image, origin="lower", extent=extent, transform=transform)
        rows, columns = np.nonzero(known if known.any() else ~known)
        xs, ys = (columns.min(), columns.max() + 1), (rows.min(), rows.max() + 1)
        return np.asarray(placement.transform([(x, y) for x in xs for y in ys]))


class SpaceView(View):
    """An arm's world, from the side that hides least of its motion. It shows through obstacles."""

    def __init__(self, recording: Recording, axes: Axes) -> None:
        super().__init__(recording)
        still = [surface(solid, solid.pose) for solid in obstacle_solids(recording.scenario.scene)]
        body = robot_surfaces(self._robot, recording.positions[0], moving=False)
        steps = np.linspace(0, len(recording.times) - 1, 6).astype(int)
        poses = [robot_surfaces(self._robot, q) for q in recording.positions[steps]]
        tips = np.array([self._robot.tip_pose(q)[:3, 3] for q in recording.positions[::10]])
        corners = [_corners(part) for pose in poses for part in pose]
        swept = np.vstack([tips, recording.targets(), *corners])
        scenery = [_corners(part) for part in (*still, *body)]
        low, high = _frame(swept, scenery, reach=0.5)
        points = np.vstack([swept, *scenery]).clip(low, high)

        def merit(azimuth: float) -> float:
            """Favour an arm that is large and never hidden, on a path across the view."""
            camera = Camera.framing(points, azimuth, _ELEVATION, (120, 90))
            canvas = Canvas(camera.size)
            canvas.paint(render(camera, still + body, palette.STILL))
            layers = [render(camera, pose, palette.ROBOT) for pose in poses]
            seen = [layer.pixels[layer.depths <= canvas.depths[layer.pixels]] for layer in layers]
            plain = min(len(s) / max(len(x.pixels), 1) for s, x in zip(seen, layers, strict=True))
            spread = np.linalg.norm(np.ptp(tips @ camera.rotation[:2].T, axis=0))
            return float((0.2 + plain) * (0.1 + spread) * len(np.unique(np.concatenate(seen))))

        # No view is square to the axes, where boxes look flat.
        azimuth = max(
            np.radians([a + b for a in range(0, 360, 90) for b in (22, 45, 68)]), key=merit
        )
        width, height = (_OVERSAMPLING * round(side) for side in axes.bbox.size)
        self._camera = Camera.framing(points, azimuth, _ELEVATION, (width, height))
        self._background = Canvas(self._camera.size)
        self._background.paint(render(self._camera, still, palette.STILL))
        self._background.paint(render(self._camera, body, palette.BODY))
        self._picture = axes.imshow(np.zeros((1, 1, 3)), extent=(0, width, height, 0))
        self._picture.set_interpolation("none")
        axes.set(xlim=(0, width), ylim=(height, 0))
        axes.set_axis_off()
        self.artists = [self._picture]

    def project(self, points: Array) -> Array:
        """Return pixels."""
        return self._camera.project(points)[..., :2]

    def show(self, step: int) -> None:
        """Put the robot and the moving obstacles where they were at a step of the recording."""
        canvas = copy.deepcopy(self._background)
        if self._moving:
            centres = self._recording.centres[step]
            moving = [part + centre for part, centre in zip(self._moving, centres, strict=True)]
            canvas.paint(render(self._camera, moving, palette.MOVING), hidden=0.3)
        canvas.paint(self._layer(self._recording.positions[step]), hidden=0.35)
        self._picture.set_data(np.asarray(Image.fromarray(canvas.image).reduce(_OVERSAMPLING)))

    def add_ghost(self, q: Array) -> None:
        """Leave a faint robot at ``q`` in the background."""
        self._background.paint(self._layer(q), opacity=0.25, hidden=0.1)

    def _layer(self, q: Array) -> Layer:
        return render(self._camera, robot_surfaces(self._robot, q), palette.ROBOT)


def _outline(triangles: Array) -> Array:
    """Return the convex outline (K, 2) of triangles seen from above."""
    points = triangles.reshape(-1, 3)[:, :2]
    return points[ConvexHull(points, qhull_options="QJ").vertices]


def _corners(triangles: Array) -> Array:
    """Return a few of the vertices (K, 3), enough to frame them all."""
    points = triangles.reshape(-1, 3)
    return points[:: max(1, len(points) // 100)]


def _frame(essential: Array, scenery: list[Array], reach: float) -> tuple[Array, Array]:
    """Return the corners of a box round points, and round scenery within ``reach`` of its size."""
    low, high = essential.min(axis=0), essential.max(axis=0)
    spare = reach * np.linalg.norm(high - low)
    points = np.vstack([essential, *scenery]).clip(low - spare, high + spare)
    return points.min(axis=0), points.max(axis=0)
