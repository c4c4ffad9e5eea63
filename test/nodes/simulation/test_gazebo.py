"""The three nodes with a real Gazebo server and bridge, wherever both are installed."""

import contextlib
import itertools
import json
import os
import signal
import subprocess
import time

import numpy as np
import psutil
import pytest
import trimesh
import yaml
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64

from pipc_ros.nodes.bringup import running
from pipc_ros.nodes.graph import simulation_graph
from pipc_ros.nodes.messages.fields import seconds
from pipc_ros.nodes.qos import FLEETING
from pipc_ros.nodes.simulation.gazebo.programs import partition
from pipc_ros.sim import load_scenario

pytestmark = pytest.mark.usefixtures("gazebo_installed")
_numbers = itertools.count()

BASE = {"pipc_scenario": 1, "robot": "planar", "parameters": "planar", "start": [0, 0]}
BASE |= {"goals": [[4, 0]], "arrival": {"distance": 0.2, "speed": 0.5}}


class Demo:
    """A running graph, seen through the bridge's own topics, on which nothing is ours."""

    def __init__(self, watcher, processes, namespace, verdict):
        self.watcher, self.processes, self.verdict = watcher, processes, verdict
        self.namespace = f"{namespace}/pipc"
        self.states = watcher.record(JointState, f"{self.namespace}/gazebo/robot/state", FLEETING)
        watcher.watch_status(namespace)

    @property
    def time(self):
        return seconds(self.states[-1].header.stamp) if self.states else 0.0

    @property
    def travel(self):
        return np.array(self.states[-1].position)

    @property
    def speed(self):
        return np.abs(self.states[-1].velocity).max() if self.states else 0.0

    def until(self, condition):
        def met():
            assert self.processes["gazebo"].poll() is None
            return condition()

        self.watcher.until(met)

    def run(self, duration):
        end = self.time + duration
        self.until(lambda: self.time >= end)

    def result(self):
        self.until(lambda: self.verdict.exists() and self.verdict.read_text())
        return json.loads(self.verdict.read_text())

    def control(self, request):
        command = ["gz", "service", "-s", "/world/pipc/control", "--timeout", "20000"]
        command += ["--reqtype", "gz.msgs.WorldControl", "--reptype", "gz.msgs.Boolean"]
        place = {"GZ_IP": "127.0.0.1", "GZ_PARTITION": partition(self.namespace)}
        subprocess.run([*command, "--req", request], env=os.environ | place, check=True)

    def programs(self):
        return psutil.Process(self.processes["gazebo"].pid).children(recursive=True)


@pytest.fixture
def start(watcher, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # A node that is killed leaves its files.
    with contextlib.ExitStack() as stack:

        def start(scenario, nodes=("planner", "controller"), **simulator):
            if isinstance(scenario, dict):
                (tmp_path / "scenario.yaml").write_text(yaml.safe_dump(scenario))
                scenario = str(tmp_path / "scenario.yaml")
            verdict, namespace = tmp_path / "result.json", f"/gz_{os.getpid()}_{next(_numbers)}"
            world, *rest = simulation_graph(scenario, result_file=str(verdict), **simulator)
            graph = [world._replace(name="gazebo"), *(n for n in rest if n.name in nodes)]
            processes = stack.enter_context(running(graph, tmp_path, namespace))
            return Demo(watcher, processes, namespace, verdict)

        yield start


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("name", ["planar", "wam", "pr2"])
def test_each_robot_moves_to_its_goal_in_gazebo(start, watcher, name):
    scenario, demo = load_scenario(name), start(name)
    slides = watcher.record(JointState, f"{demo.namespace}/gazebo/traffic/state", FLEETING)
    result = demo.result()
    assert (result["outcome"], result["min_clearance"] > 0) == ("reached", True), result
    demo.run(1.0)
    order = [demo.states[-1].name.index(joint) for joint in scenario.robot.joint_names]
    way = scenario.goals[0] - scenario.start
    assert np.linalg.norm(way) > 1
    errors = [np.linalg.norm(np.array(state.position)[order] - way) for state in demo.states]
    assert min(errors) < 2 * scenario.arrival.distance
    if scenario.movers:
        assert np.abs([state.position for state in slides]).max(axis=0).min() > 0.2


def test_an_arm_holds_its_start_in_gazebo_with_no_controller(start):
    demo = start("wam", nodes=())
    efforts = demo.watcher.record(Float64, f"{demo.namespace}/gazebo/robot/cmd_force_6")
    demo.until(lambda: demo.states and efforts)
    demo.control("pause: false")
    demo.run(2.0)
    assert np.abs([state.position for state in demo.states]).max() < 0.005


def test_pausing_gazebo_does_no_harm(start):
    demo = start("wam")
    demo.until(lambda: demo.speed > 0.3)
    demo.control("pause: true")
    end = time.monotonic() + 4.0  # longer than any timeout of the nodes
    demo.until(lambda: time.monotonic() > end - 3.0)
    paused = demo.time
    demo.until(lambda: time.monotonic() > end)
    assert demo.time == paused
    assert demo.speed > 0.05
    demo.control("pause: false")
    assert demo.result()["outcome"] == "reached"


@pytest.mark.parametrize(("name", "reach"), [("wam", 0.5), ("pr2", 0.5), ("planar", 1.0)])
def test_a_killed_controller_leaves_the_robot_at_rest_in_gazebo(start, name, reach):
    demo = start(name)
    demo.until(lambda: demo.speed > 0.5)
    demo.processes["controller"].kill()
    where = demo.travel
    demo.run(1.5)
    rest = demo.travel
    demo.run(1.5)
    assert np.abs(rest - where).max() < reach
    assert np.abs(demo.travel - rest).max() < 0.005
    assert demo.speed < 0.02


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_gazebo_does_not_outlive_its_link(start, watcher, number):
    demo = start(BASE, nodes=())
    demo.until(lambda: demo.states)
    programs = demo.programs()
    assert len(programs) == 2
    demo.processes["gazebo"].send_signal(number)
    watcher.until(lambda: all(map(gone, programs)), patience=30)


def test_gazebo_does_not_outlive_its_bridge(start, watcher):
    demo = start(BASE, nodes=())
    demo.until(lambda: demo.states)
    server, bridge = demo.programs()
    bridge.kill()
    assert demo.processes["gazebo"].wait(30) == 1
    assert gone(server)
    assert "ros_gz_bridge has ended" in json.loads(demo.verdict.read_text())["reason"]


def test_a_mesh_in_gazebo_stops_a_blind_robot_and_that_is_a_collision(start, tmp_path):
    trimesh.creation.box((0.5, 6, 2)).export(tmp_path / "a wall & <more>.stl")
    wall = {"id": "<%= wall %>", "mesh": "a wall & <more>.stl", "position": [2, 0]}
    demo = start(BASE | {"scene": [wall], "sensors": [{"markers": {"sees": "moving"}}]})
    result = demo.result()
    assert (result["outcome"], "<%= wall %>" in result["reason"]) == ("collision", True)
    demo.run(1.0)
    assert 1.2 < np.max([state.position for state in demo.states]) < 1.3


@pytest.mark.parametrize("command", ["velocity", "position"])
def test_the_other_drives_in_gazebo(start, command):
    arm = {"pipc_scenario": 1, "robot": "wam", "physics": {"command": command}}
    arm |= {"start": [0, 0.5, 0, 1.5, 0, 0, 0], "goals": [[1, 0.8, 0, 1, 0, 0.5, 0]]}
    assert start(arm).result()["outcome"] == "reached"
