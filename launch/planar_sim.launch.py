"""The disc crosses a crowd of moving squares, of which it sees a 5 × 5 m grid."""

from launch import LaunchDescription
from pipc_ros.nodes.launching import simulation_description


def generate_launch_description() -> LaunchDescription:
    """Bring up the simulator, the planner and the controller."""
    return simulation_description("planar")
