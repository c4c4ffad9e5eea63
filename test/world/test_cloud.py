import numpy as np
import pytest
from scipy.spatial import cKDTree

from pipc_ros.errors import SceneError
from pipc_ros.world import PointCloud, Scene, cloud, pose


def test_distances_are_within_a_voxel_of_the_nearest_point(rng, check_gradients):
    points, turn = rng.uniform(-0.3, 0.3, (60, 3)), pose.unit_quaternion((0.1, 0.5, 0.2, 0.8))
    placed = points @ pose.rotation_matrix(turn).T + (1, 2, 3)
    broken = np.vstack([points, [(np.nan, 0, 0), (0, np.inf, 0)]]).astype(np.float32)
    obstacle = PointCloud(broken, 0.02, (1, 2, 3), turn)
    queries = rng.uniform(placed.min(axis=0), placed.max(axis=0), (500, 3))
    error = Scene([obstacle]).distance(queries)[0] - cKDTree(placed).query(queries)[0]
    assert error.min() > -0.03 and error.max() < 0.012
    check_gradients(obstacle, rng.normal((1, 2, 3), 0.5, (300, 3)))


def test_cropping_and_an_empty_cloud():
    box = (-1, -1, -1), (1, 1, 1)
    cropped = PointCloud([(0.5, 0, 0), (50, 0, 0)], within=box)
    assert Scene([cropped]).distance((50, 0, 0))[0] > 49
    for empty in (PointCloud([]), PointCloud([(50, 0, 0)], within=box)):
        assert Scene([empty]).distance((0, 0, 0))[0] > 1000


def test_a_wide_cloud_is_coarsened_and_not_cut(monkeypatch):
    monkeypatch.setattr(cloud, "MAX_VOXELS", 50_000)
    wide = PointCloud([(0, 0, 0), (9, 9, 9)])
    assert wide.voxel_size > 0.2
    assert (Scene([wide]).distance(wide.points)[0] < wide.voxel_size).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"points": np.zeros((4, 2))}, "shape"),
        ({"resolution": -1}, "resolution"),
        ({"within": ((1, 1, 1), (0, 0, 0))}, "low corner"),
    ],
)
def test_bad_clouds_are_refused(options, message):
    with pytest.raises(SceneError, match=message):
        PointCloud(**{"points": [(0, 0, 0)], **options})
