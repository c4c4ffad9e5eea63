import math

import numpy as np
import pytest
from sensor_msgs.msg import PointCloud2, PointField

from pipc_ros import Config, DistanceGrid, OccupancyGrid, Scene
from pipc_ros.errors import SceneError
from pipc_ros.nodes.messages.clouds import write_cloud
from pipc_ros.nodes.messages.fields import header, write_pose
from pipc_ros.nodes.messages.grids import (
    read_distances,
    read_occupancy,
    write_distances,
    write_occupancy,
)

HERE = np.eye(4)


def test_a_maps_whole_pose_applies():
    message = write_occupancy(OccupancyGrid(np.arange(20)[None] == 10, 0.1), header(0))
    message.info.origin = write_pose((1, 2, 0), (0, 0, math.sqrt(0.5), math.sqrt(0.5)))
    grid = read_occupancy(message, HERE, Config(), static=True)
    distances, gradients = Scene([grid]).distance([[0.95, 3.6, 0.0]])
    assert distances == pytest.approx([0.5], abs=0.01)
    assert gradients[0] == pytest.approx([0, 1, 0], abs=0.05)


@pytest.mark.parametrize(
    ("changes", "blocked"),
    [
        ({}, [0, 0, 0, 1, 1]),
        ({"map.occupied_threshold": 50}, [0, 0, 1, 1, 1]),
        ({"map.unknown_is_obstacle": True}, [1, 0, 0, 1, 1]),
    ],
)
def test_cell_values(changes, blocked):
    message = write_occupancy(OccupancyGrid(np.zeros((1, 5), bool), 0.1), header(0))
    message.data = [-1, 0, 50, 70, 100]
    grid = read_occupancy(message, HERE, Config().replace(changes), static=True)
    assert grid.blocked.tolist() == [blocked]


def test_a_distance_field_survives_the_wire():
    values = np.random.default_rng(0).normal(size=(40, 7, 3)).astype(np.float32)
    sent = DistanceGrid(values, (0.025, 0.05, 0.1), position=(100.0, -0.3, 0.2))
    received = read_distances(write_distances(sent, header(0)), HERE)
    assert np.array_equal(received.distances, values)
    assert received.position == pytest.approx(sent.position, abs=1e-5)
    assert received.resolution == pytest.approx(sent.resolution, rel=1e-4)


def test_a_shuffled_padded_big_endian_cloud_with_holes():
    x, y = (axis.ravel() for axis in np.mgrid[0:1:11j, 0:0.5:6j])
    layout = {"intensity": (">f8", 0), "z": (">f4", 12), "y": (">f4", 16), "x": (">f4", 24)}
    points = np.zeros(len(x), {**layout, "ring": (">u4", 28)})
    points["x"], points["y"], points["intensity"] = x, y, x - 0.25
    points["x"][40] = np.nan
    np.random.default_rng(0).shuffle(points)
    rows = [row.tobytes() + b"\xff" * 5 for row in points.reshape(6, 11)]
    kinds = {">f8": PointField.FLOAT64, ">f4": PointField.FLOAT32}
    cloud = PointCloud2(
        height=6,
        width=11,
        fields=[PointField(name=n, offset=o, datatype=kinds[k]) for n, (k, o) in layout.items()],
        is_bigendian=True,
        point_step=32,
        row_step=len(rows[0]),
        data=b"".join(rows),
    )
    errors = read_distances(cloud, HERE).distances.ravel() - (x - 0.25)
    assert np.abs(np.delete(errors, 40)).max() < 1e-6
    assert abs(errors[40]) <= 0.2 + 1e-6


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([], "no samples"),
        ([np.nan], "no samples"),
        ([0.0, 0.1, 0.25, 0.3001, 0.47], "not evenly spaced along x"),
        ([0.0, 0.001, 1e30], "not evenly spaced along x"),
    ],
)
def test_a_cloud_that_is_no_field_is_refused(x, cause):
    rest = dict.fromkeys(["y", "z", "distance"], np.zeros(len(x)))
    with pytest.raises(SceneError, match=cause):
        read_distances(write_cloud(header(0), {"x": np.array(x), **rest}), HERE)


def test_a_cloud_that_is_cut_short_or_has_no_distances_is_refused():
    cloud = write_cloud(header(0), dict.fromkeys("xyz", np.arange(4.0)))
    with pytest.raises(SceneError, match="no field 'distance'"):
        read_distances(cloud, HERE)
    cloud.width = 10**9
    with pytest.raises(SceneError, match="only 48 bytes"):
        read_distances(cloud, HERE)
