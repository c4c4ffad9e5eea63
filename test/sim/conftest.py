import numpy as np
import pytest

from pipc_ros import Robot
from pipc_ros.sim import load_scenario


@pytest.fixture(scope="session")
def demos():
    return {name: load_scenario(name) for name in ("planar", "wam", "pr2")}


@pytest.fixture(scope="session")
def disc(demos):
    return demos["planar"].robot


@pytest.fixture(scope="session")
def wam(demos):
    return demos["wam"].robot


@pytest.fixture(scope="session")
def odd_robot():
    """A skew hinge, a slide that mimics it, an endless joint, and a held joint on a branch."""

    def link(name, geometry):
        return f"""<link name="{name}">
          <inertial><origin xyz="0.1 0 0.02" rpy="0.3 0 0.2"/><mass value="1.5"/>
            <inertia ixx="0.02" iyy="0.03" izz="0.025" ixy="0.002" ixz="0" iyz="0"/></inertial>
          <collision><origin xyz="0.15 0 0" rpy="0 0.4 0"/><geometry>{geometry}</geometry>
          </collision></link>"""

    def joint(name, kind, parent, child, axis, more=""):
        return f"""<joint name="{name}" type="{kind}"><parent link="{parent}"/>
          <child link="{child}"/><origin xyz="0.3 0 0.1" rpy="0.1 0.2 0.3"/><axis xyz="{axis}"/>
          <limit lower="-1" upper="1" velocity="1" effort="200"/>{more}</joint>"""

    ball, brick = '<sphere radius="0.04"/>', '<box size="0.06 0.05 0.04"/>'
    mimic = '<mimic joint="hinge" multiplier="-0.1" offset="0.05"/>'
    parts = [
        *(link(name, ball) for name in ("world", "b", "side")),
        *(link(name, brick) for name in ("a", "c")),
        joint("hinge", "revolute", "world", "a", "0 1 1"),
        joint("slide", "prismatic", "a", "b", "1 0 0", mimic),
        joint("roll", "continuous", "b", "c", "0 0 -1"),
        joint("flap", "revolute", "a", "side", "0 0 1"),
    ]
    robot = Robot.from_xml(f'<robot name="odd">{"".join(parts)}</robot>', tip="c")
    return robot.with_held_positions({"flap": 0.9})


class Homing:
    """Heads straight for the goal, blind to obstacles, and keeps what it was told."""

    def __init__(self, gain=4.0):
        self.gain, self.seen, self.readings, self.goals = gain, [], [], []

    def observe(self, t, scene, source):
        self.seen.append((t, scene, source))

    def set_goal(self, q):
        self.goals.append(q)

    def step(self, t, q, v):
        self.readings.append(np.concatenate([q, v]))
        return self.gain**2 * (self.goals[-1] - q) - 2 * self.gain * v


@pytest.fixture(scope="session")
def homing():
    return Homing
