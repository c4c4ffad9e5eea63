"""Run a measurement that needs ROS, in a process and an environment of its own."""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from pipc_ros.errors import PipcError


def run_program(module: str, cache: Path | None = None, **arguments: Any) -> dict[str, Any]:
    """Return the figures of a module of ``nodes.bench``, run with ``cache`` or the user's own."""
    if importlib.util.find_spec("rclpy") is None:
        raise PipcError("it runs the ROS nodes, and rclpy is not installed")
    command = [sys.executable, "-m", f"pipc_ros.nodes.bench.{module}", json.dumps(arguments)]
    environment = os.environ | ({"PIPC_CACHE_DIR": str(cache)} if cache else {})
    done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    figures: dict[str, Any] = {"problem": f"it exited with status {done.returncode}"}
    if not done.returncode:
        figures = json.loads(done.stdout.splitlines()[-1])
    if "problem" in figures or figures.get("crashes"):
        print(done.stderr, file=sys.stderr)
    if "problem" in figures:
        raise PipcError(f"{figures['problem']}; what the nodes said is on standard error")
    return figures
