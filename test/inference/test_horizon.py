from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros.errors import ModelError
from pipc_ros.inference import ControlPrior, Horizon, LinearSystem, Model, double_integrator


def test_interpolation_is_the_priors_mean_given_the_knots(plant, dense):
    horizon = Horizon(plant.model, 3.0, 0.25, 4)
    knots = np.random.default_rng(0).normal(size=(5, plant.model.size))
    times = [3.0, 3.01, 3.3, 3.5, 3.999, 4.0, 4.4]
    reference = dense(plant, [*horizon.times, *times], 0.0, 1.0)
    for time, knot in zip(horizon.times, knots, strict=True):
        reference.observe(reference.xi(time), knot)
    expected = [reference.mean(reference.xi(time)) for time in times]
    assert_allclose(horizon.interpolate(knots, times), expected, atol=1e-8)
    assert_allclose(horizon.interpolate(knots, [-1.0]), knots[:1])
    assert horizon.interpolate(knots, []).shape == (0, plant.model.size)


def test_time_varying_interpolation_agrees_with_the_transitions(plant):
    system = replace(plant.model.system, A=lambda t: np.multiply(plant.model.system.A, 1 + t * t))
    model = Model(system, plant.model.prior, plant.model.copies)
    horizon = Horizon(model, 0.5, 0.3, 2)
    knots = np.random.default_rng(0).normal(size=(3, model.size))
    first, rest, whole = (model.transition(*span) for span in ((0.8, 0.9), (0.9, 1.1), (0.8, 1.1)))
    surprise = np.linalg.solve(whole.covariance, knots[2] - whole.matrix @ knots[1] - whole.offset)
    expected = first.matrix @ knots[1] + first.offset + first.covariance @ rest.matrix.T @ surprise
    assert_allclose(horizon.interpolate(knots, [0.9])[0], expected, atol=1e-7)


def test_weights_interpolate_each_joint():
    horizon = Horizon(double_integrator(2, 0.01, 10.0), 1.0, 0.2, 3)
    knots = np.random.default_rng(0).normal(size=(4, 6))
    fractions = np.array([0.0, 0.3, 0.9, 1.0])
    values = horizon.weights(fractions) @ knots[1:3].reshape(6, 2)
    assert_allclose(
        values.reshape(4, 6), horizon.interpolate(knots, 1.2 + 0.2 * fractions), 0, 1e-9
    )
    assert Horizon(horizon.model, 9.0, 0.2, 7).weights(fractions) is horizon.weights(fractions)


def test_rollout_follows_the_prior(plant):
    first = np.arange(plant.model.size, dtype=float)
    whole = plant.model.transition(0.0, 1.0)
    last = Horizon(plant.model, 0.0, 0.2, 5).rollout(first)[-1]
    assert_allclose(last, whole.matrix @ first + whole.offset)


@pytest.mark.parametrize("arguments", [(0, 0, 5), (0, -1, 5), (0, 0.1, 0), (np.nan, 0.1, 5)])
def test_a_bad_grid_is_refused(arguments):
    with pytest.raises(ModelError):
        Horizon(double_integrator(1, 1, 1), *arguments)


def test_a_state_that_no_noise_reaches_is_named_as_the_cause():
    model = Model(LinearSystem(A=np.zeros((2, 2)), B=[[1], [1]]), ControlPrior(Q_nu=1.0))
    with pytest.raises(ModelError, match="must reach every component"):
        Horizon(model, 0.0, 0.1, 3).rollout([0, 0])


def test_weights_are_refused_where_they_would_be_wrong():
    biased = Model(LinearSystem(A=[[-1]], B=[[1]], b=[1]), ControlPrior(Q_nu=1.0))
    with pytest.raises(ModelError, match="not a fixed weighting"):
        Horizon(biased, 0.0, 0.1, 3).weights([0.5])
    with pytest.raises(ModelError, match="between 0 and 1"):
        Horizon(double_integrator(1, 1, 1), 0.0, 0.1, 3).weights([1.5])
