"""Have the planner's kernels compiled by several processes, if they are not in the cache.

That is quicker, and the node does not keep the hundreds of megabytes that the compiler takes.
"""

import contextlib
import gc
import os
import subprocess
import sys
import threading
import time

from numba.core import event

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
            _fill_cache(robot)

    def on_end(self, _: event.Event) -> None:
        pass


def _fill_cache(robot: str) -> None:
    """The workers share one pipe, from which each takes the number of its next stage."""
    command = [sys.executable, "-m", __name__, robot, str(os.getpid())]
    stages, feed = os.pipe()
    os.write(feed, bytes(range(len(PLANNER_STAGES))))
    os.close(feed)
    with contextlib.suppress(OSError), contextlib.ExitStack() as workers:
        workers.callback(os.close, stages)
        for _ in range(min(_cores(), _MAX_WORKERS)):
            workers.enter_context(subprocess.Popen(command, stdin=stages, start_new_session=True))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)


def _work(name: str, parent: int) -> None:
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    gc.disable()  # The compiler makes millions of objects, and this process is short-lived.
    robot = Robot.bundled(name)
    while number := os.read(sys.stdin.fileno(), 1):
        PLANNER_STAGES[number[0]](robot, Config())
    os._exit(0)  # without a second spent freeing them


if __name__ == "__main__":
    _work(sys.argv[1], int(sys.argv[2]))
