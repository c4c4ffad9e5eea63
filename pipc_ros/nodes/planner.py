"""The planner node: every belief that arrives is answered with a policy."""

import importlib.util
from typing import TYPE_CHECKING, Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray, String
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import MarkerArray

from pipc_ros.errors import GoalError, SceneError
from pipc_ros.nodes import memo, settings
from pipc_ros.nodes.base import Interval, Outlet, PipcNode, explain
from pipc_ros.nodes.body import Body
from pipc_ros.nodes.compiling import compile_planner
from pipc_ros.nodes.description import load_robot
from pipc_ros.nodes.frames import FrameQueue, Frames
from pipc_ros.nodes.health import Health
from pipc_ros.nodes.messages import link
from pipc_ros.nodes.messages.drawing import draw
from pipc_ros.nodes.messages.goals import REFUSED, read_goal, read_pose_goal
from pipc_ros.nodes.messages.horizon import write_horizon, write_path
from pipc_ros.nodes.perception import Perception
from pipc_ros.nodes.qos import LATCHED, LATEST, QUEUED
from pipc_ros.nodes.status import WAITING
from pipc_ros.nodes.steering import Goal, Steering
from pipc_ros.parameters import Config, ros
from pipc_ros.planning.policy import Belief, Policy

if TYPE_CHECKING:
    from pipc_ros.nodes.moveit.action import MoveAction
    from pipc_ros.nodes.moveit.scene import SceneSource

_CHORES = 0.25  # s between looks for publishers, and between reports when no belief comes
_OPTIONAL = {
    "tf2_ros": "data in frames other than the robot's is refused",
    "moveit_msgs": "planning scenes and move_action are off",
}


class PlannerNode(PipcNode):
    """Replans from the controller's newest belief, among the obstacles that its topics report."""

    def __init__(self, **options: Any) -> None:
        super().__init__("planner", **options)
        self._robot, config = load_robot(self, settings.take_overrides(self))
        self._body = Body(self._robot)
        self._frames = Frames(config["robot.frame"] or self._robot.root_link, self, self._body)
        self._steering = Steering(self._body, config, self._share)
        self._planner = self._steering.planner
        absent = [name for name in _OPTIONAL if not importlib.util.find_spec(name)]
        if absent:
            self.get_logger().info("; ".join(f"without {n}, {_OPTIONAL[n]}" for n in absent))

        # What is published during the compilation waits in these subscriptions.
        self._scene = None if "moveit_msgs" in absent else self._follow_scene()
        others = {"planning_scene": self._scene} if self._scene else {}
        self._perception = Perception(
            self, self._frames, self._body, self._planner.observe, config, others
        )
        self._poses = FrameQueue(self._frames, self.guarded("goal", self._on_goal))
        self.listen(JointState, "goal", self._on_joint_goal, QUEUED)
        self.listen(PoseStamped, self.outer("goal_pose"), self._on_pose_goal, QUEUED)
        self.listen(JointState, link.HELD, self._on_held_joints, LATCHED)
        self.listen(String, memo.KEPT, self._on_memo, LATCHED)

        for note in self._robot.notes:
            self.get_logger().info(note)
        self.get_logger().info("compiling kernels; only the first time is slow")
        compile_planner(self._robot, config)

        self._epoch: int | None = None
        self._belief: Belief | None = None  # the newest, until it has been planned from
        self._goal: Goal | None = None  # until it can be taken up
        self._inherited: memo.Memo | None = None  # from the last planner, until anything is ordered
        self._topic_goal: Goal | None = None  # the last that was taken up
        self._memo = ""  # the last that was written
        self._ready = False
        self._refusal = ""  # of the last goal; it stands in the status until the next one
        self._failure = ""  # why the last cycle made no plan
        self._displayed = 0.0
        self._chores = Interval(_CHORES)
        self._reminder = Interval(10.0)

        self._policies = Outlet(self, Float64MultiArray, link.POLICY, LATEST)
        self._reports = Outlet(self, String, link.REPORT, QUEUED)
        self._configs = Outlet(self, String, link.CONFIG, LATCHED)
        self._memos = Outlet(self, String, memo.WRITTEN, LATCHED)
        self._horizons = Outlet(self, JointTrajectory, "planned_horizon", QUEUED)
        self._paths = Outlet(self, Path, "planned_path", LATEST)
        self._markers = Outlet(self, MarkerArray, "markers", LATEST)
        self._health = Health(self, self._planner, self._perception)
        self._action = self._serve_action() if self._scene else None
        declared = (*ros.ROBOT, *ros.PLANNER, *link.SHARED)
        settings.declare(self, declared, config.as_dict(), self._reconfigure)
        self._share(config)
        self.listen(Float64MultiArray, link.BELIEF, self._on_belief, LATEST)
        self.create_service(Trigger, "stop", self._on_stop)
        self.get_logger().info(f"ready to plan for {self._robot.name}")

    def tick(self) -> float:
        """Keep up with the topics, also while no belief comes."""
        self._frames.release()
        if self._chores.due():
            self._perception.refresh()
            if self._reminder.due() and not self.count_publishers(link.BELIEF):
                self.get_logger().info("waiting for the controller")
            if self._action:
                self._action.advance(None, self._failure)
            self._report()
        if self._health.due():
            self._health.report(self._describe(), self._body.belief, bool(self._failure))
        return _CHORES / 4

    def wind_down(self) -> None:
        """Tell the action's clients that their goals are over."""
        if self._action:
            self._action.interrupt("the planner is shutting down")
            for _ in range(10):
                self.spin_once(0.005)

    def _follow_scene(self) -> "SceneSource":
        from pipc_ros.nodes.moveit.scene import SceneSource

        return SceneSource(self, self._frames, self._planner.observe, self._body)

    def _serve_action(self) -> "MoveAction":
        from pipc_ros.nodes.moveit.action import MoveAction

        return MoveAction(self, self._frames, self._body, self._steering, self._perception)

    def _on_belief(self, message: Float64MultiArray) -> None:
        epoch, values = link.read_array(message)
        belief = Belief.from_array(values)
        if self._epoch not in (None, epoch):
            self._planner.reset("the clock jumped, or the controller restarted")
        if self._belief is None:
            # Were it run here, a planner that is behind would never get to its other messages.
            self.after_callbacks(self._cycle)
        self._epoch, self._belief = epoch, belief
        self._body.add(belief)
        self._health.count_belief()

    def _cycle(self) -> None:
        belief, self._belief = self._belief, None
        assert belief is not None and self._epoch is not None
        try:
            if self._scene:
                self._steering.remodel(self._scene.robot)
            self._take_up_goal(belief)
            self._failure = self._blindness()
            if self._action:
                self._action.advance(belief, self._failure)
            policy = None if self._failure else self._plan(belief)
            if policy is not None:
                self._policies.publish(link.write_array(self._epoch, policy.to_array()))
            self._display(belief, policy)
        except Exception as error:
            # With no new policy the controller brakes, and the next cycle may well succeed.
            self._failure = f"planning failed: {explain(error)}"
            self.warn("cycle", self._failure)
        self._report()

    def _plan(self, belief: Belief) -> Policy | None:
        if self._planner.goal is None:
            return None
        policy = self._planner.plan(belief)
        self._health.count_plan()
        return policy

    def _blindness(self) -> str:
        stops = self._steering.config["perception.stop_when_silent"]
        return self._silence() if stops else ""

    def _silence(self) -> str:
        return "; ".join(f"{topic} is silent" for topic in self._perception.silent())

    def _on_held_joints(self, message: JointState) -> None:
        self._steering.hold(dict(zip(message.name, message.position, strict=True)))

    def _on_joint_goal(self, message: JointState) -> None:
        self._poses.clear()
        self._on_goal(message)

    def _on_pose_goal(self, message: PoseStamped) -> None:
        self._poses.put(message, [message.header])

    def _on_goal(self, message: JointState | PoseStamped) -> None:
        try:
            if isinstance(message, JointState):
                self._goal = Goal(read_goal(message, self._robot.joint_names))
            else:
                config = self._steering.config
                self._goal = Goal(read_pose_goal(message, self._robot, self._frames, config))
        except (GoalError, SceneError) as error:
            self._refusal = f"{REFUSED}: {error}"

    def _on_memo(self, message: String) -> None:
        if not self._steering.orders:
            self._inherited = memo.read_memo(message)

    def _unfinished(self) -> memo.Memo | None:
        """Return the last planner's memo, if its goal is still the one to go to."""
        last = self._inherited
        if last and last.target is not None and last.epoch == self._epoch:
            return None if self._steering.orders or self._goal else last
        return None

    def _awaited(self) -> list[str]:
        # The last planner's obstacles died with it, so its goal waits until they are back.
        last = self._unfinished()
        return self._perception.awaited(last.sources if last else ())

    def _take_up_goal(self, belief: Belief) -> None:
        if self._awaited():
            return
        self._ready = True
        if last := self._unfinished():
            self.get_logger().info("resuming the last planner's goal")
            self._goal = Goal(last.target)
        goal, self._goal, self._inherited = self._goal, None, None
        if goal is None:
            return
        try:
            self._steering.take(goal, belief.position)
            self._topic_goal, self._refusal = goal, ""
        except GoalError as error:
            self._refusal = f"{REFUSED}: {error}"

    def _on_stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._goal, self._refusal = None, ""
        self._poses.clear()
        self._steering.stop()
        if self._action:
            self._action.interrupt("a stop was asked for")
        self._report()
        response.success, response.message = True, "braking"
        return response

    def _reconfigure(self, changes: dict[str, Any]) -> None:
        config = self._steering.config.replace(changes)
        self._steering.reconfigure(config)
        self._perception.reconfigure(config)

    def _share(self, config: Config) -> None:
        self._configs.publish(link.write_config(self._robot, config))

    def _display(self, belief: Belief, policy: Policy | None) -> None:
        robot, frame = self._planner.robot, self._frames.root
        if policy and self._horizons.listeners:
            self._horizons.publish(write_horizon(policy, robot, frame))
        if abs(belief.time - self._displayed) < self._steering.config["display.period"]:
            return
        self._displayed = belief.time
        if self._markers.listeners:
            self._markers.publish(draw(self._planner, belief.time, frame))
        if policy and self._paths.listeners:
            self._paths.publish(write_path(policy, robot, frame))
        if policy and self._action and self._planner.status == "moving":
            self._action.display(policy)

    def _describe(self) -> str:
        if self._failure:
            return f"stopped: {self._failure}"
        status, awaited = self._planner.status, ", ".join(self._awaited())
        if status == "idle" and (not self._ready or (awaited and self._unfinished())):
            return f"{WAITING} {awaited or 'the first belief'}"
        reasons = [self._refusal, self._planner.reason]
        if self._goal and awaited:
            reasons.append(f"a goal waits for {awaited}")
        if status in ("moving", "blocked"):
            reasons.append(self._silence())
        reason = "; ".join(filter(None, reasons))
        return f"{status}: {reason}" if reason else status

    def _report(self) -> None:
        self._reports.publish(String(data=self._describe()))
        if not self._steering.orders:
            return  # the last planner's memo stands
        # An action's goal is not resumed: its client could no longer follow it or cancel it.
        goal = self._steering.goal
        target = goal.target if goal and goal is self._topic_goal else None
        message = memo.write_memo(memo.Memo(self._epoch, target, list(self._perception.ages())))
        if message.data != self._memo:
            self._memo = message.data
            self._memos.publish(message)
