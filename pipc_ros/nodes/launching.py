"""The graph as launch descriptions, for the files in ``launch/``."""

from collections.abc import Callable, Mapping
from typing import Any

from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.logging import get_logger
from launch.substitutions import TextSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from pipc_ros._paths import bundled
from pipc_ros.errors import PipcError
from pipc_ros.nodes.graph import (
    LOCAL_DISCOVERY,
    NodeSpec,
    command_topic,
    inner_namespace,
    outer_topic,
    own_world,
    robot_graph,
    simulation_graph,
)
from pipc_ros.parameters import SCHEMA, Config, ros
from pipc_ros.robot import Robot

_BOOLEAN = ["true", "false", "True", "False"]
_CHOICES = {"sim": ["auto", "gazebo", "mujoco"]}
_SPEED = "simulation.real_time_factor"
_COMMON = {
    "params_file": ("", "A ROS parameter file for the planner and the controller."),
    "namespace": ("", "The robot's namespace. The nodes run in its pipc/."),
    "rviz": ("false", "Open RViz."),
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
        "sim": ("auto", "The physics. auto is gazebo if that is installed and suits the scenario."),
        "scenario": (scenario, simulator["scenario"].description),
        "seed": ("0", simulator["seed"].description),
        "autostart": ("true", simulator["autostart"].description),
        "stay": ("true", simulator["stay"].description),
        "gui": ("false", "Open the simulator's window."),
        "real_time_factor": ("1.0", simulator[_SPEED].description),
    }

    def graph(given: dict[str, str]) -> list[NodeSpec]:
        return simulation_graph(
            given["scenario"],
            given["params_file"] or None,
            seed=simulator["seed"].check(given["seed"]),
            autostart=_is_true(given["autostart"]),
            stay=_is_true(given["stay"]),
            view=_is_true(given["gui"]),
            **{_SPEED: simulator[_SPEED].check(given["real_time_factor"])},
        )

    return _description(arguments, graph, simulated=True)


def robot_description() -> LaunchDescription:
    """Describe the planner and the controller for a robot whose drivers run elsewhere."""
    arguments = {key: ("", SCHEMA[name].description) for key, name in _ROBOT.items()}
    arguments["use_sim_time"] = ("false", "Take the time from /clock.")
    arguments["command_topic"] = ("", "Where the commands of command_mode go, if not as usual.")
    arguments["state_topic"] = ("", "Where the joint states or the odometry are, if not as usual.")

    def graph(given: dict[str, str]) -> list[NodeSpec]:
        config = Config.load(given["params_file"]) if given["params_file"] else Config()
        config = config.replace({name: given[key] for key, name in _ROBOT.items() if given[key]})
        return robot_graph(config, _is_true(given["use_sim_time"]))

    return _description(arguments, graph, simulated=False)


def _description(
    arguments: Mapping[str, tuple[str, str]],
    graph: Callable[[dict[str, str]], list[NodeSpec]],
    simulated: bool,
) -> LaunchDescription:
    arguments = {**arguments, **_COMMON}

    def nodes(context: LaunchContext) -> list[Node]:
        given = {name: context.launch_configurations[name] for name in arguments}
        namespace, specs = given["namespace"], graph(given)
        in_gazebo = simulated and _takes_gazebo(given["sim"], given["scenario"])
        common: dict[str, Any] = {
            "additional_env": LOCAL_DISCOVERY if simulated else {},
            "remappings": own_world(namespace) if simulated else _wiring(given, specs[-1]),
            "output": "screen",
        }
        actions = [
            Node(
                package="pipc_ros",
                executable="gazebo" if name == "simulator" and in_gazebo else name,
                name=name,
                namespace=inner_namespace(namespace),
                parameters=[{key: _literal(value) for key, value in parameters.items()}],
                # The others outlive a planner or a controller, but have no use without a world.
                on_exit=Shutdown() if name == "simulator" else None,
                **common,
            )
            for name, parameters in specs
        ]
        if _is_true(given["rviz"]):
            parameters = specs[-1].parameters
            rviz = Node(
                package="rviz2",
                executable="rviz2",
                namespace=namespace or None,  # the topics in its configuration are relative
                arguments=_rviz_arguments(parameters),
                parameters=[{"use_sim_time": parameters["use_sim_time"]}],
                **common,
            )
            actions.append(rviz)
        return actions

    declarations = [
        DeclareLaunchArgument(
            name,
            default_value=default,
            description=description,
            choices=_BOOLEAN if default in _BOOLEAN else _CHOICES.get(name),
        )
        for name, (default, description) in arguments.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=nodes)])


def _takes_gazebo(choice: str, scenario: str) -> bool:
    """Settle the argument ``sim``. Raises PipcError if Gazebo is asked for and cannot be had."""
    if choice == "mujoco":
        return False
    # A real robot's nodes do without the simulators.
    from pipc_ros.nodes.simulation.gazebo.programs import check_installed
    from pipc_ros.sim import load_scenario
    from pipc_ros.sim.gazebo.simulation import check_suits_gazebo

    try:
        check_installed()
        check_suits_gazebo(load_scenario(scenario))
    except PipcError as error:
        if choice == "gazebo":
            raise
        get_logger("pipc").info(f"simulating in MuJoCo: {error}")
        return False
    return True


def _wiring(given: Mapping[str, str], controller: NodeSpec) -> list[tuple[str, str]]:
    """Return the remappings onto the topics of a robot's own controllers."""
    namespace = inner_namespace(given["namespace"])
    mode, source = (
        controller.parameters.get(name, SCHEMA[name].default)
        for name in ("command.mode", "state.source")
    )
    usual = {
        "command_topic": command_topic(namespace, mode),
        "state_topic": outer_topic(namespace, source),
    }
    return [(topic, given[argument]) for argument, topic in usual.items() if given[argument]]


def _rviz_arguments(parameters: Mapping[str, Any]) -> list[str]:
    """Choose the view and the fixed frame, as far as the robot is known before it has spoken."""
    frame, is_base = parameters.get("robot.frame"), parameters.get("state.source") == "odom"
    robot = None
    if "scenario" in parameters:
        from pipc_ros.sim import load_scenario  # a real robot's nodes do without MuJoCo

        scenario = load_scenario(parameters["scenario"])
        robot, frame = scenario.robot, frame or scenario.config["robot.frame"]
    elif "robot.urdf" in parameters:
        srdf, group, tip = (parameters.get(f"robot.{name}") for name in ("srdf", "group", "tip"))
        robot = Robot.from_urdf(parameters["robot.urdf"], srdf, group, tip)
    if robot:
        frame, is_base = frame or robot.root_link, robot.is_planar
    file = bundled("config", "rviz", "base.rviz" if is_base else "arm.rviz")
    return ["-d", str(file), *(["-f", frame] if frame else [])]


def _is_true(text: str) -> bool:
    return text.lower() == "true"


def _literal(value: Any) -> Any:
    """Keep text as text, where launch would read it as YAML."""
    if isinstance(value, str):
        return ParameterValue(TextSubstitution(text=value), value_type=str)
    if isinstance(value, list):
        return ParameterValue([[TextSubstitution(text=t)] for t in value], value_type=list[str])
    return value
