"""The planner node: every belief that arrives is answered with a policy."""

from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray, String
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError, SceneError
from pipc_ros.nodes import link, settings
from pipc_ros.nodes.base import Interval, Outlet, PipcNode, explain
from pipc_ros.nodes.description import load_robot
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.goals import REFUSED, read_goal, read_pose_goal
from pipc_ros.nodes.horizon import write_horizon, write_path
from pipc_ros.nodes.perception import Perception
from pipc_ros.nodes.qos import LATCHED, LATEST, QUEUED
from pipc_ros.nodes.status import WAITING
from pipc_ros.parameters import ros
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.policy import Belief, Policy
from pipc_ros.planning.warmup import compile_kernels
from pipc_ros.robot.inverse import ToolTarget

_CHORES = 0.25  # s between looks for publishers, and between reports when no belief comes


class PlannerNode(PipcNode):
    """Replans from the controller's newest belief, among the obstacles that its topics report."""

    def __init__(self, **options: Any) -> None:
        super().__init__("planner", **options)
        self._robot, self._config = load_robot(self, settings.take_overrides(self))
        self._frames = Frames(self._config["robot.frame"] or self._robot.root_link)
        self._planner = Planner(self._robot, self._config)
        # What is published during the compilation waits in these subscriptions.
        self._perception = Perception(self, self._frames, self._planner.observe, self._config)
        self.listen(JointState, "goal", self._on_goal, QUEUED)
        self.listen(PoseStamped, self.outer("goal_pose"), self._on_goal, QUEUED)
        self.listen(JointState, link.HELD, self._on_held_joints, LATCHED)

        for note in self._robot.notes:
            self.get_logger().info(note)
        self.get_logger().info("compiling kernels; only the first time is slow")
        compile_kernels(self._robot, self._config, sensors=self._robot.is_planar)

        self._epoch: int | None = None
        self._belief: Belief | None = None  # the newest, until it has been planned from
        self._goal: Array | ToolTarget | None = None  # until it can be taken up
        self._ready = False
        self._refusal = ""  # of the last goal; it stands in the status until the next one
        self._failure = ""  # of the last cycle
        self._displayed = 0.0
        self._chores = Interval(_CHORES)
        self._reminder = Interval(10.0)

        self._policies = Outlet(self, Float64MultiArray, link.POLICY, LATEST)
        self._reports = Outlet(self, String, link.REPORT, QUEUED)
        self._configs = Outlet(self, String, link.CONFIG, LATCHED)
        self._horizons = Outlet(self, JointTrajectory, "planned_horizon", QUEUED)
        self._paths = Outlet(self, Path, "planned_path", LATEST)
        declared = (*ros.ROBOT, *ros.PLANNER, *link.SHARED)
        settings.declare(self, declared, self._config.as_dict(), self._reconfigure)
        self._configs.publish(link.write_config(self._robot, self._config))
        self.listen(Float64MultiArray, link.BELIEF, self._on_belief, LATEST)
        self.create_service(Trigger, "stop", self._on_stop)
        self.get_logger().info(f"ready to plan for {self._robot.name}")

    def tick(self) -> float:
        """Keep up with the topics, also while no belief comes."""
        if self._chores.due():
            self._perception.refresh()
            if self._reminder.due() and not self.count_publishers(link.BELIEF):
                self.get_logger().info("waiting for the controller")
            self._report()
        return _CHORES / 4

    def _on_belief(self, message: Float64MultiArray) -> None:
        epoch, values = link.read_array(message)
        belief = Belief.from_array(values)
        if self._epoch not in (None, epoch):
            self._planner.reset("the clock jumped, or the controller restarted")
        if self._belief is None:
            # Were it run here, a planner that is behind would never get to its other messages.
            self.after_callbacks(self._cycle)
        self._epoch, self._belief = epoch, belief

    def _cycle(self) -> None:
        belief, self._belief = self._belief, None
        assert belief is not None and self._epoch is not None
        try:
            self._take_up_goal(belief)
            policy = self._planner.plan(belief) if self._ready else None
            self._failure = ""
        except Exception as error:
            # With no new policy the controller brakes, and the next cycle may well succeed.
            policy, self._failure = None, f"planning failed: {explain(error)}"
            self.warn("cycle", self._failure)
        if policy is not None:
            self._policies.publish(link.write_array(self._epoch, policy.to_array()))
            self._display(policy)
        self._report()

    def _on_held_joints(self, message: JointState) -> None:
        positions = dict(zip(message.name, message.position, strict=True))
        self._planner.set_robot(self._planner.robot.with_held_positions(positions))

    def _on_goal(self, message: JointState | PoseStamped) -> None:
        try:
            if isinstance(message, JointState):
                self._goal = read_goal(message, self._robot.joint_names)
            else:
                goal = read_pose_goal(message, self._robot, self._frames, self._config)
                self._goal = ToolTarget(**goal) if isinstance(goal, dict) else goal
        except (GoalError, SceneError) as error:
            self._refusal = f"{REFUSED}: {error}"

    def _take_up_goal(self, belief: Belief) -> None:
        if self._perception.awaited():
            return
        self._ready = True
        if self._goal is None:
            return
        goal, self._goal = self._goal, None
        try:
            if isinstance(goal, ToolTarget):
                self._planner.set_pose_goal(goal, near=belief.position)
            else:
                self._planner.set_goal(goal)
            self._refusal = ""
        except GoalError as error:
            self._refusal = f"{REFUSED}: {error}"

    def _on_stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._goal, self._refusal = None, ""
        self._planner.stop()
        response.success, response.message = True, "braking"
        return response

    def _reconfigure(self, changes: dict[str, Any]) -> None:
        config = self._config.replace(changes)
        self._planner.reconfigure(config)
        self._perception.reconfigure(config)
        self._config = config
        self._configs.publish(link.write_config(self._robot, config))

    def _display(self, policy: Policy) -> None:
        if self._horizons.listeners:
            self._horizons.publish(write_horizon(policy, self._robot, self._frames.root))
        due = abs(policy.start - self._displayed) >= self._config["display.period"]
        if due and self._paths.listeners:
            self._displayed = policy.start
            self._paths.publish(write_path(policy, self._robot, self._frames.root))

    def _report(self) -> None:
        if self._failure:
            text = f"stopped: {self._failure}"
        elif not self._ready:
            text = f"{WAITING} {', '.join(self._perception.awaited()) or 'the first belief'}"
        else:
            reason = "; ".join(filter(None, (self._refusal, self._planner.reason)))
            text = f"{self._planner.status}: {reason}" if reason else self._planner.status
        self._reports.publish(String(data=text))
