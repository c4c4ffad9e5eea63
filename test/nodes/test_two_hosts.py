"""The planner on one host and the robot on another: two network namespaces, joined by one cable."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

from pipc_ros._paths import bundled
from pipc_ros.nodes.bringup import node_command
from pipc_ros.nodes.graph import simulation_graph

pytestmark = [
    pytest.mark.skipif(os.geteuid() != 0, reason="network namespaces need root"),
    pytest.mark.skipif(not shutil.which("ip"), reason="iproute2 is not installed"),
]

# The two hosts reach nothing but each other. Shared memory would go round the cable.
ENVIRONMENT = {
    "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
    "ROS_STATIC_PEERS": "",
    "RMW_IMPLEMENTATION": "rmw_fastrtps_cpp",
    "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4",
}
PATIENCE = 300.0


def ip(*arguments):
    subprocess.run(["ip", *arguments], check=True, capture_output=True, text=True)


@pytest.fixture
def hosts():
    robot, desk = names = [f"pipc_{name}_{os.getpid()}" for name in ("robot", "desk")]
    with contextlib.ExitStack() as stack:
        try:
            for name in names:
                ip("netns", "add", name)
                stack.callback(ip, "netns", "delete", name)
            ip("-n", robot, "link", "add", "cable", "type", "veth", "peer", "cable", "netns", desk)
        except subprocess.CalledProcessError as error:
            pytest.skip(f"cannot make network namespaces: {error.stderr.strip()}")
        for number, name in enumerate(names, 1):
            ip("-n", name, "address", "add", f"192.0.2.{number}/30", "dev", "cable")
            ip("-n", name, "link", "set", "lo", "up")
            ip("-n", name, "link", "set", "cable", "up")
        yield names


@pytest.fixture
def start(hosts):
    with contextlib.ExitStack() as stack:

        def start(host, command, **options):
            command = ["ip", "netns", "exec", host, *command]
            process = subprocess.Popen(command, env=os.environ | ENVIRONMENT, **options)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def test_with_the_link_cut_the_arm_stops_clear_and_goes_on_when_it_returns(hosts, start, tmp_path):
    robot, desk = hosts
    scenario = yaml.safe_load(bundled("config", "scenarios", "wam.yaml").read_text())
    # There and back, so that the cut comes in mid-motion however late this test is woken.
    scenario["goals"].append(scenario["start"])
    scenario |= {"time_limit": PATIENCE, "sensors": [{"markers": {}}]}
    file, verdict, log = (tmp_path / name for name in ("wam.yaml", "result.json", "seen.jsonl"))
    file.write_text(json.dumps(scenario))
    with log.open("w") as output:
        start(robot, [sys.executable, Path(__file__).with_name("onlooker.py")], stdout=output)
    nodes = {
        node.name: start(desk if node.name == "planner" else robot, node_command(node, tmp_path))
        for node in simulation_graph(str(file), result_file=str(verdict))
    }

    def seen():
        return [json.loads(line) for line in log.read_text().split("\n")[:-1]]

    def until(condition):
        deadline = time.monotonic() + PATIENCE
        while not ((lines := seen()) and condition(lines[-1])):
            assert time.monotonic() < deadline, lines[-1:]
            assert all(process.poll() is None for process in nodes.values())
            time.sleep(0.05)

    until(lambda now: now["status"] == "moving" and now["speed"] > 1.0)
    ip("-n", desk, "link", "set", "cable", "down")
    until(lambda now: now["status"] == "stopped: the planner is silent" and now["speed"] < 0.1)
    stopped = len(seen())
    until(lambda _: len(seen()) > stopped + 25)
    assert max(line["speed"] for line in seen()[stopped:]) < 0.15
    assert verdict.read_text() == ""  # neither a collision nor the arrival

    ip("-n", desk, "link", "set", "cable", "up")
    until(lambda _: verdict.read_text().endswith("}"))
    result = json.loads(verdict.read_text())
    assert result["outcome"] == "reached"
    assert result["min_clearance"] > 0.0
