"""Compile the kernels, or load them from the cache, before there is a robot waiting on them."""

import contextlib

import numpy as np

from pipc_ros.errors import GoalError
from pipc_ros.inference import Horizon, Posterior, double_integrator, find_mode
from pipc_ros.parameters import Config
from pipc_ros.planning.controller import Controller
from pipc_ros.planning.costs.arrival import ArrivalCost
from pipc_ros.planning.costs.bounds import BoundsCost
from pipc_ros.planning.costs.obstacles import ObstacleCost
from pipc_ros.planning.costs.tracking import TrackingCost
from pipc_ros.planning.joints import nearest_zero
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.policy import Belief, Policy
from pipc_ros.planning.rebound import with_rebounds
from pipc_ros.planning.reference import stand_at, time_route
from pipc_ros.planning.regulation import unwrap
from pipc_ros.planning.route import Router
from pipc_ros.planning.seeds import find_seeds
from pipc_ros.planning.setpoints import Setpoints
from pipc_ros.planning.tilt import Upright
from pipc_ros.robot import Robot, ToolTarget, solve_pose
from pipc_ros.world import Scene, Sphere, World
from pipc_ros.world.warmup import compile_kernels as compile_world


def compile_controller(robot: Robot, config: Config) -> None:
    """Pass once through the controller's kernels, in closed and in open loop."""
    q = nearest_zero(robot)
    horizon = Horizon(double_integrator(robot.dof, 1.0, 1.0), 0.0, 0.1, 2)
    spread = np.tile(np.eye(3 * robot.dof), (3, 1, 1))
    policy = Policy(Posterior(horizon, stand_at(q, 3), spread, 0.0 * spread[1:]), 0.2, 1e-5, 1.0)
    for closed_loop in (True, False):
        controller = Controller(robot, config.replace({"control.closed_loop": closed_loop}))
        controller.step(0.0, q, None)
        controller.adopt(policy)
        for t in (0.03, 0.06, 0.09, 0.12):  # A step past a knot has kernels of its own.
            u = controller.step(t, q, None)
    Setpoints(robot, needs_effort=False).follow(0.0, 0.01, q, 0.0 * q, u, 0.0)
    unwrap(q, q, robot.continuous)


def compile_kernels(robot: Robot, config: Config, sensors: bool = True) -> None:
    """Pass once through every kernel that a live change of parameters could call for.

    Without ``sensors``, those for pose goals and for tracking in grids, scans and clouds wait.
    """
    compile_controller(robot, config)
    compile_world(sensors=False)
    for stage in PLANNER_STAGES:
        if sensors or stage not in (_compile_sensors, _compile_poses):
            stage(robot, config)


def _compile_cycle(robot: Robot, config: Config) -> None:
    _plan_twice(robot, config["solver.backend"], routed=False)
    Upright(limit=1.0).tilt(robot.chain, nearest_zero(robot))


def _compile_sensors(robot: Robot, config: Config) -> None:
    compile_world()


def _compile_poses(robot: Robot, config: Config) -> None:
    q = nearest_zero(robot)
    solve_pose(robot, ToolTarget(robot.tip_pose(q)[:3, 3]), q, restarts=0)


def _compile_route(robot: Robot, config: Config) -> None:
    Router(robot).compile()


def _compile_detours(robot: Robot, config: Config) -> None:
    """These run only once there is a route, or an obstacle in the way."""
    _plan_twice(robot, config["solver.backend"], routed=True)
    q, config = nearest_zero(robot), Config()
    horizon = Horizon(double_integrator(robot.dof, 1.0, 1.0), 0.0, 0.1, 2)
    limits = Limits.of(robot, config.replace({"limits.max_speed": 1.0}))
    states = time_route(np.array([q, q + 1.0]), np.ones(2), 0.0 * q, horizon.times, limits, 1.0)
    arrival = ArrivalCost(np.array(q), 1, 1.0, 1.0)
    mode = find_mode(horizon, [BoundsCost(limits), arrival], states, max_iterations=0)
    world = World()
    world.observe(0.0, Scene([Sphere(1.0, (0, 0, 0)), Sphere(1.0, (9, 0, 0))]))
    field, _ = with_rebounds(world.field(0.0)._replace(still=1), world.names, 1.0)
    obstacles = ObstacleCost(robot.chain, field, horizon, config)
    tracking = TrackingCost(states, 1.0)
    find_seeds(mode, tracking, arrival, obstacles, limits, 1, 1, np.random.default_rng(0))


def _plan_twice(robot: Robot, backend: str, routed: bool) -> None:
    """Plan cold and warm, to a goal that is first taken unchecked, as it may be in collision."""
    config = Config().replace({"solver.backend": backend, "route.enabled": routed})
    planner, q = Planner(robot, config.replace({"safety.enabled": False})), nearest_zero(robot)
    planner.set_goal(q)
    planner.reconfigure(config)
    with contextlib.suppress(GoalError):
        planner.set_goal(q)
    for t in (0.0, 0.05):
        planner.plan(Belief(t, stand_at(q, 1)[0], 1e-6 * np.eye(3 * robot.dof)))


# In this order, stages that run side by side seldom want the same kernel at the same time.
PLANNER_STAGES = (
    _compile_cycle,
    _compile_poses,
    _compile_sensors,
    _compile_route,
    _compile_detours,
)
