"""The posterior's mode, by Levenberg-Marquardt."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError, SolverError
from pipc_ros.inference import chain_elimination
from pipc_ros.inference.factor import Factor, NormalEquations, linearize_graph
from pipc_ros.inference.horizon import Horizon
from pipc_ros.inference.nonlinear import NonlinearModel, linearise
from pipc_ros.inference.user_factors import as_factors
from pipc_ros.inference.validation import as_count, as_number

SOLVERS = ("auto", "gtsam")
# Enough to find the damping that hinges need, without polishing the mode of a passing model.
_STEPS_PER_LINEARISATION = 8
# The steps that follow up a failed one have this much damping, and may rise this often.
_CHASING_DAMPING, _SETBACKS = 0.3, 2


@dataclass(frozen=True, eq=False)
class Mode:
    """The best knots that :func:`find_mode` reached.

    Attributes:
        horizon: The support times and the model; of a nonlinear one, the last linearisation.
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
    factors: Iterable[Any],
    knots: ArrayLike,
    max_iterations: int = 100,
    tolerance: float = 1e-6,
    solver: str = "auto",
) -> Mode:
    """Minimise the cost of the horizon's GP factors and ``factors``, starting from ``knots``.

    Steps are pure Gauss-Newton until one fails. A step that raises the cost has mostly run into
    hinges that were flat where it began, so more steps follow from where it landed, until they
    have found those that bind. All are judged together. If they fail, damping grows from the
    curvature along the first. Damping in proportion to the Hessian's diagonal would be set by the
    GP factors, which are stiffer than the rest by many orders, and would stall.

    Args:
        horizon: The support times and the model.
        factors: :class:`Factor` objects, or GTSAM's factors and graphs. They must tie the
            trajectory down, as a :class:`StartPrior` does.
        knots: The first guess, (N + 1, m). It is not changed.
        max_iterations: The most steps to try. With 0 the guess is only linearised.
        tolerance: Stop when a step promises to lower the cost by less than this share of it.
        solver: "gtsam" always eliminates with GTSAM. "auto" uses a compiled block-tridiagonal
            elimination instead, wherever the factors join only neighbouring knots.

    Raises:
        ModelError: An argument is ill-formed.
        SolverError: The cost at the guess is not finite, or the factors leave ξ undetermined.
    """
    if not isinstance(horizon, Horizon):
        raise ModelError(f"find_mode() needs a Horizon, not {type(horizon).__name__}")
    factors, knots = as_factors(factors), horizon._checked(knots)
    max_iterations = as_count("max_iterations", max_iterations, 0)
    tolerance = as_number("tolerance", tolerance, 0.0)
    if solver not in SOLVERS:
        raise ModelError(f"solver must be one of {', '.join(SOLVERS)}, not {solver!r}")
    if isinstance(horizon.model, NonlinearModel):
        return _relinearising(
            horizon.model, horizon, factors, knots, max_iterations, tolerance, solver
        )
    return _levenberg_marquardt(horizon, factors, knots, max_iterations, tolerance, solver)


def _levenberg_marquardt(
    horizon: Horizon,
    factors: list[Factor],
    knots: Array,
    max_iterations: int,
    tolerance: float,
    solver: str,
) -> Mode:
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
        if not trial_cost < cost:
            damping += _CHASING_DAMPING * slope / length  # The damped curvature along the step.
        setbacks = 0
        while cost <= trial_cost < math.inf and setbacks < _SETBACKS:
            if iterations == max_iterations:
                break
            onward = elimination(spare, solver).solve(spare, damping)
            if onward is None or not math.isfinite(np.vdot(onward, onward)):
                break
            iterations += 1
            trial += onward
            before, trial_cost = trial_cost, linearize_graph(horizon, factors, trial, spare)
            setbacks += trial_cost >= before
        gained = (cost - trial_cost) / promised
        if gained > 0.0:
            knots, cost, equations, spare = trial, trial_cost, spare, equations
        if gained > 0.5:
            damping *= 0.2
        elif not gained > 0.1:  # Also when the trial's cost is NaN.
            damping += (1.0 if gained > 0.0 else 3.0) * slope / length
    return Mode(horizon, knots, float(cost), iterations, converged, equations, solver)


def _relinearising(
    model: NonlinearModel,
    horizon: Horizon,
    factors: list[Factor],
    knots: Array,
    max_iterations: int,
    tolerance: float,
    solver: str,
) -> Mode:
    """Seek a trajectory that is the mode of the model linearised about itself.

    Each round moves a share of the way to the mode of the last linearisation. The share follows
    Aitken's rule, which lowers it when successive moves undo one another.
    """
    share, last_move, iterations = 1.0, np.zeros_like(knots), 0
    # Straight lines between the knots are too rough a path to judge convergence by.
    horizon = linearise(model, horizon, knots)
    while True:
        horizon = linearise(model, horizon, knots)
        budget = min(max_iterations - iterations, _STEPS_PER_LINEARISATION)
        mode = _levenberg_marquardt(horizon, factors, knots, budget, tolerance, solver)
        iterations += mode.iterations
        if mode.iterations == 0 or iterations == max_iterations:
            return replace(
                mode, iterations=iterations, converged=mode.converged and not mode.iterations
            )
        move = mode.knots - knots
        turn = last_move - move
        if last_move.any() and turn.any():
            aitken = share * np.vdot(last_move, turn) / np.vdot(turn, turn)
            share = min(max(float(aitken), 0.1), 1.0) if aitken > 0.0 else share
        knots, last_move = knots + share * move, move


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
