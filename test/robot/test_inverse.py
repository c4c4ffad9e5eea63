import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist
from scipy.spatial.transform import Rotation

from pipc_ros.errors import GoalError
from pipc_ros.robot import ToolTarget, solve_pose
from pipc_ros.robot.descent import pose_error

BENT = np.array([0.2, 0.9, 0.1, 1.5, -0.3, -0.6, 0.5])


def target_at(pose, **tolerances):
    return ToolTarget(pose[:3, 3], Rotation.from_matrix(pose[:3, :3]).as_quat(), **tolerances)


@pytest.mark.parametrize("name", ["wam", "pr2", "sampler", "panda_spherized"])
def test_reachable_poses_are_solved_within_the_limits(name, robots, configurations):
    robot = robots(name)
    near, *goals = configurations(robot, 16)
    for goal in goals:
        pose = robot.tip_pose(goal)
        found = solve_pose(robot, target_at(pose), near).configurations
        assert len(found) and ((robot.lower <= found) & (found <= robot.upper)).all()
        assert (np.abs(found - near)[:, robot.continuous] <= math.pi).all()
        assert (pdist(found, "chebyshev") >= 0.1).all()
        assert (np.diff(np.linalg.norm((found - near) / robot.velocity_limits, axis=1)) >= 0).all()
        for q in found:
            assert np.linalg.norm((robot.tip_pose(q) - pose)[:3, 3]) <= 0.001
            assert_allclose(robot.tip_pose(q), pose, atol=0.02)


def test_a_position_alone_is_met_exactly_and_repeatably(robots):
    wam, target = robots("wam"), ToolTarget([0.5, 0.2, 0.6], position_tolerance=0.05)
    found = solve_pose(wam, target, BENT)
    assert len(found.configurations) > 20
    assert_allclose(wam.tip_pose(found.nearest)[:3, 3], [0.5, 0.2, 0.6], atol=1e-8)
    assert_allclose(solve_pose(wam, target, BENT).configurations, found.configurations)


def test_an_unreachable_position_gives_the_nearest_miss(robots):
    found = solve_pose(robots("wam"), ToolTarget([2, 0, 0.346]), BENT)
    reach = math.hypot(0.55, 0.045) + math.hypot(0.3, 0.045) + 0.06
    assert found.configurations.shape == (0, 7)
    assert found.position_error == pytest.approx(2 - reach, abs=1e-3)


def test_tolerances_are_used_where_the_exact_pose_is_out_of_reach(robots):
    disc, turned = robots("planar"), Rotation.from_rotvec([0, 0, 0.5]).as_quat()

    def solve(*tolerances):
        return solve_pose(disc, ToolTarget([3, 4, 0.1], turned, *tolerances), [0, 0], restarts=0)

    assert_allclose(solve(0.11, 0.6).configurations, [[3, 4]], atol=1e-6)
    assert len(solve(0.11, (0.01, 0.01, math.pi)).configurations) == 1
    assert len(solve(0.09, 0.6).configurations) == 0
    miss = solve(0.11, 0.4)
    assert len(miss.configurations) == 0
    assert (miss.position_error, miss.orientation_error) == pytest.approx((0.1, 0.5))


def test_a_free_axis_keeps_only_the_tools_direction(robots):
    wam = robots("wam")
    pose = wam.tip_pose(BENT)
    found = solve_pose(wam, target_at(pose, orientation_tolerance=(0.01, 0.01, math.pi)), BENT)
    poses = np.array([wam.tip_pose(q) for q in found.configurations])
    assert (poses[:, :3, 2] @ pose[:3, 2] > 0.9998).all()
    assert (poses[:, :3, 0] @ pose[:3, 0]).min() < 0


def test_a_moving_target_is_followed_without_jumps(robots):
    wam, q = robots("wam"), BENT
    pose = wam.tip_pose(q)
    for angle in np.linspace(0, math.tau, 60):
        pose[:3, 3] += 0.01 * np.array([0, math.cos(angle), math.sin(angle)])
        (moved,) = solve_pose(wam, target_at(pose), q, restarts=0).configurations
        assert np.abs(moved - q).max() < 0.05
        q = moved


@pytest.mark.parametrize(
    "turn", [(0, 0, 0), (0.3, -0.2, 0.5), (3, 0.1, 0), (0, -3, 0.2), (0.2, 0, 3)]
)
def test_the_pose_error_and_its_jacobian(turn):
    goal = Rotation.from_rotvec([1.0, -0.4, 0.3])
    tool, target = goal * Rotation.from_rotvec(turn), np.column_stack([goal.as_matrix(), [1, 2, 3]])
    error, jacobian = np.empty(6), np.eye(6)
    pose_error(np.column_stack([tool.as_matrix(), [2, 2, 2]]), target, error, jacobian)
    assert_allclose(error, [1, 0, -1, *turn], atol=1e-12)
    for column, h in zip(jacobian[3:, 3:].T, 1e-7 * np.eye(3), strict=True):
        nudged = (goal.inv() * Rotation.from_rotvec(h) * tool).as_rotvec()
        assert_allclose(column, (nudged - turn) / 1e-7, atol=1e-5)


@pytest.mark.parametrize(
    "arguments",
    [([0, 0],), ([0, 0, math.nan],), ("here",), ([0, 0, 0], [0, 0, 1]), ([0, 0, 0], None, 0)],
)
def test_a_malformed_target_is_refused(arguments):
    with pytest.raises(GoalError, match="a pose goal's"):
        ToolTarget(*arguments)
