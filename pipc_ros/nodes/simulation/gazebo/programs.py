"""Find, start and end Gazebo and its bridge to ROS."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from pipc_ros.errors import PipcError
from pipc_ros.sim.gazebo.world import BRIDGE_FILE, WORLD, WORLD_FILE

SERVER, BRIDGE, WINDOW = "Gazebo", "ros_gz_bridge", "Gazebo's window"

# However this process ends, Gazebo must not go on with the last efforts.
_MORTAL = ("setpriv", "--pdeathsig", "KILL", "--")
# When processors are short, Gazebo's time should slow down before this process falls behind it.
_MEEK = ("nice", "-n", "19")
_GRACE = 3.0  # s


def check_installed() -> None:
    """Raise PipcError unless Gazebo and the bridge can be started."""
    # The gz command also comes with single libraries, and with Gazebo Classic.
    asked = shutil.which("gz") and subprocess.run(["gz", "sim", "--versions"], capture_output=True)
    if not (asked and asked.stdout[:1].isdigit()):
        raise PipcError("Gazebo (gz sim) is not installed")
    _bridge()
    if not shutil.which(_MORTAL[0]):
        raise PipcError("setpriv, of util-linux, is not installed")


def partition(namespace: str) -> str:
    """Return the GZ_PARTITION of nodes in ``namespace``: what ROS keeps apart, Gazebo does too."""
    return f"{os.environ.get('ROS_DOMAIN_ID') or 0}{namespace}".replace("/", ":")


def _bridge() -> Path:
    for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
        if (file := Path(prefix, "lib", "ros_gz_bridge", "parameter_bridge")).is_file():
            return file
    raise PipcError("ros_gz_bridge is not installed")


class Programs:
    """The processes of one world, whose files are in ``folder``. They talk on this host only."""

    def __init__(self, namespace: str) -> None:
        self._files = tempfile.TemporaryDirectory(prefix="pipc_gazebo_")
        self.folder, self._namespace = Path(self._files.name), namespace
        self._environment = {name: v for name, v in os.environ.items() if name != "GZ_RELAY"}
        self._environment |= {"GZ_IP": "127.0.0.1", "GZ_PARTITION": partition(namespace)}
        self._running: dict[str, subprocess.Popen[bytes]] = {}
        self._request: subprocess.Popen[bytes] | None = None
        self._held = False

    def start(self, window: bool) -> None:
        """Start them, with the world paused."""
        # With a server and a window in one command, gz would fork them out of our reach.
        self._running[SERVER] = self._start(
            *_MEEK, "gz", "sim", "-s", str(self.folder / WORLD_FILE)
        )
        settings = ("-r", f"__ns:={self._namespace}", "-p", f"config_file:={BRIDGE_FILE}")
        self._running[BRIDGE] = self._start(
            str(_bridge()), "--ros-args", *settings, "--log-level", "warn"
        )
        if window:
            self._running[WINDOW] = self._start(*_MEEK, "gz", "sim", "-g")

    def play(self) -> None:
        """Ask Gazebo to run, unless it is being asked. This does not wait."""
        if self._request is None or self._request.poll() is not None:
            self._request = self._start(
                *("gz", "service", "-s", f"/world/{WORLD}/control", "--timeout", "5000"),
                *("--reqtype", "gz.msgs.WorldControl", "--reptype", "gz.msgs.Boolean"),
                *("--req", "pause: false"),
                output=subprocess.DEVNULL,
            )

    def hold(self, held: bool) -> None:
        """Suspend the server, or let it go on. Its own pause is slow to ask for, and the user's."""
        if held != self._held:
            self._held = held
            self._running[SERVER].send_signal(signal.SIGSTOP if held else signal.SIGCONT)

    def ended(self) -> tuple[str, int] | None:
        """Return the name and the exit status of one that has ended."""
        if self._request:
            self._request.poll()  # or it would linger as a zombie
        codes = ((name, process.poll()) for name, process in self._running.items())
        return next(((name, code) for name, code in codes if code is not None), None)

    def close(self) -> None:
        """End them all, and delete the files."""
        self.hold(False)
        processes = [p for p in (*self._running.values(), self._request) if p]
        for number in (signal.SIGINT, signal.SIGKILL):
            for process in processes:
                process.send_signal(number)
            for process in processes:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(_GRACE / len(processes))
        self._files.cleanup()

    def _start(self, *command: str, output: int | None = None) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            [*_MORTAL, *command],
            cwd=self.folder,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
        )
