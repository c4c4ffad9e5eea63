import numpy as np
import pytest

from pipc_ros.errors import StateError
from pipc_ros.sim import Noise
from pipc_ros.sim.plant import IdealPlant


def ideal(dof, density=0.0):
    return IdealPlant(np.zeros(dof), Noise(density).disturbances(dof, np.random.default_rng(0)))


def test_a_held_acceleration_is_integrated_exactly():
    plant = ideal(2)
    plant.command("acceleration", [1, -3])
    for dt in (0.1, 0.7, 1.2):
        plant.advance(dt)
    np.testing.assert_allclose(plant.state, [2, -6, 2, -6])


@pytest.mark.parametrize("steps", [1, 5])
def test_process_noise_has_the_covariance_of_the_sde_whatever_the_step(steps):
    plant, t = ideal(8000, density=0.07), 2.0
    plant.command("acceleration", np.zeros(8000))
    for _ in range(steps):
        plant.advance(t / steps)
    exact = 0.07 * np.array([[t**3 / 3, t**2 / 2], [t**2 / 2, t]])
    np.testing.assert_allclose(np.cov(plant.positions, plant.velocities), exact, rtol=0.05)


def test_measurement_errors_have_their_variances_and_unmeasured_is_nan():
    rng = np.random.default_rng(0)
    errors = Noise(0, 0.04, 0.25).measurement_errors(1, rng)
    np.testing.assert_allclose(np.var([next(errors) for _ in range(8000)], 0), [0.04, 0.25], 0.05)
    assert np.isnan(next(Noise(0, 0.04, None).measurement_errors(1, rng))).tolist() == [False, True]


@pytest.mark.parametrize(
    ("mode", "settled"), [("position", "positions"), ("velocity", "velocities")]
)
def test_drives_settle_on_their_set_point(mode, settled):
    plant = ideal(2)
    plant.command(mode, [0.3, -0.2])
    plant.advance(0.3)
    np.testing.assert_allclose(getattr(plant, settled), [0.3, -0.2], atol=1e-6)


def test_brakes_hold_before_the_first_command_and_after_brake():
    plant = ideal(1, density=1.0)
    plant.advance(1.0)
    assert not plant.state.any()
    plant.command("acceleration", [1.0])
    plant.advance(1.0)
    place = plant.positions.copy()
    plant.brake()
    plant.advance(1.0)
    assert place != 0
    assert plant.state.tolist() == [*place, 0.0]


@pytest.mark.parametrize(
    ("mode", "values"),
    [
        ("acceleration", [np.nan, 0]),
        ("velocity", [np.inf, 0]),
        ("position", [1]),
        ("effort", [0, 0]),
    ],
)
def test_a_bad_command_is_refused_and_the_last_one_kept(mode, values):
    plant = ideal(2)
    plant.command("acceleration", [1, 2])
    with pytest.raises(StateError):
        plant.command(mode, values)
    plant.advance(1.0)
    assert plant.velocities.tolist() == [1, 2]
