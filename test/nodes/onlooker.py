"""Prints the status and the mean speed as lines of JSON, from inside the robot's own network."""

import json

import numpy as np
import rclpy
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState
from std_msgs.msg import String

from pipc_ros.nodes.base import Executor
from pipc_ros.nodes.qos import LATCHED

rclpy.init()
node, executor = rclpy.create_node("onlooker"), Executor()
executor.add_node(node)
statuses, states = [String()], []
node.create_subscription(String, "/pipc/status", statuses.append, LATCHED)
node.create_subscription(JointState, "/joint_states", states.append, qos_profile_sensor_data)
while True:
    executor.spin_once(timeout_sec=0.1)
    if len(states) == 10:
        speed = np.linalg.norm(np.mean([state.velocity for state in states], axis=0))
        print(json.dumps({"status": statuses[-1].data, "speed": speed}), flush=True)
        states.clear()
