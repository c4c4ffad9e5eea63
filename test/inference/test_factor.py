import numpy as np
import pytest

from pipc_ros.errors import ModelError
from pipc_ros.inference import Factor, Horizon, StartPrior, check_factor, double_integrator
from pipc_ros.inference.factor import NormalEquations, linearize_graph


class GpFactors(Factor):
    def linearize(self, horizon, knots, equations):
        own = NormalEquations(horizon)
        cost = linearize_graph(horizon, [], knots, own)
        equations.diagonal += own.diagonal
        equations.upper += own.upper
        equations.gradient += own.gradient
        return cost


def test_gp_factors_and_start_prior_match_finite_differences(plant):
    rng, size = np.random.default_rng(0), plant.model.size
    horizon, knots = Horizon(plant.model, 0.0, 0.5, 3), rng.normal(size=(4, size))
    check_factor(GpFactors(), horizon, knots, linear=True)
    root = rng.normal(size=(size, size))
    for covariance in (0.3, rng.uniform(0.1, 1.0, size), root @ root.T + np.eye(size)):
        check_factor(StartPrior(rng.normal(size=size), covariance), horizon, knots, linear=True)


@pytest.mark.parametrize("covariance", [0.0, [1, 0, 1], [1, 1], -np.eye(3), np.ones((3, 3))])
def test_a_start_prior_needs_a_positive_covariance(covariance):
    with pytest.raises(ModelError, match="covariance"):
        StartPrior(np.zeros(3), covariance)


def test_a_start_prior_of_the_wrong_size_is_refused():
    horizon = Horizon(double_integrator(1, 1, 1), 0.0, 0.1, 2)
    with pytest.raises(ModelError, match="has 2 entries, but ξ has 3"):
        check_factor(StartPrior([0, 0], 1.0), horizon, np.ones((3, 3)))


class Flawed(Factor):
    """The cost ½ ‖ξ₁‖², with one mistake."""

    def __init__(self, flaw):
        self.flaw = flaw

    def linearize(self, horizon, knots, equations):
        if self.flaw == "overwrite":
            equations.gradient[1] = 0.0
        if self.flaw == "one triangle":
            equations.diagonal[1, 0, 1] += 0.5
        equations.gradient[1] += knots[1] * (1.01 if self.flaw == "gradient" else 1.0)
        equations.diagonal[1] += np.eye(3) * {"small": 0.9, "large": 1.1}.get(self.flaw, 1.0)
        return 0.0 if self.flaw == "inactive" else 0.5 * knots[1] @ knots[1]


@pytest.mark.parametrize(
    ("flaw", "message"),
    [
        ("gradient", "gradient at knot 1"),
        ("small", "not JᵀJ"),
        ("large", "differs from finite differences"),
        ("one triangle", "not symmetric"),
        ("overwrite", "must add"),
        ("inactive", "nothing to check"),
    ],
)
def test_check_factor_finds_each_kind_of_mistake(flaw, message):
    horizon, knots = Horizon(double_integrator(1, 1, 1), 0.0, 0.1, 2), np.ones((3, 3))
    check_factor(Flawed(None), horizon, knots, linear=True)
    with pytest.raises(ModelError, match=message):
        check_factor(Flawed(flaw), horizon, knots, linear=True)
