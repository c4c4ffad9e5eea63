"""Throw balls at where an arm's forearm or hand will be, if it does not get out of the way."""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.bench.log import Log
from pipc_ros.errors import PipcError
from pipc_ros.robot import Robot
from pipc_ros.sim import Mover
from pipc_ros.world import Sphere

RADIUS = 0.1
SPEEDS = 0.3, 1.0
# A throw is fair if the ball starts this far from the arm, and misses the shoulder, which cannot
# get out of its way, by this much. Both are metres between surfaces.
START_GAP, SHOULDER_GAP = 0.3, 0.1

_EARLIEST_HIT, _LATEST_HIT = 0.1, 0.9  # shares of the run
_ELBOW = 4  # the body that the fourth joint carries is the forearm
_SHOULDER_REACH = 0.2  # m from the second joint
_ATTEMPTS = 1000


def throw_balls(rehearsal: Log, rng: np.random.Generator) -> list[Mover]:
    """Return one to three balls, each of which would hit the arm as it moves in ``rehearsal``.

    They keep their velocity, come from any direction, and pass through the furniture.
    """
    return [_throw(rehearsal, rng, f"ball {i}") for i in range(rng.integers(1, 4))]


def _throw(rehearsal: Log, rng: np.random.Generator, name: str) -> Mover:
    robot = rehearsal.scenario.robot
    times = rehearsal.scenario.control_period * np.arange(len(rehearsal.positions))
    bodies = np.array([robot.skeleton.body_of[link] for link in robot.sphere_links])
    at_start, radii = robot.sphere_centres(rehearsal.positions[0]), robot.sphere_radii + RADIUS
    shoulder = _shoulder(robot, bodies, rehearsal.positions[0])
    for _ in range(_ATTEMPTS):
        tick = int(rng.uniform(_EARLIEST_HIT, _LATEST_HIT) * len(times))
        aim = rng.choice(robot.sphere_centres(rehearsal.positions[tick])[bodies >= _ELBOW])
        heading = rng.standard_normal(3)
        heading /= np.linalg.norm(heading)
        velocity = rng.uniform(*SPEEDS) * heading
        origin = aim - times[tick] * velocity

        from_arm = np.linalg.norm(at_start - origin, axis=1) - radii
        from_line = np.linalg.norm(np.cross(at_start - aim, heading), axis=1) - radii
        if from_arm.min() >= START_GAP and from_line[shoulder].min() >= SHOULDER_GAP:
            return Mover(Sphere(RADIUS, origin, id=name), velocity=velocity.tolist())
    raise PipcError(f"no fair throw at the {robot.name} in a run of {times[-1]:.2f} s")


def _shoulder(robot: Robot, bodies: Array, q: Array) -> Array:
    """Return which spheres belong to the first moving body, or lie close to the second joint."""
    link = next(link for link, body in robot.skeleton.body_of.items() if body == 2)
    joint = robot.link_poses(q)[link][:3, 3]
    near = np.linalg.norm(robot.sphere_centres(q) - joint, axis=1) <= _SHOULDER_REACH
    return (bodies == 1) | (near & (bodies < _ELBOW))
