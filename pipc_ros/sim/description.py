"""Say in words how a scenario, a scene or a set of parameters was understood."""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from pipc_ros.parameters import SCHEMA, Config
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.scenario import Scenario
from pipc_ros.sim.traffic import Crowd, Mover
from pipc_ros.world import Obstacle
from pipc_ros.world.pose import IDENTITY


def describe_scenario(scenario: Scenario) -> str:
    """Return every setting of a scenario, defaults included, under the keys of its file."""
    robot, arrival = scenario.robot, scenario.arrival
    speed = (
        f"below a speed of {arrival.speed:g}" if math.isfinite(arrival.speed) else "at any speed"
    )
    rows = {
        "robot": [f"{robot.name}, {robot.root_link} to {robot.tip_link}"],
        "joints": [", ".join(robot.joint_names)],
        "scene": [count_kinds(scenario.scene)],
        "moving": [_mover(mover) for mover in scenario.movers],
        "sensors": [f"{sensor.kind}: {_fields(sensor)}" for sensor in scenario.sensors],
        "start": [_value(scenario.start)],
        "goals": [_fields(g) if isinstance(g, PoseGoal) else _value(g) for g in scenario.goals],
        "arrival": [f"within {arrival.distance:g}, {speed}"],
        "time_limit": [f"{scenario.time_limit:g} s"],
        "control_period": [f"{scenario.control_period:g} s"],
        "noise": [_fields(scenario.noise)],
        "physics": [_fields(scenario.physics)],
        "parameters": changed_parameters(scenario.config) or ["the defaults"],
    }
    return "\n".join(
        f"{'' if i else key:16}{line}"
        for key, lines in rows.items()
        for i, line in enumerate(lines or ["none"])
    )


def count_kinds(obstacles: Iterable[Obstacle]) -> str:
    """Return, for instance, "3 × Box, 1 × Sphere"."""
    counts = Counter(type(obstacle).__name__ for obstacle in obstacles)
    return ", ".join(f"{count} × {kind}" for kind, count in counts.items()) or "no obstacles"


def describe_shape(shape: Any) -> str:
    """Return a primitive's or a mesh's name, size and pose."""
    unsaid = ("id", "orientation") if shape.orientation == IDENTITY else ("id",)
    name = "" if shape.id is None else f" {shape.id!r}"
    return f"{type(shape).__name__}{name}: {_fields(shape, unsaid)}"


def changed_parameters(config: Config) -> list[str]:
    """Return a line for each parameter that does not have its default value."""
    return [
        f"{name}: {_value(value)} (default {_value(SCHEMA[name].default)})"
        for name, value in config.as_dict().items()
        if value != SCHEMA[name].default
    ]


def _mover(mover: Crowd | Mover) -> str:
    if isinstance(mover, Crowd):
        return f"crowd: {_fields(mover)}"
    if not len(mover.waypoints):
        return f"{describe_shape(mover.shape)}, velocity {_value(mover.velocity)}"
    stops = ", ".join(f"{_value(place)} at {time:g} s" for time, *place in mover.waypoints)
    return f"{describe_shape(mover.shape)}, through {stops}{', and again' if mover.repeat else ''}"


def _fields(record: Any, unsaid: tuple[str, ...] = ()) -> str:
    names = [f.name for f in dataclasses.fields(record) if f.repr and f.name not in unsaid]
    return ", ".join(f"{name} {_value(getattr(record, name))}" for name in names)


def _value(value: object) -> str:
    if isinstance(value, tuple | list | np.ndarray):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if value is None:
        return "none"
    return f"{value + 0.0:g}" if isinstance(value, float) else str(value)
