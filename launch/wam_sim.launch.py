"""The WAM, driven by torques, reaches into the lab's cabinet."""

from launch import LaunchDescription
from pipc_ros.nodes.launching import simulation_description


def generate_launch_description() -> LaunchDescription:
    """Bring up the simulator, the planner and the controller."""
    return simulation_description("wam")
