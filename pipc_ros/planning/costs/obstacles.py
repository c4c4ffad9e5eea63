"""Hinge factors on the distance to obstacles, at the knots and at states between them."""

from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import inline_kernel, kernel, lean_kernel
from pipc_ros.inference import Factor, Horizon, NormalEquations
from pipc_ros.parameters import Config
from pipc_ros.planning.policy import Belief
from pipc_ros.planning.proximity import (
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
    under 1 scales that cost, and by its cube root the growth of the margin.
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
        fractions = np.arange(1, self.per_interval + 1) / self.per_interval
        self._blend = np.ascontiguousarray(horizon.weights(fractions)[:, 0])

        spacing = horizon.step / self.per_interval
        times = spacing * np.arange(1, horizon.intervals * self.per_interval + 1)
        robot_variance = 0.0
        if belief is not None:
            joint_variances = belief.covariance.diagonal()[: len(belief.position)]
            robot_variance = float((chain.levers**2 @ joint_variances).max())
        self.hinges = Hinges(
            times,
            *self._still_hinges(horizon.intervals, config, reference),
            *_moving_hinges(field, times, spacing, config, robot_variance, caution),
        )

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the Gauss-Newton blocks and return the cost."""
        blocks = equations.diagonal, equations.upper, equations.gradient
        return _linearize(
            self.chain, self.field, self.hinges, self.probe, self._blend, knots, *blocks
        )

    def _still_hinges(
        self, intervals: int, config: Config, reference: Array | None
    ) -> tuple[Array, Array]:
        wanted = np.full(len(self.chain.clusters) + 1, config["obstacles.margin"])
        wanted[-1] = config["obstacles.self_margin"]
        margins = np.tile(wanted, (intervals, 1))
        if reference is not None:
            path = np.ascontiguousarray(reference[:, : reference.shape[1] // 3])
            room = clearances(self.chain, self.field, path, wanted.max(), self.probe)
            # Where the reference itself collides it is no guide, and the whole margin pushes.
            room = np.where(room > 0.0, np.maximum(room, _LEAST_MARGIN), wanted)
            margins = np.minimum(margins, np.minimum(room[:-1], room[1:]))
        # A narrower hinge is stiffer, so that it pushes as hard at contact.
        weights = wanted[0] / np.maximum(margins, _LEAST_MARGIN) / config["obstacles.std"] ** 2
        return margins.repeat(self.per_interval, axis=0), weights.repeat(self.per_interval, axis=0)


def _moving_hinges(
    field: Field,
    times: Array,
    spacing: float,
    config: Config,
    robot_variance: float,
    caution: float,
) -> tuple[Array, Array]:
    position_std, velocity_std, density = field.motion[field.still :, 3:].T
    t = times[:, None]
    variance = robot_variance + position_std**2 + (velocity_std * t) ** 2 + density * t**3 / 3.0
    sigmas = config["prediction.sigmas"] * caution ** (1 / 3)
    margins = config["prediction.margin"] + sigmas * np.sqrt(variance)
    # Contact costs the same however wide the margin: an uncertain obstacle is a wide, soft hill.
    rate = config["prediction.contact_cost"] * np.exp(-times / config["prediction.discount_time"])
    return margins, 2.0 * spacing * caution * rate


@lean_kernel
def state_cost(
    chain: Chain, field: Field, hinges: Hinges, probe: Probe, state: int, q: Array, normal: Array
) -> float:
    """Return the cost of being at ``q`` at one checked state.

    Unless ``normal`` is empty, add JᵀJ to its first d rows and Jᵀr to the next. Its last row is
    working memory.
    """
    place(chain, q, probe)
    own = len(chain.clusters)
    cost = 0.0
    for contact in range(still_contacts(chain, field, hinges.margins[state], probe)):
        g = probe.between[contact, 0]
        depth = hinges.margins[state, g] - probe.contacts[contact, 0]
        cost += _add(chain, probe, contact, False, depth, 1.0, hinges.weights[state, g], normal)
    if len(chain.pairs) > 0 and hinges.margins[state, own] > 0.0:
        margin, weight = hinges.margins[state, own], hinges.weights[state, own]
        for contact in range(self_contacts(chain, margin, probe)):
            depth = margin - probe.contacts[contact, 0]
            cost += _add(chain, probe, contact, True, depth, 1.0, weight, normal)
    if field.still < len(field.table):
        t, margins = hinges.times[state], hinges.moving_margins[state]
        for contact in range(moving_contacts(chain, field, t, margins, probe)):
            i = probe.between[contact, 1] - field.still
            # The fourth power of the share of the margin, continued by its tangent past contact.
            share = 1.0 - probe.contacts[contact, 0] / margins[i]
            outside = min(share, 1.0)
            residual = outside**3 * (4.0 * share - 3.0 * outside)
            slope = 4.0 * outside**3 / margins[i]
            weight = hinges.moving_weights[state]
            cost += _add(chain, probe, contact, False, residual, slope, weight, normal)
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
            for j in range(dof):
                normal[i, j] += weighted * slope * normal[dof + 1, j]
    return 0.5 * weight * residual**2


@kernel
def _linearize(
    chain: Chain,
    field: Field,
    hinges: Hinges,
    probe: Probe,
    blend: Array,
    knots: Array,
    diagonal: Array,
    upper: Array,
    gradient: Array,
) -> float:
    """Sum over the checked states, whose positions are ``blend`` (n, 6) of two knots' (q, v, u)."""
    dof = knots.shape[1] // 3
    q, normal = np.empty(dof), np.zeros((dof + 2, dof))
    total = 0.0
    for state in range(len(hinges.times)):
        k, w = state // len(blend), blend[state % len(blend)]
        for j in range(dof):
            q[j] = 0.0
            for a in range(3):
                q[j] += w[a] * knots[k, a * dof + j] + w[3 + a] * knots[k + 1, a * dof + j]
        cost = state_cost(chain, field, hinges, probe, state, q, normal)
        if cost == 0.0:
            continue
        total += cost
        for a in range(3):
            for i in range(dof):
                row = a * dof + i
                gradient[k, row] += w[a] * normal[dof, i]
                gradient[k + 1, row] += w[3 + a] * normal[dof, i]
                for b in range(3):
                    for j in range(dof):
                        column = b * dof + j
                        diagonal[k, row, column] += w[a] * w[b] * normal[i, j]
                        upper[k, row, column] += w[a] * w[3 + b] * normal[i, j]
                        diagonal[k + 1, row, column] += w[3 + a] * w[3 + b] * normal[i, j]
        normal[:] = 0.0
    return total
