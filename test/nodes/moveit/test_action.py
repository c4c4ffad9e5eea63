"""The MoveGroup action on the WAM, through rclpy's client and through pymoveit2."""

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.node import Node
from scipy.spatial.transform import Rotation
from shape_msgs.msg import Plane, SolidPrimitive

from pipc_ros.nodes.messages.fields import header, placement, write_pose

msgs = pytest.importorskip("moveit_msgs.msg", reason="moveit_msgs is not installed")
MoveGroup = pytest.importorskip("moveit_msgs.action").MoveGroup
Codes = msgs.MoveItErrorCodes

START = np.array([1.0, 0.5, 0.0, 1.9, 0.0, -0.83, 0.0])
ACROSS = START * (-1, 1, 1, 1, 1, 1, 1)
POST = {"size": (0.1, 0.1, 1.6), "position": (0.55, 0.0, 0.0)}


@pytest.fixture
def arm(make_rig):
    return with_client(make_rig("wam", START).get_ready())


def with_client(rig):
    client = ActionClient(rig.node, MoveGroup, f"{rig.prefix}/pipc/move_action")
    rig.until(client.server_is_ready)
    rig.feedback = []

    def send(goal):
        sent = client.send_goal_async(goal, lambda m: rig.feedback.append(m.feedback.state))
        rig.until(sent.done)
        return sent.result()

    def outcome(handle):
        future = handle.get_result_async()
        rig.run_until(future.done, limit=120.0)
        rig.ended = future.result().status
        return future.result().result

    rig.send, rig.outcome = send, outcome
    return rig


def request(*goals, plan_only=False, **fields):
    goal = MoveGroup.Goal(request=msgs.MotionPlanRequest(goal_constraints=list(goals), **fields))
    goal.planning_options.plan_only = plan_only
    return goal


def joints(**positions):
    wanted = [msgs.JointConstraint(joint_name=n, position=q) for n, q in positions.items()]
    return msgs.Constraints(joint_constraints=wanted)


def point(position, frame="", link=""):
    constraint = msgs.PositionConstraint(header=header(0, frame), link_name=link)
    region = constraint.constraint_region
    region.primitives = [SolidPrimitive(type=SolidPrimitive.SPHERE, dimensions=[0.01])]
    region.primitive_poses = [write_pose(position)]
    return msgs.Constraints(position_constraints=[constraint])


def level(orientation, tolerance):
    """The tool's x is vertical at START."""
    constraint = msgs.OrientationConstraint(
        orientation=write_pose((0, 0, 0), orientation).orientation,
        absolute_x_axis_tolerance=3.14,
        absolute_y_axis_tolerance=tolerance,
        absolute_z_axis_tolerance=tolerance,
    )
    return msgs.Constraints(orientation_constraints=[constraint])


def test_refusals_carry_moveits_codes_and_plan_only_does_not_move(arm):
    turn, flat = joints(base_yaw_joint=0.5), placement(arm.robot.tip_pose(START))["orientation"]
    upside_down = (Rotation.from_quat(flat) * Rotation.from_euler("z", np.pi)).as_quat()
    objects = arm.publisher(msgs.CollisionObject, f"{arm.prefix}/collision_object")
    box = SolidPrimitive(type=SolidPrimitive.BOX, dimensions=POST["size"])
    objects.publish(
        msgs.CollisionObject(id="post", primitives=[box], pose=write_pose(POST["position"]))
    )
    arm.run(0.1)
    for goal, code in [
        (request(), Codes.INVALID_GOAL_CONSTRAINTS),
        (request(joints(knee=0.0)), Codes.INVALID_GOAL_CONSTRAINTS),
        (request(joints(base_yaw_joint=9.0)), Codes.INVALID_GOAL_CONSTRAINTS),
        (request(joints(base_yaw_joint=0.0)), Codes.GOAL_IN_COLLISION),
        (request(point((3, 0, 0))), Codes.NO_IK_SOLUTION),
        (request(point((0, 0, 1), frame="moon")), Codes.FRAME_TRANSFORM_FAILURE),
        (request(point((0, 0, 1), link="tail")), Codes.INVALID_LINK_NAME),
        (request(turn, path_constraints=turn), Codes.PLANNING_FAILED),
        (request(turn, max_cartesian_speed=0.1), Codes.PLANNING_FAILED),
        (
            request(turn, path_constraints=level(upside_down, 0.2)),
            Codes.START_STATE_VIOLATES_PATH_CONSTRAINTS,
        ),
        (
            request(joints(wrist_pitch_joint=0.0), path_constraints=level(flat, 0.2)),
            Codes.GOAL_VIOLATES_PATH_CONSTRAINTS,
        ),
    ]:
        assert arm.outcome(arm.send(goal)).error_code.val == code
        assert arm.ended == GoalStatus.STATUS_ABORTED

    shown = arm.record(msgs.DisplayTrajectory, f"{arm.prefix}/display_planned_path")
    arm.until(lambda: arm.nodes["planner"]._action._displays.listeners)
    result = arm.outcome(arm.send(request(joints(knee=0.0), turn, plan_only=True)))
    points = result.planned_trajectory.joint_trajectory.points
    assert result.error_code.val == Codes.SUCCESS
    assert points[0].positions == pytest.approx(START, abs=1e-3)
    assert points[-1].positions == pytest.approx([0.5, *START[1:]], abs=0.01)
    assert arm.q == pytest.approx(START, abs=1e-3)
    arm.until(lambda: shown)


def test_scaling_preemption_cancel_and_a_level_tool(arm):
    slow = arm.send(request(joints(base_yaw_joint=-1.0), max_velocity_scaling_factor=0.2))
    speeds = []
    arm.run_until(lambda: speeds.append(abs(arm.v[0])) or arm.q[0] < 0.8)
    assert 0.1 < max(speeds) / arm.robot.velocity_limits[0] < 0.205
    assert arm.feedback == ["PLANNING", "MONITOR"]

    second = arm.send(request(joints(base_yaw_joint=-2.0), max_acceleration_scaling_factor=0.8))
    assert arm.outcome(slow).error_code.val == Codes.PREEMPTED
    arm.run_until(lambda: arm.v[0] < -0.3 * arm.robot.velocity_limits[0])
    second.cancel_goal_async()
    assert arm.outcome(second).error_code.val == Codes.PREEMPTED
    assert arm.ended == GoalStatus.STATUS_CANCELED
    arm.run_until(lambda: np.abs(arm.v).max() < 0.01, limit=1.0)

    flat = level(placement(arm.robot.tip_pose(START))["orientation"], 0.2)
    result = arm.outcome(arm.send(request(joints(base_yaw_joint=0.5), path_constraints=flat)))
    assert (result.error_code.val, arm.ended) == (Codes.SUCCESS, GoalStatus.STATUS_SUCCEEDED)
    assert 0.15 < arm.nodes["planner"]._steering.goal.max_tilt <= 0.2
    last = result.executed_trajectory.joint_trajectory.points[-1]
    assert last.positions[0] == pytest.approx(0.5, abs=0.01)


def test_a_goal_ends_when_the_way_stays_blocked_or_the_states_stop(make_rig):
    rig = with_client(make_rig(parameters={"safety.blocked_after": 0.5}).get_ready())
    objects = rig.publisher(msgs.CollisionObject, f"{rig.prefix}/collision_object")
    objects.publish(msgs.CollisionObject(id="wall", planes=[Plane(coef=[1, 0, 0, -3])]))
    rig.run(0.1)
    result = rig.outcome(rig.send(request(joints(x=5.0), allowed_planning_time=0.2)))
    assert result.error_code.val == Codes.PLANNING_FAILED
    assert rig.q[0] < 2.5

    ending = rig.send(request(joints(x=-20.0))).get_result_async()
    rig.run_until(lambda: rig.v[0] < -0.5)
    for _ in range(4):
        rig.set_clock(rig.t + 0.8)
    rig.until(ending.done, patience=30.0)
    assert ending.result().result.error_code.val == Codes.CONTROL_FAILED


def test_pymoveit2_goes_round_an_object_that_it_added(arm):
    pymoveit2 = pytest.importorskip("pymoveit2", reason="pymoveit2 is not installed")
    rules = [f"__ns:={arm.prefix}/pipc"]
    for topic in ("joint_states", "/collision_object", "/trajectory_execution_event"):
        rules.append(f"{topic}:={arm.prefix}/{topic.lstrip('/')}")
    node = Node("client", cli_args=["--ros-args", *(w for rule in rules for w in ("-r", rule))])
    arm.executor.add_node(node)
    robot, names = arm.robot, list(arm.robot.joint_names)
    moveit = pymoveit2.MoveIt2(node, names, "base_link", "tool_link", use_move_group_action=True)
    arm.run_until(lambda: moveit.joint_state)
    arm.run(0.3)

    def gap(q):
        offsets = np.abs(robot.sphere_centres(q) - POST["position"]) - np.divide(POST["size"], 2)
        return (np.linalg.norm(offsets.clip(0.0), axis=1) - robot.sphere_radii).min()

    def finished():
        gaps.append(gap(arm.q))
        return moveit.query_state() == pymoveit2.MoveIt2State.IDLE

    gaps = []
    assert gap((START + ACROSS) / 2) < 0.0
    moveit.add_collision_box("post", **POST, quat_xyzw=(0.0, 0.0, 0.0, 1.0))
    moveit.move_to_configuration(ACROSS.tolist())
    arm.run_until(finished)
    assert moveit.motion_suceeded
    assert arm.q == pytest.approx(ACROSS, abs=0.02)

    target = robot.tip_pose(ACROSS - 0.15)
    position, orientation = placement(target).values()
    moveit.move_to_pose(position=position, quat_xyzw=orientation)
    arm.run_until(finished)
    assert moveit.motion_suceeded
    assert robot.tip_pose(arm.q) == pytest.approx(target, abs=0.03)
    assert min(gaps) > 0.0

    moveit.move_to_configuration(START.tolist())
    arm.run_until(lambda: np.abs(arm.v).max() > 0.5)
    moveit.cancel_execution()
    arm.run_until(finished)
    assert moveit.get_last_execution_error_code().val == Codes.PREEMPTED
    arm.executor.remove_node(node)
    node.destroy_node()
