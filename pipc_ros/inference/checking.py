"""Check a factor's derivatives against finite differences."""

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import ModelError
from pipc_ros.inference.factor import Factor, NormalEquations
from pipc_ros.inference.horizon import Horizon


def check_factor(
    factor: Factor,
    horizon: Horizon,
    knots: ArrayLike,
    linear: bool = False,
    step: float = 1e-6,
    tolerance: float = 1e-5,
) -> None:
    """Raise ModelError unless what ``factor`` adds at ``knots`` is Jᵀr and JᵀJ of its cost.

    The gradient is compared with central differences of the cost. The Hessian is checked for
    what every JᵀJ obeys: [J r]ᵀ [J r] is symmetric and positive semidefinite. A factor that has
    no cost at ``knots`` is refused, since nothing would be checked.

    Args:
        factor: The factor or batch to check.
        horizon: The support times and the model.
        knots: (N + 1, m), away from any kink of the residual.
        linear: The residual is linear near ``knots``, as a limit's hinge is. The Hessian is then
            compared with central differences of the gradient as well.
        step: Of the differences.
        tolerance: The largest error allowed, relative to the largest entry.
    """
    knots = horizon._checked(knots)

    def evaluate(at: Array) -> tuple[float, NormalEquations]:
        equations = NormalEquations(horizon)
        return factor.linearize(horizon, at, equations), equations

    def require(close: bool, fault: str) -> None:
        if not close:
            raise ModelError(f"{type(factor).__name__}: {fault}")

    cost, equations = evaluate(knots)
    gradient, hessian = equations.gradient.ravel().copy(), equations.dense()
    require(cost > 0.0, f"the cost at these knots is {cost}, so there is nothing to check")

    slopes, curvatures = np.empty_like(gradient), np.empty_like(hessian)
    for index in range(knots.size):
        nudge = step * np.eye(1, knots.size, index).reshape(knots.shape)
        (above, upper), (below, lower) = evaluate(knots + nudge), evaluate(knots - nudge)
        slopes[index] = (above - below) / (2.0 * step)
        curvatures[index] = (upper.gradient - lower.gradient).ravel() / (2.0 * step)
    worst = int(np.argmax(np.abs(gradient - slopes)))
    knot, entry = divmod(worst, knots.shape[1])
    require(
        _agree(gradient, slopes, tolerance),
        f"the gradient at knot {knot}, entry {entry} is {gradient[worst]:.6g}, but finite "
        f"differences give {slopes[worst]:.6g}",
    )

    gram = np.block([[hessian, gradient[:, None]], [gradient, 2.0 * cost]])
    norms = np.sqrt(np.maximum(np.diag(gram), 1e-14 * np.abs(gram).max()))
    require(_agree(hessian, hessian.T, tolerance), "the diagonal blocks are not symmetric")
    require(
        np.linalg.eigvalsh(gram / np.outer(norms, norms))[0] >= -tolerance,
        "the Hessian is not JᵀJ for any J that gives this gradient and cost",
    )
    require(
        not linear or _agree(hessian, curvatures, tolerance),
        "the Hessian differs from finite differences of the gradient",
    )

    factor.linearize(horizon, knots, equations)
    require(
        _agree(equations.gradient.ravel(), 2.0 * gradient, tolerance)
        and _agree(equations.dense(), 2.0 * hessian, tolerance),
        "linearize() must add to the equations, not overwrite them",
    )


def _agree(a: Array, b: Array, tolerance: float) -> bool:
    return bool(np.abs(a - b).max() <= tolerance * np.abs(b).max())
