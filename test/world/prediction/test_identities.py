import numpy as np
import pytest

from pipc_ros.world import Box, Sphere, World


def follow(positions, period=0.05, world=None, start=0.0):
    """Return the motion (T, n, 6) after each sighting of n balls at ``positions`` (T, n, 3)."""
    world, rows = world or World(), []
    for k, frame in enumerate(np.reshape(positions, (len(positions), -1, 3))):
        t = start + k * period
        world.observe(t, [Sphere(0.1, place, id=i) for i, place in enumerate(frame)])
        motion = world.field(t).motion
        rows.append([motion[world.names.index(str(i))] for i in range(len(frame))])
    return np.array(rows)


def wander(rng, count, frames):
    """Positions and velocities at 20 Hz, under accelerations within ±2.5 m/s² that last 0.2 s."""
    pushes = rng.uniform(-2.5, 2.5, (frames // 4, count, 3)).repeat(4, axis=0) * (1, 1, 0)
    velocities = rng.uniform(-1, 1, (count, 3)) * (1, 1, 0) + 0.05 * pushes.cumsum(axis=0)
    return 0.05 * (velocities - 0.025 * pushes).cumsum(axis=0), velocities


@pytest.mark.parametrize("period", [0.05, 0.2, 1.0])
def test_the_second_sighting_gives_a_usable_velocity(period):
    velocity = np.array([1.0, -0.6, 0.3])
    motion = follow([(0, 0, 0), velocity * period], period)
    assert not motion[0].any()
    np.testing.assert_allclose(motion[1, 0, :3], velocity, rtol=0.2)


@pytest.mark.parametrize("speed", [0.05, 0.3, 1.0])
def test_a_straight_line_ends_with_small_uncertainty(speed):
    *velocity, position_std, velocity_std, density = follow(
        np.outer(np.arange(40), (0, 0.05 * speed, 0))
    )[-1, 0]
    np.testing.assert_allclose(velocity, (0, speed, 0), atol=1e-3)
    assert np.sqrt(position_std**2 + velocity_std**2 + density / 3) < 0.03  # a second ahead


def test_agile_obstacles_are_followed_closely_and_their_agility_is_found(rng):
    positions, velocities = wander(rng, 12, 160)
    motion = follow(positions)
    outcomes = (positions[6:] - positions[:-6]) / 0.3
    # Over the time of a dodge, it predicts better than the true present velocity does.
    assert np.std(motion[40:-6, :, :3] - outcomes[40:]) < np.std(velocities[40:-6] - outcomes[40:])
    assert 0.28 < np.median(motion[-1, :, 5]) < 0.55  # The truth is 2.5² / 3 × 0.2 = 0.42.


def test_a_steady_mover_is_not_given_the_habits_of_others(rng):
    t = 0.05 * np.arange(160)
    swinging = np.sin(4 * t[:, None, None] + rng.uniform(0, 6, (4, 3))) * 0.3
    motion = follow(np.concatenate([swinging, np.outer(t, (1, 0, 0))[:, None]], axis=1))
    outcomes, present = (
        (swinging[106:-4] - swinging[100:-10]) / 0.3,
        np.gradient(swinging, t, axis=0),
    )
    assert np.std(motion[100:-10, :4, :3] - outcomes) < 0.6 * np.std(present[100:-10] - outcomes)
    np.testing.assert_allclose(motion[-1, 4, :3], (1, 0, 0), atol=0.01)


def test_a_new_track_borrows_from_the_others(rng):
    def first_density(positions):
        follow(positions, world=(world := World()))
        return follow([(50, 0, 0), (50.05, 0, 0)], world=world, start=20.0)[-1, 0, 5]

    calm = np.arange(80)[:, None, None] * rng.uniform(-0.05, 0.05, (8, 3))
    assert first_density(wander(rng, 8, 80)[0]) > 0.25 > 0.02 > first_density(calm)


@pytest.mark.parametrize("axes", [(1, 1, 1), (1, 1, 0)])
@pytest.mark.parametrize("jitter", [0.002, 0.01, 0.02])
def test_jitter_is_not_motion(rng, jitter, axes):
    speeds = np.linalg.norm(follow(jitter * rng.normal(size=(100, 10, 3)) * axes)[..., :3], axis=2)
    assert speeds[4:].max() < 0.25 and (speeds[30:] > 0).mean() < 0.02


def test_a_noisy_mover_is_smoothed(rng):
    positions = np.outer(np.arange(60), (0.025, 0, 0)) + 0.01 * rng.normal(size=(60, 3))
    assert abs(follow(positions)[20:, 0, :3] - (0.5, 0, 0)).max() < 0.1


@pytest.mark.parametrize("jitter", [0.0, 0.01])
def test_starting_and_stopping(rng, jitter):
    x = 0.04 * np.clip(np.arange(140) - 40, 0, 40)
    motion = follow(np.outer(x, (1, 0, 0)) + jitter * rng.normal(size=(140, 3)))[:, 0]
    assert not motion[39].any() and motion[45, 0] == pytest.approx(0.8, abs=0.25)
    assert abs(motion[87, 0]) < 0.2 and motion[87].any() and not motion[-1].any()


@pytest.mark.parametrize(("t", "x"), [(0.05, 3.0), (10.0, 0.5), (0.0, 0.05), (-5.0, 0.5)])
def test_a_leap_in_space_or_time_is_not_a_velocity(t, x):
    world = World()
    world.observe(0.0, [Sphere(0.1, id="ball")])
    world.observe(t, [Sphere(0.1, (x, 0, 0), id="ball")])
    field = world.field(t)
    assert field.still == 1 and field.bounds[:, 0].tolist() == [x]


@pytest.mark.parametrize("speed", [0.0, 1.0])
def test_a_newcomer_is_expected_to_move_only_if_the_last_ones_did(speed):
    world = World()
    for k in range(6):
        balls = [Sphere(0.1, (i, 0.05 * k * speed, 0), id=i) for i in range(k)]
        world.observe(0.05 * k, balls)
    motion = world.field(0.25).motion[world.names.index("4")]
    assert not motion[:3].any() and (motion[4] > 0.5) == (speed > 0)
    world.observe(0.3, balls[-1:])
    assert world.field(0.3).still == 1


def test_shapes_that_share_an_id_or_have_none_are_not_confused():
    world = World()
    for t in (0.0, 0.05, 0.1):
        shelf = [Box((1, 1, 0.1), (0, 0, z), id="shelf") for z in (0.0, 0.3)]
        world.observe(t, [*shelf, Sphere(0.1, (t, 0, 0))])
    assert world.field(0.1).still == 3
