import re

import numpy as np
import pinocchio
import pytest
from numpy.testing import assert_allclose

from pipc_ros.errors import RobotError
from pipc_ros.robot import Robot


@pytest.mark.parametrize("name", ["sampler", "planar", "wam", "gen3", "whole_pr2"])
def test_torques_match_pinocchios_own_reading(name, robots, configurations, pinocchio_q):
    robot = robots(name)
    model = pinocchio.buildModelFromXML(robot.urdf)
    joints = [robot.description.joints[name] for name in list(model.names)[1:]]
    gearing = np.array(
        [
            [
                (j.driver == name) * (j.mimic.multiplier if j.mimic else 1)
                for name in robot.joint_names
            ]
            for j in joints
        ]
    )
    q, v, u = configurations(robot, 3)
    full = pinocchio.rnea(
        model, model.createData(), pinocchio_q(robot, model, q), gearing @ v, gearing @ u
    )
    expected = gearing.T @ (full + model.damping * (gearing @ v)) + robot.armature * u
    assert_allclose(robot.dynamics().torques(q, v, u), expected, atol=1e-9)


def test_the_wams_weight_matches_barretts_figures(robots):
    q, rest = np.array([0, 0.94, 0, 1.6, 0, -0.919, 1.55]), np.zeros(7)
    expected = [0, -23.202, -0.056, -3.92, -0.037, -0.139, 0]
    assert_allclose(robots("wam").dynamics().torques(q, rest, rest), expected, atol=1e-3)


def test_springs_carry_the_weight_of_counterbalanced_links_only(robots):
    pr2, rest = robots("pr2"), np.zeros(7)

    def lift_torque(unsprung):
        text = re.sub(f'<counterbalance link="{unsprung}"/>', "", pr2.urdf)
        return Robot.from_xml(text).dynamics().torques(rest, rest, rest)[1]

    assert_allclose(pr2.dynamics().torques(rest, rest, rest), 0, atol=1e-12)
    assert lift_torque(r"\w+") == pytest.approx(-49.5, abs=0.1)
    assert lift_torque("r_wrist_roll_link") == pytest.approx(-1.1346 * 9.81 * (0.721 + 0.08457))


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        ("<inertial>.*?</inertial>", "", "link 'upper' has no mass"),
        ('izz="0.04"', 'izz="0.4"', "link 'upper' has an inertia that no real body has"),
        ('mass value="2"', 'mass value="-2"', "link 'upper' has no mass"),
    ],
)
def test_bad_inertias_rule_out_efforts_only(pattern, replacement, cause, sampler_xml, sampler):
    robot = Robot.from_xml(re.sub(pattern, replacement, sampler_xml))
    assert_allclose(robot.tip_pose([1, 0, 1]), sampler.tip_pose([1, 0, 1]))
    with pytest.raises(RobotError, match=cause):
        robot.dynamics()


def test_a_carriage_needs_no_mass(robots):
    text = re.sub("<inertial>.*?</inertial>", "", robots("planar").urdf, count=1, flags=re.DOTALL)
    rest = np.zeros(2)
    assert_allclose(Robot.from_xml(text).dynamics().torques(rest, rest, np.ones(2)), [10, 10])
