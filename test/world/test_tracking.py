import threading

import numpy as np
import pytest

from pipc_ros.errors import SceneError
from pipc_ros.world import Box, DistanceGrid, OccupancyGrid, Sphere, World

WALL = Box((0.1, 4, 1), (-3, 0, 0), id="wall")


def ball(t):
    return Sphere(0.1, (t, 0, 0), id="ball")


def watching(**options):
    """A world that has seen the wall, and a second of the ball going along x at 1 m/s."""
    world = World(**options)
    for t in np.linspace(0, 1, 21):
        world.observe(t, [ball(t), WALL])
    return world


def test_movers_come_last_and_are_advanced_to_the_time_asked():
    world = watching()
    field = world.field(1.3)
    assert world.names == ["wall", "ball"] and field.still == 1 and not field.motion[0].any()
    np.testing.assert_allclose(field.bounds[1], (1.3, 0, 0, 0.1, 0.1, 0.1), atol=1e-3)
    assert field.distance((1.3, 1, 0))[0] == pytest.approx(0.9, abs=1e-3)
    assert field.distance((2.3, 1, 0), ahead=1.0)[0] == pytest.approx(0.9, abs=1e-3)
    assert (field.motion[1, 3:5] > world.field(1.0).motion[1, 3:5]).all()


def test_without_prediction_all_stands_where_it_was_last_seen():
    field = watching(predict=False).field(2.0)
    assert field.still == 2 and field.distance((1, 1, 0))[0] == pytest.approx(0.9)


def test_a_still_obstacle_goes_at_once_and_a_mover_coasts_and_then_expires():
    world = watching(coast_time=0.5)
    world.observe(1.05, [])
    assert world.field(1.4).bounds[:, 0] == pytest.approx([1.4], abs=1e-3)
    assert not len(world.field(1.6).table)


def test_the_mover_of_a_silent_source_is_kept_where_it_was_last_seen():
    field = watching().field(60.0)
    assert field.still == 2 and field.distance((1, 1, 0))[0] == pytest.approx(0.9)


def test_each_source_replaces_only_its_own():
    world = World()
    world.observe(0.0, [WALL], "map")
    world.observe(0.0, [ball(0)], "left")
    world.observe(0.1, [ball(0.1)], "right")
    world.observe(0.2, [], "left")
    assert world.field(0.2).still == 2 and world.names == ["wall", "ball"]


def test_the_revision_changes_with_the_still_rows_only():
    world = watching()

    def revision_after(t, obstacles):
        world.observe(t, [ball(t), *obstacles])
        world.field(t)
        return world.revision

    def samples(value):
        return DistanceGrid(np.full((2, 2, 2), value), 1.0)

    first = revision_after(1.05, [WALL, samples(1.0)])
    assert revision_after(1.1, [WALL.moved(WALL.position), samples(1.0)]) == first
    assert revision_after(1.15, [WALL, samples(2.0)]) == first + 1
    assert revision_after(1.2, [samples(2.0)]) == first + 2


@pytest.mark.parametrize("forget", [World.reset, lambda world: setattr(world, "predict", False)])
def test_forgetting_motion_keeps_what_was_seen(forget):
    world = watching()
    world.observe(0.0, [OccupancyGrid([[1]], 1.0, (5, 5, 0), id="map", static=True)], "map")
    forget(world)
    assert world.field(-100.0).still == 3 and sorted(world.names) == ["ball", "map", "wall"]


def test_a_map_is_copied_once_and_old_fields_stay_as_they_were(rng):
    world, points = World(), rng.uniform(0, 5, (50, 3))
    world.observe(0.0, [OccupancyGrid(rng.random((600, 600)) < 0.001, 0.05)], "map")
    first, kept = world.field(0.0), []
    for k in range(60):  # Between them these hold more cells than there is room for.
        local = DistanceGrid(np.full((40, 40, 40), -k), 0.2)
        world.observe(k, [local], "local")
        field = world.field(k)
        assert np.shares_memory(field.cells, first.cells)
        if k % 20 == 0:
            kept.append((field, field.distance(points)[0]))
    for field, distances in kept:
        np.testing.assert_array_equal(field.distance(points)[0], distances)


def test_the_buffer_grows_when_old_fields_are_held():
    world, fields = World(), []
    for k in range(30):
        world.observe(k, [DistanceGrid(np.full((50, 50, 50), k), 0.1)])
        fields.append(world.field(k))
    assert [field.distance((1, 1, 1))[0][0] for field in fields] == list(range(30))


def test_a_field_does_not_wait_for_an_observation():
    world, fields = watching(), []
    with world._observing:
        reader = threading.Thread(target=lambda: fields.append(world.field(1.0)))
        reader.start()
        reader.join(60)
        assert len(fields) == 1


def test_a_bad_observation_changes_nothing():
    world = watching()
    for t, scene in ((np.nan, []), (1.1, [WALL, "ball"])):
        with pytest.raises(SceneError):
            world.observe(t, scene)
    assert len(world.field(1.1).table) == 2
