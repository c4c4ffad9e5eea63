import numpy as np
import pytest

from pipc_ros import Sphere
from pipc_ros.errors import SceneError
from pipc_ros.sim import Crowd, Mover, Traffic

START = np.array([2.0, 2.0])


def course(movers, times, seed=0):
    traffic = Traffic(movers, START, np.random.default_rng(seed))
    return np.array([(traffic.advance(t), traffic.positions.copy())[1] for t in times])


def test_the_crowd_keeps_the_papers_rules():
    centres = course([Crowd(200)], np.arange(0, 20, 0.01))[..., :2]
    assert np.linalg.norm(centres[0] - START, axis=1).min() > 2.5
    np.testing.assert_allclose(centres.min(axis=(0, 1)), [0.5, 0.5], atol=0.01)
    np.testing.assert_allclose(centres.max(axis=(0, 1)), [29.5, 19.5], atol=0.01)
    velocities = np.diff(centres, axis=0) / 0.01
    assert np.abs(velocities).max() == pytest.approx(1.3)

    pushes = np.diff(velocities, axis=0) / 0.01
    inside = (np.abs(centres[1:-1] - [15, 10]) < [14.4, 9.4]) & (np.abs(velocities[1:]) < 1.2)
    assert np.abs(pushes[inside]).max() == pytest.approx(2.5, abs=0.01)
    changes = np.flatnonzero(
        ((abs(np.diff(pushes, axis=0)) > 1e-6) & inside[1:] & inside[:-1]).any((1, 2))
    )
    assert set(changes % 20) == {18, 19}  # A second difference spreads each jump over two steps.


def test_the_course_depends_on_the_seed_and_not_on_the_step():
    coarse, fine = (course([Crowd(5)], np.linspace(0, 3, count))[-1] for count in (4, 751))
    np.testing.assert_allclose(coarse, fine, atol=1e-12)
    assert not np.allclose(coarse, course([Crowd(5)], [3.0], seed=1)[-1])


def test_scripted_shapes_follow_their_script():
    ball, tour = Sphere(0.1, (1, 0, 0)), [(1, 1, 2, 0), (3, 1, 0, 0)]
    movers = [
        Mover(ball, (0, 0, 2)),
        Mover(ball, waypoints=tour),
        Mover(ball, (0, 0, 0), tour, True),
    ]
    expected = [[(1, 0, 1), (1, 1, 0), (1, 1, 0)], [(1, 0, 8), (1, 0, 0), (1, 2, 0)]]
    np.testing.assert_allclose(course(movers, [0.5, 4.0]), expected, atol=1e-6)
    assert len({s.id for s in Traffic(movers, START, np.random.default_rng(0)).shapes}) == 3


@pytest.mark.parametrize("crowd", [Crowd(1, upper=(0.5, 9)), Crowd(1, upper=(4, 4))])
def test_a_crowd_without_room_is_refused(crowd):
    with pytest.raises(SceneError, match="no room"):
        course([crowd], [0.0])
