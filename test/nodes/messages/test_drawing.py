import numpy as np
import pytest

from pipc_ros import Box, Config, Robot, Scene, Sphere
from pipc_ros.nodes.messages.drawing import draw, tool_spread
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.policy import Belief


def test_the_tools_spread_is_that_of_samples():
    robot, rng = Robot.bundled("wam"), np.random.default_rng(0)
    q, stds = np.array([0.3, 1, 0.2, 1, 0, 0.5, 0]), np.linspace(0.01, 0.002, 7)
    frame, spread = tool_spread(robot, q, np.diag(stds**2))
    tools = np.array([robot.tip_pose(rng.normal(q, stds))[:3, 3] for _ in range(1000)])
    assert ((tools - frame[:3, 3]) @ frame[:3, :3]).std(axis=0) == pytest.approx(spread, rel=0.1)
    assert np.linalg.det(frame) == pytest.approx(1.0)


def test_the_picture_has_obstacles_predictions_horizon_uncertainty_and_goal():
    planner = Planner(Robot.bundled("planar"), Config.bundled("planar"))
    for t in np.arange(0.0, 1.01, 0.1):
        ball = Sphere(0.3, (t, 5, 0), id="ball")
        planner.observe(t, Scene([ball, Box((1, 1, 1), (0, -5, 0))]))
    planner.set_goal([3.0, 0.0])
    planner.plan(Belief(1.0, np.zeros(6), 1e-6 * np.eye(6)))
    wipe, *markers = draw(planner, 1.2, "world").markers
    drawn = {m.ns: [each for each in markers if each.ns == m.ns] for m in markers}
    assert wipe.action == wipe.DELETEALL
    assert [m.pose.position.x for m in drawn["obstacles"]] == pytest.approx([0, 1.2], abs=0.02)
    _, soon, *_, late = drawn["predictions"]
    assert late.pose.position.x == pytest.approx(1.2 + 1.5, abs=0.1)
    assert 0.6 < soon.scale.x < late.scale.x
    assert drawn["horizon"][0].points[-1].x > 1.0
    assert drawn["uncertainty"][-1].pose.position.x == drawn["horizon"][0].points[-1].x
    assert drawn["goal"][0].pose.position.x == pytest.approx(3.0)
