"""Draw solids with a depth buffer. Matplotlib has none, and MuJoCo's renderer needs OpenGL."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import trimesh
from matplotlib.colors import to_rgb

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import kernel
from pipc_ros.sim.solids import Solid

_LIGHT = np.array([-0.35, -0.55, -0.76])  # towards the lamp, in the camera's frame
_OUTLINE = 0.6  # brightness
_TIE = 1e-6  # pixels; of two faces in one plane the first is drawn, not a speckle of both


@dataclass(frozen=True)
class Camera:
    """A parallel projection onto ``size`` (width, height) pixels: x right, y down, z away."""

    rotation: Array
    scale: float
    offset: Array
    size: tuple[int, int]

    @classmethod
    def framing(
        cls, points: Array, azimuth: float, elevation: float, size: tuple[int, int]
    ) -> "Camera":
        """Return the camera that just shows ``points`` (K, 3) from a direction, in radians."""
        level = math.cos(elevation)
        away = -np.array(
            [level * math.cos(azimuth), level * math.sin(azimuth), math.sin(elevation)]
        )
        right = np.array([-math.sin(azimuth), math.cos(azimuth), 0.0])
        rotation = np.array([right, np.cross(away, right), away])
        seen = points @ rotation[:2].T
        low, high = seen.min(axis=0), seen.max(axis=0)
        scale = 0.94 * float(np.min(np.array(size) / np.maximum(high - low, 1e-3)))
        return cls(rotation, scale, np.append((size - scale * (low + high)) / 2, 0.0), size)

    def project(self, points: Array) -> Array:
        """Return points (..., 3) in pixels."""
        return self.scale * points @ self.rotation.T + self.offset


class Layer(NamedTuple):
    """The pixels that some solids cover: flat indices (P,), depths (P,) and colours (P, 3)."""

    pixels: Indices
    depths: Array
    colours: Array


def surface(solid: Solid, pose: Array) -> Array:
    """Return the triangles (T, 3, 3) of a solid that is at ``pose`` (4, 4)."""
    corners = solid.mesh[0][solid.mesh[1]] if solid.mesh else _unit(solid.kind) * solid.half
    return corners @ pose[:3, :3].T + pose[:3, 3]


def render(camera: Camera, surfaces: Sequence[Array], colour: str) -> Layer:
    """Return surfaces, each (T, 3, 3), lit and with an outline round each."""
    width, height = camera.size
    corners = camera.project(np.concatenate([np.empty((0, 3, 3)), *surfaces]))
    depths, faces = np.full((height, width), np.inf), np.full((height, width), -1, np.int64)
    _fill(corners, depths, faces)
    pixels = np.flatnonzero(faces >= 0)
    face = faces.ravel()[pixels]

    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    normals *= np.where(normals[:, 2:] > 0, -1.0, 1.0)  # Meshes are wound either way.
    brightness = (0.68 + 0.44 * np.maximum(normals @ _LIGHT, 0.0))[face]
    owner = np.append(np.repeat(np.arange(len(surfaces)), [len(s) for s in surfaces]), -1)
    for step in (1, -1, width, -width):
        beside = np.clip(pixels + step, 0, faces.size - 1)
        brightness[owner[faces.ravel()[beside]] != owner[face]] = _OUTLINE
    colours = np.minimum(brightness[:, None] * to_rgb(colour), 1.0)
    return Layer(pixels, depths.ravel()[pixels], colours)


class Canvas:
    """A white picture that layers are painted on, each hiding what lies behind it."""

    def __init__(self, size: tuple[int, int]) -> None:
        self.image = np.full((size[1], size[0], 3), 255, np.uint8)
        self.depths = np.full(size[0] * size[1], np.inf)

    def paint(self, layer: Layer, opacity: float = 1.0, hidden: float = 0.0) -> None:
        """Paint a layer. Where it is behind something, it shows with the opacity ``hidden``."""
        flat, visible = self.image.reshape(-1, 3), layer.depths <= self.depths[layer.pixels]
        share = np.where(visible, opacity, hidden)[:, None]
        flat[layer.pixels] = 255 * share * layer.colours + (1 - share) * flat[layer.pixels]
        if opacity == 1:
            self.depths[layer.pixels[visible]] = layer.depths[visible]


@functools.cache
def _unit(kind: str) -> Array:
    """Return the triangles of a primitive whose half extents are all one."""
    if kind == "box":
        return np.array(trimesh.creation.box((2, 2, 2)).triangles)
    if kind == "cylinder":
        return np.array(trimesh.creation.cylinder(1, 2, sections=48).triangles)
    return np.array(trimesh.creation.icosphere(3).triangles)


@kernel
def _fill(corners: Array, depths: Array, faces: Indices) -> None:
    """Keep at each pixel the depth and the number of the nearest of the triangles (T, 3, 3)."""
    height, width = depths.shape
    for face in range(len(corners)):
        x, y, z = corners[face, 0, 0], corners[face, 0, 1], corners[face, 0, 2]
        ax, ay, az = corners[face, 1, 0] - x, corners[face, 1, 1] - y, corners[face, 1, 2] - z
        bx, by, bz = corners[face, 2, 0] - x, corners[face, 2, 1] - y, corners[face, 2, 2] - z
        area = ax * by - ay * bx
        if abs(area) < 1e-9:
            continue
        top, bottom = max(y + min(0.0, ay, by), 0.0), min(y + max(0.0, ay, by) + 1, height)
        left, right = max(x + min(0.0, ax, bx), 0.0), min(x + max(0.0, ax, bx) + 1, width)
        for row in range(int(top), int(bottom)):
            for column in range(int(left), int(right)):
                dx, dy = column + 0.5 - x, row + 0.5 - y
                a, b = (dx * by - dy * bx) / area, (ax * dy - ay * dx) / area
                depth = z + a * az + b * bz
                if min(a, b, 1 - a - b) >= -1e-9 and depth < depths[row, column] - _TIE:
                    depths[row, column], faces[row, column] = depth, face
