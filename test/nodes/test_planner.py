import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import String
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory
from visualization_msgs.msg import MarkerArray

from pipc_ros import Box, Robot, world
from pipc_ros.nodes.messages.fields import header, placement, seconds, write_pose
from pipc_ros.nodes.messages.grids import write_occupancy
from pipc_ros.nodes.messages.markers import write_marker
from pipc_ros.nodes.qos import LATCHED, QUEUED
from pipc_ros.sim import load_scenario


def block(frame=""):
    """A map of 8 × 4 m, in which the square of 1 m about (4, 2) is occupied."""
    occupied = np.zeros((40, 80), bool)
    occupied[15:25, 35:45] = True
    return write_occupancy(world.OccupancyGrid(occupied, 0.1), header(0.0, frame))


def goes_round_the_block(rig):
    rig.send_goal([6.0, 2.0])
    gaps = []

    def arrived():
        gaps.append(np.linalg.norm(np.maximum(np.abs(rig.q - (4.0, 2.0)) - 0.5, 0.0)))
        return rig.status == "reached"

    rig.run_until(arrived)
    return min(gaps) > 0.5


def test_a_map_latched_before_the_start_is_waited_for_and_avoided(make_rig):
    rig = make_rig(nodes=["controller"])
    rig.node.create_publisher(OccupancyGrid, f"{rig.prefix}/map", LATCHED).publish(block())
    rig.start("planner")
    assert goes_round_the_block(rig.get_ready())


@pytest.mark.parametrize("qos", [QUEUED, qos_profile_sensor_data], ids=["volatile", "best effort"])
def test_a_goal_waits_for_a_required_source(make_rig, qos):
    rig = make_rig(parameters={"perception.required": ["local_map"]})
    rig.send_goal([6.0, 2.0])
    topic = f"{rig.prefix}/pipc/local_map"
    rig.run_until(lambda: rig.status == f"idle: waiting for {topic}", answered=False)
    rig.run(0.3)
    assert rig.q == pytest.approx([2.0, 2.0], abs=1e-3)

    grids = rig.publisher(OccupancyGrid, topic, qos)
    rig.run_until(lambda: grids.publish(block()) or rig.status == "moving")
    # None of these may take the good map's place.
    empty, flat = block(), block()
    empty.data, flat.info.resolution = [], 0.0
    foreign = block("camera")
    foreign.data = [0] * len(foreign.data)
    for message in (empty, flat, foreign):
        grids.publish(message)
        rig.run(0.1)
    assert goes_round_the_block(rig)


def test_bad_goals_are_refused_and_the_next_one_works(rig):
    markers = rig.publisher(MarkerArray, f"{rig.prefix}/pipc/obstacles")
    crate = Box(size=(1, 1, 1), position=(4, 2, 0))
    markers.publish(MarkerArray(markers=[write_marker(crate, header(rig.t), "crate", 7)]))
    rig.run(0.2)
    for names, q, reason in [
        (["x", "z"], [3, 3], "unknown joint 'z'"),
        (["x"], [3], "no position for y"),
        (["x", "y"], [2e4, 0], "past its limit"),
        (["x", "y"], [np.nan, 0], "is nan"),
        (["x", "y"], [4, 2], "inside crate/7"),
    ]:
        rig.send_goal(q, names)
        rig.run_until(lambda reason=reason: reason in rig.status)
        assert rig.status.startswith("idle: goal refused: ")
    assert goes_round_the_block(rig)


def test_a_pose_goal_for_a_base_and_one_in_an_unknown_frame(rig):
    poses = rig.publisher(PoseStamped, f"{rig.prefix}/goal_pose")
    poses.publish(PoseStamped(header=header(rig.t, "moon"), pose=write_pose((3, 1, 0))))
    rig.run_until(lambda: rig.status.startswith("idle: goal refused: frame 'moon'"))
    poses.publish(PoseStamped(header=header(rig.t, "world"), pose=write_pose((3, 1, 0))))
    rig.run_until(lambda: rig.status == "reached")
    assert rig.q == pytest.approx([3, 1], abs=0.15)


def test_a_pose_goal_is_reached_with_the_torso_where_it_is_measured(make_rig):
    start = load_scenario("pr2").start
    rig = make_rig("pr2", start)
    torso = {"torso_lift_joint": rig.robot.held_positions["torso_lift_joint"] + 0.08}
    arm = rig.state_messages
    rig.state_messages = lambda: [rig.joint_state(list(torso), torso.values()), *arm()]
    rig.get_ready()
    raised = rig.robot.with_held_positions(torso)
    target = raised.tip_pose(start - 0.1)
    rig.run_until(
        lambda: rig.nodes["planner"]._planner.robot.held_positions == raised.held_positions
    )
    poses = rig.publisher(PoseStamped, f"{rig.prefix}/goal_pose")
    poses.publish(PoseStamped(pose=write_pose(**placement(target))))
    rig.run_until(lambda: rig.status == "reached")
    assert raised.tip_pose(rig.q) == pytest.approx(target, abs=0.03)


def test_the_horizon_and_the_path_are_published(rig):
    horizons = rig.record(JointTrajectory, f"{rig.prefix}/pipc/planned_horizon")
    paths = rig.record(Path, f"{rig.prefix}/pipc/planned_path")
    rig.cruise().run_until(lambda: horizons and paths)
    first, last = horizons[-1].points[0], horizons[-1].points[-1]
    assert list(horizons[-1].joint_names) == ["x", "y"]
    assert 0.0 <= rig.t - seconds(horizons[-1].header.stamp) < 0.2
    assert first.positions == pytest.approx(rig.q, abs=0.4)
    assert last.positions[0] > first.positions[0] + 1.0
    assert len(last.velocities) == len(last.accelerations) == 2
    assert paths[-1].poses[-1].pose.position.x == pytest.approx(last.positions[0], abs=0.5)


def test_the_stop_service(rig):
    assert rig.cruise().call(Trigger, f"{rig.prefix}/pipc/stop").success
    rig.run(1.5)
    assert rig.status.startswith("stopped")
    assert np.abs(rig.v).max() < 0.01


def test_the_robot_stops_while_planning_raises(rig, monkeypatch):
    rig.cruise()
    with monkeypatch.context() as patch:
        patch.setattr("pipc_ros.planning.planner.Planner.plan", lambda *_: 1 / 0)
        rig.run(1.5)
    assert rig.status.startswith("stopped: planning failed: ZeroDivisionError")
    assert np.abs(rig.v).max() < 0.01
    rig.run_until(lambda: rig.status == "moving" and rig.v[0] > 1.0)


def test_the_robot_can_come_from_the_description_topic(make_rig):
    rig = make_rig(nodes=["controller"])
    description = rig.node.create_publisher(String, f"{rig.prefix}/robot_description", LATCHED)
    description.publish(String(data=Robot.bundled("planar").urdf))
    del rig.parameters["scenario"]
    rig.start("planner")
    rig.get_ready().cruise()


def test_a_planner_for_another_robot_is_not_followed(make_rig):
    rig = make_rig(nodes=["controller"])
    rig.parameters["scenario"] = "wam"
    rig.start("planner")
    rig.until(lambda: rig.status.startswith("stopped: the planner moves"))
    assert rig.status.endswith("the controller x, y")
