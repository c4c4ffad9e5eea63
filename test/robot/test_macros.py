import pytest

from pipc_ros.errors import RobotError
from pipc_ros.robot import Robot


def xacro(body):
    return f'<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">{body}</robot>'


SEGMENT = xacro("""
<xacro:macro name="segment" params="name parent length">
  <link name="${name}"><collision><geometry><sphere radius="0.01"/></geometry></collision></link>
  <joint name="${name}" type="revolute">
    <parent link="${parent}"/><child link="${name}"/><origin xyz="0 0 ${length}"/>
    <limit lower="${-pi/2}" upper="${pi/2}" velocity="1" effort="1"/>
  </joint>
</xacro:macro>""")
ARM = xacro("""
<xacro:arg name="length" default="0.5"/>
<xacro:include filename="$(find parts)/segment.xacro"/>
<link name="base"/>
<xacro:segment name="épaule" parent="base" length="$(arg length)"/>
<xacro:segment name="coude" parent="épaule" length="0.25"/>""")


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "segment.xacro").write_text(SEGMENT, "utf-16")
    (tmp_path / "arm.urdf.xacro").write_text(ARM, "utf-8-sig")
    return tmp_path


def test_includes_packages_and_arguments(workspace):
    robot = Robot.from_urdf(workspace / "arm.urdf.xacro")
    assert robot.joint_names == ("épaule", "coude")
    assert robot.tip_pose([0, 0])[2, 3] == 0.75
    assert Robot.from_xml(robot.urdf).joint_names == robot.joint_names
    longer = Robot.from_urdf(workspace / "arm.urdf.xacro", xacro_args={"length": 1})
    assert longer.tip_pose([0, 0])[2, 3] == 1.25


def test_text_is_expanded_only_on_request(workspace):
    with pytest.raises(RobotError, match="is xacro, which runs Python"):
        Robot.from_xml(ARM, package_dirs=[workspace])
    assert Robot.from_xml(ARM, package_dirs=[workspace], xacro_args={}).dof == 2


DOUBLING = '<xacro:macro name="m" params="s"><xacro:m s="${s}${s}"/></xacro:macro><xacro:m s="x"/>'


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<link name="${nope}"/>', "bad.xacro: name 'nope' is not defined"),
        ('<link name="$(arg side)"/>', "bad.xacro: .*side"),
        ("<xacro:nope/>", "unknown macro"),
        ('<xacro:include filename="gone.xacro"/>', "gone.xacro: No such file"),
        ('<xacro:include filename="$(find gone)/a"/>', "package 'gone' not found"),
        ('<xacro:include filename="bad.xacro"/>', "refers to itself"),
        ('<xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/>', "macro 'm': .* itself"),
        (DOUBLING, "over the limit"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_is_one_line_and_leaves_xacro_usable(body, message, workspace):
    (workspace / "bad.xacro").write_text(xacro(body))
    with pytest.raises(RobotError, match=message) as refusal:
        Robot.from_urdf(workspace / "bad.xacro")
    assert "\n" not in str(refusal.value)
    assert Robot.from_urdf(workspace / "arm.urdf.xacro").dof == 2
