"""Run the graph as child processes, with no need of ``ros2 launch``."""

import contextlib
import importlib.util
import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from pipc_ros.errors import PipcError
from pipc_ros.nodes.graph import (
    LOCAL_DISCOVERY,
    NodeSpec,
    inner_namespace,
    own_world,
    simulation_graph,
)
from pipc_ros.sim import Result

_BAD_INPUT = 2
_GRACE = 5.0  # s for a node to end by itself; the controller uses them to brake


def run_simulation(
    argument: str,
    seed: int = 0,
    stay: bool = False,
    view: bool = False,
    params_file: str | None = None,
) -> Result:
    """Run simulator, planner and controller until the simulator ends, and return its verdict."""
    if importlib.util.find_spec("rclpy") is None:
        raise PipcError("rclpy is not installed: source ROS 2, or pip install 'pipc_ros[ros]'")
    # A shell starts background jobs deaf to SIGINT, which is how ROS users end things.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    with tempfile.TemporaryDirectory(prefix="pipc_") as folder:
        verdict = Path(folder, "result.json")
        graph = simulation_graph(
            argument, params_file, seed=seed, stay=stay, view=view, result_file=str(verdict)
        )
        with running(graph, Path(folder)) as processes:
            name, code = _wait_for_end(processes, verdict)
        if verdict.exists() and (text := verdict.read_text(encoding="utf-8")):
            return Result.from_dict(json.loads(text))
    if code == _BAD_INPUT:
        raise PipcError(f"the {name} could not start; it has said why above")
    return Result("failed", 0.0, 0.0, math.inf, f"the {name} {_ending(code)}")


@contextlib.contextmanager
def running(
    graph: Sequence[NodeSpec], folder: Path, namespace: str = ""
) -> Iterator[dict[str, "subprocess.Popen[bytes]"]]:
    """Start the nodes, and see them all end on the way out."""
    environment = {"RCUTILS_CONSOLE_OUTPUT_FORMAT": "[{name}] {message}"}
    environment |= os.environ | LOCAL_DISCOVERY
    processes: dict[str, subprocess.Popen[bytes]] = {}
    try:
        for node in graph:
            processes[node.name] = subprocess.Popen(
                node_command(node, folder, namespace),
                stdin=subprocess.DEVNULL,
                stdout=sys.__stderr__,
                env=environment,
                start_new_session=True,  # Ctrl-C comes to us alone, and we pass it on in order
            )
        yield processes
    finally:
        _stop(list(processes.values())[::-1])


def node_command(node: NodeSpec, folder: Path, namespace: str = "") -> list[str]:
    """Return the command line of a simulation's node, whose parameters are left in ``folder``."""
    file = folder / f"{node.name}.yaml"
    file.write_text(_parameter_file(node.parameters), encoding="utf-8")
    command = [sys.executable, "-m", "pipc_ros.nodes", node.name, str(os.getpid())]
    return [*command, "--ros-args", "--params-file", str(file), *remap_arguments(namespace)]


def remap_arguments(namespace: str) -> list[str]:
    """Return the ROS arguments that move a simulation's node into a robot's namespace."""
    rules = [("__ns", inner_namespace(namespace)), *own_world(namespace)]
    return [word for old, new in rules for word in ("-r", f"{old}:={new}")]


def _wait_for_end(
    processes: dict[str, "subprocess.Popen[bytes]"], verdict: Path
) -> tuple[str, int]:
    """Return the name and the exit status of the node whose end ends the simulation."""
    alive = dict(processes)
    while True:
        for name, process in list(alive.items()):
            if (code := process.poll()) is None:
                continue
            # Until the episode has begun no time limit runs, and the rest would wait for ever.
            if name == "simulator" or not verdict.exists():
                return name, code
            print(f"the {name} {_ending(code)}; the other nodes go on", file=sys.stderr)
            del alive[name]
        time.sleep(0.05)


def _stop(processes: Sequence["subprocess.Popen[bytes]"]) -> None:
    """End one after another, so that the controller brakes a robot that is still simulated."""
    try:
        for process in processes:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_GRACE)
    finally:  # also after a second Ctrl-C
        for process in processes:
            process.kill()
        for process in processes:
            process.wait()


def _parameter_file(parameters: dict[str, object]) -> str:
    # JSON is YAML with all text in quotes. Unquoted, ROS would read a name like 1e3 as a number.
    return json.dumps({"/**": {"ros__parameters": parameters}}, ensure_ascii=False, indent=1)


def _ending(code: int) -> str:
    return (
        f"was killed by {signal.Signals(-code).name}" if code < 0 else f"exited with status {code}"
    )
