import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from pipc_ros.errors import ModelError, SolverError, StateError
from pipc_ros.inference import (
    ControlPrior,
    Horizon,
    LinearSystem,
    Model,
    PolicyFilter,
    Posterior,
    RunningFactor,
    StartPrior,
    StateFilter,
    double_integrator,
    find_mode,
    laplace,
)

# Tiny and long steps; onto a knot, over one and over two; and past the last.
STEPS = [1e-6, 0.01, 1e-6, 0.089998, 0.03, 0.1, 0.2, 1e-4, 0.06, 0.05, 0.02]


def condition(mean, covariance, rows, values, variance):
    spread = rows @ covariance @ rows.T + variance * np.eye(len(rows))
    gain = np.linalg.solve(spread, rows @ covariance).T
    keep = np.eye(len(mean)) - gain @ rows
    return mean + gain @ (
        values - rows @ mean
    ), keep @ covariance @ keep.T + variance * gain @ gain.T


def assert_belief(actual, mean, covariance, tolerance=1e-5):
    std = np.sqrt(np.diag(covariance))
    assert_allclose(actual.mean, mean, rtol=tolerance, atol=tolerance)
    assert_allclose((actual.covariance - covariance) / np.outer(std, std), 0.0, atol=10 * tolerance)


def follow_brute_force(plant, dense, linear_factors, variance):
    """Run the filter beside a textbook one whose transitions come from the dense posterior."""
    model, rng = plant.model, np.random.default_rng(1)
    n, m, k = model.state_size, model.size, model.action_size
    horizon, times = Horizon(model, 0.0, 0.1, 5), np.cumsum([0.0, *STEPS])
    start, std = rng.normal(size=m), np.where(np.arange(m) < n, 1e-4, 0.5)
    reference = dense(plant, [*horizon.times, *times], start, std)
    groups = itertools.pairwise(horizon.times)
    factors = [StartPrior(start, std**2), *linear_factors(reference, groups)]
    policy = PolicyFilter(laplace(find_mode(horizon, factors, horizon.rollout(start))))

    mean, covariance = reference.mean(reference.xi(0)), reference.covariance(*[reference.xi(0)] * 2)
    for s, t in itertools.pairwise(times):
        z = mean[:n] + rng.normal(size=n) * np.sqrt(np.diag(covariance)[:n] + variance)
        seen = rng.random(n) < 0.8
        policy.correct(np.where(seen, z, np.nan), variance)
        mean, covariance = condition(mean, covariance, np.eye(n, m)[seen], z[seen], variance)
        assert_belief(policy, mean, covariance)

        matrix, offset, _ = reference.regress(reference.integral(s, t) / (t - s), reference.xi(s))
        action = policy.action(t - s)
        assert_allclose(action, matrix @ mean + offset, rtol=1e-5, atol=1e-5)

        sent = action + 0.1 * rng.normal(size=k)
        mean, covariance = np.append(mean, np.zeros(k)), block_diag(covariance, np.zeros((k, k)))
        crossed = horizon.times[(horizon.times > s + 1e-9) & (horizon.times < t - 1e-9)]
        for a, b in itertools.pairwise([s, *crossed, t]):
            rows = [reference.coasted(a, b), reference.xi(b)[n:], reference.integral(a, b)]
            matrix, offset, noise = reference.regress(np.vstack(rows), reference.xi(a))
            matrix = np.hstack([matrix, np.eye(m + k)[:, m:]])
            offset[:n] += reference.held_step(b - a)[:, n:-1] @ sent
            mean, covariance = matrix @ mean + offset, matrix @ covariance @ matrix.T + noise
        mean, covariance = condition(mean, covariance, np.eye(m + k)[m:], sent * (t - s), 0.0)
        mean, covariance = mean[:m], covariance[:m, :m]
        policy.advance(t, sent)
        assert_belief(policy, mean, covariance)


def test_policy_filter_matches_brute_force_conditioning(plant, dense, linear_factors):
    follow_brute_force(plant, dense, linear_factors, variance=1e-3)


@pytest.mark.parametrize("variance", [1e-8, 1e-2])
@pytest.mark.parametrize("control_density", [10.0, 1e4])
@pytest.mark.parametrize("process_density", [1e-8, 1e-3, 1.0])
def test_policy_filter_is_accurate_at_the_extremes(
    joints, dense, linear_factors, process_density, control_density, variance
):
    follow_brute_force(joints(2, process_density, control_density), dense, linear_factors, variance)


def reach(process_density=1e-6, control_density=10.0, start=0.0):
    """Return the posterior of one joint's move from 0 to 1."""
    horizon = Horizon(double_integrator(1, process_density, control_density), start, 0.1, 20)
    goal = RunningFactor(lambda t, xi: xi - [1, 0, 0], std=[0.1, 1.0, 10.0], interpolated=2)
    return laplace(find_mode(horizon, [StartPrior(np.zeros(3), 1e-8), goal], np.zeros((21, 3))))


def execute(policy, holds, variance, push=0.0):
    """Run a noise-free plant that holds each action, and return its times and positions."""
    q, v, path = 0.0, 0.0, []
    for tick, hold in enumerate(holds):
        v += push * (tick == 3)
        if variance is not None:
            policy.correct([q, v], variance)
        (u,) = policy.action(hold)
        q, v = q + v * hold + u * hold**2 / 2, v + u * hold
        policy.advance(policy.time + hold, [u])
        path.append((policy.time, q))
    return np.transpose(path)


@pytest.mark.parametrize("unplanned_density", [0.0, 0.01])
@pytest.mark.parametrize("variance", [0.0, 1e-8, 1e-2])
@pytest.mark.parametrize("densities", [(1e-6, 10.0), (1e-3, 1e4), (1e-8, 1e4)])
def test_a_plant_that_holds_its_actions_tracks_the_mode(densities, variance, unplanned_density):
    posterior = reach(*densities)
    times, path = execute(PolicyFilter(posterior, unplanned_density), [0.01] * 200, variance)
    planned = posterior.horizon.interpolate(posterior.mean, times)
    # Holding the average of u misplaces q by δ² Δu / 12, however good the policy.
    assert np.abs(path - planned[:, 0]).max() < 3.0 * 0.01**2 / 12 * np.ptp(planned[:, 2])
    assert path[-1] == pytest.approx(1.0, abs=0.02)


def test_uneven_steps_on_a_wall_clock_track_the_mode():
    posterior = reach(start=1.8e9)
    holds = np.exp(np.random.default_rng(0).uniform(np.log(1e-6), np.log(0.02), 900))
    holds = np.round(holds / np.spacing(1.8e9)) * np.spacing(1.8e9)
    times, path = execute(PolicyFilter(posterior, 0.01), holds, 0.0)
    assert times[-1] - 1.8e9 > 1.5
    assert_allclose(path, posterior.horizon.interpolate(posterior.mean, times)[:, 0], atol=5e-4)


def test_a_push_between_replans_is_corrected_only_in_closed_loop():
    posterior, holds = reach(), [0.01] * 200
    _, closed = execute(PolicyFilter(posterior, 0.1), holds, 1e-6, push=0.5)
    _, blind = execute(PolicyFilter(posterior, 0.1), holds, None, push=0.5)
    assert abs(closed[-1] - 1.0) < 0.05 and abs(blind[-1] - 1.0) > 0.5


def test_unplanned_noise_widens_the_prediction_and_leaves_the_action():
    plain, wary, h = PolicyFilter(reach()), PolicyFilter(reach(), 0.3), 0.05
    assert_allclose(wary.action(h), plain.action(h))
    for policy in (plain, wary):
        policy.advance(h, [1.0])
    extra = 0.3 * np.array([[h**3 / 3, h**2 / 2, 0], [h**2 / 2, h, 0], [0, 0, 0]])
    assert_allclose(wary.covariance - plain.covariance, extra, atol=1e-12)


def test_asking_for_an_action_changes_nothing():
    asked, quiet = PolicyFilter(reach()), PolicyFilter(reach())
    for time in (0.03, 0.12, 0.13):
        asked.action(0.25)
        asked.action(0.01)
        for policy in (asked, quiet):
            policy.advance(time, [0.5])
    assert_belief(asked, quiet.mean, quiet.covariance, 1e-12)


def test_a_cut_posterior_gives_the_same_policy():
    whole = reach()
    cut = whole.cut(3)
    assert cut.horizon.end == pytest.approx(0.3)
    paths = [execute(PolicyFilter(p), [0.02] * 15, 1e-6, push=0.2) for p in (whole, cut)]
    assert_allclose(*paths)
    with pytest.raises(ModelError, match="cannot keep 21 intervals of 20"):
        whole.cut(21)


def test_a_corrupt_posterior_is_refused():
    good = reach()
    with pytest.raises(ModelError, match="cross_covariance must have shape"):
        Posterior(good.horizon, good.mean, good.covariance, good.covariance)
    negative = Posterior(good.horizon, good.mean, -good.covariance, good.cross_covariance)
    with pytest.raises(SolverError, match="not positive at knot 0"):
        PolicyFilter(negative).action(0.01)


def test_state_filter_matches_a_textbook_filter_and_dense_conditioning(plant, dense):
    model, rng = plant.model, np.random.default_rng(0)
    n, m, k = model.state_size, model.size, model.action_size
    times, start = np.cumsum([0.0, *STEPS]), rng.normal(size=m)
    state, controls = StateFilter(model, 0.0, start, 0.25), dense(plant, times, start, 0.5)
    unsteered = dense(plant, times, start, 0.5)
    mean, covariance = start[:n], 0.25 * np.eye(n)
    for s, t in itertools.pairwise(times):
        sent, z = rng.normal(size=k), rng.normal(size=n)
        state.advance(t, sent)
        state.correct(z, 0.1)
        matrix, offset, noise = unsteered.regress(unsteered.coasted(s, t), unsteered.xi(s)[:n])
        mean = matrix @ mean + offset + unsteered.held_step(t - s)[:, n:-1] @ sent
        covariance = matrix @ covariance @ matrix.T + noise
        mean, covariance = condition(mean, covariance, np.eye(n), z, 0.1)
        controls.observe(controls.integral(s, t), sent * (t - s))
        y = controls.xi(t)[n:]
        assert_belief(
            state, [*mean, *controls.mean(y)], block_diag(covariance, controls.covariance(y, y))
        )


def test_state_filter_finds_a_payload_from_positions_alone():
    model = double_integrator(2, 1e-4, 10.0)
    plain, aware = (StateFilter(model, 0.0, np.zeros(6), 1e-6, density) for density in (0.0, 1.0))
    q, v, payload, h = np.zeros(2), np.zeros(2), np.array([-2.0, 0.5]), 0.002
    for tick in range(1, 500):
        sent = np.full(2, np.sin(0.01 * tick))
        q, v = q + v * h + (sent + payload) * h**2 / 2, v + (sent + payload) * h
        for state in (plain, aware):
            state.advance(tick * h, sent)
            state.correct([*q, np.nan, np.nan], 1e-8)
    assert_allclose(aware.disturbance, payload, atol=1e-6)
    assert_allclose(aware.mean[2:4], v, atol=1e-6)
    assert not plain.disturbance.any() and abs(plain.mean[2] - v[0]) > 0.01


def test_the_models_sensor_may_vary_and_have_correlated_noise():
    noise = np.array([[1.0, 0.6, 0.2], [0.6, 2.0, -0.4], [0.2, -0.4, 1.0]])
    system = LinearSystem(A=np.eye(2), B=np.eye(2), C=lambda t: [[1, t], [0, 1], [t, 0]], Q_v=noise)
    state = StateFilter(Model(system, ControlPrior(Q_nu=1.0)), 2.0, [0, 0], 1.0)
    state.correct([1.0, np.nan, 3.0])
    sensor, weight = np.array([[1, 2], [2, 0]]), np.linalg.inv(noise[::2, ::2])
    covariance = np.linalg.inv(np.eye(2) + sensor.T @ weight @ sensor)
    assert_belief(state, covariance @ sensor.T @ weight @ [1, 3], covariance, 1e-12)
    state.correct([np.nan] * 3)
    assert_allclose(state.covariance, covariance)


@pytest.mark.parametrize("kind", ["policy", "state"])
@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("correct", ([1.0], 1.0)),
        ("correct", ([1.0, np.inf], 1.0)),
        ("correct", ([1.0, np.inf],)),
        ("correct", ([1.0, 1.0], [1.0, -1.0])),
        ("correct", ([1.0, 1.0], np.nan)),
        ("correct", ([1.0, 1.0], [1.0] * 3)),
        ("advance", (-0.1, [0.0])),
        ("advance", (np.nan, [0.0])),
        ("advance", (np.inf, [0.0])),
        ("advance", (0.1, [np.nan])),
        ("advance", (0.1, [0.0, 0.0])),
    ],
)
def test_bad_input_raises_and_changes_nothing(kind, method, arguments):
    posterior = reach()
    belief = posterior.mean[0], posterior.covariance[0]
    state = StateFilter(posterior.horizon.model, 0.0, *belief)
    tested = PolicyFilter(posterior) if kind == "policy" else state
    with pytest.raises(StateError):
        getattr(tested, method)(*arguments)
    tested.advance(0.0, [5.0])
    assert tested.time == 0.0
    assert_belief(tested, *belief, 1e-14)


@pytest.mark.parametrize("hold", [0.0, -0.01, np.nan, np.inf])
def test_an_action_needs_a_positive_hold(hold):
    with pytest.raises(StateError, match="positive, finite"):
        PolicyFilter(reach()).action(hold)
