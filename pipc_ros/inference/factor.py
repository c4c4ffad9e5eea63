"""What a factor is, and the normal equations that factors add to."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel, lean_kernel
from pipc_ros.errors import ModelError
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.validation import as_array, as_covariance


class NormalEquations:
    """The Gauss-Newton system JᵀJ δ = −Jᵀr over the knots, block by block.

    Attributes:
        diagonal: (N + 1, m, m), the blocks (i, i) of JᵀJ, both triangles.
        upper: (N, m, m), the blocks (i, i + 1).
        distant: The blocks (i, j) with j > i + 1 that some factor has touched, each (m, m).
        gradient: (N + 1, m), Jᵀr.
    """

    def __init__(self, horizon: Horizon) -> None:
        intervals, size = horizon.intervals, horizon.model.size
        self.diagonal: Array = np.zeros((intervals + 1, size, size))
        self.upper: Array = np.zeros((intervals, size, size))
        self.distant: dict[tuple[int, int], Array] = {}
        self.gradient: Array = np.zeros((intervals + 1, size))

    def add(self, indices: Sequence[int], hessian: Array, gradient: Array) -> None:
        """Add JᵀJ (K m, K m) and Jᵀr (K m,) of a factor on K knots, in any order or repeated."""
        count, size = len(indices), self.gradient.shape[1]
        blocks = hessian.reshape(count, size, count, size)
        for a, i in enumerate(indices):
            self.gradient[i] += gradient[a * size : (a + 1) * size]
            for b, j in enumerate(indices):
                block = blocks[a, :, b]
                if j == i:
                    self.diagonal[i] += block
                elif j == i + 1:
                    self.upper[i] += block
                elif j > i and block.any():
                    self.distant[i, j] = self.distant.get((i, j), 0.0) + block

    def dense(self) -> Array:
        """Return JᵀJ as one matrix, for inspection and tests."""
        count, size = self.gradient.shape
        hessian = np.zeros((count, size, count, size))
        for i, block in enumerate(self.diagonal):
            hessian[i, :, i] = block
        neighbours = {(i, i + 1): block for i, block in enumerate(self.upper)}
        for (i, j), block in (neighbours | self.distant).items():
            hessian[i, :, j], hessian[j, :, i] = block, block.T
        return hessian.reshape(count * size, count * size)


class Factor(ABC):
    """A term exp(−½ ‖r(ξ)‖²) of the posterior. One object may stand for a whole batch of them."""

    @abstractmethod
    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add JᵀJ and Jᵀr at ``knots`` (N + 1, m) to ``equations``, and return ½ ‖r‖²."""

    def settle(self, horizon: Horizon, knots: ArrayLike, time: float) -> "Factor":
        """Return the factor to replan with from ``time``, given the last plan's horizon and knots.

        A factor that ties a past state to a future one, as a loop does, stays active if it is
        settled before each replan: the past state is then fixed at what that plan made of it.
        """
        return self


class StartPrior(Factor):
    """The belief about the first knot: ``mean`` (m,), and ``covariance`` (m, m), (m,) or one."""

    def __init__(self, mean: ArrayLike, covariance: ArrayLike) -> None:
        self._mean = as_array("the start's mean", mean, (None,))
        spread, size = as_array("the start's covariance", covariance), len(self._mean)
        if spread.shape == (size,) and min(spread.tolist(), default=1.0) > 0.0:
            self._information = np.zeros((size, size))
            self._information.flat[:: size + 1] = 1.0 / spread
            return
        try:
            lower = np.linalg.cholesky(as_covariance("the start's covariance", spread, size))
        except np.linalg.LinAlgError:
            raise ModelError("the start's covariance must be positive definite") from None
        root = np.linalg.inv(lower)
        self._information = root.T @ root

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the residual ξ₀ − mean."""
        if len(self._mean) != knots.shape[1]:
            raise ModelError(f"the start has {len(self._mean)} entries, but ξ has {knots.shape[1]}")
        return _add_start(
            knots, self._mean, self._information, equations.diagonal, equations.gradient
        )


def linearize_graph(
    horizon: Horizon, factors: Iterable[Factor], knots: Array, equations: NormalEquations
) -> float:
    """Set ``equations`` to those of the GP factors and ``factors``, and return the total cost."""
    chain = horizon._chain
    equations.diagonal[:] = chain.diagonal
    equations.upper[:] = chain.upper
    equations.distant.clear()
    cost = _set_gp_gradient(
        knots, chain.matrix, chain.offset, chain.information, equations.gradient
    )
    for factor in factors:
        cost += factor.linearize(horizon, knots, equations)
    return cost


@lean_kernel
def _add_start(
    knots: Array, mean: Array, information: Array, diagonal: Array, gradient: Array
) -> float:
    cost = 0.0
    for a in range(len(mean)):
        pull = 0.0
        for b in range(len(mean)):
            pull += information[a, b] * (knots[0, b] - mean[b])
            diagonal[0, a, b] += information[a, b]
        gradient[0, a] += pull
        cost += 0.5 * pull * (knots[0, a] - mean[a])
    return cost


@kernel
def _set_gp_gradient(
    knots: Array, matrix: Array, offset: Array, information: Array, gradient: Array
) -> float:
    """Overwrite ``gradient`` with that of the GP factors, and return their cost."""
    intervals, size = offset.shape
    error = np.empty(size)
    cost = 0.0
    for a in range(size):
        gradient[0, a] = 0.0
    for i in range(intervals):
        for a in range(size):
            predicted = offset[i, a]
            for b in range(size):
                predicted += matrix[i, a, b] * knots[i, b]
            error[a] = knots[i + 1, a] - predicted
        for a in range(size):
            pull = 0.0
            for b in range(size):
                pull += information[i, a, b] * error[b]
            cost += 0.5 * pull * error[a]
            gradient[i + 1, a] = pull
            for b in range(size):
                gradient[i, b] -= matrix[i, a, b] * pull
    return cost
