"""Compile the kernels, or load them from the cache, before there is a robot waiting on them."""

import numpy as np

from pipc_ros.inference import Horizon, Posterior, double_integrator, find_mode
from pipc_ros.parameters import Config
from pipc_ros.planning.agent import Agent
from pipc_ros.planning.controller import Controller
from pipc_ros.planning.costs.bounds import BoundsCost
from pipc_ros.planning.costs.obstacles import ObstacleCost
from pipc_ros.planning.costs.tracking import TrackingCost
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.policy import Policy
from pipc_ros.planning.rebound import with_rebounds
from pipc_ros.planning.reference import stand_at, time_route
from pipc_ros.planning.route import Router
from pipc_ros.planning.seeds import find_seeds
from pipc_ros.planning.tilt import Upright
from pipc_ros.robot import Robot, ToolTarget, solve_pose
from pipc_ros.world import Scene, Sphere, World
from pipc_ros.world.warmup import compile_kernels as compile_world


def compile_controller(robot: Robot, config: Config) -> None:
    """Pass once through the controller's kernels, in closed and in open loop."""
    q = np.clip(np.zeros(robot.dof), robot.lower, robot.upper)
    horizon = Horizon(double_integrator(robot.dof, 1.0, 1.0), 0.0, 0.1, 2)
    spread = np.tile(np.eye(3 * robot.dof), (3, 1, 1))
    policy = Policy(Posterior(horizon, stand_at(q, 3), spread, 0.0 * spread[1:]), 0.2, 1e-5, 1.0)
    for closed_loop in (True, False):
        controller = Controller(robot, config.replace({"control.closed_loop": closed_loop}))
        controller.step(0.0, q, None)
        controller.adopt(policy)
        for t in (0.01, 0.03):
            controller.step(t, q, None)


def compile_kernels(robot: Robot, config: Config, sensors: bool = True) -> None:
    """Pass once through every kernel that a live change of parameters could call for.

    Without ``sensors``, those for pose goals and for tracking in grids, scans and clouds wait.
    """
    compile_controller(robot, config)
    compile_world(sensors=sensors)
    q = np.clip(np.zeros(robot.dof), robot.lower, robot.upper)

    config = Config().replace({"safety.enabled": False, "solver.backend": config["solver.backend"]})
    for routed in (False, True):
        agent = Agent(robot, config.replace({"route.enabled": routed}))
        agent.set_goal(q)
        agent.reconfigure(config.replace({"route.enabled": routed, "safety.enabled": True}))
        for step in range(7):
            agent.step(0.01 * step, q)
    Router(robot).compile()
    Upright(limit=1.0).tilt(robot.chain, q)
    if sensors:
        solve_pose(robot, ToolTarget(robot.tip_pose(q)[:3, 3]), q, restarts=0)

    # These run only once there is a route, or an obstacle in the way.
    horizon = Horizon(double_integrator(robot.dof, 1.0, 1.0), 0.0, 0.1, 2)
    limits = Limits.of(robot, config.replace({"limits.max_speed": 1.0}))
    states = time_route(np.array([q, q + 1.0]), np.ones(2), 0.0 * q, horizon.times, limits, 1.0)
    mode = find_mode(horizon, [BoundsCost(limits)], states, max_iterations=0)
    world = World()
    world.observe(0.0, Scene([Sphere(1.0, (0, 0, 0)), Sphere(1.0, (9, 0, 0))]))
    field, _ = with_rebounds(world.field(0.0)._replace(still=1), world.names, 1.0)
    obstacles = ObstacleCost(robot.chain, field, horizon, config)
    find_seeds(mode, TrackingCost(states, 1.0), obstacles, limits, 1, 1, np.random.default_rng(0))
