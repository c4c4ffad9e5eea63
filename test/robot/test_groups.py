import pytest

from pipc_ros.errors import RobotError
from pipc_ros.robot import Robot
from pipc_ros.robot.groups import choose_group

SRDF = """<robot name="sampler">
  <virtual_joint name="floor" type="planar" parent_frame="odom" child_link="base"/>
  <group name="all"><group name="arm"/><group name="gripper"/></group>
  <group name="gripper"><link name="finger"/></group>
  <group name="arm"><chain base_link="base" tip_link="hand"/></group>
  <group name="shoulder"><joint name="slide"/><joint name="swing"/><joint name="turn"/></group>
  <group name="mobile"><joint name="floor"/><group name="arm"/></group>
  <group name="misspelt"><joint name="tern"/></group>
  <group name="circular"><group name="circular"/></group>
  <group name="backwards"><chain base_link="hand" tip_link="base"/></group>
  <end_effector name="e" group="gripper" parent_link="hand"/>
  <disable_collisions link1="hand" link2="base"/>
  <disable_collisions link1="hand" link2="camera_of_another_variant"/>
  <disable_default_collisions link="rod"/>
  <enable_collisions link1="rod" link2="hand"/>
</robot>"""


@pytest.fixture
def urdf(sampler_xml):
    return sampler_xml.replace(' tip="tool0"', "")


@pytest.mark.parametrize(
    ("srdf", "choice", "joints", "tip"),
    [
        (SRDF, {}, "turn slide spin", "hand"),
        (SRDF, {"tip": "tool0"}, "turn slide spin", "tool0"),
        (SRDF, {"tip": "bracket"}, "turn slide", "bracket"),
        (SRDF, {"group": "all"}, "turn slide spin grip", "finger"),
        (SRDF, {"group": "shoulder"}, "turn slide", "bracket"),
        (None, {"tip": "slider"}, "turn slide", "slider"),
        (None, {"group": ["spin", "turn"]}, "spin turn", "tool0"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_choosing_joints_and_tool(srdf, choice, joints, tip, urdf):
    robot = Robot.from_xml(urdf, srdf, **choice)
    assert (robot.joint_names, robot.tip_link) == (tuple(joints.split()), tip)
    assert {*robot.joint_names, *robot.held_positions} == {"turn", "slide", "spin", "grip"}


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"group": "arms"}, "did you mean 'arm'"),
        ({"group": "mobile"}, "line 7: the virtual joint 'floor'"),
        ({"group": "misspelt"}, "line 8: .* did you mean 'turn'"),
        ({"group": "circular"}, "contains itself"),
        ({"group": "backwards"}, "'base' does not hang from 'hand'"),
        ({"group": "gripper", "tip": "hand"}, "do not move link 'hand'"),
        ({"group": ["swing"]}, "'swing' is not a driven joint"),
        ({"tip": "tool"}, "did you mean 'tool0'"),
    ],
)
def test_a_wrong_choice_is_explained(choice, message, urdf):
    with pytest.raises(RobotError, match=message):
        Robot.from_xml(urdf, SRDF, **choice)


def test_disabled_pairs_add_to_the_adjacent_ones(urdf, sampler):
    added = Robot.from_xml(urdf, SRDF).skipped_pairs - sampler.skipped_pairs
    assert {("base", "hand"), ("base", "rod")} <= added and ("hand", "rod") not in added
    assert ("hand", "slider") in sampler.skipped_pairs  # through the bracket, which has no shape


@pytest.mark.parametrize(
    ("name", "last_joint", "tip"),
    [
        ("panda", "panda_joint7", "panda_link8"),
        ("panda_alone", "panda_joint7", "panda_hand"),
        ("gen3", "joint_7", "end_effector_link"),
        ("gen3_alone", "joint_7", "end_effector_link"),
        ("iiwa", "joint_a7", "tool0"),
        ("herb", "/j7", "/wam7"),
        ("whole_pr2", "r_wrist_roll_joint", "r_wrist_roll_link"),
    ],
)
def test_real_robots_default_to_their_arm(name, last_joint, tip, robots):
    robot = robots(name)
    assert (robot.dof, robot.joint_names[-1], robot.tip_link) == (7, last_joint, tip)


def test_the_arm_is_found_among_casters_and_fingers(robots):
    group, tip = choose_group(robots("whole_pr2").description, None, None, None, ())
    assert group.joints == ("torso_lift_joint", *robots("pr2").joint_names)
    assert tip == "r_gripper_tool_frame"
