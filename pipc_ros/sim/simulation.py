"""A scenario in motion: plant, moving obstacles, sensors and referee. It holds no planner."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError, StateError
from pipc_ros.sim.judge import Judge
from pipc_ros.sim.mujoco_model import build_model
from pipc_ros.sim.mujoco_plant import MujocoJudge, MujocoPlant
from pipc_ros.sim.plant import IdealPlant, Plant, substeps
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.referee import Referee, make_judge
from pipc_ros.sim.result import Result
from pipc_ros.sim.scenario import Scenario
from pipc_ros.sim.sensors import Perception, Reading
from pipc_ros.sim.solids import obstacle_solids, robot_solids, still_solids
from pipc_ros.sim.traffic import Traffic, placed
from pipc_ros.world import Scene

_LONGEST_UNJUDGED = 0.01  # s


class Simulation:
    """The world of one episode. It is not thread-safe.

    Obstacles, process noise and measurement noise each have a stream from ``seed``, so variants of
    a controller meet the same ones. With ``waiting``, obstacles stand still and nothing is judged
    until :meth:`begin`.

    Attributes:
        time: seconds since it was made.
        positions: (d,) the true q, updated in place; likewise ``velocities`` and ``efforts``.
        modes: the kinds of command that the plant takes.
        judge: measures contact and clearance.
        traffic: the moving obstacles.
    """

    def __init__(self, scenario: Scenario, seed: int = 0, *, waiting: bool = False) -> None:
        self.scenario, self._seed = scenario, seed
        self.time = 0.0
        _, process, measurement = np.random.default_rng(seed).spawn(3)
        self.traffic = self._make_traffic()
        self._plant, self.judge = self._equip(process)
        self.positions, self.velocities = self._plant.positions, self._plant.velocities
        self.efforts, self.modes = self._plant.efforts, self._plant.modes
        self._errors = scenario.noise.measurement_errors(scenario.robot.dof, measurement)
        self._perception = Perception(scenario, self.traffic.shapes)
        self._referee = Referee(scenario, self.judge)
        self._released: float | None = None
        # A first look compiles the judge's kernels, and is forgotten.
        self._watch()
        self._referee.begin(self.time, self.positions)
        if not waiting:
            self.begin()

    @property
    def outcome(self) -> str | None:
        """``None`` while the episode runs; then see :class:`Result`."""
        return self._referee.outcome

    @property
    def goal(self) -> Array | PoseGoal | None:
        """The goal that is next, or ``None`` after the last."""
        return self._referee.goal

    @property
    def goals_reached(self) -> int:
        """How many goals have been reached."""
        return self._referee.goals_reached

    def begin(self) -> None:
        """Start the episode now, from where the robot is."""
        if self._released is None:
            self._released = self.time
        self._referee.begin(self.time, self.positions)
        self._watch()

    def set_goal(self, goal: ArrayLike | PoseGoal) -> None:
        """Judge arrival at ``goal`` from now on, and clear the outcome."""
        self._referee.set_goal(goal)

    def measure(self) -> tuple[Array, Array]:
        """Return noisy q and v. What is not measured is NaN."""
        reading, dof = self._plant.state + next(self._errors), len(self.positions)
        return reading[:dof], reading[dof:]

    def sense(self) -> list[Reading]:
        """Return the obstacle readings that are due: at the first call, all."""
        return self._perception.sense(self.time, self.positions, self.traffic.positions)

    def command(self, mode: str, values: ArrayLike) -> None:
        """Hold a command of one of ``modes``. A bad one raises StateError and changes nothing."""
        self._plant.command(mode, values)

    def brake(self) -> None:
        """Close the brakes, which hold the robot still until the next command."""
        self._plant.brake()

    def advance(self, dt: float) -> None:
        """Move everything on by ``dt`` seconds, and judge it at least every 10 ms."""
        if not dt > 0:
            raise StateError(f"time must advance, but the step is {dt:g} s")
        steps = 1 if dt <= _LONGEST_UNJUDGED else substeps(dt, _LONGEST_UNJUDGED)
        for _ in range(steps):
            self.time += dt / steps
            self._move_traffic()
            try:
                self._plant.advance(dt / steps)
            except StateError as error:
                self.brake()
                self.finish("failed", str(error))
            if self._released is not None:
                self._watch()

    def finish(self, outcome: str, reason: str = "") -> None:
        """End the episode from outside, as when the planner refuses the goal."""
        self._referee.finish(outcome, reason)

    def result(self) -> Result:
        """Return the outcome and the figures."""
        return self._referee.result()

    def moving_obstacles(self) -> Scene:
        """Return all the moving obstacles where they truly are."""
        return Scene(placed(self.traffic.shapes, self.traffic.positions))

    def link_poses(self) -> dict[str, Array]:
        """Return the true root_from_link (4, 4) of every link."""
        return self.scenario.robot.link_poses(self.positions)

    def viewer(self) -> Any:
        """Open MuJoCo's viewer: a context manager with ``sync()`` and ``is_running()``."""
        if not isinstance(self._plant, MujocoPlant):
            raise SceneError("the viewer is MuJoCo's, but this scenario's physics.engine is ideal")
        return self._plant.viewer()

    def _make_traffic(self) -> Traffic:
        (rng,) = np.random.default_rng(self._seed).spawn(1)
        return Traffic(self.scenario.movers, self.scenario.start, rng)

    def _equip(self, rng: np.random.Generator) -> tuple[Plant, Judge]:
        return _plant_and_judge(self.scenario, self.traffic, rng)

    def _move_traffic(self) -> None:
        if self._released is not None:
            self.traffic.advance(self.time - self._released)

    def _watch(self) -> None:
        self._referee.watch(self.time, self.positions, self.velocities, self.traffic.positions)


def _plant_and_judge(
    scenario: Scenario, traffic: Traffic, rng: np.random.Generator
) -> tuple[Plant, Judge]:
    robot, scene = scenario.robot, scenario.scene
    disturbances = scenario.noise.disturbances(robot.dof, rng)
    if scenario.physics.engine == "ideal":
        return IdealPlant(scenario.start, disturbances), make_judge(robot, scene, traffic.shapes)
    still, moving = still_solids(robot, scene), obstacle_solids(traffic.shapes)
    model = build_model(robot, still, moving, scenario.physics)
    plant = MujocoPlant(robot, model, scenario.start, traffic.positions, disturbances)
    if robot.is_planar or any(solid.mesh for solid in (*robot_solids(robot), *still)):
        return plant, make_judge(robot, scene, traffic.shapes)
    return plant, MujocoJudge(robot, model, still, moving)
