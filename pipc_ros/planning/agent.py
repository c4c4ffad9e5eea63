"""The planner and the controller, called in lockstep."""

import math
from collections.abc import Iterable

from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import StateError
from pipc_ros.inference import Factor
from pipc_ros.parameters import Config
from pipc_ros.planning.controller import Controller
from pipc_ros.planning.joints import joint_vector, require_finite
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.policy import Belief, Policy
from pipc_ros.planning.progress import Status
from pipc_ros.robot import Robot, ToolTarget
from pipc_ros.world import Scene

_ROUNDING = 1e-9  # s


class Agent:
    """Moves a robot to its goal: call :meth:`step` at the control rate and apply what it returns.

    Without ``config``, an arm takes ``Config()`` and a base ``Config.bundled("planar")``. The same
    ``seed`` and inputs give the same actions. ``factors`` are added to every plan's graph.
    """

    def __init__(
        self,
        robot: Robot,
        config: Config | None = None,
        seed: int = 0,
        *,
        factors: Iterable[Factor] = (),
    ) -> None:
        if config is None:
            config = Config.bundled("planar") if robot.is_planar else Config()
        self._planner = Planner(robot, config, seed, factors)
        self._controller = Controller(robot, config)
        self._time: float | None = None
        self._due = -math.inf

    @property
    def status(self) -> Status:
        """One of ``idle``, ``moving``, ``reached``, ``blocked`` and ``stopped``."""
        return self._planner.status

    @property
    def reason(self) -> str:
        """Why the status is what it is; empty if there is nothing to say."""
        return self._planner.reason

    @property
    def policy(self) -> Policy | None:
        """The latest plan, with its knots' ``times``, ``mean`` and ``position_covariance``."""
        return self._planner.policy

    @property
    def belief(self) -> Belief:
        """The filtered state at the last step, with its ``position`` and ``velocity``."""
        return self._controller.belief

    @property
    def solve_time(self) -> float:
        """The seconds that the latest replan took."""
        return self._planner.solve_time

    def observe(self, t: float, scene: Scene, source: str = "") -> None:
        """Take in all that is seen at time ``t``, in the robot's root frame.

        With several sensors, give each a ``source`` name: a scene replaces only that source's last.
        """
        self._planner.observe(t, scene, source)

    def set_goal(self, q: ArrayLike, max_tilt: float | None = None) -> None:
        """Head for the joint positions ``q``.

        With ``max_tilt``, the axis of the tool that points up at the goal stays within that many
        radians of up, which is the root's z. A tool that leans further is brought upright first.

        Raises :class:`GoalError`, and carries on as before, if ``q`` is past a limit or in an
        obstacle that stands still.
        """
        self._planner.set_goal(q, max_tilt)
        self._due = -math.inf

    def set_pose_goal(
        self,
        position: ArrayLike,
        orientation: ArrayLike | None = None,
        *,
        position_tolerance: float = 0.005,
        orientation_tolerance: ArrayLike = 0.02,
        max_tilt: float | None = None,
    ) -> None:
        """Bring the tool to ``position``, and to ``orientation`` (x, y, z, w) if one is given.

        Call it again, as often as you like, to follow a target that moves. The orientation's
        tolerance bounds each component of the rotation vector in the target's frame: one number or
        three, and π leaves an axis free. ``max_tilt`` is as for :meth:`set_goal`, and needs an
        orientation. Raises :class:`GoalError`, and carries on as before, with the nearest miss or
        with what is in the way.
        """
        target = ToolTarget(position, orientation, position_tolerance, orientation_tolerance)
        near = None if self._time is None else self.belief.position
        self._planner.set_pose_goal(target, near, max_tilt)
        self._due = -math.inf

    def set_robot(self, robot: Robot) -> None:
        """Carry on with a changed copy of the robot, such as one with an object attached."""
        self._planner.set_robot(robot)
        self._due = -math.inf

    def stop(self) -> None:
        """Give up the goal: the next steps brake, then hold the robot where it comes to rest."""
        self._stop("")

    def reconfigure(self, config: Config) -> None:
        """Use other parameters from the next step on."""
        self._planner.reconfigure(config)
        self._controller.reconfigure(config)

    def step(self, t: float, q: ArrayLike, v: ArrayLike | None = None) -> Array:
        """Return the acceleration to hold until the next call, replanning first when that is due.

        ``v`` may be ``None`` or hold NaN: not measured. A reading that cannot be right raises
        :class:`StateError`. After any error the status is ``stopped``, and further steps brake.
        """
        try:
            self._measure(t, q, v)
            if t >= self._due - _ROUNDING:
                self._due = t + self._planner.config["horizon.replan_period"]
                self._replan()
            return self._controller.act()
        except Exception as error:
            self._stop(str(error))
            raise

    def _measure(self, t: float, q: ArrayLike, v: ArrayLike | None) -> None:
        robot = self._planner.robot
        require_finite(
            robot, joint_vector(robot, q, "position", StateError), "position", StateError
        )
        if (
            self._time is not None
            and abs(t - self._time) > self._planner.config["safety.clock_jump"]
        ):
            self._planner.reset(f"the clock jumped from {self._time:g} s to {t:g} s")
            self._controller.reset()
            self._due = -math.inf
        self._controller.measure(t, q, v)
        self._time = t

    def _replan(self) -> None:
        if policy := self._planner.plan(self._controller.belief):
            self._controller.adopt(policy)

    def _stop(self, reason: str) -> None:
        self._planner.stop(reason)
        self._controller.halt()
