"""The posterior's mode, by Levenberg-Marquardt."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError, SolverError
from pipc_ros.inference import chain_elimination
from pipc_ros.inference.factor import Factor, NormalEquations, linearize_graph
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.validation import as_count, as_number

SOLVERS = ("auto", "gtsam")


@dataclass(frozen=True, eq=False)
class Mode:
    """The best knots that :func:`find_mode` reached.

    Attributes:
        horizon: The support times and the model.
        knots: (N + 1, m).
        cost: ½ Σ ‖r‖² over all factors, those of the GP included.
        iterations: Steps tried, kept or not. Each is one elimination and one linearisation.
        converged: False if the search ran out of iterations.
        equations: The undamped normal equations at ``knots``.
        solver: As given to :func:`find_mode`.
    """

    horizon: Horizon
    knots: Array
    cost: float
    iterations: int
    converged: bool
    equations: NormalEquations = field(repr=False)
    solver: str = "auto"


def find_mode(
    horizon: Horizon,
    factors: Iterable[Factor],
    knots: ArrayLike,
    max_iterations: int = 100,
    tolerance: float = 1e-6,
    solver: str = "auto",
) -> Mode:
    """Minimise the cost of the horizon's GP factors and ``factors``, starting from ``knots``.

    Steps are pure Gauss-Newton until one fails. Damping then starts from the curvature along the
    failed step, which about halves it. Damping in proportion to the Hessian's diagonal would be
    set by the GP factors, which are stiffer than the rest by many orders, and would stall.

    Args:
        horizon: The support times and the model.
        factors: They must tie the trajectory down, as a :class:`StartPrior` does.
        knots: The first guess, (N + 1, m). It is not changed.
        max_iterations: The most steps to try. With 0 the guess is only linearised.
        tolerance: Stop when a step promises to lower the cost by less than this share of it.
        solver: "gtsam" always eliminates with GTSAM. "auto" uses a compiled block-tridiagonal
            elimination instead, wherever the factors join only neighbouring knots.

    Raises:
        ModelError: An argument is ill-formed.
        SolverError: The cost at the guess is not finite, or the factors leave ξ undetermined.
    """
    factors, knots = _checked(factors), horizon._checked(knots)
    max_iterations = as_count("max_iterations", max_iterations, 0)
    tolerance = as_number("tolerance", tolerance, 0.0)
    if solver not in SOLVERS:
        raise ModelError(f"solver must be one of {', '.join(SOLVERS)}, not {solver!r}")

    equations, spare = NormalEquations(horizon), NormalEquations(horizon)
    cost = linearize_graph(horizon, factors, knots, equations)
    if not math.isfinite(cost):
        raise SolverError(f"the cost of the first guess is {cost}")
    damping, iterations, converged = 0.0, 0, False
    while iterations < max_iterations and not converged:
        step = elimination(equations, solver).solve(equations, damping)
        if step is None:
            raise undetermined()
        slope, length = -float(np.vdot(equations.gradient, step)), float(np.vdot(step, step))
        promised = 0.5 * (slope + damping * length)
        if not math.isfinite(promised):
            raise SolverError("a factor's gradient is not finite")
        if promised <= tolerance * cost + 1e-14:
            converged = True
            break
        iterations += 1
        trial = knots + step
        trial_cost = linearize_graph(horizon, factors, trial, spare)
        gained = (cost - trial_cost) / promised
        if gained > 0.0:
            knots, cost, equations, spare = trial, trial_cost, spare, equations
        if gained > 0.5:
            damping *= 0.2
        elif not gained > 0.1:  # Also when the trial's cost is NaN.
            # slope / length is the damped curvature along the step.
            damping += (1.0 if gained > 0.0 else 3.0) * slope / length
    return Mode(horizon, knots, float(cost), iterations, converged, equations, solver)


def elimination(equations: NormalEquations, solver: str) -> ModuleType:
    """Return the module whose ``solve`` and ``covariances`` suit these equations."""
    if solver == "auto" and not equations.distant:
        return chain_elimination
    from pipc_ros.inference import graph_elimination  # Importing GTSAM delays a node's start.

    return graph_elimination


def undetermined() -> SolverError:
    """Return the error for normal equations that are not positive definite."""
    return SolverError(
        "the normal equations are not positive definite: a StartPrior is missing, or a factor's "
        "Jacobian is not finite or far too large"
    )


def _checked(factors: Iterable[Factor]) -> list[Factor]:
    if not isinstance(factors, Iterable):
        raise ModelError(f"factors must be a list of factors, not {type(factors).__name__}")
    factors = list(factors)
    for factor in factors:
        if not isinstance(factor, Factor):
            raise ModelError(
                f"factors must derive from Factor, and {type(factor).__name__} does not"
            )
    return factors
