import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from pipc_ros.errors import SceneError
from pipc_ros.world import Box, DistanceGrid, OccupancyGrid, Scene, Sphere, pose


def distances_to(obstacle, points):
    return Scene([obstacle]).distance(points)[0]


def to_cells(cells, step, points):
    """The exact distance to a set of square cells."""
    centres = (np.argwhere(cells)[:, ::-1] + 0.5) * step
    beyond = np.maximum(abs(points[:, None, :2] - centres) - step / 2, 0.0)
    return np.linalg.norm(beyond, axis=2).min(axis=1)


@pytest.fixture
def clutter(rng):
    cells = rng.random((20, 30)) < 0.04
    cells[5:12, 5:13] = True
    return cells


def test_distances_are_to_the_edges_of_a_cell(rng):
    cells = np.zeros((9, 9), bool)
    cells[4, 2] = True
    points = rng.uniform(0, 0.45, (4000, 3))
    expected = distances_to(Box((0.05, 0.05, 99), (0.125, 0.225, 0)), points)
    assert expected.min() < -0.015
    np.testing.assert_allclose(
        distances_to(OccupancyGrid(cells, 0.05), points), expected, atol=1e-9
    )


def test_clutter_is_never_farther_than_it_is_and_mostly_exact(clutter, rng):
    grid, points = OccupancyGrid(clutter, 0.05), rng.uniform(0, (1.5, 1.0, 9), (4000, 3))
    outside = np.pad(~clutter, 1, constant_values=True)
    exact = to_cells(clutter, 0.05, points) - to_cells(outside, 0.05, points + 0.05)
    found = distances_to(grid, points)
    loss = abs(exact) - abs(found)
    assert (np.sign(found) == np.sign(exact)).all()
    assert loss.min() > -1e-9 and np.median(loss) < 1e-9 and loss.max() < 0.6 * 0.05
    around = rng.uniform(-1, 2.5, (2000, 3))
    assert (distances_to(grid, around) <= to_cells(clutter, 0.05, around) + 1e-9).all()


def test_the_middle_of_a_corridor_of_coarse_cells_has_all_its_room():
    cells = np.zeros((7, 9), bool)
    cells[[0, -1]] = True
    assert distances_to(OccupancyGrid(cells, 0.15), (0.6, 0.525, 0)) == pytest.approx(0.375)


@pytest.mark.parametrize("off_map", [False, True])
def test_a_turned_map_is_continuous_with_true_gradients(clutter, rng, check_gradients, off_map):
    turn = pose.yaw_quaternion(1.56)
    grid = OccupancyGrid(clutter, 0.05, (2, -1, 0), turn, off_map_is_obstacle=off_map)
    local = rng.uniform(-0.5, 2.0, (1500, 3))
    points = local @ pose.rotation_matrix(turn).T + (2, -1, 0)
    upright = OccupancyGrid(clutter, 0.05, off_map_is_obstacle=off_map)
    np.testing.assert_allclose(distances_to(grid, points), distances_to(upright, local), atol=1e-9)
    check_gradients(grid, points)
    for start, stop in rng.uniform(-0.5, 2.0, (20, 2, 3)):
        line = np.linspace(start, stop, 3000)
        stride = np.linalg.norm((line[1] - line[0])[:2])
        assert abs(np.diff(distances_to(upright, line))).max() < 1.5 * stride


def test_a_point_on_an_edge_is_pushed_to_the_free_side():
    grid = OccupancyGrid([[0, 0, 0], [0, 1, 0], [0, 0, 0]], 1 / 32)
    points = np.array([(1, 1.5, 0), (2, 1.5, 0), (1.5, 1, 0), (1.5, 2, 0)]) / 32
    distances, gradients = Scene([grid]).distance(points)
    assert not distances.any()
    np.testing.assert_allclose(gradients, [(-1, 0, 0), (1, 0, 0), (0, -1, 0), (0, 1, 0)])


@pytest.mark.parametrize(
    ("options", "inside"),
    [
        ({}, [0, 0, 0, 1, 1, 0]),
        ({"threshold": 50}, [0, 0, 1, 1, 1, 0]),
        ({"unknown_is_obstacle": True}, [1, 0, 0, 1, 1, 0]),
        ({"off_map_is_obstacle": True}, [0, 0, 0, 1, 1, 1]),
    ],
)
def test_threshold_unknown_and_off_map(options, inside):
    grid = OccupancyGrid.from_values([[-1, 0, 50, 70, 100]], 1.0, **options)
    assert (distances_to(grid, [(x + 0.5, 0.5, 0) for x in range(6)]) < 0).tolist() == inside


@pytest.mark.parametrize("off_map", [False, True])
@pytest.mark.parametrize("value", [False, True])
def test_all_free_and_all_occupied_are_finite(value, off_map):
    grid = OccupancyGrid(np.full((5, 5), value), 0.05, off_map_is_obstacle=off_map)
    distances, gradients = Scene([grid]).distance([(0.1, 0.12, 0), (30, -2, 1)])
    assert np.isfinite(distances).all() and np.isfinite(gradients).all()
    assert (distances < 0).tolist() == [value, off_map]
    assert value or off_map or distances.min() > 1000


def test_a_point_that_is_not_finite_reads_no_stray_memory(clutter):
    grids = [OccupancyGrid(clutter, 0.05), DistanceGrid(np.ones((3, 3, 3)), 0.1)]
    assert not (Scene(grids).distance([(np.nan, 0, 0), (np.inf, -np.inf, 0)])[0] < 1e3).any()


def test_a_distance_grid_is_trilinear(rng, check_gradients):
    samples, spacing = rng.normal(size=(4, 5, 6)).astype(np.float32), (0.1, 0.2, 0.15)
    axes = [step * np.arange(count) for step, count in zip(spacing, samples.shape, strict=True)]
    points = rng.uniform(0, (0.3, 0.8, 0.75), (300, 3))
    expected = RegularGridInterpolator(axes, samples.astype(float))(points)
    np.testing.assert_allclose(
        distances_to(DistanceGrid(samples, spacing), points), expected, atol=1e-6
    )
    turned = DistanceGrid(samples, spacing, (0.1, 0, -0.2), (0.1, 0.2, 0.3, 0.9))
    check_gradients(turned, rng.uniform(-0.5, 1.0, (1000, 3)))


def test_outside_a_distance_grid_is_continuous_and_cautious(rng):
    ball = Sphere(0.2, (0.5, 0.4, 0.5))
    nodes = np.stack(np.meshgrid(*[np.linspace(0, 1, 21)] * 3, indexing="ij"), axis=-1)
    grid = DistanceGrid(distances_to(ball, nodes.reshape(-1, 3)).reshape(21, 21, 21), 0.05)
    points = rng.uniform(-3, 4, (1000, 3))
    ratio = distances_to(grid, points) / distances_to(ball, points)
    assert ratio.min() > 0.7 and ratio.max() < 1.01
    line = np.linspace((0.5, 0.4, 0.5), (2, 1.5, -1), 2000)
    assert abs(np.diff(distances_to(grid, line))).max() < 2 * np.linalg.norm(line[1] - line[0])


def test_a_single_layer_extends_without_end():
    grid = DistanceGrid([[[0.0], [0.0]], [[1.0], [1.0]]], 1.0)
    np.testing.assert_allclose(distances_to(grid, [(0.25, 0.5, 0), (0.25, 0.5, 40)]), 0.25)


def test_voxels_are_cubes():
    grid = DistanceGrid.from_voxels(np.ones((3, 3, 3), bool), 0.1, (1, 1, 1))
    found = distances_to(grid, [(1.1, 1.1, 1.1), (1.25, 1.1, 1.1), (1.3, 1.1, 1.1)])
    np.testing.assert_allclose(found, [-0.15, 0.0, 0.05], atol=1e-6)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: OccupancyGrid.from_values([], 0.05), "no cells"),
        (
            lambda: OccupancyGrid(np.zeros((5, 5), bool), 0),
            "resolution must be finite and positive",
        ),
        (lambda: OccupancyGrid([[-1, 100]], 0.05), "from_values"),
        (lambda: OccupancyGrid([[1], [1, 0]], 0.05), "rectangular"),
        (lambda: OccupancyGrid([[1]], 0.05, unknown=[[0, 1]]), "unknown is"),
        (lambda: OccupancyGrid(np.broadcast_to(False, (10**5, 10**5)), 0.05), "limit"),
        (lambda: DistanceGrid(np.zeros((3, 3)), 0.1), "shape"),
        (lambda: DistanceGrid(np.full((2, 2, 2), np.nan), 0.1), "NaN"),
    ],
)
def test_bad_grids_are_refused(make, message):
    with pytest.raises(SceneError, match=message):
        make()
