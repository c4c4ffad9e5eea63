"""A WAM with ideal drives that reports at 1 kHz in real time, and times each answer."""

import contextlib
import gc
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from pipc_ros.nodes.bench import echo
from pipc_ros.nodes.bench.outsider import outsider, resources_of
from pipc_ros.nodes.bringup import running
from pipc_ros.nodes.graph import outer_topic, robot_graph
from pipc_ros.nodes.messages.fields import header, packed
from pipc_ros.nodes.messages.markers import write_marker
from pipc_ros.nodes.messages.wire import JointReader, Joints, JointWriter
from pipc_ros.nodes.qos import LATCHED, QUEUED
from pipc_ros.sim import Scenario, load_scenario

PERIOD = 1e-3  # s
_TICKS = 100_000  # a second, in a stamp. A command repeats a stamp only to a float's precision.
_PATIENCE = 300.0  # s for the nodes to get ready, which is enough to compile all kernels


class Line:
    """Sends states on one topic, and matches the answers on another to them by their stamps.

    Like a driver in C++, it spends next to no time of its own on the messages.
    """

    def __init__(self, node: Node, states: str, answers: str, names: list[str]) -> None:
        self._publisher = node.create_publisher(JointState, states, QUEUED)
        node.create_subscription(JointState, answers, self._on_answer, QUEUED, raw=True)
        self._writer, self._reader = JointWriter(names, efforts=True), JointReader()
        self._efforts = np.zeros(len(names))
        self.answer: Joints | None = None
        self.unanswered: dict[int, float] = {}
        self.delays: list[float] = []

    def send(self, q: Any, v: Any) -> None:
        """Publish a state, stamped with the present time."""
        tick = round(time.time() * _TICKS)
        message = self._writer.write(tick / _TICKS, q, v, self._efforts)
        self.unanswered[tick] = time.perf_counter()
        self._publisher.publish(message)

    def _on_answer(self, data: Any) -> None:
        now, self.answer = time.perf_counter(), self._reader.read(data)
        if sent := self.unanswered.pop(round(self.answer.time * _TICKS), None):
            self.delays.append(now - sent)


class Arm:
    """Goes to and fro between the scenario's start and its goal, among its obstacles."""

    def __init__(self, node: Node, executor: Any, scenario: Scenario) -> None:
        robot, namespace = scenario.robot, node.get_namespace()
        names, self._executor = list(robot.joint_names), executor
        self._q, self._v = scenario.start.copy(), np.zeros(robot.dof)
        self._ends = [scenario.goals[0], scenario.start]
        self.lines = {name: Line(node, f"{name}/in", f"{name}/out", names) for name in echo.ECHOES}
        self.controller = Line(node, outer_topic(namespace, "joint_states"), "joint_command", names)
        self.status, self.goals_sent = "", 0
        self.replan_rates: list[float] = []
        self._goals = node.create_publisher(JointState, "goal", QUEUED)
        node.create_subscription(String, "status", self._on_status, LATCHED)
        diagnostics = outer_topic(namespace, "diagnostics")
        node.create_subscription(DiagnosticArray, diagnostics, self._on_diagnostics, QUEUED)
        stamp = header(0.0, robot.root_link)
        markers = [write_marker(each, stamp, "scene", n) for n, each in enumerate(scenario.scene)]
        node.create_publisher(MarkerArray, "obstacles", LATCHED).publish(
            MarkerArray(markers=markers)
        )

    def run(self, baseline: str, seconds: float, period: float = PERIOD) -> dict[str, Any]:
        """Report to the controller, and half a period later to an echo, so both see one load."""
        lines = {"controller": self.controller, "baseline": self.lines[baseline]}
        for line in lines.values():
            line.unanswered, line.delays = {}, []
        began = due = moved = time.perf_counter()
        while moved < began + seconds:
            for line in lines.values():
                while (wait := due - time.perf_counter()) > 0.0:
                    self._executor.spin_once(timeout_sec=wait)
                now = time.perf_counter()
                if command := self.controller.answer:
                    self._q += self._v * (now - moved)
                    self._v[:] = command.velocity
                line.send(self._q, self._v)
                # Time that this process has lost is not made up for by a burst.
                moved, due = now, max(due + period / 2, now + period / 4)
        # The last answers are still on their way.
        while (wait := moved + 0.02 - time.perf_counter()) > 0.0:
            self._executor.spin_once(timeout_sec=wait)
        return {
            name: {"delays": line.delays, "sent": len(line.delays) + len(line.unanswered)}
            for name, line in lines.items()
        }

    def go(self) -> None:
        """Send the next goal."""
        self._goals.publish(JointState(position=packed(self._ends[self.goals_sent % 2])))
        self.goals_sent += 1

    def ready(self) -> bool:
        """Return whether all the nodes are answering."""
        heard = self._goals.get_subscription_count() > 0
        return heard and self.status == "idle" and all(x.answer for x in self.lines.values())

    def _on_status(self, message: String) -> None:
        self.status = message.data
        if self.status == "reached":
            self.go()

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for pair in message.status[0].values:
            if pair.key == "replan rate [Hz]" and self.goals_sent:
                self.replan_rates.append(float(pair.value))


def exchange(seconds: float, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Run for ``seconds`` beside each echo, and return the delays of all the answers."""
    scenario, namespace = load_scenario("wam"), f"exchange_{os.getpid()}"
    changes = {**overrides, "scenario": "wam", "perception.required": ["obstacles"]}
    graph = robot_graph(scenario.config.replace(changes), False, scenario.config)
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pipc_")))
        arm = Arm(*stack.enter_context(outsider("arm", namespace)), scenario)
        echoes = []
        for name in echo.ECHOES:
            command = [sys.executable, "-m", echo.__name__, name, namespace, str(os.getpid())]
            echoes.append(stack.enter_context(subprocess.Popen(command, stdout=sys.stderr)))
            stack.callback(echoes[-1].terminate)
        processes = stack.enter_context(running(graph, folder, namespace))
        deadline = time.monotonic() + _PATIENCE
        while not arm.ready():
            ended = any(each.poll() is not None for each in (*echoes, *processes.values()))
            if ended or time.monotonic() > deadline:
                return {"problem": f"the nodes did not get ready; the status is {arm.status!r}"}
            for name in echo.ECHOES:
                arm.run(name, 0.1, period=0.02)
        gc.freeze()
        arm.go()
        arm.run("echo", 1.0)
        share = _cpu_share(processes["controller"])
        figures: dict[str, Any] = {name: arm.run(name, seconds) for name in echo.ECHOES}
        rate = float(np.median(arm.replan_rates or [0.0]))
        return figures | {"cpu": share(), "replan_rate": rate, "reached": arm.goals_sent - 1}


def _cpu_share(process: "subprocess.Popen[bytes]") -> Callable[[], float]:
    """Return a function that gives the share of a core that a process has used from now on."""
    began, (_, used) = time.monotonic(), resources_of(process)
    return lambda: (resources_of(process)[1] - used) / (time.monotonic() - began)


if __name__ == "__main__":
    print(json.dumps(exchange(**json.loads(sys.argv[1]))))
