import numpy as np
import pinocchio
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from pipc_ros.robot.kinematics import add_gradient, place_point, tool_jacobian

STEP = 1e-6


@pytest.mark.parametrize(
    "name",
    [
        "sampler",
        "planar",
        "wam",
        "pr2",
        "panda",
        "panda_spherized",
        "gen3",
        "iiwa",
        "herb",
        "whole_pr2",
    ],
)
def test_every_link_is_where_pinocchio_puts_it(name, robots, configurations, pinocchio_q):
    robot = robots(name)
    random = np.random.default_rng(1)
    robot = robot.with_held_positions({j: random.uniform(0, 0.3) for j in robot.held_positions})
    model = pinocchio.buildModelFromXML(robot.urdf)
    data = model.createData()
    for q in configurations(robot, 5):
        pinocchio.framesForwardKinematics(model, data, pinocchio_q(robot, model, q))
        for link, pose in robot.link_poses(q).items():
            expected = data.oMf[model.getFrameId(link, pinocchio.BODY)].homogeneous
            assert np.abs(pose - expected).max() < 1e-9, link


@pytest.mark.parametrize("name", ["sampler", "wam"])
def test_point_gradients_match_finite_differences(name, robots, configurations):
    robot = robots(name)
    chain, (q,), direction = robot.chain, configurations(robot, 1), np.array([0.3, -1.0, 0.7])
    frames = robot.skeleton.frames(q)
    moves = [
        robot.sphere_centres(q + h) - robot.sphere_centres(q - h) for h in STEP * np.eye(robot.dof)
    ]
    expected = (np.array(moves) @ direction).T / (2 * STEP)
    for body, first, _ in chain.cluster_span:
        point, row = place_point(frames, body, *chain.spheres[first, :3]), np.ones(robot.dof)
        add_gradient(chain.joints, chain.tree, frames, body, *point, *direction, row)
        assert_allclose(point, robot.sphere_centres(q)[first], atol=1e-12)
        assert_allclose(row - 1, expected[first], atol=1e-8)


@pytest.mark.parametrize(
    ("name", "tip"), [("sampler", "tool0"), ("sampler", "rod"), ("wam", "tool_link")]
)
def test_tool_jacobian_matches_finite_differences(name, tip, robots, configurations):
    robot = robots(name).with_tip(tip)
    chain, (q,) = robot.chain, configurations(robot, 1)
    pose, jacobian = np.empty((3, 4)), np.ones((6, robot.dof))
    frames = robot.skeleton.frames(q)
    tool_jacobian(chain.joints, chain.tree, frames, chain.tip_body, chain.tip, pose, jacobian)
    assert_allclose(pose, robot.tip_pose(q)[:3], atol=1e-12)
    for column, h in zip(jacobian.T, STEP * np.eye(robot.dof), strict=True):
        after, before = robot.tip_pose(q + h)[:3], robot.tip_pose(q - h)[:3]
        turn = Rotation.from_matrix(after[:, :3] @ before[:, :3].T).as_rotvec()
        assert_allclose(column * 2 * STEP, [*(after - before)[:, 3], *turn], atol=1e-13)
