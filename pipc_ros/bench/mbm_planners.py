"""Plan without executing: our route, and OMPL's RRT-Connect on the same collision kernel."""

import time
from typing import Any

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.planning.route import Router
from pipc_ros.planning.route.polyline import stations
from pipc_ros.planning.route.space import TOUCH, Space, segment_is_free
from pipc_ros.planning.route.trees import STRIDE
from pipc_ros.sim import Scenario, make_judge
from pipc_ros.world import Field, World

_PATIENCE = 10.0  # s of CPU time
_JUDGED_STEP = 0.005  # rad


def plan_route(scenario: Scenario, seed: int) -> dict[str, Any]:
    """Call the router until it has a smooth route."""
    router, field = Router(scenario.robot, seed), _field(scenario)
    router.compile()
    problem = scenario.start, scenario.goals[0], field, 0, scenario.config["obstacles.margin"]
    began, route = time.thread_time(), None
    while route is None and time.thread_time() - began < _PATIENCE:
        route = router.update(*problem)
    return _judged(scenario, route.points if route else None, time.thread_time() - began)


def plan_ompl(scenario: Scenario, seed: int) -> dict[str, Any]:
    """Search and simplify. OMPL calls the kernel through Python, once for each whole motion."""
    from ompl import base, geometric, util

    robot, dof = scenario.robot, scenario.robot.dof
    space = Space(robot)
    space.see(_field(scenario))
    # Given an end that is not free, OMPL sleeps, and so never uses up its CPU time.
    if not all(space.is_free(q, q, TOUCH, TOUCH) for q in (scenario.start, scenario.goals[0])):
        return {"outcome": "refused"}
    tables, a, b = space.tables, np.empty(dof), np.empty(dof)

    def is_free(first: Any, second: Any) -> bool:
        a[:], b[:] = first[0:dof], second[0:dof]
        return segment_is_free(tables, a, b, TOUCH, TOUCH)

    class Validator(base.MotionValidator):
        checkMotion = staticmethod(is_free)

    util.noOutputHandler()
    util.RNG.setSeed(seed + 1)
    states, bounds = base.RealVectorStateSpace(dof), base.RealVectorBounds(dof)
    for j in range(dof):
        bounds.setLow(j, robot.lower[j])
        bounds.setHigh(j, robot.upper[j])
    states.setBounds(bounds)
    setup = geometric.SimpleSetup(states)
    information = setup.getSpaceInformation()
    setup.setStateValidityChecker(lambda state: is_free(state, state))
    information.setMotionValidator(Validator(information))
    planner = geometric.RRTConnect(information)
    planner.setRange(STRIDE)  # Its default, a fifth of the space's diagonal, is slower here.
    setup.setPlanner(planner)
    start, goal = information.allocState(), information.allocState()
    start[0:dof], goal[0:dof] = scenario.start.tolist(), scenario.goals[0].tolist()
    setup.setStartAndGoalStates(start, goal)
    setup.setup()

    began = time.thread_time()
    setup.solve(base.PlannerTerminationCondition(lambda: time.thread_time() - began > _PATIENCE))
    searched, path = time.thread_time() - began, None
    if setup.haveExactSolutionPath():
        setup.simplifySolution()
        path = np.array([state[0:dof] for state in setup.getSolutionPath().getStates()])
    figures = _judged(scenario, path, time.thread_time() - began)
    return figures | {"search_ms": round(1e3 * searched, 3)}


def _field(scenario: Scenario) -> Field:
    world = World()
    world.observe(0.0, scenario.scene)
    return world.field(0.0)


def _judged(scenario: Scenario, path: Array | None, seconds: float) -> dict[str, Any]:
    """Walk along the path with the simulator's judge."""
    figures = {"planning_ms": round(1e3 * seconds, 3)}
    if path is None:
        return figures | {"outcome": "timeout"}
    judge, along = make_judge(scenario.robot, scenario.scene), stations(path)
    walked = np.arange(0.0, along[-1], _JUDGED_STEP)
    for q in np.column_stack([np.interp(walked, along, joint) for joint in path.T]):
        judge.clearance(q, np.empty((0, 3)), 0.0)
        if judge.contact:
            return figures | {"outcome": "collision", "reason": judge.contact}
    return figures | {"outcome": "reached", "path_length": round(along[-1], 6)}
