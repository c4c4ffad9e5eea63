"""The MoveGroup action, served by the reactive planner."""

import math
import threading
import time
from collections import deque
from collections.abc import Iterable
from concurrent.futures import Future as Job
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from moveit_msgs.action import MoveGroup
from moveit_msgs.msg import DisplayTrajectory, RobotState, RobotTrajectory
from moveit_msgs.msg import MoveItErrorCodes as Codes
from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError, SolverError
from pipc_ros.nodes.base import Outlet, PipcNode, explain
from pipc_ros.nodes.body import Body
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.messages.fields import duration, header, packed
from pipc_ros.nodes.messages.horizon import write_horizon
from pipc_ros.nodes.moveit import requests
from pipc_ros.nodes.moveit.rehearsal import rehearse
from pipc_ros.nodes.perception import Perception
from pipc_ros.nodes.qos import LATEST, QUEUED
from pipc_ros.nodes.steering import Goal, Steering
from pipc_ros.planning.policy import Belief, Policy
from pipc_ros.world import Scene

_PLANNING_TIME = 5.0  # s, MoveIt's default
_STATE_TIMEOUT = 2.0  # s without a belief after which a goal fails
_LONGEST_RECORD = 20_000  # beliefs in executed_trajectory


@dataclass(eq=False)
class _Errand:
    """One request, from its arrival to its result."""

    handle: Any
    received: float  # ROS time
    prerequisites: list[Job[None]]  # obstacles that came before it
    frames_due: float  # real time until which it waits for its frames
    outcome: Future = field(default_factory=Future)
    order: int | None = None  # Steering.orders, once the robot is under way
    blocked_since: float = math.inf
    record: deque[Array] = field(default_factory=lambda: deque(maxlen=_LONGEST_RECORD))
    rehearsal: Job[Array] | None = None
    over: threading.Event = field(default_factory=threading.Event)
    state: str = ""

    @property
    def patience(self) -> float:
        allowed = self.handle.request.request.allowed_planning_time
        return allowed if allowed > 0.0 else _PLANNING_TIME


class MoveAction:
    """Takes requests, and follows each to its end. All of it runs in the node's thread."""

    def __init__(
        self, node: PipcNode, frames: Frames, body: Body, steering: Steering, perception: Perception
    ) -> None:
        self._node, self._frames, self._body = node, frames, body
        self._steering, self._perception = steering, perception
        self._errands: list[_Errand] = []
        self._rehearsals = ThreadPoolExecutor(1)
        self._displays = Outlet(node, DisplayTrajectory, node.outer("display_planned_path"), LATEST)
        self._server = ActionServer(
            node,
            MoveGroup,
            "move_action",
            self._execute,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        node.listen(String, node.outer("trajectory_execution_event"), self._on_event, QUEUED)

    def advance(self, belief: Belief | None, hindrance: str) -> None:
        """Move each request on, from a new ``belief`` if there is one.

        ``hindrance`` is why the planner makes no plans, if it does not.
        """
        for errand in list(self._errands):
            try:
                self._advance(errand, belief, hindrance)
            except SolverError as error:
                self._finish(errand, Codes.PLANNING_FAILED, explain(error))
            except Exception as error:
                self._finish(errand, requests.code_of(error), explain(error))

    def interrupt(self, reason: str) -> None:
        """End every request."""
        for errand in list(self._errands):
            self._finish(errand, Codes.PREEMPTED, reason)

    def display(self, policy: Policy) -> None:
        """Show a horizon in MoveIt's RViz display."""
        if self._displays.listeners:
            self._display(write_horizon(policy, self._body.robot, self._frames.root))

    async def _execute(self, handle: Any) -> MoveGroup.Result:
        due = time.monotonic() + self._frames.patience
        errand = _Errand(handle, self._node.now(), self._perception.jobs(), due)
        self._errands.append(errand)
        await errand.outcome
        result: Any = errand.outcome.result()
        if result.error_code.val == Codes.SUCCESS:
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return result

    def _on_event(self, message: String) -> None:
        if message.data == "stop":  # how MoveIt's clients stop a motion
            self.interrupt("a stop was asked for")

    def _advance(self, errand: _Errand, belief: Belief | None, hindrance: str) -> None:
        newest, now = self._body.belief, self._node.now()
        if errand.handle.is_cancel_requested:
            self._finish(errand, Codes.PREEMPTED, "the goal was cancelled")
        elif errand.rehearsal:
            if errand.rehearsal.done():
                self._finish(errand, Codes.SUCCESS, "", errand.rehearsal.result())
        elif errand.order not in (None, self._steering.orders):
            self._finish(errand, Codes.PREEMPTED, "another goal took its place")
        elif now - max(errand.received, newest.time if newest else 0.0) > _STATE_TIMEOUT:
            code = Codes.ROBOT_STATE_STALE if errand.order is None else Codes.CONTROL_FAILED
            self._finish(errand, code, "no state comes from the controller")
        elif hindrance and belief:
            self._finish(errand, Codes.SENSOR_INFO_STALE, hindrance)
        elif belief and errand.order is None:
            self._begin(errand, belief)
        elif belief:
            self._monitor(errand, belief)

    def _begin(self, errand: _Errand, belief: Belief) -> None:
        message, steering = errand.handle.request, self._steering
        self._tell(errand, "PLANNING")
        if awaited := ", ".join(self._perception.awaited()):
            if belief.time - errand.received > max(errand.patience, _PLANNING_TIME):
                self._finish(errand, Codes.UNABLE_TO_AQUIRE_SENSOR_DATA, f"nothing on {awaited}")
            return
        errand.prerequisites = [job for job in errand.prerequisites if not job.done()]
        placed = all(map(self._frames.knows, requests.headers(message.request)))
        if errand.prerequisites or not (placed or time.monotonic() > errand.frames_due):
            return

        robot, q = steering.robot_for(None), belief.position
        requests.require_supported(message, robot, steering.config)
        if message.planning_options.plan_only:
            q = requests.read_start(message.request.start_state, robot, q)
        reader = requests.GoalReader(message.request, robot, q, self._frames, steering.config)
        # Goal constraints are alternatives. If none will do, the first one's error is reported.
        goals, errors = [], []
        for constraints in message.request.goal_constraints:
            try:
                goals.append(reader.read(constraints))
            except GoalError as error:
                errors.append(error)
        if goals and message.planning_options.plan_only:
            errand.rehearsal = self._rehearse(goals, q, belief.time, errand.over)
            return
        for goal in goals:
            try:
                self._set_off(errand, goal, belief)
                return
            except GoalError as error:
                errors.append(error)
        raise errors[0]

    def _set_off(self, errand: _Errand, goal: Goal, belief: Belief) -> None:
        steering, name = self._steering, "limits.acceleration_scale"
        gentler = goal.scaled(steering.config)[name] < steering.planner.config[name]
        if gentler and np.abs(belief.velocity).max() > steering.config["goal.speed_tolerance"]:
            # The stop that has been checked needs the old limit, so make it first.
            if steering.goal:
                steering.stop("for a goal with a lower acceleration limit")
            return
        steering.take(goal, belief.position)
        errand.order = steering.orders
        self._monitor(errand, belief)

    def _rehearse(self, goals: list[Goal], q: Array, t: float, over: threading.Event) -> Job[Array]:
        world, config = self._steering.planner.world, self._steering.config
        world.field(t)
        scene, robots = Scene(world.obstacles), list(map(self._steering.robot_for, goals))

        def first_that_works() -> Array:
            errors = []
            for robot, goal in zip(robots, goals, strict=True):
                try:
                    return rehearse(robot, config, scene, q, goal, over)
                except (GoalError, SolverError) as error:
                    errors.append(error)
            raise errors[0]

        return self._rehearsals.submit(first_that_works)

    def _monitor(self, errand: _Errand, belief: Belief) -> None:
        planner = self._steering.planner
        self._tell(errand, "MONITOR")
        errand.record.append(np.concatenate([[belief.time], belief.position, belief.velocity]))
        if planner.status == "reached":
            self._finish(errand, Codes.SUCCESS, "")
        elif planner.status == "stopped":
            self._finish(errand, Codes.CONTROL_FAILED, planner.reason)
        elif planner.status == "blocked":
            errand.blocked_since = min(errand.blocked_since, belief.time)
            if belief.time - errand.blocked_since >= errand.patience:
                self._finish(errand, Codes.PLANNING_FAILED, f"blocked: {planner.reason}")

    def _finish(self, errand: _Errand, code: int, reason: str, plan: Array | None = None) -> None:
        self._errands.remove(errand)
        errand.over.set()
        if code != Codes.SUCCESS:
            self._node.get_logger().warning(f"move_action: {reason}")
            if errand.order == self._steering.orders:
                self._steering.stop(reason)
        result = MoveGroup.Result()
        result.error_code.val = code
        if hasattr(result.error_code, "message"):  # since Jazzy
            result.error_code.message, result.error_code.source = reason, "pipc_ros"
        if len(rows := errand.record if plan is None else plan):
            motion = self._trajectory(rows)
            result.trajectory_start = _start_of(motion)
            result.planned_trajectory.joint_trajectory = motion
            if plan is None:
                result.executed_trajectory.joint_trajectory = motion
            else:
                result.planning_time = self._node.now() - errand.received
                self._display(motion)
        self._tell(errand, "IDLE")
        errand.outcome.set_result(result)

    def _tell(self, errand: _Errand, state: str) -> None:
        if state != errand.state:
            errand.state = state
            errand.handle.publish_feedback(MoveGroup.Feedback(state=state))

    def _trajectory(self, rows: Iterable[Array]) -> JointTrajectory:
        table, names = np.array(list(rows)), self._body.robot.joint_names
        points = [
            JointTrajectoryPoint(positions=packed(q), velocities=packed(v), time_from_start=since)
            for since, q, v in zip(
                map(duration, table[:, 0] - table[0, 0]), *np.hsplit(table[:, 1:], 2), strict=True
            )
        ]
        return JointTrajectory(
            header=header(0, self._frames.root), joint_names=names, points=points
        )

    def _display(self, motion: JointTrajectory) -> None:
        message = DisplayTrajectory(
            model_id=self._body.robot.name,
            trajectory=[RobotTrajectory(joint_trajectory=motion)],
            trajectory_start=_start_of(motion),
        )
        self._displays.publish(message)


def _start_of(motion: JointTrajectory) -> RobotState:
    joints = JointState(name=motion.joint_names, position=motion.points[0].positions)
    return RobotState(joint_state=joints, is_diff=True)
