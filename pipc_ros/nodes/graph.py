"""Which nodes run, and with which parameters. ``pipc sim`` and the launch files both read this."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pipc_ros.errors import ConfigError, SceneError
from pipc_ros.parameters import Config

if TYPE_CHECKING:
    from pipc_ros.robot import Robot
    from pipc_ros.sim import Scenario

NAMESPACE = "pipc"

# A demo must not be able to move a real robot on the network.
LOCAL_DISCOVERY = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_STATIC_PEERS": ""}

# The planner's source for each kind of simulated sensor.
SOURCES = {
    "markers": "obstacles",
    "grid": "local_map",
    "map": "map",
    "distance_field": "sdf",
    "scan": "scan",
}

# The parameters on which the simulator, as the robot, must agree with the controller.
WIRING = ("command.mode", "state.source", "robot.frame")


class NodeSpec(NamedTuple):
    """One process. ``name`` is that of the node and, but for Gazebo's, of its executable."""

    name: str
    parameters: dict[str, Any]


def outer_topic(namespace: str, topic: str) -> str:
    """Return where a robot's own topic is: ``/left/map`` for nodes in ``/left/pipc``."""
    return f"{namespace.removesuffix(f'/{NAMESPACE}').rstrip('/')}/{topic}"


def inner_namespace(namespace: str) -> str:
    """Return where the nodes of a robot run: ``/left/pipc`` for ``left``."""
    return "/" + f"{namespace.strip('/')}/{NAMESPACE}".lstrip("/")


def command_topic(namespace: str, mode: str) -> str:
    """Return the full name of a command mode's topic, for nodes in ``namespace``."""
    if mode.startswith("twist"):
        return outer_topic(namespace, "cmd_vel")
    name = {"joint_state": "joint_command", "trajectory": "joint_trajectory"}.get(mode, "commands")
    return f"{namespace.rstrip('/')}/{name}"


def own_world(namespace: str) -> list[tuple[str, str]]:
    """Return the remappings that keep a simulation's clock and frames apart from any other's."""
    inner = inner_namespace(namespace)
    return [(f"/{topic}", outer_topic(inner, topic)) for topic in ("clock", "tf", "tf_static")]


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
    given = scenario.with_parameters(params_file).config
    check_drives(scenario, given)
    mode = given["command.mode"]
    config = given.replace(
        {
            "scenario": argument,
            "command.mode": command_mode(scenario) if mode == "joint_state" else mode,
            "perception.required": [SOURCES[sensor.kind] for sensor in scenario.sensors],
            **_pose_tolerances(scenario),
        }
    )
    wiring = {name: given[name] for name in WIRING}
    return [
        NodeSpec("simulator", {"scenario": argument, **wiring, **simulator}),
        *robot_graph(config, use_sim_time=True, base=scenario.config),
    ]


def check_wheels(robot: "Robot", config: Config) -> None:
    """Raise ConfigError if an arm is to be driven like a base."""
    on_wheels = config["state.source"] == "odom" or config["command.mode"].startswith("twist")
    if on_wheels and not robot.is_planar:
        raise ConfigError(f"odom and cmd_vel are for a planar base, and {robot.name} is none")


def check_drives(scenario: "Scenario", config: Config) -> None:
    """Raise ConfigError if the simulated robot cannot be wired as ``config`` says."""
    check_wheels(scenario.robot, config)
    if (scenario.physics.engine, config["command.mode"]) == ("ideal", "effort"):
        raise ConfigError("command.mode cannot be effort: the ideal plant has no mass to move")


def command_mode(scenario: "Scenario") -> str:
    """Return what the simulated drives take. The ideal plant has no mass for an effort to move."""
    engine, command = scenario.physics.engine, scenario.physics.command
    return "velocity" if (engine, command) == ("ideal", "effort") else command


def drive_mode(scenario: "Scenario", mode: str) -> str:
    """Return what the simulated drives are given under a ``command.mode``."""
    if mode == "joint_state":
        return command_mode(scenario)
    return "velocity" if mode.startswith("twist") else mode.replace("trajectory", "position")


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
