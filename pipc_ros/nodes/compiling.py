"""Have the planner's kernels compiled by several processes, if they are not in the cache.

That is quicker, and the node does not keep the hundreds of megabytes that the compiler takes.
"""

import contextlib
import gc
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path

from numba.core import event

from pipc_ros._paths import cache
from pipc_ros.parameters import Config
from pipc_ros.planning.warmup import PLANNER_STAGES
from pipc_ros.robot import Robot

_MAX_WORKERS = 3  # The first stage takes as long as the others do on two.


def compile_planner(robot: Robot, config: Config) -> None:
    """Load every kernel that the planner can need. What the workers leave is compiled here."""
    with event.install_listener("numba:compile", _FirstMiss(robot)):
        for stage in PLANNER_STAGES:
            stage(robot, config)


class _FirstMiss(event.Listener):
    """Numba tells it before each compilation. It holds up the first until the cache is full."""

    def __init__(self, robot: Robot) -> None:
        # Kernels do not depend on the number of joints, so a bundled robot can stand in.
        self._pending: str | None = "planar" if robot.is_planar else "wam"

    def on_start(self, _: event.Event) -> None:
        if robot := self._pending:
            self._pending = None
            _fill_cache(robot, range(len(PLANNER_STAGES)))

    def on_end(self, _: event.Event) -> None:
        pass


def _fill_cache(robot: str, numbers: Sequence[int]) -> None:
    """The workers share one pipe, from which each takes the number of its next stage."""
    command = [sys.executable, "-m", __name__, robot, str(os.getpid())]
    # From there ``-m`` finds this very package, and nothing in the user's working directory.
    home, environment = Path(__file__).parents[2], {"PIPC_CACHE_DIR": str(cache().absolute())}
    stages, feed = os.pipe()
    os.write(feed, bytes(numbers))
    os.close(feed)
    with contextlib.suppress(OSError), contextlib.ExitStack() as workers:
        workers.callback(os.close, stages)
        for _ in range(min(_cores(), len(numbers), _MAX_WORKERS)):
            worker = subprocess.Popen(command, stdin=stages, cwd=home, env=os.environ | environment)
            workers.enter_context(worker)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)


def _work(name: str, parent: int) -> None:
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.freeze()
    gc.set_threshold(100_000)  # The compiler makes millions of objects.
    robot = Robot.bundled(name)
    while number := os.read(sys.stdin.fileno(), 1):
        PLANNER_STAGES[number[0]](robot, Config())
    os._exit(0)  # without a second spent freeing them


if __name__ == "__main__":
    _work(sys.argv[1], int(sys.argv[2]))
