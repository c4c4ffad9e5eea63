import functools

import numpy as np
import pytest

from pipc_ros.robot import Robot

# Every kind of joint, on skew axes, with a side branch and a chain of mimics.
SAMPLER = """<?xml version="1.0"?>
<robot name="sampler">
  <link name="base">
    <collision><geometry><sphere radius="0.1"/></geometry></collision>
  </link>
  <link name="upper">{inertial}{ball}</link>
  <link name="slider">{inertial}{ball}</link>
  <link name="bracket">{inertial}</link>
  <link name="hand">{inertial}{ball}</link>
  <link name="tool0"/>
  <link name="weight">{inertial}{ball}</link>
  <link name="rod">{inertial}{ball}</link>
  <link name="finger">{inertial}{ball}</link>
  <joint name="turn" type="revolute">
    <parent link="base"/><child link="upper"/>
    <origin xyz="0 0 0.2" rpy="0.3 -0.2 1"/><axis xyz="0.6 0 -0.8"/>
    <limit lower="-2" upper="2.5" velocity="1.5" effort="40"/><dynamics damping="0.5"/>
  </joint>
  <joint name="slide" type="prismatic">
    <parent link="upper"/><child link="slider"/>
    <origin xyz="0.2 0.1 0"/><axis xyz="0 -1 0"/>
    <limit lower="-0.1" upper="0.4" velocity="0.5" effort="0"/>
  </joint>
  <joint name="weld" type="fixed">
    <parent link="slider"/><child link="bracket"/><origin xyz="0 0 0.1" rpy="1 2 3"/>
  </joint>
  <joint name="spin" type="continuous">
    <parent link="bracket"/><child link="hand"/><origin xyz="0.1 0 0.1"/>
  </joint>
  <joint name="flange" type="fixed">
    <parent link="hand"/><child link="tool0"/><origin xyz="0 0.1 0.05" rpy="0 1 0"/>
  </joint>
  <joint name="swing" type="revolute">
    <parent link="upper"/><child link="weight"/><origin xyz="-0.3 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-9" upper="9" velocity="9" effort="9"/>
    <mimic joint="turn" multiplier="-0.5" offset="0.2"/>
  </joint>
  <joint name="push" type="prismatic">
    <parent link="weight"/><child link="rod"/><origin xyz="-0.2 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-9" upper="9" velocity="9" effort="9"/>
    <mimic joint="swing" multiplier="0.1" offset="0.05"/>
  </joint>
  <joint name="grip" type="prismatic">
    <parent link="hand"/><child link="finger"/><origin xyz="0.1 0 0"/>
    <limit lower="0.01" upper="0.04" velocity="0.1" effort="9"/>
  </joint>
  <pipc version="1" tip="tool0"><joint name="turn" armature="0.25" acceleration="4"/></pipc>
</robot>
""".format(
    inertial='<inertial><origin xyz="0.05 0.02 0.01" rpy="0.4 0 1"/><mass value="2"/>'
    '<inertia ixx="0.02" iyy="0.03" izz="0.04" ixy="0.001" ixz="0" iyz="0.002"/></inertial>',
    ball='<collision><origin xyz="0.05 0.03 0"/><geometry><sphere radius="0.04"/></geometry>'
    "</collision>",
)

THIRD_PARTY = {
    "panda": ("panda/panda.urdf", "panda/panda.srdf"),
    "panda_alone": ("panda/panda.urdf", None),
    "panda_spherized": ("panda/panda_spherized.urdf", "panda/panda.srdf"),
    "gen3": ("kinova_gen3/gen3.urdf", "kinova_gen3/gen3.srdf"),
    "gen3_alone": ("kinova_gen3/gen3.urdf", None),
    "iiwa": ("kuka_iiwa14/lbr_iiwa_14_r820.urdf", None),
    "herb": ("wam_herb/wam.urdf", None),
    "whole_pr2": ("pr2/pr2.urdf", "pr2/pr2.srdf"),
}


@pytest.fixture(scope="session")
def sampler_xml():
    return SAMPLER


@pytest.fixture(scope="session")
def sampler():
    return Robot.from_xml(SAMPLER)


@pytest.fixture(scope="session")
def robots(request, sampler):
    """Load a robot by name, once."""

    @functools.cache
    def load(name):
        if name not in THIRD_PARTY:
            return sampler if name == "sampler" else Robot.bundled(name)
        folder = request.getfixturevalue("test_data") / "robots"
        return Robot.from_urdf(*(file and folder / file for file in THIRD_PARTY[name]))

    return load


@pytest.fixture(scope="session")
def configurations():
    def draw(robot, count, seed=0):
        bounds = robot.lower.clip(-7), robot.upper.clip(None, 7)
        return np.random.default_rng(seed).uniform(*bounds, (count, robot.dof))

    return draw


@pytest.fixture(scope="session")
def pinocchio_q():
    """Turn our q into that of Pinocchio's own model, which has every joint and knows no mimics."""

    def convert(robot, model, q):
        positions = robot.held_positions | dict(zip(robot.joint_names, q, strict=True))
        full = []
        for name, joint in zip(list(model.names)[1:], list(model.joints)[1:], strict=True):
            mimic = robot.description.joints[name].mimic
            x = (
                mimic.multiplier * positions[mimic.leader] + mimic.offset
                if mimic
                else positions[name]
            )
            full += [x] if joint.nq == 1 else [np.cos(x), np.sin(x)]
        return np.array(full)

    return convert


@pytest.fixture(scope="session")
def self_gap():
    """The least gap between the spheres of the pairs that a robot's chain lists."""

    def gap(robot, q):
        centres, radii, span = robot.sphere_centres(q), robot.sphere_radii, robot.chain.cluster_span
        cluster = np.repeat(np.arange(len(span)), span[:, 2] - span[:, 1])
        listed = np.zeros((len(span), len(span)), bool)
        listed[tuple(robot.chain.pairs.T)] = True
        a, b = np.nonzero(listed[cluster][:, cluster])
        gaps = np.linalg.norm(centres[a] - centres[b], axis=1) - radii[a] - radii[b]
        return gaps.min(initial=np.inf)

    return gap
