import numpy as np
import pytest

from pipc_ros import Box, OccupancyGrid, Scene, Sphere
from pipc_ros.sim import (
    DistanceField,
    GridWindow,
    KnownMap,
    LaserScan,
    Markers,
    Perception,
    Scenario,
)

WALL = Box((1, 40, 1), (-2.5, 0, 0), id="wall")
SQUARES = [Box((1, 1, 1), id=name) for name in ("near", "far")]
HERE = np.zeros(2)


def perception(robot, sensors, still=(WALL,), moving=SQUARES):
    scenario = Scenario(robot, np.zeros(robot.dof), [], Scene(still), sensors=sensors)
    return Perception(scenario, moving)


def test_markers_give_the_walls_and_the_squares_that_overlap_the_window(disc):
    centres = np.array([[12.99, 7.01, 0], [13.01, 10, 0]])
    (reading,) = perception(disc, [Markers(window=5)]).sense(0, np.array([10.0, 10.0]), centres)
    assert list(reading.scene) == [WALL, Box((1, 1, 1), centres[0], id="near")]


def test_the_grid_shows_what_is_in_the_window_on_cells_fixed_in_the_world(disc):
    centres = np.array([[1.0, 0.5, 0], [9, 9, 0]])
    (reading,) = perception(disc, [GridWindow(5, 0.1)]).sense(0, np.array([0.03, -0.04]), centres)
    (grid,) = reading.scene
    expected = np.zeros((50, 50), bool)
    expected[:, :5] = expected[25:35, 30:40] = True
    np.testing.assert_allclose(grid.position, (-2.5, -2.5, 0))
    np.testing.assert_array_equal(grid.occupied, expected)


def test_the_laser_measures_to_the_first_thing_it_meets(disc):
    post = OccupancyGrid(np.ones((2, 2), bool), 0.5, (-0.5, 3, 0))
    sensing = perception(disc, [LaserScan(range=5, beams=8)], [WALL, post])
    ((scan,),) = (r.scene for r in sensing.sense(0, HERE, np.array([[2.0, 0, 0], [4, 0, 0]])))
    slant = 2 * np.sqrt(2)
    np.testing.assert_allclose(
        scan.ranges, [2, slant, np.inf, np.inf, 1.5, np.inf, 3, slant], atol=2e-3
    )
    np.testing.assert_allclose(scan.hits[0], (-2, 0), atol=2e-3)


def test_the_distance_field_is_true_wherever_the_arm_is_near_an_obstacle(demos):
    scenario, rng = demos["pr2"], np.random.default_rng(0)
    (reading,) = Perception(scenario, []).sense(0, scenario.start, np.zeros((0, 3)))
    robot = scenario.robot
    poses = np.clip(rng.normal(0, 1.5, (100, 7)), robot.lower, robot.upper)
    points = np.vstack([robot.sphere_centres(q) for q in poses])
    exact, sampled = scenario.scene.distance(points)[0], reading.scene.distance(points)[0]
    near = (exact > 0.03) & (exact < 0.2)
    assert near.sum() > 100
    assert np.abs(sampled - exact)[near].max() < 0.0125  # half a cell, on a ridge of the field
    assert np.median(np.abs(sampled - exact)[near]) < 5e-4


def test_a_distance_field_follows_what_moves(wam):
    sensing = perception(wam, [DistanceField(resolution=0.1)], [], [Sphere(0.1, id="ball")])
    for t, x in ((0.0, 0.5), (0.2, -0.5)):
        (reading,) = sensing.sense(t, np.zeros(7), np.array([[x, 0, 0.5]]))
        assert reading.scene.distance([(x, 0, 0.9)])[0] == pytest.approx(0.3, abs=0.02)


def test_each_sensor_keeps_its_period_and_what_lasts_is_sent_once(disc):
    floor_plan = OccupancyGrid(np.eye(3, dtype=bool), 1.0)
    sensors = [KnownMap(), Markers(period=0.05, sees="moving")]
    sensing, t, log = perception(disc, sensors, [WALL, floor_plan]), 0.0, []
    for step in range(100):
        log += [(step, reading) for reading in sensing.sense(t, HERE, np.zeros((2, 3)))]
        t += 0.01
    assert [(step, list(r.scene)) for step, r in log if r.lasting] == [(0, [floor_plan])]
    assert [step for step, r in log if r.kind == "markers"] == list(range(0, 100, 5))
    assert [shape.id for shape in log[-1][1].scene] == ["near", "far"]
