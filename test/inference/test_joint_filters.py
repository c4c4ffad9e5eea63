import numpy as np
import pytest
from numpy.testing import assert_allclose

from pipc_ros.errors import SolverError
from pipc_ros.inference import Horizon, PolicyFilter, Posterior, StateFilter, double_integrator
from pipc_ros.inference.joint_filters import JointPolicyFilter, JointStateFilter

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


def test_a_covariance_that_is_not_positive_is_refused():
    good = coupled_posterior(np.random.default_rng(0), 0.0)
    bad = Posterior(good.horizon, good.mean, -good.covariance, good.cross_covariance)
    with pytest.raises(SolverError, match="not positive at knot 0"):
        JointPolicyFilter(bad).action(0.001)
