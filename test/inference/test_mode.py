import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

from pipc_ros.errors import ModelError, SolverError
from pipc_ros.inference import (
    FunctionFactor,
    Horizon,
    RunningFactor,
    StartPrior,
    double_integrator,
    find_mode,
    laplace,
)

SOLVERS = pytest.mark.parametrize("solver", ["auto", "gtsam"])
GRAPHS = {"chain": [(2,), (3, 4), (6,)], "loops": [(0, 6), (5, 1, 3), (2, 4), (6,)]}


@SOLVERS
@pytest.mark.parametrize("graph", GRAPHS)
def test_mode_and_marginals_match_dense_conditioning(plant, dense, linear_factors, graph, solver):
    horizon, size = Horizon(plant.model, 1.0, 0.25, 6), plant.model.size
    mean, std = np.linspace(-1.0, 1.0, size), np.geomspace(1e-4, 1.0, size)
    reference = dense(plant, horizon.times, mean, std)
    factors = linear_factors(reference, [horizon.times[list(group)] for group in GRAPHS[graph]])

    mode = find_mode(
        horizon, [StartPrior(mean, std**2), *factors], np.ones((7, size)), solver=solver
    )
    posterior = laplace(mode)

    assert mode.converged and mode.iterations == 1
    assert bool(mode.equations.distant) == (graph == "loops")
    xi = [reference.xi(time) for time in horizon.times]
    assert_allclose(posterior.mean, [reference.mean(rows) for rows in xi], atol=1e-7)
    assert_allclose(posterior.covariance, list(map(reference.covariance, xi, xi)), 1e-6, 1e-11)
    cross = list(map(reference.covariance, xi, xi[1:]))
    assert_allclose(posterior.cross_covariance, cross, 1e-6, 1e-11)


def round_a_disc(process_density=1e-8, control_density=10.0):
    """A problem with stiff GP factors, whose first step jumps into a stiff hinge."""
    horizon = Horizon(double_integrator(2, process_density, control_density), 0.0, 0.1, 20)

    def depth(t, xi):
        return np.maximum(0.5 - np.linalg.norm(xi[:, :2] - [1.0, 0.1], axis=1), 0.0)

    factors = [
        StartPrior(np.zeros(6), 1e-8),
        RunningFactor(lambda t, xi: xi[:, :2] - [2.0, 0.0], std=0.5),
        RunningFactor(depth, std=0.01, interpolated=3),
    ]
    return horizon, factors, np.zeros((21, 6))


@pytest.mark.parametrize("densities", [(1e-8, 10.0), (1e-8, 1e4), (1.0, 10.0)])
def test_damping_does_not_stall(densities):
    horizon, factors, guess = round_a_disc(*densities)
    mode = find_mode(horizon, factors, guess, max_iterations=60, tolerance=1e-4)
    best = find_mode(horizon, factors, mode.knots, max_iterations=300, tolerance=1e-10)
    assert mode.converged and mode.cost < 1.01 * best.cost
    assert np.linalg.norm(mode.knots[-1, :2] - [2.0, 0.0]) < 0.6
    assert not guess.any()


def test_both_eliminations_take_the_same_steps():
    a, b = (find_mode(*round_a_disc(), max_iterations=12, solver=s) for s in ("auto", "gtsam"))
    assert a.iterations == b.iterations == 12
    assert_allclose(a.knots, b.knots, atol=1e-5)
    assert_allclose(laplace(a).covariance, laplace(b).covariance, 1e-4, 1e-7)


def test_the_cost_never_rises():
    costs = [find_mode(*round_a_disc(), max_iterations=count).cost for count in range(12)]
    assert (np.diff(costs) <= 0.0).all() and costs[-1] < costs[0]


def test_a_nonlinear_mode_matches_scipy():
    model = double_integrator(1, 0.1, 10.0)
    step = model.transition(0.0, 0.5)
    whiten = np.linalg.inv(np.linalg.cholesky(step.covariance))

    def wish(xi):
        return np.array([np.exp(xi[0]) - 9.0, xi[0] * xi[1]])

    def residuals(flat):
        knots = flat.reshape(5, 3)
        errors = (knots[1:] - knots[:-1] @ step.matrix.T) @ whiten.T
        return np.concatenate([knots[0] / 0.01, errors.ravel(), wish(knots[-1]) / 0.1])

    expected = least_squares(residuals, np.zeros(15), method="lm", ftol=1e-14, xtol=1e-14)
    factors = [StartPrior(np.zeros(3), 1e-4), FunctionFactor(2.0, wish, std=0.1)]
    mode = find_mode(Horizon(model, 0.0, 0.5, 4), factors, np.zeros((5, 3)), tolerance=1e-13)
    assert mode.cost == pytest.approx(expected.cost)
    assert_allclose(mode.knots.ravel(), expected.x, atol=1e-5)


def test_a_step_that_leaves_a_residuals_domain_is_taken_back():
    def log(xi):
        return np.log(xi[0]) + 5.0 if xi[0] > 0.0 else np.nan

    horizon = Horizon(double_integrator(1, 0.1, 10.0), 0.0, 0.5, 4)
    factors = [StartPrior([1, 0, 0], 1e-8), FunctionFactor(2.0, log, std=1e-3)]
    mode = find_mode(horizon, factors, horizon.rollout([1, 0, 0]))
    assert mode.knots[-1, 0] == pytest.approx(np.exp(-5.0), rel=1e-3)


@SOLVERS
def test_a_thousand_knots_reach_the_stationary_covariance(solver):
    horizon = Horizon(double_integrator(1, 1e-8, 10.0), 0.0, 0.05, 1000)
    factors = [StartPrior(np.zeros(3), 1e-8), RunningFactor(lambda t, xi: xi[:, 0] - 1.0)]
    posterior = laplace(find_mode(horizon, factors, np.zeros((1001, 3)), solver=solver))
    assert_allclose(posterior.mean[500], [1, 0, 0], atol=1e-5)
    # The Wiener smoother of a triple integrator, measured with density 1² × 0.05.
    assert posterior.covariance[500, 0, 0] == pytest.approx(0.05 * (10 / 0.05) ** (1 / 6) / 3, 1e-3)


@SOLVERS
def test_an_undetermined_problem_says_so(solver):
    horizon = Horizon(double_integrator(2, 0.01, 10.0), 0.0, 0.1, 10)
    with pytest.raises(SolverError, match="StartPrior is missing"):
        laplace(find_mode(horizon, [], np.ones((11, 6)), solver=solver))


@SOLVERS
@pytest.mark.parametrize(("value", "slope"), [(np.nan, 1.0), (1.0, np.nan), (1.0, np.inf)])
def test_a_factor_that_is_not_finite_is_a_solver_error(solver, value, slope):
    horizon = Horizon(double_integrator(1, 0.01, 10.0), 0.0, 0.1, 10)
    bad = FunctionFactor(0.5, lambda xi: value, lambda xi: [slope, 0, 0])
    with pytest.raises(SolverError, match=r"finite|is nan"), np.errstate(invalid="ignore"):
        find_mode(horizon, [StartPrior(np.zeros(3), 1.0), bad], np.zeros((11, 3)), solver=solver)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"knots": np.zeros((20, 6))}, r"knots must have shape \(21, 6\)"),
        ({"knots": np.full((21, 6), np.nan)}, "knots must be finite"),
        ({"factors": [len]}, "must be a Factor"),
        ({"factors": StartPrior([0], 1)}, "must come in a list"),
        ({"solver": "lapack"}, "one of auto, gtsam"),
        ({"max_iterations": -1}, "max_iterations"),
    ],
)
def test_bad_arguments_are_named(change, message):
    arguments = dict(zip(("horizon", "factors", "knots"), round_a_disc(), strict=True))
    with pytest.raises(ModelError, match=message):
        find_mode(**arguments | change)
