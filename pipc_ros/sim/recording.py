"""Keep the course of an episode, to draw or to score it afterwards."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.scenario import Scenario
from pipc_ros.sim.simulation import Simulation
from pipc_ros.sim.traffic import Shape


class Plan(NamedTuple):
    """One horizon: ``times`` (N + 1,), ``positions`` (N + 1, d) and their (N + 1, d, d)
    ``covariances``, found in ``solve_time`` seconds of real time.
    """

    times: Array
    positions: Array
    covariances: Array
    solve_time: float


@dataclass(frozen=True, eq=False)
class Recording:
    """The truth at each of K control steps, the last of which is the outcome's.

    Attributes:
        times: (K,).
        positions: (K, d), and likewise ``velocities``.
        controls: (K, d) the acceleration asked for from each time on; the last is repeated.
        clearances: (K,) metres to the nearest obstacle.
        moving: the M moving shapes, and ``centres`` (K, M, 3) where they were.
        plans: every horizon that the agent made.
    """

    scenario: Scenario
    times: Array
    positions: Array
    velocities: Array
    controls: Array
    clearances: Array
    moving: list[Shape]
    centres: Array
    plans: list[Plan]

    def targets(self) -> Array:
        """Return where the tip is meant to be at each goal, (G, 3)."""
        tip_pose, goals = self.scenario.robot.tip_pose, self.scenario.goals
        points = [g.position if isinstance(g, PoseGoal) else tip_pose(g)[:3, 3] for g in goals]
        return np.array(points, dtype=float).reshape(-1, 3)


class Recorder:
    """Makes a :class:`Recording` of a simulation, and of the agent's ``policy`` if it has one."""

    def __init__(self, simulation: Simulation, agent: object) -> None:
        self._simulation, self._agent = simulation, agent
        self._rows: list[tuple[float, Array, Array, Array, float, Array]] = []
        self._plans: list[Plan] = []
        self._policy: object = None
        self._control = np.zeros(simulation.scenario.robot.dof)

    def note(self, control: Array) -> None:
        """Add the present state, and the acceleration that is about to be held."""
        simulation = self._simulation
        q, centres = simulation.positions.copy(), simulation.traffic.positions.copy()
        self._control = np.array(control)
        clearance = simulation.judge.clearance(q, centres)
        self._rows.append(
            (simulation.time, q, simulation.velocities.copy(), self._control, clearance, centres)
        )
        policy = getattr(self._agent, "policy", None)
        if policy is not None and policy is not self._policy:
            self._policy = policy
            positions, covariances = policy.mean[:, : len(q)], policy.position_covariance
            solve_time = getattr(self._agent, "solve_time", np.nan)
            self._plans.append(Plan(policy.times, positions.copy(), covariances.copy(), solve_time))

    def finish(self) -> Recording:
        """Add the final state, and return it all."""
        self.note(self._control)
        times, q, v, u, clearances, centres = map(np.array, zip(*self._rows, strict=True))
        scenario, moving = self._simulation.scenario, self._simulation.traffic.shapes
        return Recording(scenario, times, q, v, u, clearances, moving, centres, self._plans)
