"""Scenarios, simulated robots and episodes. Internal: use scenario files and ``pipc``."""

from pipc_ros.sim.episode import run_episode
from pipc_ros.sim.noise import Noise
from pipc_ros.sim.pose_goal import PoseGoal
from pipc_ros.sim.problems import problems
from pipc_ros.sim.referee import Referee, make_judge
from pipc_ros.sim.result import Result
from pipc_ros.sim.scenario import Arrival, Physics, Scenario
from pipc_ros.sim.scenario_file import load_scenario
from pipc_ros.sim.sensors import (
    DistanceField,
    GridWindow,
    KnownMap,
    LaserScan,
    Markers,
    Perception,
    Reading,
)
from pipc_ros.sim.simulation import Simulation
from pipc_ros.sim.traffic import Crowd, Mover, Traffic

__all__ = [
    "Arrival",
    "Crowd",
    "DistanceField",
    "GridWindow",
    "KnownMap",
    "LaserScan",
    "Markers",
    "Mover",
    "Noise",
    "Perception",
    "Physics",
    "PoseGoal",
    "Reading",
    "Referee",
    "Result",
    "Scenario",
    "Simulation",
    "Traffic",
    "load_scenario",
    "make_judge",
    "problems",
    "run_episode",
]
