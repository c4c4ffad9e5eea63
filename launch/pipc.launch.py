"""The planner and the controller for your own robot."""

from launch import LaunchDescription
from pipc_ros.nodes.launching import robot_description


def generate_launch_description() -> LaunchDescription:
    """Bring up the two nodes."""
    return robot_description()
