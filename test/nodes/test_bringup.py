"""The three processes, started as a user starts them and watched from outside."""

import contextlib
import json
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest
from nav_msgs.msg import OccupancyGrid
from rclpy.qos import QoSProfile
from sensor_msgs.msg import JointState, PointCloud2
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import MarkerArray

from pipc_ros.nodes.messages.fields import seconds
from pipc_ros.nodes.qos import LATCHED
from pipc_ros.sim import load_scenario

ALL = QoSProfile(depth=10_000)
PIPC = [sys.executable, "-m", "pipc_ros"]
OPEN_FLOOR = """
pipc_scenario: 1
robot: planar
parameters: planar
start: [0, 0]
goals: [[500, 0]]
time_limit: 300
"""


class Demo:
    def __init__(self, watcher, arguments):
        self.watcher = watcher
        watcher.watch_status()
        self.states = watcher.record(JointState, "/joint_states", ALL)
        self.commands = watcher.record(JointState, "/pipc/joint_command", ALL)
        self.process = psutil.Popen([*PIPC, "sim", *arguments], stdout=subprocess.PIPE)
        self.nodes = {}
        self.until(lambda: len(self.process.children()) == 3 and watcher.statuses)
        for child in self.process.children():
            (name,) = {"simulator", "planner", "controller"} & set(child.cmdline())
            self.nodes[name] = child

    def until(self, condition):
        def holds():
            assert self.process.poll() is None, f"pipc sim ended: {self.watcher.statuses}"
            return condition()

        self.watcher.until(holds)

    def speed(self):
        """Over the last fifth of a second, since each reading is noisy."""
        return np.linalg.norm(np.mean([state.velocity for state in self.states[-50:]], axis=0))

    def run(self, duration):
        end = seconds(self.states[-1].header.stamp) + duration
        self.until(lambda: seconds(self.states[-1].header.stamp) > end)

    def alive(self):
        names = []
        for name, node in self.nodes.items():
            with contextlib.suppress(psutil.NoSuchProcess):
                if node.is_running() and node.status() != psutil.STATUS_ZOMBIE:
                    names.append(name)
        return sorted(names)

    def wait(self):
        self.watcher.until(lambda: self.process.poll() is not None)
        return self.process.returncode

    def close(self):
        for process in (self.process, *self.nodes.values()):
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.communicate()


@pytest.fixture
def start(watcher):
    with contextlib.ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(contextlib.closing(Demo(watcher, arguments)))


@pytest.fixture
def cruising(start, tmp_path):
    scenario = tmp_path / "it's $(an) open: floor é.yaml"
    scenario.write_text(OPEN_FLOOR)
    demo = start(str(scenario))
    demo.until(lambda: demo.states and demo.speed() > 1.0)
    return demo


def test_the_wam_reaches_into_the_cabinet(watcher, start):
    scenario = load_scenario("wam")
    horizons = watcher.record(JointTrajectory, "/pipc/planned_horizon", ALL)
    fields = watcher.record(PointCloud2, "/pipc/sdf", LATCHED)
    # Discovery can take longer than the demo, which is therefore held until it has been found.
    demo = start("wam", "--json", "--set", "perception.required=[sdf, obstacles]")
    names = {(name, "/pipc") for name in ("planner", "controller", "simulator")}
    demo.until(lambda: names <= set(watcher.node.get_node_names_and_namespaces()))
    demo.until(lambda: demo.states and demo.commands and fields)
    assert watcher.status.startswith("idle")
    watcher.publisher(MarkerArray, "/pipc/obstacles", LATCHED).publish(MarkerArray())

    assert demo.wait() == 0
    result = json.loads(demo.process.stdout.read())
    assert result["outcome"] == "reached"
    assert result["min_clearance"] > 0.0
    assert demo.alive() == []
    assert demo.states[-1].position[:7] == pytest.approx(scenario.goals[-1], abs=0.03)
    assert "distance" in [field.name for field in fields[0].fields]
    assert len(horizons) > 5
    assert np.median(np.diff([seconds(c.header.stamp) for c in demo.commands])) <= 1 / 200
    assert max(np.abs(command.effort).max() for command in demo.commands) > 1.0


def test_the_disc_sees_a_grid_and_ctrl_c_brakes_it_and_leaves_nothing(watcher, start):
    grids = watcher.record(OccupancyGrid, "/pipc/local_map")
    demo = start("planar", "--stay")
    demo.until(lambda: grids and demo.states and demo.speed() > 1.0)
    info = grids[-1].info
    assert (info.width * info.resolution, info.height * info.resolution) == pytest.approx((5, 5))

    demo.process.send_signal(signal.SIGINT)
    assert demo.wait() == 130
    assert demo.alive() == []
    watcher.until(lambda: not any(demo.commands[-1].velocity), patience=30.0)
    assert np.abs(demo.commands[-2].velocity).max() < 0.3


def test_the_others_outlive_a_killed_planner_and_a_killed_controller(watcher, cruising):
    cruising.nodes["planner"].kill()
    cruising.run(2.0)
    assert cruising.alive() == ["controller", "simulator"]
    cruising.until(lambda: watcher.status == "stopped: the planner is silent")
    assert cruising.speed() < 0.1
    assert seconds(cruising.commands[-1].header.stamp) > seconds(cruising.states[-50].header.stamp)

    cruising.nodes["controller"].kill()
    cruising.run(0.5)
    cruising.process.terminate()
    cruising.wait()
    assert cruising.alive() == []


def test_a_dead_controller_closes_the_brakes_and_nodes_end_with_their_parent(watcher, cruising):
    cruising.nodes["controller"].kill()
    cruising.run(1.5)
    assert cruising.speed() < 0.1
    cruising.process.kill()
    watcher.until(lambda: cruising.alive() == [], patience=60.0)


def test_a_node_with_bad_input_says_one_line(ros):
    command = [
        sys.executable,
        "-c",
        "from pipc_ros.nodes.process import main; exit(main('planner'))",
    ]
    arguments = ["--ros-args", "-p", "scenario:=planar", "-p", "horizon.step:=-1"]
    done = subprocess.run([*command, *arguments], capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("planner: horizon.step must be from")
    assert "Traceback" not in done.stderr
