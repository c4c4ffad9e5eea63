"""The baseline: a bare rclpy node that sends back each JointState, with the controller's QoS."""

import gc
import os
import sys

from sensor_msgs.msg import JointState

from pipc_ros.nodes.bench.outsider import outsider
from pipc_ros.nodes.qos import QUEUED, STREAM

ECHOES = {"echo": False, "raw_echo": True}  # whether it leaves the message as bytes


def echo(namespace: str, parent: int) -> None:
    """Answer ``NAME/in`` on ``NAME/out``, for as long as ``parent`` lives."""
    with outsider("echo", namespace) as (node, executor):
        for name, raw in ECHOES.items():
            publisher = node.create_publisher(JointState, f"{name}/out", QUEUED)
            node.create_subscription(JointState, f"{name}/in", publisher.publish, STREAM, raw=raw)
        gc.freeze()
        while os.getppid() == parent:
            executor.spin_once(timeout_sec=0.1)


if __name__ == "__main__":
    echo(sys.argv[1], int(sys.argv[2]))
