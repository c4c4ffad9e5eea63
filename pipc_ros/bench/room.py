"""The paper's 30 × 20 m room of moving squares, which two suites cross."""

import functools
import math

import numpy as np

from pipc_ros.parameters import Config
from pipc_ros.robot import Robot
from pipc_ros.sim import Arrival, Crowd, Noise, Physics, Scenario
from pipc_ros.sim.sensors import Sensor
from pipc_ros.world import Box, Scene

WINDOW = 5.0  # m, the side of the square that the robot sees
POMDP_VARIANCE = 0.01

_WALLS = (
    Box((32, 1, 1), (15, -0.5, 0), id="south wall"),
    Box((32, 1, 1), (15, 20.5, 0), id="north wall"),
    Box((1, 20, 1), (-0.5, 10, 0), id="west wall"),
    Box((1, 20, 1), (30.5, 10, 0), id="east wall"),
)

_bundled_robot = functools.cache(Robot.bundled)


def crossing(config: Config, crowd: Crowd, sensor: Sensor, noise: Noise) -> Scenario:
    """Return the way from (2, 2) to within 0.2 m of (28, 18), in 20 s, on the ideal plant."""
    return Scenario(
        _bundled_robot("planar"),
        start=np.array([2.0, 2.0]),
        goals=[np.array([28.0, 18.0])],
        scene=Scene(_WALLS),
        config=config,
        movers=[crowd],
        sensors=[sensor],
        noise=noise,
        physics=Physics(engine="ideal"),
        arrival=Arrival(distance=0.2, speed=math.inf),
        time_limit=20.0,
        control_period=0.01,
    )


def knowing(config: Config, noise: Noise) -> Config:
    """Return ``config`` with filters that assume the noise that there really is."""
    return config.replace(
        {
            "noise.process_density": noise.process_density,
            "noise.measurement_variance": noise.position_variance,
        }
    )
