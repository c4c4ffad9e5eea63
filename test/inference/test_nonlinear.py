import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_bvp, solve_ivp

from pipc_ros.errors import ModelError, SolverError
from pipc_ros.inference import (
    ControlPrior,
    FunctionFactor,
    Horizon,
    NonlinearModel,
    PolicyFilter,
    StartPrior,
    StateFilter,
    find_mode,
    laplace,
)

SLIP, TARGET = 0.02, np.array([2.0, 1.0, 0.0])


def unicycle(t, x, u):
    return np.array([u[0] * np.cos(x[2]), u[0] * np.sin(x[2]), u[1]])


def unicycle_jacobian(t, x, u):
    cos, sin = np.cos(x[2]), np.sin(x[2])
    return [[0, 0, -u[0] * sin, cos, 0], [0, 0, u[0] * cos, sin, 0], [0, 0, 0, 0, 1]]


def change_lane(dynamics=unicycle, max_iterations=100, **options):
    """With H = 0, so that the linearisation has to recover u from the costate."""
    model = NonlinearModel(dynamics, ControlPrior(Q_nu=1.0), 3, 2, F=SLIP * np.eye(3), **options)
    factors = [StartPrior(np.zeros(3), 1e-10), FunctionFactor(2.0, lambda x: x - TARGET, std=1e-5)]
    guess = np.linspace(np.zeros(3), TARGET, 11)
    return find_mode(Horizon(model, 0.0, 0.2, 10), factors, guess, max_iterations, 1e-10)


def pontryagin():
    """Return the path of least ∫ ‖u‖² + ‖noise‖² dt, from its boundary-value problem."""

    def rate(t, state):
        x, p, cos, sin = state[:3], state[3:], np.cos(state[2]), np.sin(state[2])
        u = p[0] * cos + p[1] * sin, p[2]
        turn = u[0] * (p[0] * sin - p[1] * cos)
        return np.vstack([unicycle(t, x, u) + SLIP**2 * p, 0 * t, 0 * t, turn])

    times = np.linspace(0.0, 2.0, 11)
    guess = np.linspace([0, 0, 0.5, 1, 1, 1], [*TARGET, 1, 1, -1], 11).T
    result = solve_bvp(rate, lambda a, b: [*a[:3], *(b[:3] - TARGET)], times, guess, tol=1e-8)
    assert result.success
    return result.sol(times)[:3].T


def test_the_mode_converges_to_pontryagins_path():
    expected, errors = pontryagin(), []
    for pieces in (2, 4):
        mode = change_lane(pieces=pieces, jacobian=unicycle_jacobian)
        assert mode.converged
        errors.append(np.abs(mode.knots - expected).max())
        print(f"\na unicycle's path, {pieces} pieces an interval: {errors[-1]:.1e}")
    assert errors[1] < errors[0] / 3.0 < 1e-3


def test_given_and_numerical_jacobians_agree_and_the_policy_arrives():
    mode = change_lane()
    assert_allclose(mode.knots, change_lane(jacobian=unicycle_jacobian).knots, atol=1e-5)
    policy, x = PolicyFilter(laplace(mode)), np.array([0.0, 0.0, 0.0])
    for t in np.arange(0.0, 2.0, 0.025):
        policy.correct(x)
        u = policy.action(0.025)
        x = solve_ivp(unicycle, (t, t + 0.025), x, args=(u,)).y[:, -1]
        policy.advance(t + 0.025, u)
    assert_allclose(x, TARGET, atol=0.01)


def test_running_out_of_iterations_is_not_convergence():
    mode = change_lane(max_iterations=2)
    assert mode.iterations == 2 and not mode.converged


def test_linear_dynamics_give_the_linear_models_posterior(plant):
    def dynamics(t, x, u):
        return plant.A @ x + plant.B @ u + plant.b

    prior = ControlPrior(D=plant.D, eta=plant.eta, G=plant.G, H=plant.H, r=plant.r, Q_nu=plant.Q_nu)
    size = plant.model.size
    factors = [StartPrior(np.ones(size), 0.01), FunctionFactor(0.9, lambda xi: xi[:2], std=0.1)]
    actual, expected = (
        laplace(find_mode(Horizon(model, 0.0, 0.25, 4), factors, np.zeros((5, size))))
        for model in (NonlinearModel(dynamics, prior, *plant.B.shape, F=plant.F), plant.model)
    )
    assert_allclose(actual.mean, expected.mean, atol=1e-6)
    assert_allclose(actual.covariance, expected.covariance, atol=1e-6)


def test_the_state_filter_finds_the_heading_from_positions():
    prior = ControlPrior(Q_nu=1.0)
    model = NonlinearModel(unicycle, prior, 3, 2, F=1e-3 * np.eye(3), C=np.eye(2, 3), Q_v=1e-6)
    state = StateFilter(model, 0.0, [0, 0, 0], [1e-6, 1e-6, 1.0])
    for t in np.arange(1, 60) * 0.05:  # Round a circle of radius 1, from heading 0.4.
        state.advance(t, [1.0, 1.0])
        state.correct([np.sin(t + 0.4) - np.sin(0.4), np.cos(0.4) - np.cos(t + 0.4)])
    assert state.mean[2] == pytest.approx(t + 0.4, abs=2e-3)


def test_mistakes_are_named():
    with pytest.raises(ModelError, match=r"dynamics <lambda>\(\) must have shape \(3,\)"):
        change_lane(lambda t, x, u: u)
    with pytest.raises(ModelError, match=r"must have shape \(3, 5\)"):
        change_lane(jacobian=lambda t, x, u: np.eye(3))
    with pytest.raises(SolverError, match="not finite at t"):
        change_lane(lambda t, x, u: x * np.nan)
    model = NonlinearModel(unicycle, ControlPrior(Q_nu=1.0), 3, 2)
    with pytest.raises(ModelError, match="until it is linearised"):
        Horizon(model, 0.0, 0.1, 2).rollout(np.zeros(3))
    with pytest.raises(ModelError, match="must reach every component"):
        find_mode(Horizon(model, 0.0, 0.1, 2), [], np.zeros((3, 3)))
