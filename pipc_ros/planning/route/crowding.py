"""The price of being near things: zero outside the margin, and steep close to contact."""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import lean_kernel
from pipc_ros.planning.proximity import distance_gradient, place, self_contacts, still_contacts
from pipc_ros.planning.route.space import CALL_WORK, CONTACT_WORK, TOUCH, Job, Space, Tables
from pipc_ros.planning.tilt import tool_tilt

SOFTNESS = 0.1  # share of the margin that keeps the price finite at contact
_AIM = 1.08  # A band's tension always takes a little of the margin, so ask for a little more.
_LIMIT_MARGIN = 0.03  # rad or m from a joint limit
_FREE_TILT = 0.3  # share of the limit of tilt that costs nothing
_ESCAPE_TRIES = 14


class Crowding(NamedTuple):
    """The price φ = Σ r² at K configurations, with half its gradient and Gauss-Newton Hessian."""

    price: Array  # (K,)
    gradient: Array  # (K, d)
    hessian: Array  # (K, d, d)


@lean_kernel
def barrier(distance: float, margin: float) -> tuple[float, float]:
    """Return r = log((m + δ) / (d + δ)) for d under the margin m, and dr/dd; linear below 0."""
    if distance >= margin:
        return 0.0, 0.0
    slope = -1.0 / (max(distance, 0.0) + SOFTNESS * margin)
    return math.log(-slope * (1.0 + SOFTNESS) * margin) + slope * min(distance, 0.0), slope


def crowding(space: Space, points: Array, shrink: float = 0.0) -> Crowding:
    """Sum over obstacles, the robot itself, tilt and joint limits, with spheres less ``shrink``."""
    count, dof = points.shape
    result = Crowding(np.zeros(count), np.zeros((count, dof)), np.zeros((count, dof, dof)))
    margins = _AIM * space.margin, space.self_margin
    space.charge(CALL_WORK)
    _add_prices(space.tables, points, margins, shrink, space.lower, space.upper, *result)
    return result


def escape(space: Space, q: Array) -> Job[Array]:
    """Return a short path (K, d) from ``q`` to where there is more room, never going deeper.

    Goals lie millimetres from obstacles, where nearly every random motion collides.
    """
    path, here = [q], crowding(space, q[None])
    stride = space.scale / 2.0
    # A tool may have to turn right over.
    for _ in range(_ESCAPE_TRIES * (5 if space.leans(q) else 1)):
        if here.price[0] < 0.05:
            break
        hessian, gradient = here.hessian[0], here.gradient[0]
        pinned = np.where(gradient > 0.0, q <= space.lower, q >= space.upper)
        damping = np.linalg.norm(gradient) / stride + 1e-9 + 1e12 * pinned
        step = np.linalg.solve(hessian + np.diag(damping), -gradient)
        ahead = (q + step).clip(space.lower, space.upper)
        there = crowding(space, ahead[None])
        space.charge(3.0 * CALL_WORK)
        floors = space.clearances(q[None])[0] - 1e-9
        floors = np.minimum(floors, np.maximum(0.5 * floors, TOUCH))
        if there.price[0] < here.price[0] and space.is_free(q, ahead, floors[0], floors[1]):
            settled = there.price[0] > 0.95 * here.price[0] and floors.min() >= TOUCH
            q, here = ahead, there
            path.append(q)
            if settled and not space.leans(q):
                break
        else:
            stride /= 3.0
        yield
    return np.array(path)


@lean_kernel
def _add_prices(
    tables: Tables,
    points: Array,
    margins: tuple[float, float],
    shrink: float,
    lower: Array,
    upper: Array,
    price: Array,
    gradient: Array,
    hessian: Array,
) -> None:
    chain, probe, dof = tables.chain, tables.probe, points.shape[1]
    row, caps, limit = tables.scratch[0], tables.scratch[2], tables.upright.limit
    for g in range(len(caps)):
        caps[g] = margins[0] - shrink
    for k in range(len(points)):
        place(chain, points[k], probe)
        tables.work[0] += tables.query_work
        for mutual in range(2):
            if mutual:
                count, extra = self_contacts(chain, margins[1], probe), 0.0
            else:
                count, extra = still_contacts(chain, tables.field, caps, probe), shrink
            tables.work[0] += (CONTACT_WORK + 2.0 * dof * dof) * count
            for c in range(count):
                residual, slope = barrier(probe.contacts[c, 0] + extra, margins[mutual])
                distance_gradient(chain, probe, c, mutual == 1, row)
                _add_square(residual, slope, row, k, price, gradient, hessian)
        if limit < math.inf:
            tilt = tool_tilt(chain, tables.upright, probe.frames, row)
            residual, slope = barrier(limit - tilt, (1.0 - _FREE_TILT) * limit)
            _add_square(residual, -slope, row, k, price, gradient, hessian)
        for j in range(dof):
            below, above = points[k, j] - lower[j], upper[j] - points[k, j]
            residual = 0.5 * (1.0 - min(below, above) / _LIMIT_MARGIN)
            if residual > 0.0:
                slope = math.copysign(0.5 / _LIMIT_MARGIN, below - above)
                price[k] += residual * residual
                gradient[k, j] += residual * slope
                hessian[k, j, j] += slope * slope


@lean_kernel
def _add_square(
    residual: float, slope: float, row: Array, k: int, price: Array, gradient: Array, hessian: Array
) -> None:
    """Add a residual whose gradient is ``slope`` × ``row`` to the sums of point ``k``."""
    price[k] += residual * residual
    for i in range(gradient.shape[1]):
        gradient[k, i] += residual * slope * row[i]
        for j in range(gradient.shape[1]):
            hessian[k, i, j] += slope * slope * row[i] * row[j]
