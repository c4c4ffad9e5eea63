"""Read scenario files. docs/scenarios.md describes the format."""

import dataclasses
import math
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._files import suggest
from pipc_ros._paths import bundled
from pipc_ros.errors import RobotError, SceneError
from pipc_ros.parameters import Config
from pipc_ros.planning.joints import require_within_limits
from pipc_ros.robot import Robot
from pipc_ros.sim.entries import Entry, Readers
from pipc_ros.sim.noise import Noise
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.robot_file import read_robot
from pipc_ros.sim.scenario import Arrival, Physics, Scenario
from pipc_ros.sim.scene_file import POSE, PRIMITIVES, read_pose, read_scene, read_shape
from pipc_ros.sim.sensors import SENSORS, KnownMap, Markers, Sensor
from pipc_ros.sim.traffic import Crowd, Mover, Shape, Traffic
from pipc_ros.world import OccupancyGrid, Scene

FORMAT, VERSION = "pipc_scenario", 1
BUNDLED = ("planar", "wam", "pr2")
MAX_MOVING = 1000

_REQUIRED = (FORMAT, "robot", "start", "goals")
_SECTIONS = ("scene", "moving", "sensors", "noise", "physics", "arrival", "parameters")
_TIMES: Readers = {
    "time_limit": Entry.positive,
    "control_period": lambda entry: entry.number(1e-4, 0.1),
}
_NOISE: Readers = {
    "process_density": lambda entry: entry.number(0, 100),
    "position_variance": lambda entry: entry.number(0, 100),
    "velocity_variance": lambda e: None if e.value == "unmeasured" else e.number(0, 100),
}
_PHYSICS: Readers = {
    "engine": lambda entry: entry.choice(("mujoco", "ideal")),
    "command": lambda entry: entry.choice(("effort", "velocity", "position")),
    "payload": lambda entry: entry.number(0, 1e4),
    "friction": lambda entry: entry.number(0, 1),
}
_ARRIVAL: Readers = {
    "distance": Entry.positive,
    "speed": lambda entry: math.inf if entry.value == "any" else entry.positive(),
}
_TOLERANCES: Readers = {
    "position_tolerance": Entry.positive,
    "orientation_tolerance": lambda e: e.sizes(3) if isinstance(e.value, list) else e.positive(),
}
_CROWD: Readers = {
    "count": lambda entry: entry.count(0, MAX_MOVING),
    "lower": lambda entry: tuple(entry.vector(2).tolist()),
    "upper": lambda entry: tuple(entry.vector(2).tolist()),
    "size": Entry.positive,
    "speed": lambda entry: entry.number(0, 100),
    "acceleration": lambda entry: entry.number(0, 1000),
    "period": lambda entry: entry.number(0.01, 100),
    "keep_away": lambda entry: entry.number(0),
}
_SENSOR: Readers = {
    "period": lambda entry: entry.number(0.001, 1000),
    "sees": lambda entry: entry.choice(("all", "still", "moving")),
    "window": Entry.positive,
    "size": Entry.positive,
    "resolution": lambda entry: entry.number(0.001, 10),
    "range": lambda entry: entry.positive(1000),
    "beams": lambda entry: entry.count(4, 10_000),
}


def load_scenario(argument: str | os.PathLike[str]) -> Scenario:
    """Return the scenario "planar", "wam" or "pr2", or that of a YAML file."""
    path = Path(argument)
    if argument in BUNDLED:
        path = bundled("config", "scenarios", f"{argument}.yaml")
    elif str(argument).isidentifier() and not os.path.lexists(path):
        hint = suggest(argument, BUNDLED)
        raise SceneError(f"{str(argument)!r} is not {', '.join(BUNDLED)} or a file{hint}")
    fields = Entry.read(path, FORMAT, VERSION).fields((*_SECTIONS, *_TIMES), _REQUIRED)
    fields = {key: Entry(None, path, key) for key in _SECTIONS} | fields

    robot = read_robot(fields["robot"])
    start, scene = _joints(fields["start"], robot, "start"), read_scene(fields["scene"])
    config = _config(fields["parameters"], robot)
    # Unless told otherwise, allow twice what the planner itself counts as arrival.
    arrival = Arrival(2 * config["goal.tolerance"], 2 * config["goal.speed_tolerance"])
    return Scenario(
        robot,
        start,
        _goals(fields["goals"], robot),
        scene,
        config,
        movers=_movers(fields["moving"], robot, start, scene),
        sensors=_sensors(fields["sensors"], robot, scene),
        noise=Noise(**fields["noise"].values(_NOISE)),
        physics=_physics(fields["physics"], robot, start),
        arrival=dataclasses.replace(arrival, **fields["arrival"].values(_ARRIVAL)),
        name=path.stem,
        **{key: read(fields[key]) for key, read in _TIMES.items() if key in fields},
    )


def _joints(entry: Entry, robot: Robot, what: str) -> Array:
    """Return joint positions that are given as a list, or by name."""
    if isinstance(entry.value, dict):
        fields = entry.fields((), required=robot.joint_names)
        q = np.array([fields[name].number() for name in robot.joint_names])
    elif isinstance(entry.value, list) and len([x.number() for x in entry.items()]) != robot.dof:
        names = ", ".join(robot.joint_names)
        raise entry.error(f"expected {robot.dof} numbers ({names}), not {len(entry.value)}")
    else:
        q = entry.vector(robot.dof)
    with entry.blamed():
        require_within_limits(robot, q, 1e-4, what, SceneError)
    return np.clip(q, robot.lower, robot.upper)


def _goals(entry: Entry, robot: Robot) -> list[Array | PoseGoal]:
    if not (items := entry.items()):
        raise entry.error("there must be at least one goal")
    if not isinstance(items[0].value, list | dict):
        raise entry.error("expected a list of goals; write one goal as [[...]], or after a dash")
    return [_goal(item, robot) for item in items]


def _goal(entry: Entry, robot: Robot) -> Array | PoseGoal:
    keys = entry.value.keys() - robot.joint_names if isinstance(entry.value, dict) else set()
    if not keys.intersection(POSE):
        return _joints(entry, robot, "goal")
    fields = entry.fields((*POSE, *_TOLERANCES), required=["position"])
    position, orientation = (tuple(map(float, part)) for part in read_pose(entry))
    oriented = any(key in fields for key in POSE[1:])
    if "orientation_tolerance" in fields and not oriented:
        raise entry.error("orientation_tolerance needs an orientation, rpy or yaw")
    tolerances = {key: read(fields[key]) for key, read in _TOLERANCES.items() if key in fields}
    return PoseGoal(position, orientation if oriented else None, **tolerances)


def _config(entry: Entry, robot: Robot) -> Config:
    """Apply presets, parameter files and values in turn to the robot's defaults."""
    config = Config.bundled("planar") if robot.is_planar else Config()
    for i, item in enumerate(entry.one_or_more()):
        with item.blamed():
            if isinstance(item.value, dict):
                config = config.replace(dict(_dotted(item)))
            elif item.path().suffix:
                config = config.replace_from(item.path())
            elif i > 0:
                raise item.error("a preset replaces every value, so it must come first")
            else:
                config = Config.bundled(item.text())
    return config


def _dotted(entry: Entry) -> Iterator[tuple[str, object]]:
    for key, field in entry.fields().items():
        if isinstance(field.value, dict):
            yield from ((f"{key}.{name}", value) for name, value in _dotted(field))
        else:
            yield key, field.value


def _movers(entry: Entry, robot: Robot, start: Array, scene: Scene) -> list[Crowd | Mover]:
    movers: list[Crowd | Mover] = []
    for item in entry.items(MAX_MOVING):
        if "crowd" not in item.fields():
            movers.append(_mover(item))
        elif robot.is_planar:
            crowd = item.fields((), ["crowd"])["crowd"]
            movers.append(Crowd(**crowd.values(_CROWD, ("count", "lower", "upper"))))
        else:
            raise item.error("a crowd is for a mobile base")
    if (count := sum(m.count if isinstance(m, Crowd) else 1 for m in movers)) > MAX_MOVING:
        raise entry.error(f"{count:,} moving obstacles are more than the limit of {MAX_MOVING:,}")
    with entry.blamed():
        shapes = Traffic(movers, start, np.random.default_rng(0)).shapes
    # An id that is seen in two places looks like one obstacle that jumps.
    ids = Counter(obstacle.id for obstacle in (*scene, *shapes))
    if repeated := [shape.id for shape in shapes if ids[shape.id] > 1]:
        raise entry.error(f"the id {repeated[0]!r} is used more than once")
    return movers


def _mover(entry: Entry) -> Mover:
    motions = ("velocity", "waypoints", "repeat", "crowd")
    shape, fields = cast(Shape, read_shape(entry, PRIMITIVES, motions)), entry.fields()
    if ("velocity" in fields) == ("waypoints" in fields):
        raise entry.error("a moving shape needs either velocity or waypoints")
    if "velocity" in fields:
        if "repeat" in fields:
            raise fields["repeat"].error("only waypoints can be repeated")
        return Mover(shape, velocity=tuple(fields["velocity"].point().tolist()))
    rows = [(0.0, *shape.position)]
    for item in fields["waypoints"].items():
        waypoint = item.fields((), required=("time", "position"))
        if (time := waypoint["time"].number()) <= rows[-1][0]:
            raise waypoint["time"].error(f"must be later than {rows[-1][0]:g}, not {time:g}")
        rows.append((time, *waypoint["position"].point().tolist()))
    if len(rows) == 1:
        raise fields["waypoints"].error("there must be at least one waypoint")
    repeat = "repeat" in fields and fields["repeat"].flag()
    if repeat and not np.allclose(rows[0][1:], rows[-1][1:]):
        raise fields["waypoints"].error("to repeat without a jump, end at the shape's position")
    return Mover(shape, waypoints=rows[1:], repeat=repeat)


def _sensors(entry: Entry, robot: Robot, scene: Scene) -> list[Sensor]:
    maps = sum(isinstance(obstacle, OccupancyGrid) for obstacle in scene)
    sensors = [_sensor(item) for item in entry.one_or_more()]
    if entry.value is None:
        sensors = [Markers(), KnownMap()] if maps else [Markers()]
    for kind, count in Counter(sensor.kind for sensor in sensors).items():
        if count > 1:
            raise entry.error(f"there is one topic for {kind}, so only one such sensor")
    with entry.blamed():
        for sensor in sensors:
            sensor.check(robot, scene)
    return sensors


def _sensor(entry: Entry) -> Sensor:
    if isinstance(entry.value, str):
        return SENSORS[entry.choice(SENSORS)]()
    if len(fields := entry.fields(SENSORS)) != 1:
        raise entry.error("give each sensor a list item of its own")
    ((kind, options),) = fields.items()
    names = [] if kind == "map" else [field.name for field in dataclasses.fields(SENSORS[kind])]
    return SENSORS[kind](**options.values({name: _SENSOR[name] for name in names}))


def _physics(entry: Entry, robot: Robot, start: Array) -> Physics:
    values = entry.values(_PHYSICS)
    loaded = bool(values.get("payload") or values.get("friction"))
    if values.get("engine") == "ideal":
        if loaded:
            raise entry.error("the ideal plant has no payload or friction")
    elif cause := _unfit_for_mujoco(robot, start):
        if loaded or "engine" in values:
            raise entry.error(f"{cause}; engine: ideal needs neither inertias nor efforts")
        values["engine"] = "ideal"
    return Physics(**values)


def _unfit_for_mujoco(robot: Robot, start: Array) -> str:
    """Say why the robot cannot be simulated with its mass, if it cannot."""
    try:
        holding = np.abs(robot.dynamics().torques(start, 0 * start, 0 * start))
    except RobotError as error:
        return f"MuJoCo needs the robot's inertias: {error}"
    for name, effort, limit in zip(robot.joint_names, holding, robot.effort_limits, strict=True):
        if effort > limit:
            return (
                f"holding the start takes an effort of {effort:.3g} at {name}, limited to {limit:g}"
            )
    return ""
