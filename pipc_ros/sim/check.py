"""Work out what kind of file the user has, read it, and say how it was understood."""

import dataclasses
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pipc_ros import world
from pipc_ros._arrays import Array
from pipc_ros._files import read_text, read_yaml
from pipc_ros.errors import PipcError, SceneError
from pipc_ros.parameters import Config
from pipc_ros.robot import Robot, ToolTarget, solve_pose
from pipc_ros.robot import describe as describe_robot
from pipc_ros.sim import scenario_file, scene_file
from pipc_ros.sim.description import (
    changed_parameters,
    count_kinds,
    describe_scenario,
    describe_shape,
)
from pipc_ros.sim.judge import Judge
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.referee import make_judge
from pipc_ros.sim.scenario import Scenario
from pipc_ros.sim.traffic import Mover, Traffic

_LISTED = 50
_NOTHING = np.zeros((0, 3))
_PARTS = {
    (".srdf",): "an SRDF is checked with its robot: pipc check ROBOT.urdf --srdf FILE",
    (".pgm", ".png", ".bmp"): "a map's image is checked through the YAML file that names it",
    (".stl", ".obj", ".dae"): "a mesh is checked through the URDF or scenario that names it",
}


class Finding(NamedTuple):
    """A file's ``kind``, its description, and the robot in it if there is one."""

    kind: str
    text: str
    robot: Robot | None = None


def check_file(argument: str, robot_options: Mapping[str, Any]) -> Finding:
    """Describe a robot, map, scene, scenario or parameter file, or raise a PipcError about it.

    ``robot_options`` are those of :meth:`Robot.from_urdf`.
    """
    path, kind = Path(argument), _kind(argument)
    if kind == "robot":
        robot = Robot.from_urdf(path, **robot_options)
        return Finding(kind, describe_robot(robot), robot)
    if robot_options:
        raise PipcError(f"{path} is a {kind} file, so the options for a robot do not apply")
    if kind == "scenario":
        scenario = scenario_file.load_scenario(argument)
        lines = [describe_scenario(scenario), *_ends(scenario, path), *_unseen(scenario)]
        return Finding(kind, "\n".join(lines), scenario.robot)
    if kind == "parameter":
        changes = changed_parameters(Config.load(path))
        lines = [f"parameters: {len(changes)} differ from the defaults", *changes]
        return Finding("parameters", "\n  ".join(lines))
    if kind == "map" or path.suffix.lower() == ".scene":
        return Finding(kind, world.describe(path))
    obstacles = scene_file.load_scene_file(path).obstacles
    lines = [f"scene: {count_kinds(obstacles)}", *map(describe_shape, obstacles[:_LISTED])]
    lines += [f"and {len(obstacles) - _LISTED} more"] if len(obstacles) > _LISTED else []
    return Finding(kind, "\n  ".join(lines))


def _kind(argument: str) -> str:
    path = Path(argument)
    if argument in scenario_file.BUNDLED or (argument.isidentifier() and not os.path.lexists(path)):
        return "scenario"
    suffix = path.suffix.lower()
    for suffixes, advice in _PARTS.items():
        if suffix in suffixes:
            raise PipcError(f"{path}: {advice}")
    if suffix == ".scene":
        return "scene"
    if suffix in (".urdf", ".xacro") or read_text(path).lstrip().startswith("<"):
        return "robot"
    document = read_yaml(path)
    keys = set(document) if isinstance(document, dict) else set()
    if keys & {scenario_file.FORMAT, "robot", "goals"} and not _has_parameters(document):
        return "scenario"
    if keys & {scene_file.FORMAT, "obstacles"}:
        return "scene"
    if scene_file.is_map(document):
        return "map"
    if _has_parameters(document) or any(str(key).startswith("/") for key in keys):
        return "parameter"
    if "joint_limits" in keys:
        raise PipcError(
            f"{path}: check it with its robot: pipc check ROBOT.urdf --joint-limits FILE"
        )
    raise PipcError(
        f"{path}: not a robot, map, scene, scenario or parameter file: it has no <robot>, image,"
        f" {scene_file.FORMAT}, {scenario_file.FORMAT} or ros__parameters"
    )


def _has_parameters(tree: object) -> bool:
    return isinstance(tree, dict) and (
        "ros__parameters" in tree or any(map(_has_parameters, tree.values()))
    )


def _ends(scenario: Scenario, path: Path) -> Iterator[str]:
    """Say how much room there is at the start and the goals, or raise if there is none."""
    robot, scene = scenario.robot, scenario.scene
    scripted = [mover for mover in scenario.movers if isinstance(mover, Mover)]
    traffic = Traffic(scripted, scenario.start, np.random.default_rng(0))
    at_first = make_judge(robot, scene, traffic.shapes)
    at_first.clearance(scenario.start, traffic.positions)
    if at_first.contact:
        raise SceneError(f"{path}: start: {at_first.contact}")

    judge = make_judge(robot, scene)
    moves = [robot.skeleton.body_of[link] > 0 for link in robot.sphere_links]
    ends = {"start": scenario.start} | {f"goals[{i}]": q for i, q in enumerate(scenario.goals)}
    for name, end in ends.items():
        q = _posture(scenario, end, judge, f"{path}: {name}") if isinstance(end, PoseGoal) else end
        clearance = judge.clearance(q, _NOTHING)
        if judge.contact:
            raise SceneError(f"{path}: {name}: {judge.contact}")
        if np.isfinite(clearance):
            gap = (scene.distance(robot.sphere_centres(q))[0] - robot.sphere_radii)[moves].min()
            label = "clearance" if name == "start" else ""
            yield f"{label:16}{name}: {clearance:.3f} m, or {gap:.3f} m for the planner's spheres"


def _posture(scenario: Scenario, goal: PoseGoal, judge: Judge, place: str) -> Array:
    """Return the roomiest joint positions found for a pose, or raise if it is out of reach."""
    target = ToolTarget(*dataclasses.astuple(goal))
    found = solve_pose(scenario.robot, target, scenario.start)
    if not len(found.configurations):
        miss = f"{found.position_error:.3g} m and {found.orientation_error:.3g} rad"
        raise SceneError(f"{place}: out of reach; the nearest miss is by {miss}")

    def room(q: Array) -> tuple[bool, float]:
        clearance = judge.clearance(q, _NOTHING)
        return not judge.contact, clearance

    return max(found.configurations, key=room)


def _unseen(scenario: Scenario) -> Iterator[str]:
    """Warn of obstacles that no sensor reports."""
    maps = [isinstance(obstacle, world.OccupancyGrid) for obstacle in scenario.scene]
    for what, present, sees, blind in (
        ("the map", any(maps), "still", "markers"),
        ("the shapes that stand still", not all(maps), "still", "map"),
        ("the moving obstacles", bool(scenario.movers), "moving", "map"),
    ):
        if present and not any(
            s.sees in ("all", sees) and s.kind != blind for s in scenario.sensors
        ):
            yield f"{'warning':16}no sensor reports {what}"
