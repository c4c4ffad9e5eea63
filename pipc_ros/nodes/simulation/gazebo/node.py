"""The simulator node for Gazebo: the link between the controller's topics and the bridge's."""

import dataclasses
import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from rclpy.qos import QoSProfile
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64

from pipc_ros._arrays import Array
from pipc_ros.errors import StateError
from pipc_ros.nodes.base import Interval, Outlet, PipcNode
from pipc_ros.nodes.graph import drive_mode
from pipc_ros.nodes.messages import link
from pipc_ros.nodes.messages.fields import seconds
from pipc_ros.nodes.qos import LATEST
from pipc_ros.nodes.simulation.gazebo.programs import WINDOW, Programs, check_installed, partition
from pipc_ros.nodes.simulation.simulator import SimulatorNode
from pipc_ros.parameters import ros
from pipc_ros.sim import Scenario
from pipc_ros.sim.gazebo.simulation import STEERING_PERIOD, GazeboSimulation
from pipc_ros.sim.gazebo.world import Wiring, write_world

_CHORES = 0.05  # s
_ASK_AGAIN = 5.0  # s
_SLOW_START = 30.0  # s
_EVERY_STATE = QoSProfile(depth=50)
_IN_THE_WORLD_FILE = ("simulation.rate", "simulation.real_time_factor")


class Joints:
    """One model's joints, across the bridge. ``receive`` is given (t, positions, velocities)."""

    def __init__(
        self, node: PipcNode, wiring: Wiring, receive: Callable[[float, Array, Array], None]
    ) -> None:
        self._names, self._receive = wiring.joints, receive
        self._outlets = [Outlet(node, Float64, topic, LATEST) for topic in wiring.command_topics]
        self._heard = False
        node.listen(JointState, wiring.state_topic, self._on_state, _EVERY_STATE)

    @property
    def connected(self) -> bool:
        """Whether states have come, and the bridge listens for commands."""
        return self._heard and all(outlet.listeners for outlet in self._outlets)

    def send(self, values: Array) -> None:
        """Command each joint."""
        for outlet, value in zip(self._outlets, values.tolist(), strict=True):
            outlet.publish(Float64(data=value))

    def _on_state(self, message: JointState) -> None:
        order = [message.name.index(name) for name in self._names]
        state = np.array([message.position, message.velocity])[:, order]
        if not np.isfinite(state).all():
            raise StateError("Gazebo's physics has diverged")
        self._heard = True
        self._receive(seconds(message.header.stamp), *state)


class GazeboNode(SimulatorNode[GazeboSimulation]):
    """Runs Gazebo, passes commands to it, and senses and judges what it reports."""

    PARAMETERS = tuple(
        dataclasses.replace(p, read_only=True) if p.name in _IN_THE_WORLD_FILE else p
        for p in ros.SIMULATOR
    )

    def __init__(self, **options: Any) -> None:
        check_installed()
        super().__init__(**options)
        self._models: dict[str, Joints] = {}
        self._programs: Programs | None = None
        self._chores, self._asking = Interval(_CHORES), Interval(_ASK_AGAIN)
        self._published = self._steered = -math.inf  # simulated times
        self._answer_due = False
        self._commands = 0
        self._started = time.monotonic()
        self._mark = (self._started, 0.0, 0)  # real time, simulated time and commands so far

    def tick(self) -> float:
        """Look after the programs. All else follows from their messages."""
        if self._programs is None:
            self._programs = self._start()  # not before now, when a signal leads to wind_down
        if not self._chores.due():
            return _CHORES
        if ended := self._programs.ended():
            name, code = ended
            closed = name == WINDOW and code == 0
            self._end_early(f"{name} has ended, with status {code}", 0 if closed else 1)
        elif not self._sim.time:
            self._get_going(self._programs)
        self._wait_for_controller()
        if self._diagnostics.due():
            self._diagnose(self._figures())
        return _CHORES

    def _simulate(self, scenario: Scenario) -> GazeboSimulation:
        values = self._values
        mode = drive_mode(scenario, values["command.mode"])
        return GazeboSimulation(scenario, values["seed"], mode, 1 / values["simulation.rate"])

    def _start(self) -> Programs:
        programs, sim = Programs(self.get_namespace()), self._sim
        self._closing.callback(programs.close)
        pace = (self._values[name] for name in _IN_THE_WORLD_FILE)
        receivers = {"robot": self._on_state, "traffic": sim.follow_traffic}
        for model, wiring in write_world(sim, programs.folder, *pace).items():
            self._models[model] = Joints(self, wiring, receivers[model])
        sim.plant.send = self._models["robot"].send
        programs.start(self._values["view"])
        self.get_logger().info(
            f"Gazebo is in GZ_PARTITION={partition(self.get_namespace())}, with its files in "
            f"{programs.folder}; it stays paused until the planner and the controller are up"
        )
        return programs

    def _get_going(self, programs: Programs) -> None:
        """Let time begin, once the efforts that carry the robot are in Gazebo."""
        if not all(joints.connected for joints in self._models.values()):
            if time.monotonic() - self._started > _SLOW_START:
                self.warn("bridge", "still waiting for Gazebo's joint states from ros_gz_bridge")
            return
        self._sim.plant.regulate()
        # Each of the two makes its publisher when it has compiled its kernels.
        up = self.count_publishers(link.POLICY) and self.count_publishers(link.BELIEF)
        if up and self._asking.due():
            programs.play()

    def _on_state(self, t: float, travel: Array, velocities: Array) -> None:
        if t < self._sim.time and self.exit_status is None:
            self._end_early("Gazebo's time went back, as after a reset; launch again", 1)
        if t <= self._sim.time:  # A paused Gazebo repeats itself.
            return
        self._sim.follow(t, travel, velocities)
        self._judge()
        # Every state is judged, but of those that have piled up only the last is answered.
        due = t - self._published > 0.9 / self._values["simulation.rate"]
        if due and not self._answer_due:
            self._answer_due = True
            self.after_callbacks(self._answer)

    def _answer(self) -> None:
        sim, values = self._sim, self._values
        self._answer_due, self._published = False, sim.time
        self._wait_for_controller()
        self._publish()
        self._drives.update(1 / values["simulation.rate"], values["simulation.command_timeout"])
        sim.plant.regulate()
        if "traffic" in self._models and sim.time - self._steered > 0.99 * STEERING_PERIOD:
            self._steered = sim.time
            self._models["traffic"].send(sim.steer_traffic())

    def _on_command(self, message: JointState) -> None:
        super()._on_command(message)
        self._commands += 1
        self._wait_for_controller()

    def _wait_for_controller(self) -> None:
        if self._programs:
            self._programs.hold(self._delay(time.monotonic(), self._published) > 0.0)

    def _begin(self) -> None:
        if not self._begun:
            self._mark = (time.monotonic(), self._sim.time, self._commands)
        super()._begin()

    def _announce(self) -> None:
        super()._announce()
        self.get_logger().info(
            ", ".join(f"{k} {value:.3g}" for k, value in self._figures().items())
        )

    def _figures(self) -> dict[str, float]:
        """Return the means since the episode began, in which commands are per simulated second."""
        real, simulated, commands = np.subtract(
            (time.monotonic(), self._sim.time, self._commands), self._mark
        ).tolist()
        return {
            "real-time factor": simulated / real,
            "command rate [Hz]": commands / simulated if simulated else 0.0,
        }
