"""A whole motion without the robot: the planner and the controller on an ideal plant."""

import threading

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import SolverError
from pipc_ros.nodes.steering import Goal
from pipc_ros.parameters import Config
from pipc_ros.planning.agent import Agent
from pipc_ros.robot import Robot
from pipc_ros.world import Scene

_STEP = 0.02  # s
_REPLAN_PERIOD = 0.05  # s; with nothing moving, more plans would only keep the caller waiting
_LONGEST = 300.0  # s of motion
_SETTLING = 0.3  # s after arrival, since a trajectory must end at rest


def rehearse(
    robot: Robot, config: Config, scene: Scene, start: Array, goal: Goal, abandon: threading.Event
) -> Array:
    """Return rows of t, q and v (K, 1 + 2d) that lead from rest to ``goal``, with nothing moving.

    Raises:
        GoalError: if the goal is refused.
        SolverError: if it is not reached.
    """
    period = min(_REPLAN_PERIOD, config["safety.commit_time"], config["horizon.duration"])
    changes = {"prediction.enabled": False, "horizon.replan_period": period}
    agent = Agent(robot, goal.scaled(config).replace(changes))
    t, q, v = 0.0, start, np.zeros_like(start)
    agent.observe(t, scene)
    agent.step(-_STEP, q, v)
    if isinstance(goal.target, dict):
        agent.set_pose_goal(**goal.target, max_tilt=goal.max_tilt)
    else:
        agent.set_goal(goal.target, goal.max_tilt)
    rows, settled = [], 0.0
    while settled < _SETTLING:
        rows.append(np.concatenate([[t], q, v]))
        u = agent.step(t, q, v)
        if agent.status in ("blocked", "stopped") or t > _LONGEST or abandon.is_set():
            raise SolverError(agent.reason or f"the goal is not reached after {t:.0f} s of motion")
        t, q, v = t + _STEP, q + _STEP * (v + _STEP * u / 2), v + _STEP * u
        settled += _STEP * (agent.status == "reached")
    return np.array([*rows, np.concatenate([[t], q, np.zeros_like(v)])])
