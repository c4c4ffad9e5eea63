"""The controller node: every state that arrives is answered with a command."""

import os
import secrets
import time
from typing import Any

import numpy as np
from nav_msgs.msg import Odometry
from numpy.typing import ArrayLike
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray, Header, String

from pipc_ros._arrays import Array
from pipc_ros.errors import ConfigError, StateError
from pipc_ros.nodes import diagnostics, settings
from pipc_ros.nodes.base import Interval, Outlet, PipcNode, explain
from pipc_ros.nodes.commands import Outputs
from pipc_ros.nodes.description import load_robot
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.graph import check_wheels
from pipc_ros.nodes.memo import keep_memo
from pipc_ros.nodes.messages import link
from pipc_ros.nodes.messages.fields import seconds
from pipc_ros.nodes.messages.wire import JointReader
from pipc_ros.nodes.qos import LATCHED, LATEST, STREAM
from pipc_ros.nodes.states import HeldJoints, JointMerger, Measurement, read_odometry
from pipc_ros.nodes.status import NO_PLANNER, WAITING, StatusPublisher
from pipc_ros.nodes.timing import Timing
from pipc_ros.parameters import Config, ros
from pipc_ros.planning.controller import Controller
from pipc_ros.planning.policy import Policy
from pipc_ros.planning.regulation import unwrap
from pipc_ros.planning.setpoints import Command, Setpoints
from pipc_ros.planning.warmup import compile_controller

_BLIND_PERIOD = 0.005  # s between commands while there is no state to answer
_INSTANT = 1e-5  # s, still more than the rounding of a wall-clock time
_AT_REST = 1e-3  # rad/s or m/s, for a predicted velocity, which has no noise


def _suited_to_drives(config: Config) -> Config:
    """Leave disturbances to a position servo, which rejects them by itself.

    It also turns each late command into a jolt, and cancelling those makes the arm oscillate.
    """
    if config["command.mode"] in ("position", "trajectory"):
        return config.replace({"noise.disturbance_density": 0.0})
    return config


class ControllerNode(PipcNode):
    """Runs the policy filter, and stops the robot whenever its inputs cannot be trusted."""

    def __init__(self, **options: Any) -> None:
        super().__init__("controller", **options)
        self._robot, self._config = load_robot(self, settings.take_overrides(self))
        robot, config, mode = self._robot, self._config, self._config["command.mode"]
        check_wheels(robot, config)
        self._setpoints = Setpoints(robot, needs_effort=mode == "effort")
        self._servoed = mode not in ("joint_state", "effort")
        self._wraps = bool(robot.continuous.any())
        self._reading: ArrayLike = np.zeros(robot.dof)
        on_wheels = config["state.source"] == "odom"
        self._frames = Frames(config["robot.frame"] or robot.root_link, self if on_wheels else None)

        self.get_logger().info("compiling kernels; only the first time is slow")
        compile_controller(robot, config)
        self._controller = Controller(robot, _suited_to_drives(config))
        settings.declare(self, (*ros.ROBOT, *ros.CONTROLLER), config.as_dict(), self._reconfigure)

        self._outputs = Outputs(self, robot, mode, self._setpoints.has_effort)
        self._reader = JointReader()
        self._beliefs = Outlet(self, Float64MultiArray, link.BELIEF, LATEST)
        self._held = HeldJoints(robot.held_positions)
        self._held_outlet = Outlet(self, JointState, link.HELD, LATCHED)
        self._held_due = Interval(0.2)  # each change makes the planner rebuild its tables
        self._status = StatusPublisher(self)
        self._status_due = Interval(0.05)
        self._diagnostics = diagnostics.Diagnostics(self, robot.name)
        self._timing = Timing()
        self._report = ""  # the planner's status
        self._report_time = 0.0
        self._agreed = False  # whether the planner's parameters have been taken over
        self._disagreement = ""
        self._exiting = False
        self._start_afresh()

        topic = self.outer(config["state.source"])
        self._state_topic = self.resolve_topic_name(topic)
        if on_wheels:
            self.listen(Odometry, topic, self._on_odometry, STREAM)
        else:
            self.listen(JointState, topic, self._on_joint_states, STREAM, raw=True)
        self.listen(Float64MultiArray, link.POLICY, self._on_policy, LATEST)
        self.listen(String, link.REPORT, self._on_report, LATEST)
        self.listen(String, link.CONFIG, self._on_config, LATCHED)
        keep_memo(self)
        self.get_logger().info(f"ready to drive {robot.name}")

    def tick(self) -> float:
        """Watch the clock and the age of the state."""
        now = self._read_clock()
        if self._time is not None and now - self._measured > self._config["state.timeout"]:
            if not self._fault:
                self._halt("age", f"{self._missing(now)} went stale")
            hold = max(self._period, _BLIND_PERIOD)
            if now - self._time > 0.9 * hold:
                self._brake_blind(now, hold)
        if self._held_due.due() and (news := self._held.news(self._config["state.held_tolerance"])):
            self._held_outlet.publish(news)
        if self._status_due.due():
            self._status.publish(self._describe(now))
        if self._diagnostics.due():
            self._diagnose(now)
        return _BLIND_PERIOD

    def wind_down(self) -> None:
        """Brake, and leave a command that holds: the drives will keep the last one."""
        self._exiting = True
        self._controller.halt()
        deadline = time.monotonic() + self._config["command.exit_timeout"]
        try:
            while self._moving(self._config["goal.speed_tolerance"] / 2):
                # If simulated time has stopped, no braking will happen however long we wait.
                if time.monotonic() > min(deadline, self._stepped_at + 0.5):
                    break
                self.spin_once(self.tick())
        finally:
            self._stand_still(self.now())
            self._status.publish(self._describe(self.now()))
            self._outputs.flush()

    def _start_afresh(self) -> None:
        self._controller.reset()
        self._setpoints.reset()
        self._joints = JointMerger(self._robot.joint_names)
        self._epoch = secrets.randbits(48)
        self._time: float | None = None  # of the last step, with or without a measurement
        self._stepped_at = 0.0  # the same in real time
        self._measured = self._belief_due = self._planned = -np.inf
        self._period = _BLIND_PERIOD
        self._fault = self._reason = ""  # why the state cannot be trusted
        self._last_now = self._report_time = self.now()

    def _read_clock(self) -> float:
        """Return the time, which is 0 until there is a /clock. A jump stops the robot."""
        now = self.now()
        step, self._last_now = now - self._last_now, now
        # No state can be answered until the clock is back where it was, so backwards is stricter.
        tolerated = -self._config["state.timeout"] <= step <= self._config["safety.clock_jump"]
        if not tolerated and self._time is not None:
            self.get_logger().warning(f"the clock jumped by {step:+.3f} s; stopping")
            self._stand_still(now)
            self._start_afresh()
        return now

    def _on_joint_states(self, data: bytes) -> None:
        message = self._reader.read(data)
        self._held.add(message)
        if self._read_clock() and self._joints.concerns(message):
            measurement = self._joints.add(self._time_of(message.time), message)
            if measurement:
                self._answer(measurement)

    def _on_odometry(self, message: Odometry) -> None:
        if not self._read_clock():
            return
        t, header = self._time_of(seconds(message.header.stamp)), message.header
        if not self._frames.knows(header):
            # Localisation trails odometry and drifts slowly, and a command cannot wait for it.
            header = Header(frame_id=header.frame_id)
        root_from_odom = self._frames.root_from(header)
        measurement, self._outputs.yaw = read_odometry(t, message, root_from_odom)
        self._outputs.body_frame = message.child_frame_id
        self._answer(measurement)

    def _time_of(self, stamp: float) -> float:
        now = self._last_now
        t = stamp or now
        if abs(t - now) > self._config["safety.clock_jump"]:
            simulated = str(self.get_parameter("use_sim_time").value).lower()
            reason = (
                f"{self._state_topic} is stamped {t:.1f} s while the clock reads {now:.1f} s; "
                f"check use_sim_time, which is {simulated}"
            )
            self._halt("stamp", reason)
            raise StateError(reason)
        return t

    def _answer(self, measurement: Measurement) -> None:
        (t, q, v), began = measurement, time.monotonic()
        timeout, interval = self._config["state.timeout"], t - self._measured
        if self._last_now - t > timeout or interval <= 0.0:
            return
        if self._time is not None and t <= self._time:
            t = self._time + _INSTANT  # blind braking has got there first
        try:
            u = self._controller.step(t, q, v)
        except Exception as error:
            self._halt("value", explain(error))
            if self._time is not None:
                self._brake_blind(t, self._period)
            raise
        if interval < timeout:
            self._period += 0.1 * (interval - self._period)
        self._measured, self._reading, self._fault = measurement.time, q, ""
        self._accelerate(t, u, self._period)
        self._timing.add(time.monotonic() - began, self._period)
        os.sched_yield()  # The command's reader may have been woken on this core, and goes first.
        if t >= self._belief_due:
            self._beliefs.publish(link.write_array(self._epoch, self._controller.belief.to_array()))
            self._belief_due = t + self._config["horizon.replan_period"] - self._period / 2
        self._controller.anticipate()

    def _brake_blind(self, t: float, hold: float) -> None:
        """Brake by the model alone, and then hold."""
        u = self._controller.step(t, None, None)
        if self._moving(_AT_REST):
            self._accelerate(t, u, hold)
        else:
            self._time = t
            self._stand_still(t)

    def _accelerate(self, t: float, u: Array, hold: float) -> None:
        self._time, self._stepped_at = t, time.monotonic()
        state = self._controller.state
        lag = self._config["command.servo_lag"] if self._servoed else 0.0
        self._send(self._setpoints.follow(t, hold, state.position, state.velocity, u, lag))

    def _send(self, command: Command) -> None:
        if self._wraps:  # The estimate counts whole turns, which the robot's readings may not.
            command = command._replace(position=command.position.copy())
            unwrap(command.position, np.array(self._reading), self._robot.continuous)
        self._outputs.send(command)

    def _stand_still(self, t: float) -> None:
        if command := self._setpoints.stand_still(t):
            self._send(command)

    def _moving(self, speed: float) -> bool:
        if self._time is None:
            return False
        return bool(np.abs(self._controller.state.velocity).max() > speed)

    def _halt(self, kind: str, reason: str) -> None:
        """Of many faults of one kind the first is shown, or each reading would be a new status."""
        if kind != self._fault:
            self._controller.halt()
            self._fault, self._reason = kind, reason

    def _on_policy(self, message: Float64MultiArray) -> None:
        epoch, values = link.read_array(message)
        if epoch == self._epoch and self._agreed and not (self._fault or self._exiting):
            policy = Policy.from_array(values)
            self._controller.adopt(policy)
            self._planned = policy.start

    def _on_report(self, message: String) -> None:
        self._report, self._report_time = message.data, self.now()
        self._status.publish(self._describe(self._report_time))

    def _on_config(self, message: String) -> None:
        try:
            values = link.read_config(message, self._robot)
        except ConfigError as error:
            self._agreed, self._disagreement = False, str(error)
            raise
        before = self._config
        self._reconfigure(values)
        if not self._agreed and (own := [n for n in values if before[n] != self._config[n]]):
            self.get_logger().info(f"taking the planner's values of {', '.join(own)}")
        self._agreed, self._disagreement = True, ""

    def _reconfigure(self, changes: dict[str, Any]) -> None:
        config = self._config.replace(changes)
        self._controller.reconfigure(_suited_to_drives(config))
        self._config = config

    def _missing(self, now: float) -> str:
        names = self._joints.older_than(now - self._config["state.timeout"])
        some = 0 < len(names) < self._robot.dof
        return f"{', '.join(names)} on {self._state_topic}" if some else self._state_topic

    def _diagnose(self, now: float) -> None:
        text = self._describe(now)
        # The planner answers for its own reports; what the controller has to add is trouble.
        if text.startswith(WAITING):
            level = diagnostics.WARN
        else:
            level = diagnostics.OK if text == self._report else diagnostics.ERROR
        age = max(now - self._measured, 0.0)
        figures = {
            "state rate [Hz]": 1 / self._period if age < self._config["state.timeout"] else 0.0,
            "state age [s]": age,
            "policy age [s]": max(now - self._planned, 0.0),
            "following a policy": self._controller.following,
            **self._timing.figures(),
            "dropped messages": self.dropped,
        }
        self._diagnostics.publish(level, text, figures)

    def _describe(self, now: float) -> str:
        if self._exiting:
            return "stopped: the controller is shutting down"
        if self._fault or self._disagreement:
            return f"stopped: {self._reason if self._fault else self._disagreement}"
        if not now:
            return f"{WAITING} /clock, since use_sim_time is true"
        if self._time is None:
            return f"{WAITING} {self._missing(now)}"
        if not (self._report and self._agreed):
            return NO_PLANNER
        if now - self._report_time > self._config["status.planner_timeout"]:
            return "stopped: the planner is silent"
        return self._report
