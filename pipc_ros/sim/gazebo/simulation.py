"""A scenario whose robot and obstacles move in Gazebo, and are sensed and judged here."""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError
from pipc_ros.sim.gazebo.masses import carrying
from pipc_ros.sim.gazebo.plant import GazeboPlant
from pipc_ros.sim.judge import Judge
from pipc_ros.sim.referee import make_judge
from pipc_ros.sim.scenario import Scenario
from pipc_ros.sim.simulation import Simulation
from pipc_ros.sim.traffic import Mover

STEERING_PERIOD = 0.04  # s between the velocities that obstacles are given
_LOOK_AHEAD = 2 * STEERING_PERIOD


def check_suits_gazebo(scenario: Scenario) -> None:
    """Raise SceneError if the scenario has something that Gazebo cannot simulate."""
    if scenario.physics.engine == "ideal":
        raise SceneError("Gazebo needs masses, and this scenario's physics.engine is ideal")
    for joint in scenario.robot.skeleton.body_joints:
        if joint.mimic:
            raise SceneError(f"Gazebo's physics cannot make {joint.name} mimic a planned joint")
    for mover in scenario.movers:
        if isinstance(mover, Mover) and mover.jumps:
            raise SceneError(
                f"in Gazebo {mover.shape.label} cannot jump; end its waypoints where it starts"
            )


class GazeboSimulation(Simulation):
    """Follows the states that Gazebo reports, whose joints count from where they began.

    The drives take commands of one ``mode``, about every ``period`` seconds. It waits for
    :meth:`begin`.

    Attributes:
        by_effort: whether the robot's joints in Gazebo take efforts, and not velocities.
        plant: decides what they are sent.
        traffic: where Gazebo has the obstacles.
    """

    def __init__(self, scenario: Scenario, seed: int, mode: str, period: float) -> None:
        check_suits_gazebo(scenario)
        self._drives, self.by_effort = (mode, period), mode == "effort"
        super().__init__(scenario, seed, waiting=True)
        self._origins = self.traffic.positions[self.traffic.axes]
        self._slides = (0.0, np.zeros_like(self._origins), np.zeros_like(self._origins))
        self._courses = self._make_traffic()

    def follow(self, t: float, travel: Array, velocities: Array) -> None:
        """Move on to the robot's state at the later time ``t``, and judge it."""
        state = np.concatenate([self.scenario.start + travel, velocities])
        self.plant.report(state, t - self.time)
        self.advance(t - self.time)
        self.time = t

    def follow_traffic(self, t: float, travel: Array, velocities: Array) -> None:
        """Take in the state of the obstacles' slides, one for each of ``traffic.axes``."""
        self._slides = (t, travel, velocities)

    def steer_traffic(self) -> Array:
        """Return the velocities of the slides that keep the obstacles on their courses."""
        if self._released is not None:
            self._courses.advance(self.time - self._released + _LOOK_AHEAD)
        return (self._courses.positions - self.traffic.positions)[self.traffic.axes] / _LOOK_AHEAD

    def _equip(self, rng: np.random.Generator) -> tuple[GazeboPlant, Judge]:
        scenario, robot = self.scenario, self.scenario.robot
        loaded, noise = carrying(robot, scenario.physics.load), scenario.noise
        self.plant = GazeboPlant(
            loaded, scenario.start, *self._drives, noise.disturbances(robot.dof, rng)
        )
        return self.plant, make_judge(robot, scenario.scene, self.traffic.shapes)

    def _move_traffic(self) -> None:
        # Their states come at other times than the robot's, and their velocities hold in between.
        t, travel, velocities = self._slides
        now = self._origins + travel + velocities * (self.time - t)
        self.traffic.positions[self.traffic.axes] = now
