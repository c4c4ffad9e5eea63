"""The graph as launch descriptions, for the files in ``launch/``."""

from collections.abc import Callable, Mapping
from typing import Any

from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.substitutions import TextSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from pipc_ros.nodes.graph import LOCAL_DISCOVERY, NAMESPACE, NodeSpec, robot_graph, simulation_graph
from pipc_ros.parameters import SCHEMA, Config, ros

_BOOLEAN = ["true", "false", "True", "False"]
_COMMON = {
    "params_file": ("", "A ROS parameter file for the planner and the controller."),
    "namespace": ("", "The robot's namespace. The nodes run in its pipc/."),
}
# The parameters that a robot cannot do without, as launch arguments.
_ROBOT = {
    "urdf": "robot.urdf",
    "srdf": "robot.srdf",
    "group": "robot.group",
    "tip": "robot.tip",
    "frame": "robot.frame",
    "state_source": "state.source",
    "command_mode": "command.mode",
}


def simulation_description(scenario: str) -> LaunchDescription:
    """Describe a simulated robot with its planner and controller, as ``pipc sim`` runs them."""
    simulator = {parameter.name: parameter for parameter in ros.SIMULATOR}
    arguments = {
        "scenario": (scenario, simulator["scenario"].description),
        "seed": ("0", simulator["seed"].description),
        "autostart": ("true", simulator["autostart"].description),
        "stay": ("true", simulator["stay"].description),
        "gui": ("false", "Open the simulator's window."),
    }

    def graph(given: dict[str, str]) -> list[NodeSpec]:
        return simulation_graph(
            given["scenario"],
            given["params_file"] or None,
            seed=simulator["seed"].check(given["seed"]),
            autostart=_is_true(given["autostart"]),
            stay=_is_true(given["stay"]),
            view=_is_true(given["gui"]),
        )

    return _description(arguments, graph, LOCAL_DISCOVERY)


def robot_description() -> LaunchDescription:
    """Describe the planner and the controller for a robot whose drivers run elsewhere."""
    arguments = {key: ("", SCHEMA[name].description) for key, name in _ROBOT.items()}
    arguments["use_sim_time"] = ("false", "Take the time from /clock.")

    def graph(given: dict[str, str]) -> list[NodeSpec]:
        config = Config.load(given["params_file"]) if given["params_file"] else Config()
        config = config.replace({name: given[key] for key, name in _ROBOT.items() if given[key]})
        return robot_graph(config, _is_true(given["use_sim_time"]))

    return _description(arguments, graph, {})


def _description(
    arguments: Mapping[str, tuple[str, str]],
    graph: Callable[[dict[str, str]], list[NodeSpec]],
    environment: Mapping[str, str],
) -> LaunchDescription:
    arguments = {**arguments, **_COMMON}

    def nodes(context: LaunchContext) -> list[Node]:
        given = {name: context.launch_configurations[name] for name in arguments}
        return [
            Node(
                package="pipc_ros",
                executable=name,
                name=name,
                namespace=f"{given['namespace']}/{NAMESPACE}".lstrip("/"),
                parameters=[{key: _literal(value) for key, value in parameters.items()}],
                additional_env=dict(environment),
                output="screen",
                # The others outlive a planner or a controller, but have no use without a world.
                on_exit=Shutdown() if name == "simulator" else None,
            )
            for name, parameters in graph(given)
        ]

    declarations = [
        DeclareLaunchArgument(
            name,
            default_value=default,
            description=description,
            choices=_BOOLEAN if default in _BOOLEAN else None,
        )
        for name, (default, description) in arguments.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=nodes)])


def _is_true(text: str) -> bool:
    return text.lower() == "true"


def _literal(value: Any) -> Any:
    """Keep text as text, where launch would read it as YAML."""
    if isinstance(value, str):
        return ParameterValue(TextSubstitution(text=value), value_type=str)
    if isinstance(value, list):
        return ParameterValue([[TextSubstitution(text=t)] for t in value], value_type=list[str])
    return value
