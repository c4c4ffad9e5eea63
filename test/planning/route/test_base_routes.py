import numpy as np
import pytest

from pipc_ros.planning.route import lattice
from pipc_ros.planning.route.router import BUDGET
from pipc_ros.world import Box, Cylinder, OccupancyGrid, Plane, Sphere


def wall(x0, y0, x1, y1, thickness=0.1):
    size = abs(x1 - x0) + thickness, abs(y1 - y0) + thickness, 2.0
    return Box(size, ((x0 + x1) / 2, (y0 + y1) / 2, 0.0))


def room(door):
    """A room round the origin, with a door of this width at (3, 1.5)."""
    half = door / 2 + 0.05
    sides = [wall(-3, -3, 3, -3), wall(-3, 3, 3, 3), wall(-3, -3, -3, 3)]
    return [*sides, wall(3, -3, 3, 1.5 - half), wall(3, 1.5 + half, 3, 3)]


def pillar(x, y, radius=1.0):
    return Cylinder(radius, 2.0, (x, y, 0.0))


def test_a_goal_in_plain_reach_gets_the_straight_line_from_the_robot(disc, trip):
    t = trip(disc, [pillar(5, 3)], (0, 0), (10, 0))
    t.update()
    t.q = np.array([1.0, -0.2])
    points = t.update().points
    np.testing.assert_allclose(points, np.linspace(t.q, t.goal, len(points)), atol=1e-12)


def test_a_robot_at_its_goal_has_a_route_of_two_points(disc, trip):
    assert trip(disc, [], (1, 2), (1, 2)).update().points.tolist() == [[1, 2], [1, 2]]


def test_a_line_that_grazes_is_bent_out_to_the_margin(disc, trip):
    t = trip(disc, [pillar(5, 1.55)], (0, 0), (10, 0))
    route = t.route()
    measured = t.measure(route.points)
    assert 0.28 < measured.clearances.min() < 0.36
    assert measured.curvature < 0.6
    np.testing.assert_allclose(route.clearances, measured.clearances[::4].clip(max=0.3), atol=1e-9)


def test_it_leaves_a_dead_end(disc, trip):
    t = trip(disc, [wall(2, -3, 2, 3), wall(-4, 3, 2, 3), wall(-4, -3, 2, -3)], (0, 0), (6, 0))
    measured = t.measure(t.route().points)
    assert measured.clearances.min() > 0.27
    assert measured.length < 21.0
    assert measured.curvature < 2.0


@pytest.mark.parametrize("spare", [0.075, 0.01])
@pytest.mark.parametrize("outwards", [True, False])
def test_it_keeps_to_the_middle_of_a_narrow_door(disc, trip, spare, outwards):
    ends = [(0, -1), (7, -2)][:: 1 if outwards else -1]
    t = trip(disc, room(1.0 + 2 * spare), *ends)
    measured = t.measure(t.route().points)
    assert measured.clearances.min() > 0.7 * spare
    assert measured.curvature < 3.0


def test_a_wide_gap_is_worth_a_small_detour(disc, trip):
    walls = [wall(0, -20, 0, -0.58), wall(0, 0.58, 0, 1.0), wall(0, 3.0, 0, 20)]
    t = trip(disc, walls, (-5, 0), (5, 0))
    assert t.measure(t.route().points).clearances.min() > 0.27


@pytest.mark.parametrize("outwards", [True, False])
def test_a_shut_door_is_reported_and_used_once_it_opens(disc, trip, outwards):
    t = trip(disc, room(0.95), *[(0, 0), (7, 0)][:: 1 if outwards else -1])
    assert "no gap" in t.failure(calls=10)
    t.see(room(1.4))
    assert t.measure(t.route().points).clearances.min() > 0.15
    assert t.router.failure == ""


def test_an_endless_wall_is_given_up_on(disc, trip):
    assert trip(disc, [Plane((1, 0, 0, -3))], (0, 0), (6, 0)).failure()


def test_a_goal_in_an_obstacle_is_reported_at_once(disc, trip):
    assert "100.0 mm inside" in trip(disc, [pillar(5, 0)], (0, 0), (6.4, 0)).failure(calls=1)


def test_the_floor_is_no_obstacle(disc, trip):
    floor = Box((100, 100, 1), (0, 0, -1.001))
    assert trip(disc, [floor, pillar(5, 0)], (0, 0), (10, 0)).route().clearances.min() > 0.27


def test_it_leads_out_of_contact_and_ends_half_a_millimetre_from_a_wall(disc, trip):
    t = trip(disc, [wall(0, -2, 0, 2)], (-0.545, 0), (0.5505, 0))
    clearances = t.measure(t.route().points).clearances
    out = np.argmax(clearances > 0.0)
    assert clearances[0] == pytest.approx(-0.005)
    assert (np.diff(clearances[: out + 1]) > 0.0).all()
    assert clearances[out:].min() > 0.0


def test_progress_is_monotone_and_does_not_cross_a_thin_wall(disc, trip):
    t = trip(disc, [wall(0, -20, 0, 4, thickness=0.01)], (-0.9, 0), (0.9, 0))
    route = t.route()
    for _ in range(15):
        before = route.points
        t.q = before[3] + (0.2, 0.0)  # towards the wall, and the way back beyond it
        route = t.update()
        assert 1 <= len(before) - len(route.points) <= 7
    t.q = route.points[0] - (0.0, 0.3)
    assert len(t.update().points) == len(route.points)


def test_a_robot_put_on_the_other_side_gets_a_route_from_there(disc, trip):
    t = trip(disc, [wall(0, -20, 0, 4), wall(4, -3, 4, 3)], (-0.9, 0), (8, 0))
    t.route()
    t.q = np.array([0.9, -1.0])
    points = t.route().points
    assert np.linalg.norm(points[0] - t.q) < 1e-9
    assert t.measure(points).clearances.min() > 0.25


def test_it_keeps_its_side_until_the_other_is_clearly_better(disc, trip):
    t = trip(disc, [pillar(5, -0.1)], (0, 0), (10, 0))
    assert t.route().points[:, 1].max() > 1.0
    for y in np.linspace(-0.1, 0.4, 25):
        t.see([pillar(5, y)])
        points = t.update().points
        assert points[:, 1].max() > 1.0
    assert t.measure(points).clearances.min() > 0.25
    for y in np.linspace(0.4, 6.0, 60):
        t.see([pillar(5, 0.4), wall(5, 0.4, 5, y)])
        route = t.update()
    assert route.points[:, 1].min() < -1.0


def test_a_moving_goal_is_followed_without_a_gap(disc, trip):
    t = trip(disc, [pillar(5, 0)], (0, 0), (10, 0))
    t.route()
    for _ in range(20):
        t.goal = t.goal + np.array([0.02, 0.05])
        assert t.measure(t.update().points, parts=1).clearances.min() > 0.25


def test_moving_obstacles_are_left_to_the_planner(disc, trip):
    t = trip(disc, [], (0, 0), (10, 0))
    t.world.predict = True
    for k in range(8):
        t.world.observe(0.05 * (k - 7), [Sphere(1.0, (5, 0.05 * k, 0), id="ball")])
    assert not t.update().points[:, 1].any()


def maze(cells, seed):
    """Rooms of 4 m with doors of 1.3 m in most of their walls."""
    rng, occupied = np.random.default_rng(seed), np.zeros((cells + 1, cells + 1), bool)
    occupied[::40] = occupied[:, ::40] = True
    for side in (occupied, occupied.T):
        for line in range(40, cells, 40):
            for at in np.arange(0, cells, 40) + rng.integers(3, 25, cells // 40):
                side[line, at : at + 13] = rng.random() > 0.75
    return OccupancyGrid(occupied, 0.1, static=True)


def test_a_long_search_is_spread_over_calls_and_a_good_route_is_nearly_free(disc, trip):
    t = trip(disc, [maze(400, 1)], (2, 2), (38, 38))
    space, spent = t.router._space, []
    for _ in range(40):
        before = space.work
        route = t.update()
        spent.append(space.work - before)
    assert spent[1] >= BUDGET and max(spent[1:]) < 1.3 * BUDGET < spent[0] < 2.1 * BUDGET
    assert spent[-1] < 0.03 * BUDGET
    assert t.measure(route.points, parts=2).clearances.min() > 0.1


def test_a_search_finishes_though_the_scene_changes_on_every_call(disc, trip):
    grid = maze(400, 1)
    t = trip(disc, [grid], (2, 2), (38, 38))
    for k in range(40):
        t.see([grid, pillar(-5, 0.1 * k)])
        route = t.update()
    assert t.measure(route.points, parts=2).clearances.min() > 0.1


def test_a_search_that_runs_out_of_nodes_goes_on_greedily(disc, trip, monkeypatch):
    monkeypatch.setattr(lattice, "_PASSES", ((1.0, 100), lattice._PASSES[1]))
    t = trip(disc, [maze(400, 1)], (2, 2), (38, 38))
    points = t.route().points
    assert np.array_equal(points[0], t.q)
    assert t.measure(points).clearances.min() > 0.1
