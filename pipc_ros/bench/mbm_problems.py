"""Read MotionBenchMaker's Panda problems, from the archive that VAMP ships."""

import functools
import tarfile
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from pipc_ros.bench.datasets import data_file
from pipc_ros.bench.options import Options
from pipc_ros.errors import SceneError
from pipc_ros.robot import Robot
from pipc_ros.sim import Arrival, Physics, Scenario
from pipc_ros.world import Box, Cylinder, Obstacle, Scene

ARCHIVE = "mbm/panda_problems.tar.bz2"
URDFS = {"spheres": "robots/panda/panda_spherized.urdf", "meshes": "robots/panda/panda.urdf"}
SRDF = "robots/panda/panda.srdf"


def problem_numbers(options: Options) -> dict[str, list[int]]:
    """Return the numbers of the problems in each scene, such as "cage"."""
    scenes: dict[str, list[int]] = {}
    for scene, file in sorted(_members(data_file(options, ARCHIVE))):
        if file.startswith("request"):
            scenes.setdefault(scene, []).append(int(file.removeprefix("request")))
    return scenes


def load_problem(options: Options, scene: str, number: int, model: str = "spheres") -> Scenario:
    """Return a problem on the ideal plant: be at rest within 0.01 rad of the goal in 30 s."""
    robot = _panda(data_file(options, URDFS[model]), data_file(options, SRDF))
    archive = data_file(options, ARCHIVE)
    files, loader = _members(archive), getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        world = yaml.load(files[scene, f"scene{number:04}"], loader)["world"]
        request = yaml.load(files[scene, f"request{number:04}"], loader)
        state = request["start_state"]["joint_state"]
        start = dict(zip(state["name"], state["position"], strict=True))
        constraints = request["goal_constraints"][0]["joint_constraints"]
        goal = {each["joint_name"]: each["position"] for each in constraints}
        ends = np.array([[end[name] for name in robot.joint_names] for end in (start, goal)])
        obstacles = Scene([_obstacle(each) for each in world["collision_objects"]])
    except (LookupError, TypeError, ValueError, yaml.YAMLError) as error:
        cause = " ".join(repr(error).split())[:200]
        raise SceneError(f"{archive}: {scene} {number} cannot be read: {cause}") from None
    return Scenario(
        robot,
        ends[0],
        [ends[1]],
        obstacles,
        physics=Physics("ideal"),
        arrival=Arrival(distance=0.01, speed=0.05),
        time_limit=30.0,
        limit_tolerance=0.0,
        name=f"{scene} {number}",
    ).with_parameters(overrides=options.overrides)


def _obstacle(item: dict[str, Any]) -> Obstacle:
    (shape,), (pose,) = item["primitives"], item["primitive_poses"]
    place = pose["position"], pose["orientation"], item["id"]
    if shape["type"] == "box":
        return Box(shape["dimensions"], *place)
    if shape["type"] == "cylinder":
        length, radius = shape["dimensions"]
        return Cylinder(radius, length, *place)
    raise ValueError(f"{item['id']} is a {shape['type']}")


@functools.cache
def _panda(urdf: Path, srdf: Path) -> Robot:
    return Robot.from_urdf(urdf, srdf, group="panda_arm")


@functools.cache
def _members(archive: Path) -> dict[tuple[str, str], bytes]:
    """Return the YAML files by scene and stem. Nothing is unpacked to disk."""
    members = {}
    try:
        with tarfile.open(archive) as tar:
            for member in tar:
                path = Path(member.name)
                if member.isfile() and path.suffix == ".yaml" and (file := tar.extractfile(member)):
                    members[path.parent.name.removesuffix("_panda"), path.stem] = file.read()
    except (tarfile.TarError, OSError, EOFError):
        raise SceneError(f"{archive}: not a whole tar archive") from None
    if not members:
        raise SceneError(f"{archive}: there are no problems in it")
    return members
