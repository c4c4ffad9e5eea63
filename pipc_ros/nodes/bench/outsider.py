"""What a benchmark needs to look on at the nodes, as any other program would."""

import contextlib
import os
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from pipc_ros.nodes.base import Executor
from pipc_ros.nodes.graph import LOCAL_DISCOVERY, inner_namespace


@contextlib.contextmanager
def outsider(
    name: str, namespace: str, kind: Callable[..., Any] = Executor
) -> Iterator[tuple[Node, Any]]:
    """Give a plain node beside those of the robot in ``namespace``, and its executor."""
    os.environ.update(LOCAL_DISCOVERY)
    context = rclpy.Context()
    rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    node = Node(name, namespace=inner_namespace(namespace), context=context)
    executor = kind(context=context)
    executor.add_node(node)
    try:
        yield node, executor
    finally:
        executor.shutdown()
        node.destroy_node()
        context.shutdown()


def resources_of(process: "subprocess.Popen[bytes]") -> tuple[float, float]:
    """Return the resident megabytes and the CPU seconds of a child that has not been reaped."""
    # See proc_pid_stat(5). What follows the name begins with field 3.
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    ticks, pages = int(fields[11]) + int(fields[12]), int(fields[21])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6, ticks / os.sysconf("SC_CLK_TCK")
