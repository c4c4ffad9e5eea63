"""Robot descriptions, collision spheres, kinematics and inverse dynamics.

Internal: use the names that :mod:`pipc_ros` exports.
"""

from pipc_ros.robot.description import Shape
from pipc_ros.robot.inverse import Solutions, ToolTarget, solve_pose
from pipc_ros.robot.model import Robot
from pipc_ros.robot.report import describe

__all__ = ["Robot", "Shape", "Solutions", "ToolTarget", "describe", "solve_pose"]
