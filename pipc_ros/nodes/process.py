"""Run one node as a process, from its start to a clean end."""

import gc
import importlib
import signal
import sys

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
# The module and the class of each node that is not named after its executable.
_NODES = {
    "simulator": ("simulation.mujoco", "MujocoNode"),
    "gazebo": ("simulation.gazebo.node", "GazeboNode"),
}


def main(name: str) -> int:
    """Run the node of an executable, such as ``planner``, and return its exit status."""
    # Nothing moves during imports and compilation, so there a signal simply ends the process.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    gc.disable()  # Imports make much that the collector would go over, and little garbage.
    import rclpy
    from rclpy.signals import SignalHandlerOptions
    from threadpoolctl import threadpool_limits

    from pipc_ros.errors import PipcError

    file, kind = _NODES.get(name, (name, f"{name.title()}Node"))
    module = importlib.import_module(f"pipc_ros.nodes.{file}")
    gc.freeze()
    gc.enable()
    try:
        # rclpy's own handler would cut the node off before it has sent its last command.
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        print(f"{name}: {' '.join(str(error).split())}", file=sys.stderr)
        return 2
    try:
        node = getattr(module, kind)()
    except PipcError as error:
        print(f"{name}: {error}", file=sys.stderr)
        rclpy.shutdown()
        return 2

    def stop(*_: object) -> None:
        if node.exit_status is None:
            node.exit_status = 0

    for number in _STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, stop)
    threadpool_limits(1)  # the matrices are small, and idle BLAS threads spin
    gc.freeze()  # a full collection of all that was loaded would take many control periods
    gc.disable()
    try:
        while node.exit_status is None:
            node.spin_once(node.tick())
            _collect_garbage()
    finally:
        node.wind_down()
        node.close()
        rclpy.shutdown()
    return node.exit_status


def _collect_garbage() -> None:
    """Keep to Python's own schedule, but never between a state and its command."""
    counts, limits = gc.get_count(), gc.get_threshold()
    if counts[0] > limits[0]:
        gc.collect(max(age for age in range(3) if counts[age] > limits[age]))
