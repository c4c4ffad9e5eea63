"""Find out which robot a node serves, and with which parameters."""

from typing import Any

from std_msgs.msg import String

from pipc_ros._files import read_text
from pipc_ros.errors import RobotError
from pipc_ros.nodes.base import Interval, PipcNode
from pipc_ros.nodes.qos import MatchingSubscription
from pipc_ros.parameters import SCHEMA, Config
from pipc_ros.robot import Robot


def load_robot(node: PipcNode, overrides: dict[str, Any]) -> tuple[Robot, Config]:
    """Return the robot and the configuration, waiting for /robot_description if need be."""
    overrides = {name: value for name, value in overrides.items() if name in SCHEMA}
    if name := SCHEMA["scenario"].check(overrides.get("scenario", "")):
        from pipc_ros.sim import load_scenario  # a real robot's nodes do without MuJoCo

        scenario = load_scenario(name)
        return scenario.robot, scenario.config.replace(overrides)

    config = Config().replace(overrides)
    group, tip = config["robot.group"] or None, config["robot.tip"] or None
    if config["robot.urdf"]:
        return Robot.from_urdf(
            config["robot.urdf"], config["robot.srdf"] or None, group, tip
        ), config

    urdf = config["robot_description"] or _wait_for(node, "robot_description")
    srdf = config["robot_description_semantic"] or None
    if config["robot.srdf"]:
        srdf = read_text(config["robot.srdf"], RobotError)
    elif group and not srdf:
        srdf = _wait_for(node, "robot_description_semantic")
    return Robot.from_xml(urdf, srdf, group, tip), config


def _wait_for(node: PipcNode, topic: str) -> str:
    received: list[String] = []
    subscription = MatchingSubscription(node, String, node.outer(topic), received.append)
    reminder = Interval(5.0)
    while not received:
        if reminder.due():
            node.get_logger().info(f"waiting for {subscription.topic}")
        subscription.refresh()
        node.spin_once(0.1)
    subscription.close()
    return received[0].data
