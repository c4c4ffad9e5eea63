"""The policy against independent answers. Run with -s to see the size of each approximation."""

import itertools

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pipc_ros.inference import (
    ControlPrior,
    FunctionFactor,
    Horizon,
    LinearSystem,
    Model,
    PolicyFilter,
    RunningFactor,
    StartPrior,
    double_integrator,
    find_mode,
    laplace,
)

END = 2.0
F, FINAL, RUNNING = np.array([[0.0], [0.4]]), np.array([25.0, 4.0]), np.array([4.0, 0.25])


def drift(t):
    return np.array([[0.0, 1.0], [-1.0 - np.sin(2.0 * t), -0.2]])


def actuation(t):
    return np.array([[0.0], [1.0 + 0.3 * t]])


def report(case, actual, expected):
    """Print and return the largest error, relative to the largest expected value."""
    error = np.abs(np.subtract(actual, expected)).max() / np.abs(expected).max()
    print(f"\n{case}: {error:.1e}")
    return error


def riccati(matrix, authority, running, final):
    """Return S(t) for the greatest E[exp(−½ ∫ xᵀ running x dt − ½ x(END)ᵀ final x(END))].

    That is −S' = running + AᵀS + S A − S (B R⁻¹ Bᵀ + F Fᵀ) S, where ``authority`` is the bracket.
    """
    shape = final.shape

    def rate(t, flat):
        value = flat.reshape(shape)
        linear = value @ matrix(t)
        return -(running + linear + linear.T - value @ authority(t) @ value).ravel()

    result = solve_ivp(
        rate, (END, 0), final.ravel(), "DOP853", rtol=1e-11, atol=1e-11, dense_output=True
    )
    return lambda t: result.sol(t).reshape(shape)


def classical_errors(case, step, hold, running):
    """Compare the H = 0 policy with Riccati's on a time-varying plant, at states off the plan."""
    model = Model(LinearSystem(A=drift, B=actuation, F=F), ControlPrior(Q_nu=2.0))
    horizon = Horizon(model, 0.0, step, round(END / step))
    factors = [StartPrior([1.0, 0.0], 1.0), FunctionFactor(END, lambda x: x * FINAL**0.5)]
    factors.append(RunningFactor(lambda t, x: x * np.sqrt(running * step)))
    policy = PolicyFilter(laplace(find_mode(horizon, factors, horizon.rollout([1.0, 0.0]))))
    value = riccati(
        drift,
        lambda t: 2.0 * actuation(t) @ actuation(t).T + F @ F.T,
        np.diag(running),
        np.diag(FINAL),
    )
    actual, expected, rng = [], [], np.random.default_rng(0)
    for t in (0.0, 0.33, 0.8, 1.27, 1.75):
        policy.advance(t, [0.0])
        policy.correct(x := rng.normal(size=2), 0.0)
        actual.append(policy.action(hold))
        expected.append(-2.0 * actuation(t).T @ value(t) @ x)
    return report(case, actual, expected)


def test_with_a_final_cost_the_policy_is_riccatis_but_for_the_hold():
    none = np.zeros(2)
    assert classical_errors("Riccati, final cost, hold 1 µs", 0.2, 1e-6, none) < 1e-5
    assert classical_errors("Riccati, final cost, hold 10 ms", 0.2, 0.01, none) < 0.04


def test_a_running_cost_at_the_knots_converges_to_riccatis():
    coarse = classical_errors("Riccati, running cost, knots 0.2 s apart", 0.2, 1e-6, RUNNING)
    fine = classical_errors("Riccati, running cost, knots 0.05 s apart", 0.05, 1e-6, RUNNING)
    assert fine < coarse / 3.0 < 0.02


def test_with_brownian_controls_the_jerk_is_riccatis():
    final, hold = np.array([25.0, 4.0, 1.0]), 1e-5
    value = riccati(
        lambda t: np.eye(3, k=1),
        lambda t: np.diag([0.0, 0.07, 10.0]),
        np.zeros((3, 3)),
        np.diag(final),
    )
    horizon = Horizon(double_integrator(1, 0.07, 10.0), 0.0, 0.2, 10)
    factors = [StartPrior([1, 0, 0], 1.0), FunctionFactor(END, lambda xi: xi * final**0.5)]
    policy = PolicyFilter(laplace(find_mode(horizon, factors, np.zeros((11, 3)))))
    actual, expected, rng = [], [], np.random.default_rng(0)
    for t in (0.0, 0.33, 0.8, 1.27, 1.75):
        policy.advance(t, rng.normal(size=1))
        policy.correct(policy.mean[:2] + 0.1 * rng.normal(size=2), 0.0)
        actual.append((policy.action(hold)[0] - policy.mean[2]) / (hold / 2))
        expected.append(-10.0 * (value(t) @ policy.mean)[2])
    assert report("Riccati, Brownian u, the jerk", actual, expected) < 1e-4


def conditioning_error(case, joints, dense, wishes, sensor, variance, hold=0.02):
    """Drive a noisy plant by the filter, beside the exact E[u's average | history, factors].

    ``wishes`` are (times, matrix, target, std): linear factors, which see the interpolated ξ.
    """
    plant, rng = joints(1, 0.04, 10.0), np.random.default_rng(0)
    horizon, times = Horizon(plant.model, 0.0, 0.2, 10), np.arange(0.0, END + 1e-9, hold)
    std = np.array([1e-4, 1e-4, 0.5])
    exact = dense(plant, times, 0.0, std)
    knots = np.vstack([exact.xi(t) for t in horizon.times])
    interpolated = {}
    for t in {t for when, *_ in wishes for t in when}:
        interpolated[t] = exact.regress(exact.xi(t), knots)[0] @ knots
    factors = []
    for when, matrix, target, spread in wishes:
        exact.observe(matrix @ np.vstack([interpolated[t] for t in when]), target, spread)
        factors.append(
            FunctionFactor(when, lambda *xi, m=matrix, z=target: m @ np.hstack(xi) - z, std=spread)
        )
    mode = find_mode(horizon, [StartPrior(np.zeros(3), std**2), *factors], np.zeros((11, 3)))
    policy, x, actual, expected = PolicyFilter(laplace(mode)), np.zeros(2), [], []
    step, pushes = exact.held_step(hold), 0.04 * np.array([[hold**2 / 3, hold / 2], [hold / 2, 1]])
    for s, t in itertools.pairwise(times):
        z = x + variance**0.5 * rng.normal(size=2)
        policy.correct(np.where(sensor, z, np.nan), variance)
        exact.observe(exact.xi(s)[:2][sensor], z[sensor], variance**0.5)
        u = policy.action(hold)
        actual.append(u)
        expected.append(exact.mean(exact.integral(s, t)) / hold)
        policy.advance(t, u)
        exact.observe(exact.integral(s, t), u * hold)
        x = step @ [*x, *u, 1.0] + np.linalg.cholesky(pushes * hold) @ rng.normal(size=2)
    return report(case, actual, expected)


POSITION, BOTH, ONLY_Q = np.eye(1, 3), [True, True], [True, False]
ARRIVE = [((END,), np.eye(3), [1.0, 0.0, 0.0], 0.1), ((1.0,), POSITION, [1.0], 0.1)]
BETWEEN = [((t,), POSITION, [1.0], 0.1) for t in np.round(np.arange(0.84, 1.6, 0.04), 9)]
LOOP = [((0.6, END), np.hstack([-POSITION, POSITION]), [0.0], 0.01), ((1.2,), POSITION, [1.0], 0.1)]


@pytest.mark.parametrize(
    ("case", "wishes", "sensor", "variance", "bound"),
    [
        ("factors on knots, q and v measured", ARRIVE, BOTH, 1e-6, 4e-3),
        ("factors on knots, noisy q alone", ARRIVE, ONLY_Q, 1e-2, 1e-4),
        ("factors between knots, q and v measured", ARRIVE + BETWEEN, BOTH, 1e-6, 4e-3),
        ("factors between knots, noisy q alone", ARRIVE + BETWEEN, ONLY_Q, 1e-2, 1e-4),
        ("a loop, q and v measured", LOOP, BOTH, 1e-6, 0.1),
        ("a loop, noisy q alone", LOOP, ONLY_Q, 1e-2, 0.05),
    ],
)
def test_the_filter_against_conditioning_on_the_whole_history(
    joints, dense, case, wishes, sensor, variance, bound
):
    assert conditioning_error(case, joints, dense, wishes, sensor, variance) < bound


def test_what_is_left_on_a_chain_is_due_to_the_hold(joints, dense):
    coarse, fine = (
        conditioning_error(
            f"factors on knots, hold {hold} s", joints, dense, ARRIVE, BOTH, 1e-6, hold
        )
        for hold in (0.05, 0.025)
    )
    assert fine < coarse / 3.0


def test_a_factor_between_knots_acts_nearly_as_on_a_knot():
    def path(step):
        horizon = Horizon(double_integrator(1, 0.04, 10.0), 0.0, step, round(END / step))
        factors = [
            StartPrior(np.zeros(3), 1e-8),
            FunctionFactor(1.1, lambda xi: xi[0] - 1.0, std=1e-3),
            FunctionFactor(END, lambda xi: xi, std=1e-3),
        ]
        mode = find_mode(horizon, factors, np.zeros((len(horizon.times), 3)))
        return horizon.interpolate(mode.knots, np.linspace(0.0, END, 101))[:, 0]

    assert report("a via-point between knots, the path", path(0.2), path(0.1)) < 1e-3
