"""Robot descriptions, collision spheres, kinematics and inverse dynamics.

Internal: use the names that :mod:`pipc_ros` exports.
"""

from pipc_ros.robot.model import Robot

__all__ = ["Robot"]
