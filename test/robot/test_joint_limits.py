import pytest

from pipc_ros.errors import RobotError
from pipc_ros.robot import Robot

LIMITS = """default_velocity_scaling_factor: 0.1
joint_limits:
  turn: {has_velocity_limits: true, max_velocity: 1, has_acceleration_limits: false, max_acceleration: 0}
  slide: {max_acceleration: 3e-1, max_position: 0.2, has_jerk_limits: true, max_jerk: 9}
  spin: {min_position: -4, max_position: 4, max_acceleration: 9, max_deceleration: -7}
  other_variant: {max_velocity: 1}
"""  # noqa: E501


@pytest.mark.parametrize("wrapper", ["", "/**:\n ros__parameters:\n"])
def test_limits_override_the_urdf(wrapper, sampler_xml, tmp_path):
    path = tmp_path / "joint_limits.yaml"
    path.write_text(wrapper + "".join(f"  {line}\n" for line in LIMITS.splitlines()), "utf-16")
    robot = Robot.from_xml(sampler_xml, joint_limits=path)
    assert robot.velocity_limits.tolist() == [1, 0.5, 1]
    assert robot.acceleration_limits.tolist() == [4, 0.3, 7]
    assert robot.upper.tolist() == [2.5, 0.2, 4] and not robot.continuous.any()
    assert "other_variant" in robot.notes[0] and "scaling factors" in robot.notes[1]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"tunr": {}}, "did you mean 'turn'"),
        ({"elbow": {}}, "none of its joints"),
        ({"turn": {"max_velocty": 1}}, "joint_limits.turn: .* did you mean 'max_velocity'"),
        ({"turn": {"max_velocity": "1,5"}}, "must be a finite number"),
        ({"turn": {"max_velocity": 0}}, "must be above 0"),
        ({"turn": {"has_velocity_limits": "maybe"}}, "true or false"),
        ({"turn": {"min_position": 3}}, "not a range"),
        ({"spin": {"min_position": 3}}, "not a range"),
        ({"turn": 3}, "expected keys"),
        ([], "expected 'joint_limits:'"),
    ],
)
def test_a_wrong_entry_is_named(entries, message, sampler_xml):
    with pytest.raises(RobotError, match=message):
        Robot.from_xml(sampler_xml, joint_limits={"joint_limits": entries})


def test_kinovas_file(robots, test_data):
    folder = test_data / "robots" / "kinova_gen3"
    robot = Robot.from_urdf(folder / "gen3.urdf", joint_limits=folder / "joint_limits.yaml")
    assert robot.acceleration_limits.tolist() == [8.6] * 7
