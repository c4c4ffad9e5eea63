"""Hinge factors on the distance to obstacles, at the knots and at states between them."""

import functools
import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import inline_kernel, kernel, lean_kernel
from pipc_ros.inference import Factor, Horizon, Model, NormalEquations
from pipc_ros.inference.matrices import product
from pipc_ros.parameters import Config
from pipc_ros.planning.policy import Belief
from pipc_ros.planning.proximity import (
    MOVING,
    SELF,
    STILL,
    Probe,
    clearances,
    distance_gradient,
    moving_contacts,
    place,
    self_contacts,
    still_contacts,
)
from pipc_ros.robot.kinematics import Chain
from pipc_ros.world.field import Field

_LEAST_MARGIN = 5e-4


class Hinges(NamedTuple):
    """Where the hinges start and how stiff they are, at each of the K checked states."""

    times: Array  # (K,) seconds after the field
    margins: Array  # (K, G + 1) metres: each cluster from still obstacles, then from the robot
    weights: Array  # (K, G + 1) 1/m²
    moving_margins: Array  # (K, moving obstacles)
    moving_weights: Array  # (K,)


class ObstacleCost(Factor):
    """½ weight · max(margin − distance, 0)² for the robot's spheres, at each checked state.

    For still obstacles the margin is ε and the weight 1/σ_obs², as in the paper. Given a
    ``reference`` (N + 1, 3d), the margin narrows to the room that the reference has, so that a
    tight goal or gap costs nothing. A moving obstacle is met where it will be at the state's time,
    with a margin that grows with its variance and with the robot's own in ``belief``. Its cost
    rises smoothly and steeply towards contact, much as the chance of being hit does. ``caution``
    under 1 scales that cost, and by its square root the growth of the margin.
    """

    def __init__(
        self,
        chain: Chain,
        field: Field,
        horizon: Horizon,
        config: Config,
        reference: Array | None = None,
        belief: Belief | None = None,
        caution: float = 1.0,
    ) -> None:
        self.chain, self.field, self.probe = chain, field, Probe.fitting(chain, field)
        self.per_interval: int = config["horizon.interpolated_checks"] + 1
        self._shares = _shares(horizon.model, horizon.step, self.per_interval)
        dof = horizon.model.size // 3

        states, spacing = horizon.intervals * self.per_interval, horizon.step / self.per_interval
        times = spacing * np.arange(1.0, states + 1.0)
        variances = np.zeros(dof) if belief is None else belief.covariance.diagonal()[:dof]
        self.hinges = Hinges(
            times,
            *self._still_hinges(horizon.intervals, config, reference),
            *self._moving_hinges(times, config, variances, caution),
        )

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the Gauss-Newton blocks and return the cost."""
        scene = self.chain, self.field, self.hinges, self.probe
        blocks = equations.diagonal, equations.upper, equations.gradient
        return _linearize(*scene, self._shares, knots, *blocks)

    def _still_hinges(
        self, intervals: int, config: Config, reference: Array | None
    ) -> tuple[Array, Array]:
        wanted = config["obstacles.margin"], config["obstacles.self_margin"]
        columns = len(self.chain.clusters) + 1
        if reference is None:
            room = np.zeros((intervals + 1, columns))
        else:
            path = np.ascontiguousarray(reference[:, : reference.shape[1] // 3])
            room = clearances(self.chain, self.field, path, max(wanted), self.probe)
        shape = intervals * self.per_interval, columns
        margins, weights = np.empty(shape), np.empty(shape)
        _narrow(room, *wanted, config["obstacles.std"], margins, weights)
        return margins, weights

    def _moving_hinges(
        self, times: Array, config: Config, joint_variances: Array, caution: float
    ) -> tuple[Array, Array]:
        motion = self.field.motion[self.field.still :]
        margins = np.empty((len(times), len(motion)))
        if len(motion):
            robot_variance = max((self.chain.levers**2).dot(joint_variances).tolist())
            sigmas = config["prediction.sigmas"] * math.sqrt(caution)
            least = config["prediction.margin"] + config["prediction.margin_growth"] * times
            _widen(motion, times, robot_variance, least, sigmas, margins)
        # Contact costs the same whatever the margin: an uncertain obstacle is a wide, soft hill.
        rate = caution * config["prediction.contact_cost"]
        return margins, 2.0 * times[0] * rate * np.exp(times / -config["prediction.discount_time"])


@functools.lru_cache(maxsize=16)
def _shares(model: Model, step: float, checks: int) -> Array:
    """Return a column for each checked state of an interval, (42, n).

    The last six rows are the weights w that give its position from two knots' (q, v, u). They also
    carry its Jᵀr over to the knots, as the 36 rows of w wᵀ before them carry its JᵀJ.
    """
    w = Horizon(model, 0.0, step, 1).weights(np.arange(1, checks + 1) / checks)[:, 0].T
    return np.ascontiguousarray(np.vstack([*(w[:, None] * w), w]))


@lean_kernel
def _narrow(
    room: Array, margin: float, self_margin: float, std: float, margins: Array, weights: Array
) -> None:
    """Fill the still hinges, given the ``room`` (N + 1, G + 1) that the reference has."""
    per_interval, columns = len(margins) // (len(room) - 1), room.shape[1]
    for k in range(len(room) - 1):
        for g in range(columns):
            narrowed = margin if g < columns - 1 else self_margin
            for end in range(k, k + 2):
                # Where the reference itself collides it is no guide, and the whole margin pushes.
                if room[end, g] > 0.0:
                    narrowed = min(narrowed, max(room[end, g], _LEAST_MARGIN))
            # A narrower hinge is stiffer, so that it pushes as hard at contact.
            weight = margin / max(narrowed, _LEAST_MARGIN) / std**2
            for state in range(k * per_interval, (k + 1) * per_interval):
                margins[state, g], weights[state, g] = narrowed, weight


@lean_kernel
def _widen(
    motion: Array, times: Array, variance: float, least: Array, sigmas: float, margins: Array
) -> None:
    """Fill the moving ``margins``, given the robot's own ``variance`` and the ``least`` of each."""
    for state in range(len(times)):
        t = times[state]
        for i in range(len(motion)):
            position_std, velocity_std, density = motion[i, 3], motion[i, 4], motion[i, 5]
            spread = position_std**2 + (velocity_std * t) ** 2 + density * t**3 / 3.0
            margins[state, i] = least[state] + sigmas * math.sqrt(variance + spread)


@lean_kernel
def state_cost(
    chain: Chain, field: Field, hinges: Hinges, probe: Probe, state: int, q: Array, normal: Array
) -> float:
    """Return the cost of being at ``q`` at one checked state.

    Unless ``normal`` is empty, add the lower triangle of JᵀJ to its first d rows and Jᵀr to the
    next. Its last row is working memory.
    """
    place(chain, q, probe)
    own, still = len(chain.clusters), field.still
    cost = 0.0
    for kind in range(3):
        count = 0
        if kind == STILL:
            count = still_contacts(chain, field, hinges.margins[state], probe)
        elif kind == MOVING and still < len(field.table):
            t, margins = hinges.times[state], hinges.moving_margins[state]
            count = moving_contacts(chain, field, t, margins, probe)
        elif kind == SELF and len(chain.pairs) > 0 and hinges.margins[state, own] > 0.0:
            count = self_contacts(chain, hinges.margins[state, own], probe)
        for contact in range(count):
            distance = probe.contacts[contact, 0]
            if kind == MOVING:
                margin = hinges.moving_margins[state, probe.between[contact, 1] - still]
                # The fourth power of the share of the margin, then its tangent past contact.
                share = 1.0 - distance / margin
                outside = min(share, 1.0)
                residual = outside**3 * (4.0 * share - 3.0 * outside)
                slope, weight = 4.0 * outside**3 / margin, hinges.moving_weights[state]
            else:
                g = own if kind == SELF else probe.between[contact, 0]
                residual, slope = hinges.margins[state, g] - distance, 1.0
                weight = hinges.weights[state, g]
            cost += _add(chain, probe, contact, kind == SELF, residual, slope, weight, normal)
    return cost


@inline_kernel
def _add(
    chain: Chain,
    probe: Probe,
    contact: int,
    mutual: bool,
    residual: float,
    slope: float,
    weight: float,
    normal: Array,
) -> float:
    """Account for one contact, whose ``residual`` falls by ``slope`` a metre of distance."""
    if len(normal) > 0:
        dof = normal.shape[1]
        distance_gradient(chain, probe, contact, mutual, normal[dof + 1])
        for i in range(dof):
            weighted = weight * slope * normal[dof + 1, i]
            normal[dof, i] -= weighted * residual
            for j in range(i + 1):
                normal[i, j] += weighted * slope * normal[dof + 1, j]
    return 0.5 * weight * residual**2


@kernel
def _linearize(
    chain: Chain,
    field: Field,
    hinges: Hinges,
    probe: Probe,
    shares: Array,
    knots: Array,
    diagonal: Array,
    upper: Array,
    gradient: Array,
) -> float:
    """Sum over the checked states. ``shares`` is from :func:`_shares`."""
    dof, checks = knots.shape[1] // 3, shares.shape[1]
    q, normals = np.empty(dof), np.zeros((checks, dof + 2, dof))
    flat = normals.reshape((checks, (dof + 2) * dof))
    total = 0.0
    for k in range(len(knots) - 1):
        cost = 0.0
        for n in range(checks):
            for j in range(dof):
                position = 0.0
                for a in range(3):
                    position += shares[36 + a, n] * knots[k, a * dof + j]
                    position += shares[39 + a, n] * knots[k + 1, a * dof + j]
                q[j] = position
            cost += state_cost(chain, field, hinges, probe, k * checks + n, q, normals[n])
        if cost != 0.0:
            total += cost
            _share_out(product(shares, flat), k, dof, diagonal, upper, gradient)
            for n in range(checks):
                for entry in range(flat.shape[1]):
                    flat[n, entry] = 0.0
    return total


@lean_kernel
def _share_out(
    sums: Array, k: int, dof: int, diagonal: Array, upper: Array, gradient: Array
) -> None:
    """Add the weighted ``sums`` of an interval's normal equations to knots ``k`` and ``k + 1``."""
    for a in range(3):
        for i in range(dof):
            gradient[k, a * dof + i] += sums[36 + a, dof * dof + i]
            gradient[k + 1, a * dof + i] += sums[39 + a, dof * dof + i]
    for a in range(3):
        for b in range(3):
            for i in range(dof):
                for j in range(dof):
                    entry, row, column = max(i, j) * dof + min(i, j), a * dof + i, b * dof + j
                    diagonal[k, row, column] += sums[6 * a + b, entry]
                    upper[k, row, column] += sums[6 * a + b + 3, entry]
                    diagonal[k + 1, row, column] += sums[6 * a + b + 21, entry]
