import numpy as np
import pytest

from pipc_ros.world import Box, Cylinder, OccupancyGrid, PointCloud, Scene, Sphere, World, pose
from pipc_ros.world.prediction.fitting import Fit
from pipc_ros.world.prediction.views import GridView

PERIOD = 0.05


def window(obstacles, centre, step=0.05, snap=True, **options):
    """A 5 × 5 m grid round ``centre``."""
    corner = np.subtract(centre, 2.5)
    corner = np.round(corner / step) * step if snap else corner
    middles = (np.arange(round(5 / step)) + 0.5) * step
    cells = np.stack(np.meshgrid(corner[0] + middles, corner[1] + middles, 0.0), axis=-1)
    occupied = Scene(obstacles).distance(cells.reshape(-1, 3))[0] < 0
    return OccupancyGrid(occupied.reshape(len(middles), -1), step, (*corner, 0), **options)


def watch(frame_at, frames, period=PERIOD):
    """Return the field after each frame."""
    world, fields = World(), []
    for k in range(frames):
        world.observe(k * period, [frame_at(k * period)])
        fields.append(world.field(k * period))
    return fields


def square(x, y, side=1.0):
    return Box((side, side, 1), (x, y, 0))


def movers(field):
    """Return the rows (x, y, vx, vy) of the movers, from left to right."""
    rows = np.hstack([field.bounds[field.still :, :2], field.motion[field.still :, :2]])
    return rows[np.argsort(rows[:, 0])]


def still_distance(field, point):
    rows = slice(field.still)
    still = field._replace(
        table=field.table[rows], bounds=field.bounds[rows], motion=field.motion[rows]
    )
    return still.distance(point)[0][0]


SHAPES = {
    "square": square(0, 0),
    "disc": Cylinder(0.3, 1),
    "turned cart": Box((1.6, 0.5, 1), orientation=pose.yaw_quaternion(0.6)),
}


@pytest.mark.parametrize(("step", "snap"), [(0.05, True), (0.1, True), (0.05, False)])
@pytest.mark.parametrize("name", SHAPES)
def test_a_mover_in_a_moving_window_becomes_a_primitive(name, step, snap, rng):
    def shape_at(t):
        return SHAPES[name].moved((1.0 - 0.9 * t, 0.7 * t, 0))

    fields = watch(lambda t: window([shape_at(t)], (1.1 * t, 0.3 * t), step, snap), 17)
    assert len(movers(fields[5])) == 1
    errors = np.array([movers(field)[0, 2:] for field in fields[8:]]) - (-0.9, 0.7)
    assert np.sqrt(np.mean(errors**2)) < 2 * step
    last, truth = fields[-1], shape_at(0.8)
    assert still_distance(last, truth.position) > 100
    points = rng.normal(truth.position, 1.0, (300, 3)) * (1, 1, 0)
    exact = Scene([truth]).distance(points)[0]
    assert abs(last.distance(points)[0] - exact)[exact > 0].max() < 2.5 * step


@pytest.mark.parametrize(("period", "frames"), [(0.01, 40), (0.2, 5), (0.5, 4)])
def test_any_frame_rate_will_do(period, frames):
    field = watch(lambda t: window([square(0.8 * t - 1, -0.4 * t)], (0, 0), 0.1), frames, period)[
        -1
    ]
    np.testing.assert_allclose(movers(field)[:, 2:], [(0.8, -0.4)], atol=0.25)


def test_a_square_cut_by_the_window_has_its_true_velocity_and_size():
    fields = watch(lambda t: window([square(2.85 - 0.6 * t, 0.5 * t)], (0.3 * t, 0)), 12)
    np.testing.assert_allclose(movers(fields[9])[:, :2], [(2.58, 0.225)], atol=0.05)
    velocity = np.mean([movers(field)[0, 2:] for field in fields[7:]], axis=0)
    np.testing.assert_allclose(velocity, (-0.6, 0.5), atol=0.08)


@pytest.mark.parametrize("offset", [0.0, 0.5])
def test_squares_that_merge_keep_their_own_velocities(offset):
    fields = watch(
        lambda t: window([square(t - 1.2, 0), square(1.2 - 0.8 * t, offset)], (0, 0)), 22
    )
    expected = [(-0.15, 0, 1, 0), (0.36, offset, -0.8, 0)]
    np.testing.assert_allclose(movers(fields[-1]), expected, atol=0.15)


def test_the_corner_of_a_square_does_not_bulge_into_free_space():
    field = watch(lambda t: window([square(0.9 + t, 0.9 + t)], (0, 0)), 33)[-1]
    assert len(movers(field)) == 1
    assert field.distance([(1.7, 2.3, 0), (2.3, 1.7, 0)])[0] == pytest.approx([0.3, 0.3], abs=0.06)


def test_a_cart_that_a_square_cuts_in_two_stays_one_mover():
    def frame(t):
        return window([Box((2.4, 0.5, 1), (0.6 * t - 0.5, 0, 0)), square(0, t - 1.8)], (0, 0))

    for field in watch(frame, 40)[8:]:
        assert len(movers(field)) == 2 and field.still == 0


def test_the_inside_of_a_huddle_is_not_left_standing():
    def side(x0, y0, x1, y1):
        return Fit(square(0, 0), 0.0, np.array([(x0, y0, 0.0), (x1, y1, 0.0)]), np.inf, None)

    wall = Box((5, 0.2, 1), (0, 2, 0))
    view = GridView(window([square(0, 0, side=2), wall], (0, 0)))
    rim = [side(-1, -1, 1, -0.5), side(-1, 0.5, 1, 1), side(-1, -1, -0.5, 1), side(0.5, -1, 1, 1)]
    np.testing.assert_array_equal(view.without(rim).occupied, window([wall], (0, 0)).occupied)
    assert view.without(rim[:3]).occupied[50, 50]  # It has a surface, so it may be furniture.


def test_a_square_sliding_along_a_wall_leaves_the_wall_standing():
    wall = Box((30, 0.3, 1), (0, -0.65, 0))
    field = watch(lambda t: window([wall, square(t - 1, 0)], (0.5 * t, 0)), 12)[-1]
    np.testing.assert_allclose(movers(field), [(-0.45, 0, 1, 0)], atol=0.12)
    assert max(still_distance(field, (x, -0.6, 0)) for x in np.linspace(-2, 2, 41)) < 0


def test_a_mover_that_stops_is_put_back_and_one_that_vanishes_is_dropped():
    fields = watch(lambda t: window([square(min(t, 0.5), 0)], (0, 0), 0.1), 45)
    assert len(movers(fields[9])) == 1 and not len(movers(fields[-1]))
    assert still_distance(fields[-1], (0.5, 0, 0)) < 0
    fields = watch(lambda t: window([square(t, 0)] * (t < 0.5), (0, 0), 0.1), 11)
    assert [len(movers(field)) for field in fields[-2:]] == [1, 0]


def test_a_mover_that_leaves_the_window_coasts_and_expires():
    fields = watch(lambda t: window([square(1.5 + 1.5 * t, 0)], (0, 0), 0.1), 45)
    np.testing.assert_allclose(movers(fields[26]), [(3.45, 0, 1.5, 0)], atol=0.3)
    assert not len(movers(fields[-1]))


def test_among_movers_a_newcomer_is_one_until_it_stands():
    def frame_at(t):
        post = [square(-1.5, 1.5, 0.6)] * (t > 1.49)
        return window([square(t - 1.5, -1), Box((9, 1, 1), (0, -2.7, 0)), *post], (0, 0), 0.1)

    fields = watch(frame_at, 50)
    np.testing.assert_allclose(movers(fields[30])[0], (-1.5, 1.5, 0, 0), atol=0.05)
    assert [len(movers(fields[k])) for k in (29, 30, 49)] == [1, 2, 1]
    assert (
        still_distance(fields[30], (0, -2.4, 0)) < 0
        and still_distance(fields[49], (-1.5, 1.5, 0)) < 0
    )


def test_a_map_of_the_building_is_not_tracked():
    fields = watch(lambda t: window([square(t, 0)], (0, 0), 0.1, static=True), 10)
    assert not any(len(movers(field)) for field in fields)


@pytest.fixture
def clutter(rng):
    """Rectangles: two walls with posts of 15 cm between them, and a lane along y = 0."""
    cells = np.argwhere(rng.random((60, 26)) < 0.07) * 0.15 - (2.0, 1.95)
    cells = cells[abs(cells[:, 1] + 0.075) > 0.5]
    return np.vstack([np.hstack([cells, cells + 0.15]), [(-9, 2, 9, 2.2), (-9, -2.2, 9, -2)]])


@pytest.mark.parametrize("sensor", ["grid", "scan"])
@pytest.mark.parametrize("jump", [0.0, 0.07, 0.2])
def test_clutter_never_moves_even_when_the_pose_is_corrected(clutter, scan_of, rng, sensor, jump):
    boxes = [Box((c - a, d - b, 1), ((a + c) / 2, (b + d) / 2, 0)) for a, b, c, d in clutter]

    def frame_at(t):
        x, y, error = 1.7 * t, 0.2 * np.sin(3 * t), jump * (t > 0.7)
        if sensor == "scan":
            return scan_of(
                clutter, x, y, 0.001 + t, 720, 0.01 * rng.normal(size=720), (x + error, y)
            )
        grid = window(boxes, (x, y), snap=False)
        return grid.moved(np.add(grid.position, (error, 0, 0)))

    assert not any(len(movers(field)) for field in watch(frame_at, 30))


@pytest.mark.parametrize("velocity", [(-1.0, 0.0), (1.0, 0.0), (0.0, 0.7)])
def test_a_scan_finds_a_mover_between_walls(scan_of, rng, velocity):
    walls = [(-9, 2, 9, 2.2), (-9, -2.2, 9, -2)]

    def frame_at(t):
        x, y = 2.5 + velocity[0] * t, -0.3 + velocity[1] * t
        rectangles = [*walls, (x - 0.25, y - 0.25, x + 0.25, y + 0.25)]
        return scan_of(rectangles, 0.4 * t, 0, 0.001 + t, 720, 0.01 * rng.normal(size=720))

    field = watch(frame_at, 21)[-1]
    centre = np.add((2.5, -0.3), velocity)
    np.testing.assert_allclose(movers(field), [(*centre, *velocity)], atol=0.17)
    assert still_distance(field, (*(centre - (0.25, 0)), 0)) > 0.3
    assert still_distance(field, (1, 1.5, 0)) == pytest.approx(0.5, abs=0.07)


def depth_camera(obstacles, rng, x=0.0):
    """The points that a camera at (x, 0, 1) sees, looking along x and 30° down."""
    pitch, yaw = np.meshgrid(np.linspace(-0.95, -0.15, 70), np.linspace(-0.5, 0.5, 90))
    rays = np.stack([np.cos(pitch) * np.cos(yaw), np.cos(pitch) * np.sin(yaw), np.sin(pitch)], -1)
    rays, scene, depths = rays.reshape(-1, 3), Scene(obstacles), np.zeros(pitch.size)
    for _ in range(20):
        gaps = scene.distance((x, 0, 1) + depths[:, None] * rays)[0]
        depths += gaps
    depths = np.where(gaps < 0.003, depths + 0.003 * rng.normal(size=len(depths)), np.nan)
    return PointCloud(depths[:, None] * rays, position=(x, 0, 1))


TABLE = [Box((1, 1.2, 0.1), (1.1, 0, 0.15)), Box((0.1, 0.2, 0.3), (1.4, 0.3, 0.35))]


@pytest.mark.parametrize(
    ("height", "velocity"), [(0.5, (0, 0.8, 0)), (0.45, (0.1, 0.25, 0.1)), (0.3, (0, 0.6, 0))]
)
def test_a_cloud_finds_a_ball_over_or_on_a_table(rng, height, velocity):
    def ball_at(t):
        return Sphere(0.1, np.add((0.95, -0.3, height), np.multiply(velocity, t)))

    field = watch(lambda t: depth_camera([*TABLE, ball_at(t)], rng), 8, 0.1)[-1]
    centre = ball_at(0.7).position
    np.testing.assert_allclose(field.motion[field.still :, :3], [velocity], atol=0.1)
    np.testing.assert_allclose(field.bounds[-1], (*centre, 0.1, 0.1, 0.1), atol=0.06)
    assert still_distance(field, np.add(centre, (-0.05, 0, 0.08))) > 0.08
    assert still_distance(field, (0.8, 0.3, 0.2)) < 0.02


def test_a_moving_camera_sees_nothing_move(rng):
    fields = watch(lambda t: depth_camera(TABLE, rng, 0.6 * t), 8, 0.1)
    assert not any(len(movers(field)) for field in fields)
