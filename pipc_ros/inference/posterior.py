"""The Laplace approximation: a Gaussian over the knots, and the prior's bridge between them."""

from dataclasses import dataclass

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.mode import Mode, elimination, undetermined
from pipc_ros.inference.validation import as_array, as_count


@dataclass(frozen=True, eq=False)
class Posterior:
    """The joint Gaussian of each pair of neighbouring knots, given the factors.

    Attributes:
        horizon: The support times and the model.
        mean: (N + 1, m), the mode.
        covariance: (N + 1, m, m), Cov(ξᵢ).
        cross_covariance: (N, m, m), Cov(ξᵢ, ξᵢ₊₁): rows belong to the earlier knot.
    """

    horizon: Horizon
    mean: Array
    covariance: Array
    cross_covariance: Array

    def __post_init__(self) -> None:
        intervals, size = self.horizon.intervals, self.horizon.model.size
        for name, shape in (
            ("mean", (intervals + 1, size)),
            ("covariance", (intervals + 1, size, size)),
            ("cross_covariance", (intervals, size, size)),
        ):
            object.__setattr__(self, name, as_array(name, getattr(self, name), shape))

    def cut(self, intervals: int) -> "Posterior":
        """Return the marginal over the first ``intervals`` intervals."""
        whole = self.horizon
        if as_count("intervals", intervals) > whole.intervals:
            raise ModelError(f"cannot keep {intervals} intervals of {whole.intervals}")
        return Posterior(
            Horizon(whole.model, whole.start, whole.step, intervals),
            self.mean[: intervals + 1],
            self.covariance[: intervals + 1],
            self.cross_covariance[:intervals],
        )


def laplace(mode: Mode) -> Posterior:
    """Return the Gaussian about ``mode`` whose information is the Gauss-Newton Hessian there.

    Takes time linear in the number of knots.

    Raises:
        SolverError: The factors leave ξ undetermined.
    """
    blocks = elimination(mode.equations, mode.solver).covariances(mode.equations)
    if blocks is None:
        raise undetermined()
    return Posterior(mode.horizon, mode.knots, *blocks)
