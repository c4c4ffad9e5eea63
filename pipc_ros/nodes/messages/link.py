"""What passes between the planner and the controller. The format is internal, and versioned.

Beliefs and policies carry an *epoch*, which the controller draws anew whenever it starts or its
clock jumps. The planner then starts afresh, and a policy from an earlier epoch is never followed.
"""

import json
from typing import Any

import numpy as np
from std_msgs.msg import Float64MultiArray, MultiArrayDimension, String

from pipc_ros._arrays import Array
from pipc_ros.errors import ConfigError, StateError
from pipc_ros.nodes.messages.fields import packed
from pipc_ros.parameters import SCHEMA, Config, ros
from pipc_ros.robot import Robot

FORMAT = "pipc_ros/1"

BELIEF = "belief"  # controller to planner, once a replanning period
POLICY = "policy"  # planner to controller
HELD = "held_joints"  # controller to planner, latched: joints outside the group
REPORT = "planner_report"  # the planner's status, which is also its heartbeat
CONFIG = "planner_config"  # the planner's parameters, latched

# The planner alone declares these and the controller is told, so the two cannot disagree.
SHARED = tuple(p for p in SCHEMA.values() if p not in ros.PARAMETERS)


def write_array(epoch: int, values: Array) -> Float64MultiArray:
    """Return the message of a flattened belief or policy."""
    message = Float64MultiArray(data=packed(np.concatenate([[epoch], values])))
    message.layout.dim = [MultiArrayDimension(label=FORMAT, size=len(values), stride=len(values))]
    message.layout.data_offset = 1
    return message


def read_array(message: Float64MultiArray) -> tuple[int, Array]:
    """Return the epoch and the values."""
    if [dim.label for dim in message.layout.dim] != [FORMAT] or not message.data:
        raise StateError(f"its format is not {FORMAT}; do both nodes run the same release?")
    return int(message.data[0]), np.array(message.data)[1:]


def write_config(robot: Robot, config: Config) -> String:
    """Return the message of the planner's joints and shared parameters."""
    values = {parameter.name: config[parameter.name] for parameter in SHARED}
    content = {"format": FORMAT, "joints": list(robot.joint_names), "values": values}
    return String(data=json.dumps(content))


def read_config(message: String, robot: Robot) -> dict[str, Any]:
    """Return the shared parameters, if they come from a planner of the same robot."""
    content = json.loads(message.data)
    if content["format"] != FORMAT:
        raise ConfigError(f"the planner speaks {content['format']}, and the controller {FORMAT}")
    if content["joints"] != list(robot.joint_names):
        raise ConfigError(
            f"the planner moves {', '.join(content['joints'])}, "
            f"and the controller {', '.join(robot.joint_names)}"
        )
    return {parameter.name: content["values"][parameter.name] for parameter in SHARED}
