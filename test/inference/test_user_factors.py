import gtsam
import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros.errors import ModelError
from pipc_ros.inference import (
    FunctionFactor,
    GtsamFactor,
    Horizon,
    NormalEquations,
    RunningFactor,
    StartPrior,
    check_factor,
    double_integrator,
    find_mode,
)

HORIZON = Horizon(double_integrator(2, 0.01, 10.0), 2.0, 0.3, 5)
KNOTS = np.random.default_rng(0).normal(size=(6, 6))


def linearized(*factors, horizon=HORIZON, knots=KNOTS):
    equations = NormalEquations(horizon)
    cost = sum(factor.linearize(horizon, knots, equations) for factor in factors)
    return cost, equations.gradient, equations.dense()


def assert_same(a, b):
    assert a[0] > 0.0
    for actual, expected in zip(a, b, strict=True):
        assert_allclose(actual, expected, atol=1e-7 * np.abs(expected).max())


def sigma(size, value):
    return gtsam.noiseModel.Isotropic.Sigma(size, value)


@pytest.mark.parametrize("times", [(2.0, 3.5), (3.31, 2.1), (2.35, 2.5), (2.6, 2.6), (2.2, 2.4)])
def test_function_factor_on_any_two_times(plant, times):
    size = plant.model.size
    horizon, knots = Horizon(plant.model, 2.0, 0.3, 5), KNOTS[:, :size]

    def residual(a, b):
        return np.sin(a) * b + 1.0

    def jacobian(a, b):
        return [np.diag(np.cos(a) * b), np.diag(np.sin(a))]

    std = np.linspace(0.5, 2.0, size)
    given, numerical = (FunctionFactor(times, residual, j, std) for j in (jacobian, None))
    check_factor(given, horizon, knots)
    check_factor(FunctionFactor(times, lambda a, b: 2 * a - b), horizon, knots, True, step=0.01)
    result = linearized(given, horizon=horizon, knots=knots)
    assert_same(result, linearized(numerical, horizon=horizon, knots=knots))
    whitened = residual(*horizon.interpolate(knots, times)) / std
    assert result[0] == pytest.approx(0.5 * whitened @ whitened)


@pytest.mark.parametrize("start", [0.0, 0.7, 1.8e9])
def test_factors_on_neighbouring_knots_leave_a_chain(start):
    horizon = Horizon(HORIZON.model, start, 0.1, 5)
    for times in ([0.2, 0.3], [0.4, 0.5], [0.0, 0.05], [0.25, 0.3]):
        equations = NormalEquations(horizon)
        factor = FunctionFactor(start + np.array(times), lambda a, b: a - b)
        assert factor.linearize(horizon, KNOTS, equations) > 0.0 and not equations.distant


@pytest.mark.parametrize("times", [[1.99], [3.51], [1.0, 3.0], [3.0, 9.0]])
def test_a_factor_with_a_time_outside_the_horizon_is_inactive(times):
    cost, gradient, hessian = linearized(FunctionFactor(times, lambda *xi: 1 / 0))
    assert cost == 0.0 and not gradient.any() and not hessian.any()


def test_settling_fixes_the_past_and_keeps_the_factor_active():
    loop = FunctionFactor([2.1, 3.5], lambda a, b: b - a)
    later = Horizon(HORIZON.model, 2.3, 0.3, 5)
    (past,) = HORIZON.interpolate(KNOTS, [2.1])
    assert loop.settle(HORIZON, KNOTS, 2.1) is loop
    settled = loop.settle(HORIZON, KNOTS, 2.3).settle(later, 2 * KNOTS, 2.6)
    expected = linearized(FunctionFactor(3.5, lambda b: b - past), horizon=later)
    assert_same(linearized(settled, horizon=later), expected)
    assert linearized(loop, horizon=later)[0] == 0.0
    assert linearized(settled.settle(later, KNOTS, 3.6), horizon=later)[0] == 0.0


@pytest.mark.parametrize("interpolated", [0, 2])
def test_running_factor_is_one_function_factor_for_each_time(plant, interpolated):
    size = plant.model.size
    where = {"horizon": Horizon(plant.model, 2.0, 0.3, 5), "knots": KNOTS[:, :size]}

    def residual(t, xi):
        return np.sin(xi[:, :2]) * t[:, None]

    def jacobian(t, xi):
        return (np.cos(xi[:, :2]) * t[:, None])[:, :, None] * np.eye(2, size)

    times = np.linspace(2.0, 3.5, 5 * (interpolated + 1) + 1)[1:]
    each = [FunctionFactor(t, lambda xi, t=t: np.sin(xi[:2]) * t, std=[1, 2]) for t in times]
    for given in (jacobian, None):
        running = RunningFactor(residual, given, [1, 2], interpolated)
        assert_same(linearized(running, **where), linearized(*each, **where))
    check_factor(running, **where)


def test_gtsam_factors_match_function_factors():
    between = gtsam.BetweenFactorVector(4, 1, np.ones(6), sigma(6, 0.5))
    expected = FunctionFactor([3.2, 2.3], lambda a, b: b - a - 1.0, std=0.5)
    assert_same(linearized(GtsamFactor(between)), linearized(expected))

    a, b = gtsam.symbol("p", 7), gtsam.symbol("p", 2)
    apart = GtsamFactor(gtsam.RangeFactor2(a, b, 3.0, sigma(1, 0.5)), {a: 2.2, b: 3.4}, [0, 1])
    expected = FunctionFactor([2.2, 3.4], lambda p, q: np.hypot(*(p - q)[:2]) - 3.0, std=0.5)
    assert_same(linearized(apart), linearized(expected))


def test_robust_and_custom_gtsam_factors_have_true_gradients():
    def error(this, values, jacobians):
        xi = values.atVector(this.keys()[0])
        if jacobians is not None:
            jacobians[0] = np.diag(2.0 * xi)
        return xi**2

    huber = gtsam.noiseModel.Robust.Create(gtsam.noiseModel.mEstimator.Huber(0.5), sigma(6, 1.0))
    check_factor(GtsamFactor(gtsam.CustomFactor(huber, [3], error)), HORIZON, KNOTS)


def test_bare_gtsam_factors_and_graphs_are_solved():
    start = gtsam.PriorFactorVector(0, np.zeros(6), sigma(6, 1e-3))
    graph = gtsam.NonlinearFactorGraph()
    graph.add(start)
    graph.add(gtsam.BetweenFactorVector(0, 5, np.ones(6), sigma(6, 0.1)))
    ours = [
        StartPrior(np.zeros(6), 1e-6),
        FunctionFactor([2, 3.5], lambda a, b: b - a - 1, std=0.1),
    ]
    expected = find_mode(HORIZON, ours, KNOTS).knots
    for factors in (graph, [graph], [start, graph.at(1)]):
        assert_allclose(find_mode(HORIZON, factors, KNOTS).knots, expected, atol=1e-6)


def pin(key, noise):
    return gtsam.PriorFactorVector(key, np.zeros(noise.dim()), noise)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: FunctionFactor([], np.sin), "at least one time"),
        (lambda: FunctionFactor(np.nan, np.sin), "times must be finite"),
        (lambda: FunctionFactor(3, "sin"), "residual must be a function"),
        (lambda: FunctionFactor(3, np.sin, std=0), "std must be one positive"),
        (lambda: FunctionFactor(3, np.sin, std=[1, 1]), "std has 2 entries"),
        (lambda: FunctionFactor(3, lambda xi: xi[9]), "raised IndexError"),
        (lambda: FunctionFactor(3, lambda xi: None), "returned None"),
        (lambda: FunctionFactor([2, 3], lambda xi: xi), "raised TypeError"),
        (lambda: FunctionFactor(3, np.sin, lambda xi: np.eye(2)), r"shape \(6, 6\), not \(2, 2\)"),
        (lambda: RunningFactor(lambda t, xi: xi[0]), r"shape \(5, any\)"),
        (lambda: RunningFactor(lambda t, xi: xi, lambda t, xi: xi), r"shape \(5, 6, 6\)"),
        (lambda: GtsamFactor("prior"), "expected a gtsam.NonlinearFactor"),
        (lambda: GtsamFactor(pin(gtsam.symbol("x", 1), sigma(6, 1))), "symbols for keys"),
        (lambda: GtsamFactor(pin(1, sigma(6, 1)), {2: 3.0}), "each of the keys"),
        (lambda: GtsamFactor(pin(1, sigma(2, 1)), entries=[0, 6]), "do not select"),
        (lambda: GtsamFactor(pin(1, sigma(2, 1))), "vectors of length 6"),
        (lambda: GtsamFactor(pin(1, sigma(9, 1))), "vectors of length 6"),
        (lambda: GtsamFactor(pin(1, gtsam.noiseModel.Constrained.All(6))), "hard constraint"),
        (lambda: GtsamFactor(gtsam.PriorFactorPose2(1, gtsam.Pose2(), sigma(3, 1))), "Pose2"),
    ],
)
def test_an_ill_formed_factor_gets_one_line(make, message):
    with pytest.raises(ModelError, match=message) as caught:
        linearized(make())
    assert "\n" not in str(caught.value)
