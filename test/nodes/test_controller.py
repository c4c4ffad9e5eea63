import math

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import TransformStamped, Twist
from nav_msgs.msg import Odometry
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory

from pipc_ros.errors import ConfigError
from pipc_ros.nodes.messages.fields import header, seconds, write_pose
from pipc_ros.sim import load_scenario


def test_joints_are_merged_by_name_and_work_without_velocities(make_rig):
    rig = make_rig()
    rig.state_messages = lambda: [
        rig.joint_state(["wheel", "y"], [99.0, rig.q[1]], [0.0, math.nan]),
        rig.joint_state(["gripper"], [0.5], t=1.0),
        rig.joint_state(["x"], rig.q[:1]),
    ]
    rig.get_ready().send_goal([4.0, 3.0], names=["y", "x"])
    rig.run_until(lambda: rig.status == "reached")
    assert rig.q == pytest.approx([3.0, 4.0], abs=0.15)
    assert np.isfinite([[*c.position, *c.velocity, *c.effort] for c in rig.commands]).all()


def test_a_joint_that_never_arrives_is_named(make_rig):
    rig = make_rig(nodes=["controller"])
    rig.state_messages = lambda: [rig.joint_state(["x"], [2.0])]
    waiting = f"idle: waiting for y on {rig.prefix}/joint_states"
    rig.run_until(lambda: rig.status == waiting, answered=False)
    assert not rig.commands


def test_stale_state_brakes_and_holds_and_fresh_state_resumes(rig):
    rig.cruise()
    driver, rig.state_messages = rig.state_messages, list
    rig.run(0.15, answered=False)
    first = len(rig.commands)
    rig.run(1.5)
    rig.until(lambda: rig.status == f"stopped: {rig.prefix}/joint_states went stale")
    speeds = np.array([command.velocity[0] for command in rig.commands[first:]])
    assert speeds[0] > 1.0
    assert list(rig.commands[-1].velocity) == [0.0, 0.0]
    assert np.abs(np.diff(speeds)).max() <= 1.1 * rig.robot.acceleration_limits[0] * rig.PERIOD
    assert rig.commands[-1].position == pytest.approx(rig.q, abs=0.1)

    rig.state_messages = driver
    rig.run_until(lambda: rig.status == "moving" and rig.v[0] > 1.0)


def test_a_halted_arm_is_held_up_where_it_is(make_rig):
    start = load_scenario("wam").start
    rig = make_rig("wam", start, {"command.mode": "effort"}, nodes=["controller"])
    efforts = rig.record(Float64MultiArray, f"{rig.prefix}/pipc/commands")
    rig.run_until(lambda: efforts, answered=False)
    rig.state_messages = list
    rig.run(0.5, answered=False)
    gravity = rig.robot.dynamics().torques(start, np.zeros(7), np.zeros(7))
    assert np.abs(gravity).max() > 1.0
    assert efforts[-1].data == pytest.approx(gravity, abs=0.01)
    assert rig.commands[-1].position == pytest.approx(start, abs=1e-3)


def test_a_halt_in_position_mode_holds_even_a_wound_up_joint_and_is_diagnosed(make_rig):
    scenario = load_scenario("pr2")
    start = scenario.start.copy()
    start[np.flatnonzero(scenario.robot.continuous)[-1]] = 20.0
    rig = make_rig("pr2", start, {"command.mode": "position"}, nodes=["controller"])
    positions = rig.record(Float64MultiArray, f"{rig.prefix}/pipc/commands")
    reports = rig.record(DiagnosticArray, f"{rig.prefix}/diagnostics")
    rig.run_until(lambda: positions, answered=False)
    rig.state_messages = list
    rig.run(0.3, answered=False)
    rig.until(lambda: reports and "stale" in reports[-1].status[0].message)
    assert reports[-1].status[0].level == DiagnosticStatus.ERROR
    for message in positions:
        assert message.data == pytest.approx(start, abs=1e-3)


def test_readings_past_a_limit(make_rig):
    scenario = load_scenario("wam")
    start, name, bound = (
        scenario.start.copy(),
        scenario.robot.joint_names[1],
        scenario.robot.upper[1],
    )
    start[1] = bound + 0.3
    rig = make_rig("wam", start, nodes=["controller"])
    rig.run_until(lambda: rig.status.startswith("stopped"), answered=False)
    assert all(text in rig.status for text in (name, f"{bound + 0.3:.6g}", f"{bound:.6g}"))
    assert not rig.commands

    rig.q[1] = bound + 1e-6
    rig.run(0.3)
    rig.until(lambda: rig.status == "idle: waiting for the planner")
    assert rig.q[1] <= bound + 1e-6


def test_a_continuous_joint_is_commanded_on_the_robots_own_turn(make_rig):
    scenario = load_scenario("pr2")
    joint, start = np.flatnonzero(scenario.robot.continuous)[-1], scenario.start.copy()
    start[joint] = 3.0
    rig = make_rig("pr2", start)
    readings = []

    def wrapped():
        q = rig.q.copy()
        q[joint] = math.remainder(q[joint], math.tau)
        readings.append(q[joint])
        return [rig.joint_state(rig.robot.joint_names, q, rig.v)]

    rig.state_messages = wrapped
    goal = start.copy()
    goal[joint] = -3.0
    rig.get_ready().send_goal(goal)
    while rig.status != "reached":
        assert rig.t < 300.0
        rig.step()
        assert abs(rig.commands[-1].position[joint] - readings[-1]) < 0.1
    assert rig.q[joint] == pytest.approx(math.tau - 3.0, abs=0.02)


def test_odometry_is_turned_into_the_planning_frame_and_cmd_vel_back(make_rig):
    rig = make_rig(parameters={"state.source": "odom", "command.mode": "twist"})
    twists = rig.record(Twist, f"{rig.prefix}/cmd_vel")

    def odometry():  # the base faces along y
        message = Odometry(header=header(rig.t, rig.robot.root_link))
        message.pose.pose = write_pose([*rig.q, 0], [0, 0, math.sqrt(0.5), math.sqrt(0.5)])
        message.twist.twist.linear.x, message.twist.twist.linear.y = rig.v[1], -rig.v[0]
        return [message]

    rig.state_messages = odometry
    rig.respond = lambda _: (
        np.array([-twists[-1].linear.y, twists[-1].linear.x]) if twists else rig.v
    )
    rig.get_ready().send_goal([2.0, 5.0])
    rig.run_until(lambda: rig.status == "reached")
    assert rig.q == pytest.approx([2.0, 5.0], abs=0.15)
    assert max(twist.linear.x for twist in twists) > 1.0


@pytest.mark.parametrize("mode", ["velocity", "position"])
def test_a_servo_that_lags_still_arrives_without_overshoot(make_rig, mode):
    rig = make_rig(parameters={"command.mode": mode})
    lag, furthest = 0.04, []

    def servo(command):
        furthest.append(rig.q[0])
        if mode == "position":
            return (np.array(command.position) - rig.q) / lag
        return rig.v + (np.array(command.velocity) - rig.v) * rig.PERIOD / lag

    rig.respond = servo
    rig.get_ready().send_goal([6.0, 2.0])
    rig.run_until(lambda: rig.status == "reached", limit=6.0)
    rig.run(0.5)
    assert max(furthest) < 6.1


def test_a_streamed_trajectory_is_one_that_the_trajectory_controller_accepts(make_rig):
    rig = make_rig(parameters={"command.mode": "trajectory"})
    stream = rig.record(JointTrajectory, f"{rig.prefix}/pipc/joint_trajectory")
    rig.get_ready().cruise()
    assert stream[-1].points[0].velocities[0] > 1.0
    for trajectory in stream:
        assert seconds(trajectory.header.stamp) == 0.0
        assert list(trajectory.points[-1].velocities) == [0.0, 0.0]
        assert (np.diff([0, *(seconds(p.time_from_start) for p in trajectory.points)]) > 0).all()


@pytest.mark.parametrize("jump", [-100.0, 60.0])
def test_a_jump_of_the_clock_stops_the_robot_until_the_next_goal(rig, jump):
    rig.cruise()
    rig.set_clock(rig.t + jump)
    rig.until(lambda: not any(rig.commands[-1].velocity))
    rig.run(1.0)
    assert rig.status.startswith("stopped: the clock jumped")
    assert np.abs(rig.v).max() < 0.01
    rig.cruise()


def test_a_tiny_step_back_and_a_pause_do_no_harm(rig):
    rig.cruise()
    sent = len(rig.commands)
    rig.set_clock(rig.t - 0.001)
    for _ in range(50):
        rig.states.publish(rig.state_messages()[0])
        rig.spin()
    assert len(rig.commands) == sent
    rig.run(0.3)
    assert rig.v[0] > 1.5
    assert not any(status.startswith("stopped") for status in rig.statuses)


def test_simulated_stamps_on_wall_time_are_explained(make_rig):
    rig = make_rig(parameters={"use_sim_time": False}, nodes=["controller"])

    def refused():
        rig.states.publish(rig.state_messages()[0])
        return rig.status.startswith("stopped")

    rig.until(refused)
    assert "250.0 s" in rig.status
    assert "use_sim_time" in rig.status
    assert str(int(rig.nodes["controller"].now()))[:6] in rig.status
    assert not rig.commands


def test_a_missing_clock_is_named(make_rig):
    rig = make_rig(nodes=["controller"])
    rig.states.publish(rig.state_messages()[0])
    rig.until(lambda: rig.status == "idle: waiting for /clock, since use_sim_time is true")
    assert not rig.commands


def test_malformed_messages_are_dropped(rig):
    rig.cruise()
    rig.states.publish(rig.joint_state(["x", "y"], [1.0]))
    rig.states.publish(rig.joint_state(["x", "y"], [math.nan, math.inf]))
    for topic in ("policy", "belief"):
        publisher = rig.publisher(Float64MultiArray, f"{rig.prefix}/pipc/{topic}")
        publisher.publish(Float64MultiArray(data=[1.0, 2.0]))
    rig.run(0.5)
    assert rig.status == "moving"
    assert rig.v[0] > 1.5


def test_cmd_vel_is_refused_for_an_arm(make_rig):
    with pytest.raises(ConfigError, match="planar base"):
        make_rig("wam", np.zeros(7), {"command.mode": "twist"}, nodes=["controller"])


def test_odometry_is_placed_by_a_localisation_that_trails_it(make_rig):
    pytest.importorskip("tf2_ros", reason="tf2_ros is not installed")
    from tf2_msgs.msg import TFMessage

    rig = make_rig(parameters={"state.source": "odom", "robot.frame": "map"}, nodes=["controller"])
    fix = TransformStamped(header=header(rig.t - 0.5, "map"), child_frame_id="odom")
    fix.transform.translation.x = 10.0
    rig.publisher(TFMessage, "/tf").publish(TFMessage(transforms=[fix]))
    rig.state_messages = lambda: [Odometry(header=header(rig.t, "odom"))]
    rig.run_until(lambda: rig.commands, answered=False)
    assert rig.commands[0].position == pytest.approx([10.0, 0.0], abs=0.01)
