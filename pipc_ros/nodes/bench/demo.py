"""Start a demo's three nodes, and watch how soon the robot moves and what memory each takes."""

import contextlib
import json
import os
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from std_msgs.msg import String

from pipc_ros.nodes.base import Interval
from pipc_ros.nodes.bench.outsider import outsider, resources_of
from pipc_ros.nodes.bringup import running
from pipc_ros.nodes.graph import simulation_graph
from pipc_ros.nodes.qos import LATCHED

_PATIENCE = 300.0  # s, which is enough to compile all kernels


def watch(name: str, seconds: float, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return the seconds until the status is ``moving``, and megabytes for ``seconds`` more."""
    namespace, statuses = f"demo_{os.getpid()}", [""]
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pipc_")))
        changes = folder / "overrides.yaml"
        changes.write_text(json.dumps({"/**": {"ros__parameters": dict(overrides)}}))
        graph = simulation_graph(name, str(changes) if overrides else None, stay=True)
        node, executor = stack.enter_context(outsider("onlooker", namespace))
        node.create_subscription(String, "status", lambda m: statuses.append(m.data), LATCHED)
        began, ready, sampling = time.monotonic(), 0.0, Interval(0.25)
        processes = stack.enter_context(running(graph, folder, namespace))
        memory: dict[str, list[float]] = {each: [] for each in processes}
        while not ready or time.monotonic() - began < ready + seconds:
            executor.spin_once(timeout_sec=0.05)
            if ended := [each for each, process in processes.items() if process.poll() is not None]:
                return {"problem": f"the {ended[0]} of the {name} demo ended"}
            if not ready and statuses[-1].startswith("moving"):
                ready = time.monotonic() - began
            if not ready and time.monotonic() - began > _PATIENCE:
                return {"problem": f"the {name} demo did not move; the status is {statuses[-1]!r}"}
            if ready and sampling.due():
                for each, process in processes.items():
                    memory[each].append(resources_of(process)[0])
    return {"ready": ready, "memory": memory}


if __name__ == "__main__":
    print(json.dumps(watch(**json.loads(sys.argv[1]))))
