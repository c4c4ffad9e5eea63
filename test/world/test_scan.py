import numpy as np
import pytest

from pipc_ros.errors import SceneError
from pipc_ros.world import Scan, Scene, World, pose

WALL = (2.0, -1.0, 2.2, 1.0)


def clearance(world, x, y):
    return world.field(0.0).distance((x, y, 0.0))[0][0]


def test_only_true_returns_are_hits_and_the_pose_applies():
    ranges = [1.0, np.nan, np.inf, -np.inf, 0.0, 0.05, 5.0, 6.0]
    scan = Scan(
        ranges, 0.0, 0.1, (1, 2, 0.3), pose.yaw_quaternion(np.pi / 2), range_min=0.1, range_max=5
    )
    np.testing.assert_allclose(scan.hits, [(1, 3)], atol=1e-3)
    assert Scene([scan]).distance((1, 2.6, 9))[0] == pytest.approx(0.4, abs=0.026)
    assert Scene([scan.moved((0, 0, 0))]).distance((0, 0.6, 9))[0] == pytest.approx(0.4, abs=0.026)


@pytest.mark.parametrize(("orientation", "side"), [((0, 0, 0, 1), 1), ((1, 0, 0, 0), -1)])
@pytest.mark.parametrize("step", [0.01, -0.01])
def test_either_way_up_and_either_way_round(orientation, side, step):
    world = World()

    def look(distance):
        world.observe(
            0.0, [Scan(np.full(41, distance), np.pi / 2 - 20 * step, step, orientation=orientation)]
        )
        return clearance(world, 0, side)

    assert look(1.0) < 0.01
    assert look(3.0) > 0.15  # The outermost hits have a beam on one side only, and so remain.


@pytest.mark.parametrize("predict", [True, False])
def test_a_wall_is_remembered_until_it_is_seen_through(scan_of, predict):
    world = World(predict)
    world.observe(0.0, [scan_of([WALL], 0, 0)])
    world.observe(2.0, [scan_of([WALL], -6, 0)])
    assert clearance(world, 1.5, 0) == pytest.approx(0.5, abs=0.026)
    world.observe(4.0, [scan_of([WALL, (0.5, -2, 0.6, 2)], 0, 0)])
    assert clearance(world, 1.9, 0) == pytest.approx(0.1, abs=0.026)
    world.observe(6.0, [Scan(np.full(360, np.nan), 0.0, np.pi / 180)])
    assert clearance(world, 1.9, 0) == pytest.approx(0.1, abs=0.026)
    world.observe(8.0, [scan_of([], 0, 0)])
    assert clearance(world, 1.9, 0) > 100


def test_beams_that_graze_a_wall_do_not_wear_it_away(scan_of):
    world = World(predict=False)
    world.observe(0.0, [scan_of([WALL], 0, 0)])
    for k in range(30):
        world.observe(0.0, [scan_of([WALL], 1.95, -3.0, yaw=0.001 + 0.0007 * k)])
    face = np.linspace((2, -0.95, 0), (2, 0.95, 0), 50)
    assert world.field(0.0).distance(face)[0].max() < 0.03


def test_the_same_view_again_changes_nothing(scan_of):
    world = World()
    revisions = []
    for k in range(3):
        world.observe(0.1 * k, [scan_of([WALL], 0, 0)])
        world.field(0.1 * k)
        revisions.append(world.revision)
    assert len(set(revisions)) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"angle_increment": 0.0}, "angle_increment"),
        ({"angle_min": np.nan}, "angles"),
        ({"range_min": 2, "range_max": 1}, "above range_min"),
        ({"orientation": (0.7, 0, 0, 0.7)}, "tilted"),
        ({"ranges": [[1.0]]}, "shape"),
    ],
)
def test_bad_scans_are_refused(options, message):
    with pytest.raises(SceneError, match=message):
        Scan(**{"ranges": [1.0], "angle_min": 0.0, "angle_increment": 0.1, **options})
