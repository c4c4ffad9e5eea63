"""The slow half of PIPC: rebuild the Laplace approximation. Line 2 of Algorithm 1."""

import math
import time
from collections.abc import Iterable

from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError, RobotError, SolverError
from pipc_ros.inference import Factor, Horizon, double_integrator
from pipc_ros.inference.user_factors import as_factors
from pipc_ros.parameters import Config
from pipc_ros.planning.aim import Aim, aim_at_pose
from pipc_ros.planning.costs.bounds import BoundsCost
from pipc_ros.planning.costs.obstacles import ObstacleCost
from pipc_ros.planning.costs.tilt import TiltCost
from pipc_ros.planning.goals import (
    Surroundings,
    checked_goal,
    checked_tilt,
    drifted_goal,
    require_free,
)
from pipc_ros.planning.guide import Guide
from pipc_ros.planning.imports import import_factors
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.modes import ModeSearch
from pipc_ros.planning.policy import Belief, Policy
from pipc_ros.planning.progress import Progress, Status
from pipc_ros.planning.rebound import with_rebounds
from pipc_ros.planning.route import Router
from pipc_ros.planning.safety import Choice, SafetyCheck
from pipc_ros.planning.tilt import Upright
from pipc_ros.robot import Robot, ToolTarget
from pipc_ros.world import Scene, World

_LEAST_PLANNED_DENSITY = 1e-8


class Planner:
    """Turns a belief, a goal and what has been seen into a checked policy."""

    policy: Policy | None
    _aim: Aim | None
    _guide: Guide | None
    _progress: Progress

    def __init__(
        self, robot: Robot, config: Config, seed: int = 0, factors: Iterable[Factor] = ()
    ) -> None:
        self.robot = robot
        self.world = World(predict=config["prediction.enabled"])
        self.clearance = math.inf
        self.solve_time = 0.0
        user_factors = as_factors(factors) + import_factors(config["factors.imports"], robot)
        self._search = ModeSearch(user_factors, seed)
        self._seed = seed
        self._router = Router(robot, seed)
        self._seen_at = 0.0
        self._begin(None, Progress("idle"))
        self.reconfigure(config)

    @property
    def status(self) -> Status:
        """One of ``idle``, ``moving``, ``reached``, ``blocked`` and ``stopped``."""
        return self._progress.status

    @property
    def reason(self) -> str:
        """Why the status is what it is, if there is anything to say."""
        return self._progress.reason

    @property
    def goal(self) -> Array | None:
        """The configuration that it is heading for."""
        return self._aim.goal if self._aim else None

    def reconfigure(self, config: Config) -> None:
        """Use other parameters from the next plan on. The warm start is kept."""
        self.config = config
        self.world.predict = config["prediction.enabled"]
        self._limits = Limits.of(self.robot, config)
        self._bounds = BoundsCost(self._limits)
        planned = config["prior.optimism"] * config["noise.process_density"]
        self._densities = max(planned, _LEAST_PLANNED_DENSITY), config["prior.control_density"]
        self._model = double_integrator(self.robot.dof, *self._densities)

    def observe(self, t: float, scene: Scene, source: str = "") -> None:
        """Take in all that ``source`` sees at time ``t``."""
        self.world.observe(t, scene, source)
        self._seen_at = t

    def set_goal(self, q: ArrayLike, max_tilt: float | None = None) -> None:
        """Head for ``q`` from the next plan on, or raise :class:`GoalError` and carry on."""
        goal, limit = checked_goal(self.robot, q), checked_tilt(max_tilt)
        if self.config["safety.enabled"]:
            require_free(self.robot, goal, self._surroundings())
        self._begin(Aim(goal, max_tilt=limit), Progress("moving"))

    def set_pose_goal(
        self, target: ToolTarget, near: Array | None, max_tilt: float | None = None
    ) -> None:
        """Like :meth:`set_goal`, for the tool. ``near`` is where the robot is, if that is known."""
        around, limit = self._surroundings(), checked_tilt(max_tilt, target)
        if self._aim and self._aim.target:
            goal = drifted_goal(self.robot, target, self._aim.goal, around)
            if goal is not None:
                self._begin(Aim(goal, target, max_tilt=limit), Progress("moving"))
                return
        self._begin(aim_at_pose(self.robot, target, near, around, limit), Progress("moving"))

    def set_robot(self, robot: Robot) -> None:
        """Plan for ``robot`` from now on: the same joints, holding or carrying something else."""
        if robot.joint_names != self.robot.joint_names:
            raise RobotError("the planned joints cannot change; make a new planner for those")
        self.robot, self._router, self._guide = robot, Router(robot, self._seed), None
        self.reconfigure(self.config)

    def stop(self, reason: str = "") -> None:
        """Give up the goal. Nothing more is planned until there is another."""
        self._begin(None, Progress("stopped", reason))

    def reset(self, reason: str = "the clock jumped") -> None:
        """Forget the tracks, whose times no longer mean anything, and stop if under way."""
        self.world.reset()
        if self._guide is not None:
            self.stop(reason)

    def plan(self, belief: Belief) -> Policy | None:
        """Return the policy from ``belief`` on, or ``None`` to let the last one run to its stop."""
        if self._aim is None:
            return None
        began = time.perf_counter()
        if self.status == "blocked" and self._aim.others:
            self._aim, self._guide = self._aim.next_best(), None
            self._progress.wait_again()
        if self._guide is None:
            self._aim = self._aim.seen_from(self.robot, belief.position, self._surroundings())
            upright = Upright.at(self.robot, self._aim.goal, self._aim.max_tilt)
            self._guide = Guide(self._router, belief, self._aim.goal, upright)
        try:
            return self._cycle(belief, self._aim, self._guide)
        except (SolverError, ModelError) as error:
            self.stop(f"the solver failed: {error}")
            return None
        finally:
            self.solve_time = time.perf_counter() - began

    def _cycle(self, belief: Belief, aim: Aim, guide: Guide) -> Policy | None:
        config, field, names = self.config, self.world.field(belief.time), self.world.names
        if config["prediction.rebound"]:
            field, names = with_rebounds(field, names, config["horizon.duration"])
        horizon = self._horizon(belief.time, guide.start.time)
        if config["route.enabled"]:
            guidance = guide.lead(belief, horizon, field, self.world.revision, self._limits, config)
        else:
            guidance = guide.pull(belief, horizon, config)
        room = guidance.reference if config["route.enabled"] else None
        chain = self.robot.chain
        obstacles = ObstacleCost(chain, field, horizon, config, room, belief, guidance.caution)
        bounds: list[Factor] = [self._bounds]
        if guide.upright.limit < math.inf:
            bounds.append(TiltCost(chain, guide.upright, belief.position))

        modes = self._search.find(
            belief, horizon, guidance, obstacles, bounds, self._limits, config
        )

        check = SafetyCheck(
            self.robot, belief, obstacles, names, self._limits, config, guide.upright
        )
        if config["safety.enabled"]:
            choice = check.choose(modes, self.policy)
        else:
            choice = Choice(0, config["safety.commit_time"], "")

        self.clearance = check.clearance
        remark = choice.fault or "; ".join(filter(None, [check.remark, guidance.remark]))
        error = aim.error(self.robot, belief.position, config["goal.tolerance"])
        self._progress.update(belief, error, guidance.remaining, remark, config)
        self._search.warm = chosen = modes[choice.plan or 0]
        if choice.plan is None:
            return None
        expiry = min(belief.time + choice.duration, horizon.times[-1])
        self.policy = Policy(check.posterior(chosen), expiry, *self._densities)
        return self.policy

    def _horizon(self, now: float, began: float) -> Horizon:
        step, duration = self.config["horizon.step"], self.config["horizon.duration"]
        if not self.config["horizon.finite"]:
            return Horizon(self._model, now, step, round(duration / step))
        # When the time is up, a short horizon recedes so that the robot holds its goal.
        left = max(began + duration - now, 2.0 * step, self.config["safety.commit_time"])
        intervals = round(left / step)
        return Horizon(self._model, now, left / intervals, intervals)

    def _surroundings(self) -> Surroundings:
        field = self.world.field(self._seen_at)
        return Surroundings(field, self.world.names, self.config["obstacles.margin"])

    def _begin(self, aim: Aim | None, progress: Progress) -> None:
        self._aim, self._progress = aim, progress
        self._guide = None
        if aim is None:
            self._router.reset()
            self._search.warm = None
            self.policy = None
