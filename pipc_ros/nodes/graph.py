"""Which nodes run, and with which parameters. ``pipc sim`` and the launch files both read this."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pipc_ros.errors import SceneError
from pipc_ros.parameters import Config

if TYPE_CHECKING:
    from pipc_ros.sim import Scenario

NAMESPACE = "pipc"

# A demo must not be able to move a real robot on the network.
LOCAL_DISCOVERY = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_STATIC_PEERS": ""}

# The planner's source for each kind of simulated sensor.
SOURCES = {"markers": "obstacles", "grid": "local_map", "map": "map", "distance_field": "sdf"}


class NodeSpec(NamedTuple):
    """One process. ``name`` is that of the node and of its executable."""

    name: str
    parameters: dict[str, Any]


def outer_topic(namespace: str, topic: str) -> str:
    """Return where a robot's own topic is: ``/left/map`` for nodes in ``/left/pipc``."""
    return f"{namespace.removesuffix(f'/{NAMESPACE}').rstrip('/')}/{topic}"


def robot_graph(config: Config, use_sim_time: bool, base: Config | None = None) -> list[NodeSpec]:
    """Return the planner and the controller, given what ``config`` changes from ``base``."""
    defaults = (base or Config()).as_dict()
    parameters = {
        name: (list(value) or [""]) if isinstance(value, tuple) else value
        for name, value in config.as_dict().items()
        if value != defaults[name]
    }
    parameters["use_sim_time"] = use_sim_time
    return [NodeSpec("planner", parameters), NodeSpec("controller", parameters)]


def simulation_graph(
    argument: str, params_file: str | None = None, **simulator: Any
) -> list[NodeSpec]:
    """Return the simulator, with the given parameters, and the two nodes that drive its robot."""
    from pipc_ros.sim import load_scenario  # a real robot's nodes do without MuJoCo

    scenario = load_scenario(argument)
    config = scenario.with_parameters(params_file).config.replace(
        {
            "scenario": argument,
            "command.mode": command_mode(scenario),
            "perception.required": [source_of(sensor.kind) for sensor in scenario.sensors],
            **_pose_tolerances(scenario),
        }
    )
    return [
        NodeSpec("simulator", {"scenario": argument, **simulator}),
        *robot_graph(config, use_sim_time=True, base=scenario.config),
    ]


def source_of(kind: str) -> str:
    """Return the planner's source for a kind of simulated sensor."""
    if kind not in SOURCES:
        raise SceneError(f"the nodes have no topic for a {kind} sensor; pipc run can simulate it")
    return SOURCES[kind]


def command_mode(scenario: "Scenario") -> str:
    """Return what the simulated drives take. The ideal plant has no mass for an effort to move."""
    engine, command = scenario.physics.engine, scenario.physics.command
    return "velocity" if (engine, command) == ("ideal", "effort") else command


def _pose_tolerances(scenario: "Scenario") -> dict[str, float]:
    """A PoseStamped has no tolerances, so the planner is given the tightest of the scenario's."""
    poses = [goal for goal in scenario.goals if not isinstance(goal, np.ndarray)]
    if not poses:
        return {}
    turns = [np.min(pose.orientation_tolerance) for pose in poses if pose.orientation is not None]
    if 0 < len(turns) < len(poses):
        raise SceneError("over ROS, either all pose goals have an orientation or none has")
    return {
        "pose_goal.position_tolerance": min(pose.position_tolerance for pose in poses),
        "pose_goal.orientation_tolerance": min([*turns, math.pi]),
    }
