"""Write the elements of an SDF file."""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from scipy.spatial.transform import Rotation

from pipc_ros._arrays import Array
from pipc_ros.robot.description import Inertial
from pipc_ros.sim.solids import Solid

_THINNEST = 1e-4  # m: the physics has no sheets or points


class Names:
    """Gives out the names of one scope, which are unique and fit into a topic's name.

    Nothing else of a user's text gets into the file, which ``gz sim`` runs as a Ruby template.
    """

    def __init__(self) -> None:
        self._taken = {"world"}
        self._repeats: dict[str, int] = {}

    def new(self, text: str) -> str:
        """Return the nearest thing to ``text`` that is free."""
        name = stem = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:64] or "unnamed"
        while name in self._taken:
            self._repeats[stem] = self._repeats.get(stem, 1) + 1
            name = f"{stem}_{self._repeats[stem]}"
        self._taken.add(name)
        return name


def add(parent: Element, tag: str, content: Any = None, **attributes: str) -> Element:
    """Add an element that holds text, a truth value, numbers, or a dictionary of children."""
    element = SubElement(parent, tag, attributes)
    if isinstance(content, dict):
        for key, value in content.items():
            add(element, key, value)
    elif isinstance(content, str):
        element.text = content
    elif isinstance(content, bool | int):
        element.text = str(content).lower()
    elif content is not None:
        element.text = " ".join(map(repr, np.ravel(content).astype(float).tolist()))
    return element


def add_system(parent: Element, system: str, settings: dict[str, Any] | None = None) -> Element:
    """Add one of Gazebo's own plugins, such as "ApplyJointForce"."""
    file = "gz-sim" + re.sub("([A-Z])", r"-\1", system).lower() + "-system"
    return add(parent, "plugin", settings, filename=file, name=f"gz::sim::systems::{system}")


def add_pose(parent: Element, pose: Array) -> None:
    """Add a pose (3 or 4, 4), with a quaternion: angles lose digits near a quarter turn."""
    turn = Rotation.from_matrix(pose[:3, :3]).as_quat()
    add(parent, "pose", [*pose[:3, 3], *turn], rotation_format="quat_xyzw")


def add_link(model: Element, name: str, pose: Array, inertial: Inertial, weighs: bool) -> Element:
    """Add a link at ``pose`` in the model, on which gravity acts if it ``weighs``."""
    link = add(model, "link", {"gravity": weighs}, name=name)
    add_pose(link, pose)
    moments = {
        f"i{'xyz'[i]}{'xyz'[j]}": inertial.inertia[i, j] for i in range(3) for j in range(i, 3)
    }
    centre = [*inertial.centre, 0, 0, 0]
    add(link, "inertial", {"pose": centre, "mass": float(inertial.mass), "inertia": moments})
    return link


def add_joint(model: Element, name: str, kind: str, parent: str, child: str, **axis: Any) -> None:
    """Add a joint at the child's origin. It is at zero where the links are placed."""
    content = {"parent": parent, "child": child, **({"axis": axis} if axis else {})}
    add(model, "joint", content, name=name, type=kind)


class Shapes:
    """Adds solids to links, and leaves their meshes in ``folder``."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._names = folder, Names()

    def add(
        self, link: Element, solid: Solid, pose: Array, colour: tuple[float, ...], contacts: int
    ) -> None:
        """Draw a solid at ``pose``. It collides with those that share a bit of ``contacts``."""
        name = self._names.new(solid.name)
        geometry = self._geometry(solid, name)
        look = {"geometry": geometry, "material": {"ambient": colour, "diffuse": colour}}
        add_pose(add(link, "visual", look, name=f"{name}__visual"), pose)
        if contacts:
            touch = {"geometry": geometry, "surface": {"contact": {"collide_bitmask": contacts}}}
            add_pose(add(link, "collision", touch, name=name), pose)

    def _geometry(self, solid: Solid, name: str) -> dict[str, Any]:
        if solid.mesh is not None:
            import trimesh  # It takes a while to import, and the demos do without it.

            file = self._folder / f"{name}.stl"
            trimesh.Trimesh(*solid.mesh, process=False).export(file)
            return {"mesh": {"uri": file.name}}  # which Gazebo looks for beside the world file
        half = np.maximum(solid.half, _THINNEST)
        sizes = {
            "box": {"size": 2 * half},
            "sphere": {"radius": half[0]},
            "cylinder": {"radius": half[0], "length": 2 * half[2]},
        }
        return {solid.kind: sizes[solid.kind]}
