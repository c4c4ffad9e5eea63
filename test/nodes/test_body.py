import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from pipc_ros import Robot
from pipc_ros.errors import SceneError
from pipc_ros.nodes.body import Body, inside
from pipc_ros.planning.policy import Belief


def belief(t, x, speed=1.0):
    return Belief(t, np.array([x, 0, speed, 0, 0, 0], float), np.eye(6))


def test_inside_agrees_with_testing_every_sphere():
    rng = np.random.default_rng(0)
    spheres = np.column_stack([rng.uniform(-1, 1, (30, 3)), rng.uniform(0.02, 0.5, 30)])
    pose = np.eye(4)
    pose[:3] = np.column_stack([Rotation.from_rotvec([0.3, -1, 2]).as_matrix(), (0.2, 0.1, -0.3)])
    points = rng.uniform(-1.5, 1.5, (3000, 3))
    points[::100] = np.nan
    placed = points @ pose[:3, :3].T + pose[:3, 3]
    expected = (np.linalg.norm(placed[:, None] - spheres[:, :3], axis=2) < spheres[:, 3]).any(1)
    assert 100 < expected.sum() < 2000
    assert np.array_equal(inside(points, spheres, pose), expected)


def test_a_link_is_placed_where_it_was_at_the_time():
    body = Body(Robot.bundled("planar"))
    with pytest.raises(SceneError, match="not known yet"):
        body.link_pose("base_link", 1.0)
    for t in (10.0, 10.1, 10.2):
        body.add(belief(t, t - 10.0))
    xs = [body.link_pose("base_link", t)[0, 3] for t in (10.05, 10.25, 99.0, 0.0)]
    assert xs == pytest.approx([0.05, 0.25, 0.4, 0.2])
    body.add(belief(5.0, 7.0))  # the clock has jumped back
    assert body.position_at(4.9)[0] == 7.0
