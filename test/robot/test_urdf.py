import codecs
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pipc_ros.errors import RobotError
from pipc_ros.robot import Robot, describe
from pipc_ros.robot.description import Mimic


def test_limits_and_their_defaults(sampler):
    assert sampler.joint_names == ("turn", "slide", "spin")
    assert sampler.lower.tolist() == [-2, -0.1, -np.inf]
    assert sampler.upper.tolist() == [2.5, 0.4, np.inf]
    assert sampler.velocity_limits.tolist() == [1.5, 0.5, 1]
    assert sampler.acceleration_limits.tolist() == [4, 1, 2]
    assert sampler.effort_limits.tolist() == [40, np.inf, np.inf]
    assert sampler.armature.tolist() == [0.25, 0, 0]
    assert sampler.held_positions == {"grip": 0.01}


def test_a_mimic_of_a_mimic_follows_the_first_leader(sampler):
    assert sampler.description.joints["push"].mimic == Mimic("turn", -0.05, 0.05 + 0.1 * 0.2)


SAVED = {
    "mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "declared": lambda text: text.replace('"1.0"', '"1.0" encoding="latin-1"', 1).encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "blank first line": lambda text: b"\n  " + text.encode(),
    "exponents": lambda text: text.replace("0 0 0.2", " 0.\t+0\n2E-1 ").encode(),
    "long axis": lambda text: text.replace("0.6 0 -0.8", "3 0 -4").encode(),
    "entity": lambda text: (
        text.replace("?>", '?><!DOCTYPE robot [<!ENTITY z "0.2">]>').replace("0 0 0.2", "0 0 &z;")
    ).encode(),
    "plugins": lambda text: text.replace("<pipc", '<gazebo><a:b c="$(d)"/></gazebo><pipc').encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_files_as_people_save_them(save, sampler_xml, sampler, tmp_path):
    path = tmp_path / "mon bras à moi.URDF"
    path.write_bytes(save(sampler_xml.replace('"turn"', '"épaule 1"')))
    robot = Robot.from_urdf(path)
    assert robot.joint_names == ("épaule 1", "slide", "spin")
    assert_allclose(
        robot.sphere_centres([1, 0.2, 3]), sampler.sphere_centres([1, 0.2, 3]), atol=1e-14
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0 0 0.2", "0 0 0,2", "line 16: xyz of <origin> must be 3 finite .* decimal points"),
        ("0 0 0.2", "0 0 nan", "line 16: xyz"),
        ("0.6 0 -0.8", "0 0 0", "line 16: the axis of joint 'turn' is zero"),
        ('upper="2.5"', 'upper="-3"', "line 17: .* lower = -2 above upper = -3"),
        ('lower="-2" upper="2.5"', "", "joint 'turn' cannot move"),
        ('child link="upper"', 'child link="uper"', "line 15: .* did you mean 'upper'"),
        ('"continuous"', '"continous"', "did you mean 'continuous'"),
        ('name="weld"', 'name="turn"', "'turn' is already defined on line 14"),
        ('child link="finger"', 'child link="hand"', "child of both 'spin' and 'grip'"),
        ('parent link="base"', 'parent link="hand"', "loop of joints"),
        ('<link name="tool0"/>', '<link name="tool0"/><link name="x"/>', "connects link 'x'"),
        ('mimic joint="turn"', 'mimic joint="push"', "mimicking itself"),
        ('radius="0.1"', 'radius="-0.1"', "line 4: radius of <sphere> cannot be negative"),
        ('<sphere radius="0.1"/>', "<cone/>", "<cone> is not supported"),
        ('<sphere radius="0.1"/>', '<mesh filename="package://p/m.stl"/>', "package 'p'"),
        ("<dynamics", "<origin/><dynamics", "line 17: <joint> has a second <origin>"),
        ("</link>", "</lnk>", "line 5: not well-formed"),
        ('version="1" ', 'version="2" ', "this release reads '1'"),
        ("armature=", "armatur=", "did you mean 'armature'"),
        ("?>", '?><!DOCTYPE r [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>', "entity 'b' must be plain"),
        ("?>", '?><!DOCTYPE r [<!ENTITY a SYSTEM "other.xml">]>', "entity 'a' must be plain"),
        ("<pipc", "<a>" * 200 + "<pipc", "100 deep"),
        ("<pipc", "".join(f'<joint name="j{i}"/>' for i in range(1000)) + "<pipc", "limit of 1000"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_is_named_with_its_place(old, new, message, sampler_xml, tmp_path):
    path = tmp_path / "arm.urdf"
    path.write_text(sampler_xml.replace(old, new, 1))
    with pytest.raises(RobotError, match=message) as refusal:
        Robot.from_urdf(path)
    assert str(refusal.value).startswith(str(path))


def test_a_robot_that_could_not_be_seen_is_refused(sampler_xml):
    with pytest.raises(RobotError, match="no moving link has a <collision>"):
        Robot.from_xml(re.sub("<collision>.*?</collision>", "", sampler_xml))


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_any_slip_gives_a_sound_robot_or_one_line(data, sampler_xml):
    text = sampler_xml.replace("<pipc", '<pipc pairs="listed"')
    spot = data.draw(st.sampled_from(list(re.finditer(r'(?<==")[^"]*|<[^<>]*/>', text))))
    slips = ["", "0", "-1", "1e308", "1e308 1e308 1e308", "inf", "1 2", "base", "grip", "fixed"]
    slip = data.draw(st.sampled_from([*slips, "floating", spot[0] * 2]) | st.text(max_size=5))
    try:
        robot = Robot.from_xml(text[: spot.start()] + slip + text[spot.end() :])
    except RobotError as error:
        assert str(error).startswith("robot_description") and "\n" not in str(error)
    else:
        assert np.isfinite(robot.chain.levers).all() and (robot.lower < robot.upper).all()
        assert robot.tip_link in describe(robot) or not robot.tip_link.isprintable()
