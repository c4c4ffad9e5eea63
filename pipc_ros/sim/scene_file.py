"""Read obstacles from YAML: shapes, and the bundled scenes, maps and other files that it names."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from pipc_ros._arrays import Array
from pipc_ros._files import read_yaml
from pipc_ros._paths import bundled
from pipc_ros.errors import SceneError
from pipc_ros.robot.description import Shape
from pipc_ros.robot.surface import triangles
from pipc_ros.sim.entries import Entry, Readers
from pipc_ros.world import Box, Cylinder, Mesh, Obstacle, Scene, Sphere, load_map, load_scene
from pipc_ros.world.pose import IDENTITY, ORIGIN, Numbers, compose, rotation_matrix

FORMAT, VERSION = "pipc_scene", 1
BUNDLED = ("lab", "industrial")
PRIMITIVES = ("box", "sphere", "cylinder")
POSE = ("position", "orientation", "rpy", "yaw")


def read_scene(entry: Entry) -> Scene:
    """Return the obstacles of one item, or a list of them: shapes, bundled scenes and files."""
    return Scene(obstacle for item in entry.one_or_more() for obstacle in _item(item))


def load_scene_file(path: Path, **map_options: Any) -> Scene:
    """Return the obstacles of a MoveIt ``.scene`` file, a map_server map or one of our scenes."""
    moveit = path.suffix.lower() == ".scene"
    if not moveit and is_map(read_yaml(path)):
        return Scene([load_map(path, **map_options)])
    if map_options:
        raise SceneError(f"{', '.join(map_options)} is for a map, which {path.name} is not")
    if moveit:
        return load_scene(path)
    fields = Entry.read(path, FORMAT, VERSION).fields((), required=(FORMAT, "obstacles"))
    return Scene(read_shape(item) for item in fields["obstacles"].items())


def is_map(document: object) -> bool:
    """Say whether a YAML document is meant as a map_server map, be it a faulty one."""
    return isinstance(document, dict) and bool({"image", "occupied_thresh"} & document.keys())


def bundled_scene(name: str) -> Scene:
    """Return "lab" or "industrial"."""
    return load_scene_file(_bundled_path(name))


def seen_from(scene: Scene, position: Numbers, orientation: Numbers) -> Scene:
    """Return a scene in the frame of a robot whose root has this pose in it."""
    x, y, z, w = orientation
    back, shift = (-x, -y, -z, w), -np.asarray(position) @ rotation_matrix(orientation)
    return Scene(o.moved(*compose(shift, back, o.position, o.orientation)) for o in scene)


def read_shape(
    entry: Entry, kinds: Collection[str] = (*PRIMITIVES, "mesh"), extra: Collection[str] = ()
) -> Obstacle:
    """Return one shape of the ``kinds`` given. The caller reads the ``extra`` keys."""
    fields = entry.fields((*kinds, "id", *POSE, *extra))
    if len(found := [kind for kind in kinds if kind in fields]) != 1:
        raise entry.error(f"a shape needs exactly one of {', '.join(kinds)}")
    kind, size = found[0], fields[found[0]]
    placement = *read_pose(entry), fields["id"].text() if "id" in fields else None
    with entry.blamed():
        if kind == "box":
            return Box(size.sizes(3), *placement)
        if kind == "sphere":
            return Sphere(size.fields((), required=["radius"])["radius"].positive(), *placement)
        if kind == "cylinder":
            sizes = size.fields((), required=("radius", "length"))
            return Cylinder(sizes["radius"].positive(), sizes["length"].positive(), *placement)
        vertices = _mesh_corners(size).reshape(-1, 3)
        return Mesh(vertices, np.arange(len(vertices)).reshape(-1, 3), *placement)


def read_pose(entry: Entry) -> tuple[Numbers, Numbers]:
    """Return the ``position`` and the turn, given as ``orientation``, ``rpy`` or ``yaw``."""
    fields = entry.fields()
    position = fields["position"].point() if "position" in fields else ORIGIN
    if len(turns := [key for key in POSE[1:] if key in fields]) > 1:
        raise entry.error(f"give only one of {' and '.join(turns)}")
    if "orientation" in fields:
        quaternion = fields["orientation"].vector(4)
        if (norm := np.linalg.norm(quaternion)) and abs(norm - 1) > 0.05:
            raise fields["orientation"].error(
                f"a quaternion (x, y, z, w) has norm 1, not {norm:.3g}"
            )
        return position, quaternion / norm if norm else IDENTITY
    if "rpy" in fields:
        return position, Rotation.from_euler("xyz", fields["rpy"].vector(3)).as_quat()
    yaw = fields["yaw"].number() if "yaw" in fields else 0.0
    return position, Rotation.from_euler("z", yaw).as_quat()


def _item(entry: Entry) -> Scene:
    readers: Readers = {
        "include": _scene_path,
        "robot_pose": _robot_pose,
        "unknown_is_obstacle": Entry.flag,
        "off_map_is_obstacle": Entry.flag,
    }
    if isinstance(entry.value, str):
        options: dict[str, Any] = {"include": _scene_path(entry)}
    elif readers.keys() & entry.fields().keys():
        options = entry.values(readers, required=["include"])
    else:
        return Scene([read_shape(entry, extra=["include"])])
    path, pose = options.pop("include"), options.pop("robot_pose", None)
    with entry.blamed():
        scene = load_scene_file(path, **options)
        return seen_from(scene, *pose) if pose else scene


def _robot_pose(entry: Entry) -> tuple[Numbers, Numbers]:
    entry.fields(POSE)
    return read_pose(entry)


def _scene_path(entry: Entry) -> Path:
    return _bundled_path(entry.text()) if entry.text() in BUNDLED else entry.file_or(BUNDLED)


def _bundled_path(name: str) -> Path:
    return bundled("config", "scenes", f"{name}.yaml")


def _mesh_corners(entry: Entry) -> Array:
    fields = {"file": entry} if isinstance(entry.value, str) else entry.fields(["scale"], ["file"])
    scale = fields["scale"].positive() if "scale" in fields else 1.0
    return triangles(Shape("mesh", (scale, scale, scale), path=fields["file"].path()))
