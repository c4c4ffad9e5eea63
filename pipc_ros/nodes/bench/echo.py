"""The baseline: a bare rclpy node that sends back each JointState, with the controller's QoS."""

import gc
import os
import sys

from rclpy.executors import SingleThreadedExecutor
from sensor_msgs.msg import JointState

from pipc_ros.nodes.base import Executor
from pipc_ros.nodes.bench.outsider import outsider
from pipc_ros.nodes.qos import QUEUED, STREAM

# Whether each has rclpy's default executor in place of ours, and leaves the message as bytes.
ECHOES = {"echo": (False, False), "raw_echo": (False, True), "default_echo": (True, False)}


def echo(name: str, namespace: str, parent: int) -> None:
    """Answer ``name/in`` on ``name/out``, for as long as ``parent`` lives."""
    default, raw = ECHOES[name]
    kind = SingleThreadedExecutor if default else Executor
    with outsider(name, namespace, kind) as (node, executor):
        publisher = node.create_publisher(JointState, f"{name}/out", QUEUED)
        node.create_subscription(JointState, f"{name}/in", publisher.publish, STREAM, raw=raw)
        gc.freeze()
        while os.getppid() == parent:
            executor.spin_once(timeout_sec=0.1)


if __name__ == "__main__":
    echo(sys.argv[1], sys.argv[2], int(sys.argv[3]))
