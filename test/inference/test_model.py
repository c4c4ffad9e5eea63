import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros.errors import ModelError
from pipc_ros.inference import ControlPrior, LinearSystem, Model, double_integrator

A, B = [[0, 1], [0, 0]], [[0], [1]]


@pytest.mark.parametrize("h", [1e-6, 0.1, 30.0])
def test_double_integrator_has_the_closed_form_in_every_entry(h):
    qx, qu = 0.03, 10.0
    matrix = [[1, h, h**2 / 2], [0, 1, h], [0, 0, 1]]
    jerk = [
        [h**5 / 20, h**4 / 8, h**3 / 6],
        [h**4 / 8, h**3 / 3, h**2 / 2],
        [h**3 / 6, h**2 / 2, h],
    ]
    pushes = [[h**3 / 3, h**2 / 2, 0], [h**2 / 2, h, 0], [0, 0, 0]]
    step = double_integrator(3, qx, qu).transition(0.0, h)
    assert_allclose(step.matrix, np.kron(matrix, np.eye(3)), rtol=1e-13)
    covariance = qu * np.array(jerk) + qx * np.array(pushes)
    assert_allclose(step.covariance, np.kron(covariance, np.eye(3)), rtol=1e-13)
    assert not step.offset.any()


@pytest.mark.parametrize("duration", [1e-3, 0.3, 2.0])
def test_transition_matches_quadrature(plant, dense, duration):
    reference = dense(plant, np.linspace(0.0, duration, 5), 0.0, 1.0)
    expected = reference.regress(reference.xi(duration), reference.xi(0.0))
    for actual, wanted in zip(plant.model.transition(7.0, 7.0 + duration), expected, strict=True):
        assert_allclose(actual, wanted, rtol=1e-9, atol=1e-12)


def test_a_stiff_stable_system_does_not_overflow():
    model = Model(LinearSystem(A=[[-5000.0]], B=[[1.0]], b=[50.0]), ControlPrior(Q_nu=2.0))
    assert_allclose(np.ravel([p.item() for p in model.transition(0, 1)]), [0, 0.01, 2e-4], 1e-12)


def test_time_varying_transition_has_the_closed_form():
    # dx = (−x/t + t u) dt with u = t + white noise, so that d(t x) = t² u dt.
    system = LinearSystem(A=lambda t: [[-1.0 / t]], B=lambda t: [[t]])
    model = Model(system, ControlPrior(r=lambda t: [t], Q_nu=lambda t: 3.0 * t), sample_time=1.0)
    s, t = 1.0, 2.5
    expected = [s / t, (t**4 - s**4) / (4 * t), 3.0 * (t**6 - s**6) / (6 * t**2)]
    assert_allclose([part.item() for part in model.transition(s, t)], expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("system", "prior", "message"),
    [
        ({"A": [[0, 1]]}, {}, r"A must have shape \(2, 2\), not \(1, 2\)"),
        ({"A": [[0, 1], [0]]}, {}, "A must be an array of numbers"),
        ({"B": [0, 1]}, {}, "B must have shape"),
        ({"B": None}, {}, "B must have at least one"),
        ({"b": [0, np.nan]}, {}, "b must be finite"),
        ({"C": [[1, 0, 0]]}, {}, "C must have shape"),
        ({"Q_v": [[1, 2], [2, 1]]}, {}, "Q_v must be symmetric and positive"),
        ({"F": lambda t: 1 / t}, {}, "F.*raised ZeroDivisionError"),
        ({}, {"Q_nu": -1.0}, "Q_nu must not be negative"),
        ({}, {"G": [[1.0]]}, "no effect without H"),
        ({}, {"H": [[1.0]], "D": np.eye(2)}, "D must have shape"),
    ],
)
def test_an_ill_formed_model_is_refused_by_name(system, prior, message):
    with pytest.raises(ModelError, match=message):
        Model(LinearSystem(**{"A": A, "B": B} | system), ControlPrior(**prior))


def test_a_coefficient_that_goes_wrong_later_names_the_time():
    system = LinearSystem(A=A, B=B, b=lambda t: [0.0, 0.0 if t < 1.0 else np.inf])
    with pytest.raises(ModelError, match="b at t = 2 must be finite"):
        Model(system, ControlPrior(Q_nu=1.0)).transition(2.0, 3.0)


@pytest.mark.parametrize("arguments", [(0, 1, 1), (2.5, 1, 1), (2, -1, 1), (2, 1, np.nan)])
def test_a_bad_double_integrator_is_refused(arguments):
    with pytest.raises(ModelError):
        double_integrator(*arguments)


def test_time_does_not_run_backwards():
    with pytest.raises(ModelError, match="end - start"):
        double_integrator(1, 1, 1).transition(1.0, 0.5)
