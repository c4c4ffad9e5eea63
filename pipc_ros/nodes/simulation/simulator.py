"""The simulator node: a robot in its scene, and the judge of collision and arrival."""

import contextlib
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

from geometry_msgs.msg import PoseStamped
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_msgs.msg import String

from pipc_ros._arrays import Array
from pipc_ros.nodes import diagnostics, settings, status
from pipc_ros.nodes.base import Outlet, PipcNode
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.graph import WIRING, check_drives
from pipc_ros.nodes.messages.fields import header, packed, seconds, stamp, write_pose
from pipc_ros.nodes.messages.goals import REFUSED, read_goal, read_pose_goal
from pipc_ros.nodes.qos import FLEETING, LATCHED, QUEUED
from pipc_ros.nodes.simulation.drives import Drives
from pipc_ros.nodes.simulation.encoders import FramePublisher, StatePublisher
from pipc_ros.nodes.simulation.pacing import Pacer
from pipc_ros.nodes.simulation.sensors import SensorPublisher
from pipc_ros.parameters import SCHEMA, Parameter, ros
from pipc_ros.sim import PoseGoal, Reading, Scenario, Simulation, load_scenario

_CLOCK_PERIOD = 0.02  # s; a tick costs each node with use_sim_time as much as a control step

Sim = TypeVar("Sim", bound=Simulation)


class SimulatorNode(PipcNode, Generic[Sim]):
    """Publishes what a real robot's drivers and sensors would. A subclass makes time pass."""

    PARAMETERS: tuple[Parameter, ...] = ros.SIMULATOR

    def __init__(self, **options: Any) -> None:
        super().__init__("simulator", **options)
        given = settings.take_overrides(self)
        self._values = {p.name: p.check(given.get(p.name, p.default)) for p in ros.SIMULATOR}
        scenario = load_scenario(self._values["scenario"])
        config = scenario.config.replace({name: given[name] for name in WIRING if name in given})
        check_drives(scenario, config)
        self._values |= {name: config[name] for name in WIRING}
        declared = (*self.PARAMETERS, *(SCHEMA[name] for name in WIRING))
        settings.declare(self, declared, self._values, self._values.update)
        self._robot = scenario.robot
        self._frames = Frames(config["robot.frame"] or self._robot.root_link)

        self.get_logger().info("compiling kernels; only the first time is slow")
        self._sim = self._simulate(scenario)
        self._closing = contextlib.ExitStack()
        self._pacer = Pacer()
        self._ticked = -math.inf
        self._status = status.WAITING
        self._begun = self._touching = False
        self._verdict: str | None = None  # the outcome that has been reported
        self._contacts = 0
        self._goals_sent: list[JointState | PoseStamped] = []
        self._scripted = self._values["autostart"]  # until somebody else sends a goal

        moving = {shape.id for shape in self._sim.moving_obstacles()}
        self._sensors = SensorPublisher(self, self._robot, moving)
        self._clock_ticks = Outlet(self, Clock, "/clock", QUEUED)
        self._states = StatePublisher(self, self._sim, config["state.source"], self._frames.root)
        self._links = FramePublisher(self, self._sim, self._frames.root)
        self._drives = Drives(self, self._sim, config["command.mode"])
        self._diagnostics = diagnostics.Diagnostics(self, self._robot.name)
        self._goals = Outlet(self, JointState, "goal", QUEUED)
        self._pose_goals = Outlet(self, PoseStamped, self.outer("goal_pose"), QUEUED)
        description = Outlet(self, String, self.outer("robot_description"), LATCHED)
        description.publish(String(data=self._robot.urdf))
        self.listen(JointState, "joint_command", self._on_command, FLEETING)
        self.listen(JointState, "goal", self._on_goal, QUEUED)
        self.listen(PoseStamped, self.outer("goal_pose"), self._on_goal, QUEUED)
        self.listen(String, status.TOPIC, self._on_status, LATCHED)
        self._publish_readings(self._sim.sense())
        self.get_logger().info(f"ready to simulate {self._robot.name}")

    def wind_down(self) -> None:
        """Close what was opened."""
        self._closing.close()

    def _simulate(self, scenario: Scenario) -> Sim:
        """Return the simulation, waiting to begin."""
        raise NotImplementedError

    def _publish(self) -> None:
        t, readings = self._sim.time, self._sim.sense()
        # No reading may be ahead of the clock, or of the frames that place it.
        tick = readings or t - self._ticked > _CLOCK_PERIOD * 0.99
        if tick:
            self._ticked = t
            self._clock_ticks.publish(Clock(clock=stamp(t)))
        self._states.publish()
        if tick:
            self._links.publish()
        self._publish_readings(readings)

    def _publish_readings(self, readings: list[Reading]) -> None:
        for reading in readings:
            self._sensors.publish(reading, header(self._sim.time, self._frames.root))

    def _on_command(self, message: JointState) -> None:
        self._drives.on_joint_command(message)
        # A command with no stamp is from some other controller, which is not waited for.
        if answered := seconds(message.header.stamp):
            self._pacer.answered(answered)

    def _delay(self, real: float, t: float) -> float:
        """Return how long time should wait at ``t``, whose state the controller has been sent."""
        values = self._values
        lag = max(values["simulation.max_lag"], 0.5 / values["simulation.rate"])
        return self._pacer.delay(real, t, lag, values["simulation.patience"])

    def _judge(self) -> None:
        touching = self._begun and bool(self._sim.judge.contact)
        self._contacts += touching and not self._touching
        self._touching = touching
        self._run_episode()

    def _diagnose(self, more: Mapping[str, float] | None = None) -> None:
        result = self._sim.result()
        figures = {
            "time [s]": f"{self._sim.time:.3f}",
            "goals reached": result.goals_reached,
            "contacts": self._contacts,
            "least clearance [m]": result.min_clearance,
            **(more or {}),
            "dropped messages": self.dropped,
        }
        harmed = result.outcome in ("collision", "limit", "failed")
        level = diagnostics.ERROR if harmed else diagnostics.OK
        self._diagnostics.publish(level, result.outcome if self._begun else "waiting", figures)

    def _on_status(self, message: String) -> None:
        refused_before, self._status = REFUSED in self._status, message.data
        if REFUSED in self._status and self._begun and not (refused_before or self._sim.outcome):
            self._sim.finish("refused", self._status.partition(f"{REFUSED}: ")[2])

    def _on_goal(self, message: JointState | PoseStamped) -> None:
        if message in self._goals_sent:
            return
        goal = (
            read_goal(message, self._robot.joint_names)
            if isinstance(message, JointState)
            else read_pose_goal(message, self._robot, self._frames, self._sim.scenario.config)
        )
        self._begin()
        self._sim.set_goal(PoseGoal(**goal) if isinstance(goal, dict) else goal)
        self._scripted, self._verdict = False, None

    def _send_goal(self, goal: Array | PoseGoal) -> None:
        now = header(self._sim.time, self._frames.root)
        if isinstance(goal, PoseGoal):
            turn = (0, 0, 0, 1) if goal.orientation is None else goal.orientation
            outlet = self._pose_goals
            message = PoseStamped(header=now, pose=write_pose(goal.position, turn))
        else:
            outlet, names = self._goals, list(self._robot.joint_names)
            message = JointState(header=now, name=names, position=packed(goal))
        self._goals_sent.append(message)
        outlet.publish(message)

    def _begin(self) -> None:
        if not self._begun:
            self._begun = True
            self._sim.begin()
            self._write_result("")

    def _run_episode(self) -> None:
        sim = self._sim
        if not self._begun:
            ready = self._status.startswith("idle") and not self._status.startswith(status.WAITING)
            # Of the goals' subscribers, one is this node.
            heard = (
                ready
                and self._drives.powered
                and min(self._goals.listeners, self._pose_goals.listeners) > 1
            )
            if not (heard and self._scripted):
                return
            self._begin()
        if self._scripted and sim.goal is not None and len(self._goals_sent) <= sim.goals_reached:
            self._send_goal(sim.goal)
        if sim.outcome != self._verdict:  # A collision after the arrival is news too.
            self._verdict = sim.outcome
            self._announce()
            if not self._values["stay"]:
                self.exit_status = 0 if sim.result().reached else 1

    def _announce(self) -> None:
        result = self._sim.result()
        self.get_logger().info(result.summary())
        self._write_result(json.dumps(result.as_dict()))

    def _end_early(self, reason: str, exit_status: int) -> None:
        self.get_logger().info(reason)
        if self._sim.outcome is None:
            self._sim.finish("failed", reason)
        self._write_result(json.dumps(self._sim.result().as_dict()))
        self.exit_status = exit_status

    def _write_result(self, text: str) -> None:
        """The file is empty while the first episode runs."""
        if path := self._values["result_file"]:
            Path(path).write_text(text, encoding="utf-8")
