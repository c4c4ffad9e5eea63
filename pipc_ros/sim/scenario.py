"""Everything that makes an episode, but for the seed."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import GoalError, SceneError
from pipc_ros.parameters import Config
from pipc_ros.planning.joints import joint_vector
from pipc_ros.robot import Robot
from pipc_ros.robot.description import Inertial
from pipc_ros.sim.noise import Noise
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.sensors import Markers, Sensor
from pipc_ros.sim.traffic import Crowd, Mover
from pipc_ros.world import Scene

_PAYLOAD_RADIUS = 0.05  # m


@dataclass(frozen=True)
class Physics:
    """The plant, and what the controller does not know about it.

    Attributes:
        engine: "mujoco", or "ideal" for a double integrator.
        command: what the drives obey: "effort", "velocity" or "position". The ideal plant has no
            mass, so in place of efforts it takes accelerations.
        payload: kilograms at the tip link. Not for the ideal plant.
        friction: each joint's Coulomb friction, as a share of its effort limit. Nor is this.
    """

    engine: str = "mujoco"
    command: str = "effort"
    payload: float = 0.0
    friction: float = 0.0

    @property
    def load(self) -> Inertial:
        """The payload in the tip link's frame. It has the inertia of a ball, and no geometry."""
        inertia = 0.4 * self.payload * _PAYLOAD_RADIUS**2 * np.eye(3)
        return Inertial(self.payload, np.zeros(3), inertia)


@dataclass(frozen=True)
class Arrival:
    """A goal is reached within ``distance`` and below ``speed``, both norms over all joints.

    A pose goal has its own tolerances in place of ``distance``.
    """

    distance: float = 0.01
    speed: float = 0.05


def as_goal(robot: Robot, goal: ArrayLike | PoseGoal) -> Array | PoseGoal:
    """Return a pose goal as it is, and joint positions as a new array, or raise GoalError."""
    if isinstance(goal, PoseGoal):
        return goal
    return np.array(joint_vector(robot, goal, "goal", GoalError))


@dataclass(frozen=True, eq=False)
class Scenario:
    """A robot, its world and its task. Vary one with :func:`dataclasses.replace`.

    Attributes:
        start: (d,) where the robot rests at first.
        goals: each joint positions (d,) or a :class:`PoseGoal`, to be reached in order.
        scene: the obstacles that stand still, in the robot's root frame.
        config: the parameters of the planner and the controller.
        time_limit: seconds for all the goals.
        control_period: seconds between commands in lockstep.
        limit_tolerance: how far past a position limit a joint may go before the episode fails.
    """

    robot: Robot
    start: Array
    goals: Sequence[Any]
    scene: Scene = field(default_factory=Scene)
    config: Config = field(default_factory=Config)
    movers: Sequence[Crowd | Mover] = ()
    sensors: Sequence[Sensor] = (Markers(),)
    noise: Noise = field(default_factory=Noise)
    physics: Physics = field(default_factory=Physics)
    arrival: Arrival = field(default_factory=Arrival)
    time_limit: float = 30.0
    control_period: float = 0.005
    limit_tolerance: float = 1e-3
    name: str = ""

    def __post_init__(self) -> None:
        start = np.array(joint_vector(self.robot, self.start, "start", SceneError))
        goals = tuple(as_goal(self.robot, goal) for goal in self.goals)
        object.__setattr__(self, "start", start)
        object.__setattr__(self, "goals", goals)

    def with_parameters(
        self,
        params_file: str | os.PathLike[str] | None = None,
        overrides: Mapping[str, object] | None = None,
    ) -> "Scenario":
        """Return a copy with the values of a ROS 2 parameter file, and then ``overrides``."""
        config = self.config.replace_from(params_file) if params_file else self.config
        return dataclasses.replace(self, config=config.replace(overrides or {}))
