"""Collision shapes as triangles."""

import codecs
import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._files import read_bytes, read_text
from pipc_ros.errors import RobotError
from pipc_ros.robot.description import Shape

MAX_MESH_BYTES = 200_000_000
MAX_TRIANGLES = 2_000_000
# Metres. Past this, the unit is almost certainly the millimetre.
MAX_REACH = 15.0

_SIDES = 48


def triangles(shape: Shape) -> Array:
    """Return the surface (T, 3, 3) of ``shape`` in its link's frame, scaled.

    The triangles of a cylinder or a sphere enclose it.

    Raises:
        RobotError: if a mesh file cannot be read.
    """
    # trimesh is slow to import, and a robot whose spheres are known never comes here.
    import trimesh

    if shape.kind == "box":
        unit, scale = trimesh.creation.box().triangles, shape.size
    elif shape.kind == "cylinder":
        radius = shape.size[0] / np.cos(np.pi / _SIDES)
        unit = trimesh.creation.cylinder(1.0, 1.0, _SIDES).triangles
        scale = (radius, radius, shape.size[1])
    elif shape.kind == "sphere":
        unit = trimesh.creation.icosphere(3).triangles
        scale = (shape.size[0] * 1.005,) * 3
    elif shape.mesh is not None:
        unit, scale = shape.mesh[0][shape.mesh[1]], shape.size
    else:
        unit, scale = _read_mesh(Path(str(shape.path))), shape.size
    return np.asarray(unit) * scale @ shape.pose[:3, :3].T + shape.pose[:3, 3]


def link_triangles(name: str, shapes: Sequence[Shape]) -> Array:
    """Return the triangles of all the ``shapes`` of the link ``name``, if of a believable size."""
    parts = [triangles(shape) for shape in shapes]
    for shape, faces in zip(shapes, parts, strict=True):
        if not (reach := np.abs(faces).max()) <= MAX_REACH:
            raise RobotError(
                f"{shape.path or shape.kind} reaches {reach:.4g} m from the origin of {name!r}, "
                f'over the limit of {MAX_REACH:g} m; a mesh in mm needs scale="0.001 0.001 0.001"'
            )
    return np.concatenate(parts)


def bisect(faces: Array) -> Array:
    """Cut each of the triangles (T, 3, 3) in two across its longest edge."""
    order = (_edge_lengths(faces).argmax(axis=1)[:, None] + np.arange(3)) % 3
    a, b, c = faces[np.arange(len(faces))[:, None], order].transpose(1, 0, 2)
    middle = (a + b) / 2
    return np.concatenate([np.stack([a, middle, c], axis=1), np.stack([middle, b, c], axis=1)])


def subdivide(faces: Array, longest_edge: float) -> Array:
    """Return the same surface in triangles that have no edge over ``longest_edge``."""
    done = []
    while len(faces):
        small = _edge_lengths(faces).max(axis=1) <= longest_edge
        done.append(faces[small])
        faces = bisect(faces[~small])
    return np.concatenate(done)


def _edge_lengths(faces: Array) -> Array:
    edges = faces - faces[:, [1, 2, 0]]
    return np.sqrt(np.einsum("tij,tij->ti", edges, edges))


def _read_mesh(path: Path) -> Array:
    kind = path.suffix.lower()[1:]
    if kind not in ("stl", "obj", "dae"):
        raise RobotError(f"{path}: a collision mesh must be STL, OBJ or DAE")
    data = read_bytes(path, RobotError, MAX_MESH_BYTES)
    if kind == "stl" and (length := _binary_stl_length(data)):
        data = data[:length]
    elif kind != "dae":
        data = _ascii(path, data)
    try:
        faces = _collada(data) if kind == "dae" else _stl_or_obj(data, kind)
    except Exception as error:  # The readers raise whatever a damaged file trips over.
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise RobotError(f"{path}: not a valid {kind.upper()} file ({cause})") from None
    if len(faces) == 0:
        raise RobotError(f"{path}: no triangles; is it a whole {kind.upper()} file?")
    if len(faces) > MAX_TRIANGLES:
        raise RobotError(
            f"{path}: {len(faces):,} triangles are over the limit of {MAX_TRIANGLES:,}"
        )
    if not np.isfinite(faces).all():
        raise RobotError(f"{path}: a vertex is not finite")
    return faces


def _binary_stl_length(data: bytes) -> int:
    """Return 0 for text. The count decides, as many binary files also begin with "solid"."""
    length = 84 + 50 * int.from_bytes(data[80:84], "little")
    # Some exporters pad the file, though never by a whole triangle.
    return length if 0 <= len(data) - length < 50 else 0


def _ascii(path: Path, data: bytes) -> bytes:
    """Only names and comments can be other than ASCII, so their code page does not matter."""
    if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) or data[:4].count(0) == 2:
        data = read_text(path, RobotError, MAX_MESH_BYTES).encode()
    elif b"\0" in data:
        raise RobotError(f"{path}: a binary file whose length does not match its triangle count")
    return data.decode("ascii", "ignore").replace("\r", "\n").replace("\t", " ").encode()


def _stl_or_obj(data: bytes, kind: str) -> Array:
    import trimesh

    mesh = trimesh.load_mesh(io.BytesIO(data), kind, process=False, skip_materials=True)
    return np.array(mesh.triangles)


def _collada(data: bytes) -> Array:
    """Apply the file's node transforms and unit, and ignore its up axis, as RViz does."""
    import collada

    # Textures and materials are often missing or odd, and do not matter here.
    harmless = [collada.common.DaeUnsupportedError, collada.common.DaeBrokenRefError]
    document = collada.Collada(io.BytesIO(data), ignore=harmless)
    faces = [np.empty((0, 3, 3))]
    for geometry in document.scene.objects("geometry"):
        for primitive in geometry.primitives():
            mesh = primitive.triangleset() if hasattr(primitive, "triangleset") else primitive
            if len(mesh) and mesh.vertex_index.shape[1] == 3:
                faces.append(mesh.vertex[mesh.vertex_index])
    return np.concatenate(faces) * (document.assetInfo.unitmeter or 1.0)
