"""The PR2's right arm, driven by torques, reaches round the industrial scene."""

from launch import LaunchDescription
from pipc_ros.nodes.launching import simulation_description


def generate_launch_description() -> LaunchDescription:
    """Bring up the simulator, the planner and the controller."""
    return simulation_description("pr2")
