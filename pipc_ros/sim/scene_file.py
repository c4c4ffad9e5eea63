"""Read obstacles from YAML: shapes, and the bundled scenes, maps and other files that it names."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from pipc_ros._arrays import Array
from pipc_ros._files import read_yaml, suggest
from pipc_ros._paths import bundled
from pipc_ros.robot.description import Shape
from pipc_ros.robot.surface import triangles
from pipc_ros.sim.entries import Entry
from pipc_ros.world import Box, Cylinder, Mesh, Obstacle, Scene, Sphere
from pipc_ros.world.pose import IDENTITY, ORIGIN, Numbers, compose, rotation_matrix

FORMAT, VERSION = "pipc_scene", 1
BUNDLED = ("lab", "industrial")
PRIMITIVES = ("box", "sphere", "cylinder")
POSE = ("position", "orientation", "rpy", "yaw")


def read_scene(entry: Entry) -> Scene:
    """Return the obstacles of one item, or a list of them: shapes, bundled scenes and files."""
    items = [entry] if isinstance(entry.value, str | dict) else entry.items()
    return Scene(obstacle for item in items for obstacle in _item(item))


def load_scene_file(path: Path) -> Scene:
    """Return the obstacles of a MoveIt ``.scene`` file, a map_server map or one of our scenes."""
    if path.suffix.lower() == ".scene":
        from pipc_ros.world import load_scene

        return load_scene(path)
    document = read_yaml(path)
    if isinstance(document, dict) and "image" in document:
        from pipc_ros.world import load_map

        return Scene([load_map(path)])
    fields = Entry.read(path, FORMAT, VERSION).fields((), required=(FORMAT, "obstacles"))
    return Scene(read_shape(item) for item in fields["obstacles"].items())


def bundled_scene(name: str) -> Scene:
    """Return "lab" or "industrial"."""
    return load_scene_file(bundled("config", "scenes", f"{name}.yaml"))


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
            size.vector(3)
            return Box([side.positive() for side in size.items()], *placement)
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
    if isinstance(entry.value, str):
        return _included(entry)
    if not {"include", "robot_pose"} & entry.fields().keys():
        return Scene([read_shape(entry, extra=["include"])])
    fields = entry.fields(["robot_pose"], required=["include"])
    scene = _included(fields["include"])
    if "robot_pose" not in fields:
        return scene
    fields["robot_pose"].fields(POSE)
    return seen_from(scene, *read_pose(fields["robot_pose"]))


def _included(entry: Entry) -> Scene:
    if (name := entry.text()) in BUNDLED:
        return bundled_scene(name)
    if not entry.path().suffix:
        hint = suggest(name, BUNDLED)
        raise entry.error(f"{entry.shown} is not {', '.join(BUNDLED)} or a file's name{hint}")
    with entry.blamed():
        return load_scene_file(entry.path())


def _mesh_corners(entry: Entry) -> Array:
    fields = {"file": entry} if isinstance(entry.value, str) else entry.fields(["scale"], ["file"])
    scale = fields["scale"].positive() if "scale" in fields else 1.0
    return triangles(Shape("mesh", (scale, scale, scale), path=fields["file"].path()))
