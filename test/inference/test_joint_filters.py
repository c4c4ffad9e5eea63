import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros.errors import SolverError
from pipc_ros.inference import Horizon, PolicyFilter, Posterior, StateFilter, double_integrator
from pipc_ros.inference.joint_filters import PUNCTUAL, JointPolicyFilter, JointStateFilter

DOF = 3
# Tiny and long steps; onto a knot, over one and over two; and past the last.
STEPS = [1e-6, 0.01, 0.001, 0.088999, 0.03, 0.1, 0.002, 0.2, 1e-4, 0.06, 0.05, 0.02, 0.2]


def reading_near(rng, mean):
    reading = mean[: 2 * DOF] + 1e-3 * rng.normal(size=2 * DOF)
    return np.where(rng.random(2 * DOF) < 0.8, reading, np.nan)


def coupled_posterior(rng, start):
    """A prior over six knots, under a random quadratic cost that joins the joints."""
    horizon, size = Horizon(double_integrator(DOF, 0.01, 100.0), start, 0.1, 5), 3 * DOF
    information = np.zeros((6, size, 6, size))
    for i in range(6):
        cost = rng.normal(size=(size, size))
        information[i, :, i] = horizon._chain.diagonal[i] + cost @ cost.T
    for i in range(5):
        information[i, :, i + 1] = horizon._chain.upper[i]
        information[i + 1, :, i] = horizon._chain.upper[i].T
    covariance = np.linalg.inv(information.reshape(6 * size, -1))
    mean, blocks = covariance @ rng.normal(size=6 * size), covariance.reshape(information.shape)
    knots = np.arange(6)
    own, cross = blocks[knots, :, knots], blocks[knots[:-1], :, knots[1:]]
    return Posterior(horizon, mean.reshape(6, size), own, cross)


@pytest.mark.parametrize("drift", [0.0, 2.0])
@pytest.mark.parametrize("variance", [1e-12, 1e-4])
def test_the_state_filter_equals_the_general_one(drift, variance):
    rng, variances = np.random.default_rng(0), np.full(2 * DOF, variance)
    first = np.array([0.1, 0.2, 0.3, 0.0, np.nan, 1.0])
    ours = JointStateFilter(5.0, first, variances)
    mean, spread = np.r_[np.nan_to_num(first), 0, 0, 0], [*[variance] * 4, 1, variance, 1, 1, 1]
    general = StateFilter(double_integrator(DOF, 0.01, 100.0), 5.0, mean, spread, drift)
    for t in 5.0 + np.cumsum(STEPS):
        general.advance(t, sent := rng.normal(size=DOF))
        general.correct(reading := reading_near(rng, general.mean), variances)
        ours.step(t, sent, reading, variances, 0.01, drift)
        assert_allclose(ours.mean[:2].ravel(), general.mean[: 2 * DOF], rtol=1e-6, atol=1e-9)
        assert_allclose(ours.disturbance, general.disturbance, rtol=1e-6, atol=1e-9)
        for j in range(DOF):
            block = general.covariance[j : 2 * DOF : DOF, j : 2 * DOF : DOF]
            assert_allclose(ours.covariance[j, :2, :2], block, rtol=1e-3, atol=1e-16)
    assert ours.disturbance.any() == bool(drift)


@pytest.mark.parametrize("start", [0.0, 1.8e9])
@pytest.mark.parametrize("acts", [True, False])
def test_the_policy_filter_equals_the_general_one(start, acts):
    rng, variances = np.random.default_rng(0), np.full(2 * DOF, 1e-6)
    posterior = coupled_posterior(rng, start)
    ours, general = JointPolicyFilter(posterior, 0.02), PolicyFilter(posterior, 0.02)
    for t in (start + np.cumsum(STEPS)).tolist():
        for hold in (0.001, t - general.time, 0.15) if acts else ():
            assert_allclose(ours.action(hold), general.action(hold), rtol=1e-7, atol=1e-9)
        general.advance(t, sent := rng.normal(size=DOF))
        general.correct(reading := reading_near(rng, general.mean), variances)
        ours.step(t, sent, reading, variances)
        assert_allclose(ours.mean, general.mean, rtol=1e-7, atol=1e-9)
        assert_allclose(ours.covariance, general.covariance, rtol=1e-6, atol=1e-12)


@pytest.mark.parametrize("error", [0.0, -0.7e-3, 0.02, 0.3])
def test_anticipating_changes_nothing_if_the_time_is_right_or_far_out(error):
    rng, variances = np.random.default_rng(0), np.full(2 * DOF, 1e-6)
    posterior = coupled_posterior(rng, 0.0)
    ours, plain = JointPolicyFilter(posterior, 0.02), JointPolicyFilter(posterior, 0.02)
    for t in np.cumsum(STEPS).tolist():
        sent, reading = rng.normal(size=DOF), reading_near(rng, plain.mean)
        ours.anticipate(t + error, sent)
        for each in (ours, plain):
            each.step(t, sent, reading, variances)
        assert ours.time == t
        assert_allclose(ours.action(0.01), plain.action(0.01), rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("start", [0.0, 1.8e9])
def test_readings_that_jitter_about_the_anticipated_time_give_nearly_the_same_motion(start):
    rng, variances = np.random.default_rng(0), np.full(2 * DOF, 1e-8)
    posterior = coupled_posterior(rng, start)
    # Now and then one comes late, and the next hard on its heels.
    steps = rng.choice([0.6e-3, 1e-3, 1.4e-3, 2e-3, 2e-5], 300).tolist()

    def actions(anticipates):
        ours, t, sent = JointPolicyFilter(posterior, 0.02), start, []
        q, v, _ = posterior.mean[0].reshape(3, DOF)
        for h in steps:
            sent.append(u := ours.action(1e-3))
            if anticipates:
                ours.anticipate(t + 1e-3, u)
            t, q, v = t + h, q + h * (v + h * u / 2), v + h * u
            ours.step(t, u, np.r_[q, v], variances)
            ahead = ours.time - t
            assert abs(ahead) <= PUNCTUAL
            assert_allclose(ours.mean[: 2 * DOF], np.r_[q + ahead * v, v + ahead * u], atol=2e-5)
        return np.array(sent)

    exact = actions(False)
    # No further out than the same actions would be, were they a step late.
    assert 0.0 < np.abs(actions(True) - exact).max() < np.abs(np.diff(exact, axis=0)).max()


def test_a_covariance_that_is_not_positive_is_refused():
    good = coupled_posterior(np.random.default_rng(0), 0.0)
    bad = Posterior(good.horizon, good.mean, -good.covariance, good.cross_covariance)
    with pytest.raises(SolverError, match="not positive at knot 0"):
        JointPolicyFilter(bad).action(0.001)
