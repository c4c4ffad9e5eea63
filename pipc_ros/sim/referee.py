"""Decide how an episode ends, from the true state alone."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array, Mask
from pipc_ros._kernel import kernel
from pipc_ros.robot import Robot
from pipc_ros.sim.disc_judge import DiscJudge
from pipc_ros.sim.judge import Judge
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.result import Result
from pipc_ros.sim.scenario import Scenario, as_goal
from pipc_ros.sim.solids import obstacle_solids
from pipc_ros.world import Obstacle, Scene

# The least clearance may be this much (m) too high. Contact itself is never missed for it.
_CLEARANCE_TOLERANCE = 5e-4
_ROUNDING = 1e-9  # s


def make_judge(robot: Robot, scene: Scene, moving: Sequence[Obstacle] = ()) -> Judge:
    """Return the closed-form judge where it is exact, and otherwise Coal's."""
    if DiscJudge.suits(robot, [*scene, *moving]):
        return DiscJudge(robot, scene.obstacles, moving)
    # Coal takes a while to import, and the demos do without it.
    from pipc_ros.sim.coal_judge import CoalJudge

    return CoalJudge(robot, obstacle_solids(scene), obstacle_solids(moving))


class Referee:
    """Watches one episode.

    Attributes:
        outcome: ``None`` until the episode ends. The robot may go on moving after that, and a
            collision or a passed limit still replaces a kinder outcome.
        goal: the goal that is next, or ``None`` after the last.
    """

    outcome: str | None
    goal: Array | PoseGoal | None
    _final: Result | None
    _deadline: float

    def __init__(self, scenario: Scenario, judge: Judge) -> None:
        self._scenario, self._judge = scenario, judge
        robot = scenario.robot
        self._lower = robot.lower - scenario.limit_tolerance
        self._upper = robot.upper + scenario.limit_tolerance
        self._continuous = np.array(robot.continuous)
        self.begin(0.0, scenario.start)

    def begin(self, t: float, q: Array) -> None:
        """Start afresh at time ``t`` and position ``q``, with the scenario's first goal."""
        self._began = self._time = t
        self._last = np.array(q)
        self._path_length, self._clearance = 0.0, math.inf
        self.goals_reached = 0
        self._aim(self._scenario.goals)

    def set_goal(self, goal: ArrayLike | PoseGoal) -> None:
        """Go on, with the whole time limit, towards ``goal`` in place of any that are left."""
        self._aim([as_goal(self._scenario.robot, goal)])

    def watch(self, t: float, q: Array, v: Array, centres: Array) -> None:
        """Take in the state at time ``t``, with the moving obstacles at ``centres`` (M, 3)."""
        self._time = t
        goal, arrival = self.goal, self._scenario.arrival
        joints = goal if isinstance(goal, np.ndarray) else q
        step, distance, speed, stray = _survey(
            q, v, self._last, joints, self._continuous, self._lower, self._upper
        )
        self._path_length += step
        worth_knowing = max(self._clearance - _CLEARANCE_TOLERANCE, 0.0)
        if (clearance := self._judge.clearance(q, centres, worth_knowing)) <= worth_knowing:
            self._clearance = min(self._clearance, clearance)

        if self._judge.contact:
            self.finish("collision", self._judge.contact)
        elif stray >= 0:
            self.finish("limit", self._past_limit(stray, q[stray]))
        elif self.outcome is None:
            if distance <= arrival.distance and speed <= arrival.speed and self._tool_is_there(q):
                self.goals_reached += 1
                self.goal = next(self._goals, None)
                if self.goal is None:
                    self.finish("reached")
            elif t >= self._deadline:
                self.finish("timeout", f"{self._miss(q, distance)} at a speed of {speed:.2g}")

    def finish(self, outcome: str, reason: str = "") -> None:
        """End the episode now, unless harm has ended it already."""
        if self.outcome not in ("collision", "limit"):
            self.outcome, self._final = outcome, self._figures(outcome, reason)

    def result(self) -> Result:
        """Return the figures as they were at the outcome; before it, as they are, for "running"."""
        return self._final or self._figures("running", "")

    def _aim(self, goals: Sequence[Array | PoseGoal]) -> None:
        self._goals = iter(goals)
        self.goal = next(self._goals, None)
        self.outcome = self._final = None
        self._deadline = self._time + self._scenario.time_limit - _ROUNDING

    def _tool_is_there(self, q: Array) -> bool:
        if isinstance(self.goal, PoseGoal):
            return self.goal.is_met(self._scenario.robot.tip_pose(q))
        return self.goal is not None

    def _miss(self, q: Array, distance: float) -> str:
        if not isinstance(self.goal, PoseGoal):
            return f"{distance:.3g} from the goal"
        metres, angles = self.goal.errors(self._scenario.robot.tip_pose(q))
        return f"{metres:.3g} m and {np.linalg.norm(angles):.3g} rad from the goal"

    def _figures(self, outcome: str, reason: str) -> Result:
        time = self._time - self._began
        return Result(outcome, time, self._path_length, self._clearance, reason, self.goals_reached)

    def _past_limit(self, joint: int, position: float) -> str:
        robot = self._scenario.robot
        limit = np.clip(position, robot.lower[joint], robot.upper[joint])
        return f"{robot.joint_names[joint]} reached {position:.4f}, past its limit of {limit:g}"


@kernel
def _survey(
    q: Array, v: Array, last: Array, goal: Array, continuous: Mask, lower: Array, upper: Array
) -> tuple[float, float, float, int]:
    """Return the distances from ``last`` and to ``goal``, the speed, and a stray joint or −1.

    ``last`` is set to ``q``.
    """
    step, distance, speed, stray = 0.0, 0.0, 0.0, -1
    for j in range(len(q)):
        error = q[j] - goal[j]
        if continuous[j]:
            error = (error + math.pi) % (2 * math.pi) - math.pi
        step += (q[j] - last[j]) ** 2
        distance += error**2
        speed += v[j] ** 2
        if not lower[j] <= q[j] <= upper[j]:
            stray = j
        last[j] = q[j]
    return math.sqrt(step), math.sqrt(distance), math.sqrt(speed), stray
