"""Run an agent against a simulation in lockstep: no ROS, no delay, and the same for one seed."""

import dataclasses
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError, SolverError, StateError
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.recording import Recorder
from pipc_ros.sim.result import Result
from pipc_ros.sim.scenario import Scenario
from pipc_ros.sim.simulation import Simulation
from pipc_ros.world import Scene


class Driver(Protocol):
    """What an episode needs of :class:`pipc_ros.Agent`, so that a baseline can take its place.

    A scenario with pose goals needs ``set_pose_goal`` too.
    """

    def observe(self, t: float, scene: Scene, source: str, /) -> None:
        """Take in one sensor's reading."""

    def set_goal(self, q: Array, /) -> None:
        """Head for ``q``, or raise GoalError."""

    def step(self, t: float, q: Array, v: Array, /) -> Array:
        """Return the acceleration to hold until the next call."""


def run_episode(
    scenario: Scenario, seed: int = 0, agent: Driver | None = None, record: bool = False
) -> Result:
    """Run until the outcome, by default with an Agent of the scenario's parameters and ``seed``."""
    simulation = Simulation(scenario, seed)
    if agent is None:
        # The simulator node imports this package too, and has no use for GTSAM.
        from pipc_ros.planning.agent import Agent

        agent = Agent(scenario.robot, scenario.config, seed)
    recorder = Recorder(simulation, agent) if record else None
    try:
        _drive(simulation, agent, recorder)
    except GoalError as error:
        simulation.finish("refused", str(error))
    except (StateError, SolverError) as error:
        simulation.finish("failed", str(error))

    result = simulation.result()
    if result.outcome == "timeout" and (why := getattr(agent, "reason", "")):
        result = dataclasses.replace(result, reason=f"{result.reason}; the planner says: {why}")
    return dataclasses.replace(result, recording=recorder.finish()) if recorder else result


def _drive(simulation: Simulation, agent: Driver, recorder: Recorder | None) -> None:
    send, period = _actuator(simulation, agent), simulation.scenario.control_period
    goal = None
    while simulation.outcome is None:
        t = simulation.time
        for reading in simulation.sense():
            agent.observe(t, reading.scene, reading.source)
        if simulation.goal is not goal and simulation.goal is not None:
            goal = simulation.goal
            _send_goal(agent, goal)
        q, v = simulation.measure()
        u = agent.step(t, q, v)
        send(q, v, u)
        if recorder:
            recorder.note(u)
        simulation.advance(period)


def _send_goal(agent: Any, goal: Array | PoseGoal) -> None:
    if isinstance(goal, PoseGoal):
        agent.set_pose_goal(**dataclasses.asdict(goal))
    else:
        agent.set_goal(goal)


def _actuator(simulation: Simulation, agent: Driver) -> Callable[[Array, Array, Array], None]:
    """Return the function that turns a reading (q, v) and an acceleration into a command."""
    scenario = simulation.scenario
    mode, period = scenario.physics.command, scenario.control_period
    if mode not in simulation.modes:
        return lambda q, v, u: simulation.command("acceleration", u)

    if mode == "effort":
        torques = scenario.robot.dynamics().torques

        def send_effort(q: Array, v: Array, u: Array) -> None:
            if belief := getattr(agent, "belief", None):
                simulation.command(mode, torques(belief.position, belief.velocity, u))
            else:
                simulation.command(mode, torques(q, np.nan_to_num(v), u))

        return send_effort

    # A drive trails its set point, so each set point goes on from the last, not from the reading.
    position, velocity = scenario.start.copy(), np.zeros(scenario.robot.dof)

    def send_set_point(q: Array, v: Array, u: Array) -> None:
        position[:] += (velocity + u * period / 2) * period
        velocity[:] += u * period
        simulation.command(mode, position if mode == "position" else velocity)

    return send_set_point
