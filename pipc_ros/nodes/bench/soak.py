"""The soak's restless user, who sees the nodes only as any other ROS program would.

``pipc bench soak`` runs this module with the arguments of :func:`soak` as JSON.
"""

import contextlib
import json
import math
import os
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import SetParameters
from rclpy.node import Node
from rclpy.parameter import Parameter
from sensor_msgs.msg import JointState

from pipc_ros._paths import bundled
from pipc_ros.errors import PipcError
from pipc_ros.nodes.base import Interval
from pipc_ros.nodes.bench.outsider import outsider, resources_of
from pipc_ros.nodes.bringup import running
from pipc_ros.nodes.graph import outer_topic, simulation_graph
from pipc_ros.nodes.messages.fields import packed, seconds
from pipc_ros.nodes.qos import QUEUED
from pipc_ros.parameters import SCHEMA
from pipc_ros.sim import Scenario, load_scenario

_GOAL_TIME = (3.0, 20.0)  # s after which a goal is replaced, reached or not
_CHANGE_TIME = (2.0, 8.0)  # s between changes of a parameter
_ROOM = ((2.0, 2.0), (28.0, 18.0))  # m; where the base's goals lie
_SILENCE = 300.0  # s of real time with no progress, which is enough to compile all kernels
# Each is set to its first value times a factor from this range.
_TUNED = {
    "obstacles.margin": (1.0, 1.5),
    "limits.velocity_scale": (0.8, 1.0),
    "horizon.duration": (1.0, 1.3),
    "goal.std": (0.5, 2.0),
    "route.std": (0.5, 2.0),
}


class Operator:
    """Sends goals and parameters, and keeps count from the simulator's diagnostics."""

    def __init__(self, node: Node, scenario: Scenario, seed: int) -> None:
        self._scenario, self._rng = scenario, np.random.default_rng(seed)
        self._goals = node.create_publisher(JointState, "goal", QUEUED)
        self._parameters: Any = node.create_client(SetParameters, "planner/set_parameters")
        topic = outer_topic(node.get_namespace(), "diagnostics")
        node.create_subscription(DiagnosticArray, topic, self._on_diagnostics, QUEUED)
        self._prefix = f"{node.get_namespace()}/"
        self._began: float | None = None
        self._goal_due = self._change_due = -math.inf
        self.heard = time.monotonic()  # when simulated time was last seen to advance
        self.figures: dict[str, Any] = {
            "simulated": 0.0,
            "least_clearance": None,
            **dict.fromkeys(("goals_sent", "goals_reached", "goals_refused"), 0),
            **dict.fromkeys(("changes", "contacts"), 0),
        }

    @property
    def started(self) -> bool:
        """Whether the nodes have become ready."""
        return self._began is not None

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        t = seconds(message.header.stamp)
        for status in message.status:
            values = {pair.key: pair.value for pair in status.values}
            if status.name == f"{self._prefix}simulator" and self._began is not None:
                self._act(float(values["time [s]"]) - self._began, status.message, values)
            elif (status.name, status.message) == (f"{self._prefix}controller", "idle"):
                heard = self._goals.get_subscription_count() > 1  # by planner and simulator
                if heard and not self.started:
                    self._began = t

    def _act(self, t: float, outcome: str, values: dict[str, str]) -> None:
        figures, rng = self.figures, self._rng
        if t > figures["simulated"]:
            figures["simulated"], self.heard = round(t, 2), time.monotonic()
        clearance = float(values["least clearance [m]"])
        figures["least_clearance"] = clearance if math.isfinite(clearance) else None
        figures["goals_reached"] = int(values["goals reached"])
        figures["contacts"] = int(values["contacts"])
        figures["goals_refused"] += outcome == "refused"
        if outcome in ("reached", "refused") or t >= self._goal_due:
            self._goal_due = t + rng.uniform(*_GOAL_TIME)
            self._send_goal()
        if t >= self._change_due:
            self._change_due = t + rng.uniform(*_CHANGE_TIME)
            self._change_parameter()

    def _send_goal(self) -> None:
        robot = self._scenario.robot
        lower, upper = _ROOM if robot.is_planar else (robot.lower + 0.2, robot.upper - 0.2)
        self._goals.publish(JointState(position=packed(self._rng.uniform(lower, upper))))
        self.figures["goals_sent"] += 1

    def _change_parameter(self) -> None:
        name = str(self._rng.choice(list(_TUNED)))
        value = self._scenario.config[name] * self._rng.uniform(*_TUNED[name])
        value = float(np.clip(value, *(SCHEMA[name].range or (None, None))))
        change = Parameter(name, value=value).to_parameter_msg()
        future = self._parameters.call_async(SetParameters.Request(parameters=[change]))
        future.add_done_callback(self._on_changed)

    def _on_changed(self, future: Any) -> None:
        self.figures["changes"] += future.result().results[0].successful


def soak(robot: str, duration: float, seed: int, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Run until ``duration`` simulated seconds have passed, or a node has ended or hung."""
    argument = (
        robot if robot == "planar" else str(bundled("config/scenarios", f"soak_{robot}.yaml"))
    )
    scenario = load_scenario(argument).with_parameters(overrides=overrides)
    namespace = f"soak_{os.getpid()}_{robot}_{seed}"  # trials run side by side
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pipc_")))
        changes = folder / "overrides.yaml"
        changes.write_text(json.dumps({"/**": {"ros__parameters": dict(overrides)}}))
        graph = simulation_graph(
            argument, str(changes) if overrides else None, seed=seed, autostart=False
        )
        node, executor = stack.enter_context(outsider("operator", namespace))
        operator = Operator(node, scenario, seed)
        processes = stack.enter_context(running(graph, folder, namespace))
        samples: list[tuple[float, dict[str, tuple[float, float]]]] = []
        sampling, crashes = Interval(1.0), ""
        while operator.figures["simulated"] < duration and not crashes:
            executor.spin_once(timeout_sec=0.1)
            usage = {name: resources_of(process) for name, process in processes.items()}
            crashes = ", ".join(name for name, p in processes.items() if p.poll() is not None)
            if time.monotonic() - operator.heard > _SILENCE:
                crashes = "simulated time stopped"
            if operator.started and not crashes and sampling.due():
                samples.append((time.monotonic(), usage))
    figures = operator.figures | {"crashes": crashes}
    return figures | _resources(samples, list(processes))


def _resources(
    samples: list[tuple[float, dict[str, tuple[float, float]]]], names: list[str]
) -> dict[str, float | None]:
    real = samples[-1][0] - samples[0][0] if samples else 0.0
    figures: dict[str, float | None] = {"real": round(real, 1)}
    for name in names:
        for when, index in (("start", 0), ("middle", len(samples) // 2), ("end", -1)):
            figures[f"{name}_{when}_mb"] = round(samples[index][1][name][0], 1) if real else None
        figures[f"{name}_cpu_percent"] = (
            round(100 * (samples[-1][1][name][1] - samples[0][1][name][1]) / real, 1)
            if real
            else None
        )
    return figures


if __name__ == "__main__":
    try:
        print(json.dumps(soak(**json.loads(sys.argv[1]))))
    except PipcError as error:
        sys.exit(f"soak: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
