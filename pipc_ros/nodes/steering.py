"""The planner with the goal in force, and the robot and the parameters as that goal needs them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError, RobotError
from pipc_ros.nodes.body import Body
from pipc_ros.parameters import SCHEMA, Config
from pipc_ros.planning.planner import Planner
from pipc_ros.robot import Robot, ToolTarget


@dataclass(frozen=True, eq=False)
class Goal:
    """Where to go, and how.

    Attributes:
        target: joint positions (d,), or the arguments of a ``ToolTarget``.
        tip: the link that is the tool, if not the robot's own.
        velocity_scale, acceleration_scale: factors on top of the ``limits.*`` parameters.
    """

    target: Array | dict[str, Any]
    max_tilt: float | None = None
    tip: str = ""
    velocity_scale: float = 1.0
    acceleration_scale: float = 1.0

    def scaled(self, config: Config) -> Config:
        """Return ``config`` with this goal's limits."""
        changes = {}
        for name, factor in (
            ("limits.velocity_scale", self.velocity_scale),
            ("limits.acceleration_scale", self.acceleration_scale),
        ):
            if factor != 1.0:
                least, _ = SCHEMA[name].range or (0.0, 0.0)
                changes[name] = max(config[name] * factor, least)
        return config.replace(changes) if changes else config


class Steering:
    """Gives goals to the planner. ``share`` tells the controller of the parameters in effect.

    Attributes:
        config: the parameters as the user set them.
        orders: how many goals and stops there have been, which tells a goal that it is superseded.
    """

    def __init__(self, body: Body, config: Config, share: Callable[[Config], None]) -> None:
        self.planner = Planner(body.robot, config)
        self.config = config
        self.orders = 0
        self._body, self._share = body, share
        self._model = body.robot
        self._held: dict[str, float] = {}
        self._last: Goal | None = None  # outlives a stop, so that braking is as it was checked
        self._own_tip = body.robot.tip_link

    @property
    def goal(self) -> Goal | None:
        """The goal in force."""
        return None if self.planner.goal is None else self._last

    def robot_for(self, goal: Goal | None) -> Robot:
        """Return the robot with what it carries, its held joints, and the goal's tool."""
        robot = self._model.with_held_positions(self._held)
        return robot.with_tip(goal.tip) if goal and goal.tip else robot

    def take(self, goal: Goal, near: Array) -> None:
        """Head for ``goal`` from ``near``, or raise :class:`GoalError` and carry on as before."""
        before = self.planner.robot
        try:
            if (goal.tip or self._own_tip) != before.tip_link:
                self._use(self.robot_for(goal))
            if isinstance(goal.target, dict):
                self.planner.set_pose_goal(ToolTarget(**goal.target), near, goal.max_tilt)
            else:
                self.planner.set_goal(goal.target, goal.max_tilt)
        except (GoalError, RobotError) as error:
            if self.planner.robot is not before:
                self._use(before)
            raise GoalError(str(error)) from None
        self._last = goal
        self.orders += 1
        if goal.scaled(self.config).as_dict() != self.planner.config.as_dict():
            self.reconfigure(self.config)

    def stop(self, reason: str = "") -> None:
        """Give up the goal."""
        self.planner.stop(reason)
        self.orders += 1

    def reconfigure(self, config: Config) -> None:
        """Take new parameters."""
        effective = self._last.scaled(config) if self._last else config
        self.planner.reconfigure(effective)
        self.config = config
        self._share(effective)

    def hold(self, positions: Mapping[str, float]) -> None:
        """Take in where the joints outside the group are."""
        self._held = self._model.with_held_positions(self._held | dict(positions)).held_positions
        self._use(self.robot_for(self._last))

    def remodel(self, robot: Robot) -> None:
        """Take in the robot with what it now carries and may touch."""
        if robot is not self._model:
            self._model = robot
            self._use(self.robot_for(self._last))

    def _use(self, robot: Robot) -> None:
        self.planner.set_robot(robot)
        self._body.robot = robot
