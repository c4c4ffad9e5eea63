"""Compile the kernels, or load them from the cache, before there is a robot waiting on them."""

import numpy as np

from pipc_ros.inference import Horizon, double_integrator
from pipc_ros.parameters import Config
from pipc_ros.planning.agent import Agent
from pipc_ros.planning.controller import Controller
from pipc_ros.planning.costs.obstacles import ObstacleCost
from pipc_ros.planning.costs.tracking import TrackingCost
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.reference import stand_at, time_route
from pipc_ros.planning.route import Router
from pipc_ros.planning.seeds import find_seeds
from pipc_ros.robot import Robot
from pipc_ros.world import World


def compile_kernels(robot: Robot, config: Config) -> None:
    """Pass once through every kernel that a live change of parameters could call for."""
    q = np.clip(np.zeros(robot.dof), robot.lower, robot.upper)
    Controller(robot, config).step(0.0, q, 0.5 * robot.velocity_limits)

    config = Config().replace({"safety.enabled": False, "solver.backend": config["solver.backend"]})
    for routed in (False, True):
        agent = Agent(robot, config.replace({"route.enabled": routed}))
        agent.set_goal(q)
        agent.reconfigure(config.replace({"route.enabled": routed, "safety.enabled": True}))
        for step in range(7):
            agent.step(0.01 * step, q)
    Router(robot).compile()

    # These run only once there is a route, or an obstacle in the way.
    horizon, limits = (
        Horizon(double_integrator(robot.dof, 1.0, 1.0), 0.0, 0.1, 2),
        Limits.of(robot, config),
    )
    time_route(np.array([q, q + 1.0]), np.ones(2), np.zeros(robot.dof), horizon.times, limits, 1.0)
    states, obstacles = (
        stand_at(q, 3),
        ObstacleCost(robot.chain, World().field(0.0), horizon, config),
    )
    find_seeds(
        states[0], 0.1, TrackingCost(states, 1.0), obstacles, limits, 1, 1, np.random.default_rng(0)
    )
