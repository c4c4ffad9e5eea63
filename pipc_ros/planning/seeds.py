"""Starting points for the optimiser: many cheap rollouts, of which the best distinct few are kept.

The optimiser only goes downhill, so it cannot choose the other side of an obstacle. A rollout
swerves at a random velocity for a random time and then rejoins the reference.
"""

import math

import numpy as np

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros._kernel import kernel
from pipc_ros.inference import Mode
from pipc_ros.planning.costs.obstacles import Hinges, ObstacleCost, state_cost
from pipc_ros.planning.costs.tracking import TrackingCost, straying
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.proximity import Probe
from pipc_ros.robot.kinematics import Chain
from pipc_ros.world.field import Field

_REJOIN_TIME = 0.4
# A rollout is dropped once it costs this many times the best so far: refining gains less.
_HOPELESS = 1.6
# Rollouts are distinct if they part by as much as full acceleration gives in this time.
_DISTINCT_TIME = 0.4


def find_seeds(
    held: Mode,
    tracking: TrackingCost,
    obstacles: ObstacleCost,
    limits: Limits,
    count: int,
    keep: int,
    rng: np.random.Generator,
) -> list[Array]:
    """Return up to ``keep`` sets of knots (N + 1, 3d) that might beat ``held``, cheapest first."""
    dof, intervals = len(limits.lower), held.horizon.intervals
    top = np.minimum(limits.velocity, limits.braking * held.horizon.step * intervals)
    swerves = top * rng.uniform(-1.0, 1.0, (count, dof))
    # Half are variations on the route's own velocity, from waiting for a gap to hurrying into it.
    onward = tracking.reference[intervals // 3, dof : 2 * dof]
    half = count // 2
    swerves[:half] *= rng.uniform(0.0, 1.0, (half, 1))
    swerves[:half] += onward * rng.uniform(-0.2, 1.2, (half, 1))
    durations = rng.integers(1, intervals + 1, count)
    durations[0] = 0

    rollouts, costs = _roll_out(
        held.knots[0], held.horizon.step, held.cost, np.clip(swerves, -top, top), durations,
        tracking.reference, tracking.metric, limits,
        obstacles.chain, obstacles.field, obstacles.hinges, obstacles.probe,
    )  # fmt: skip
    order = np.argsort(costs)[: np.isfinite(costs).sum()]
    apart = 0.5 * limits.braking * _DISTINCT_TIME**2

    def unlike(knots: Array) -> Mask:
        return (np.abs(rollouts[order, :, :dof] - knots[:, :dof]) / apart).max(axis=(1, 2)) > 1.0

    order = order[unlike(held.knots) | (costs[order] < held.cost)]
    seeds: list[Array] = []
    while len(order) and len(seeds) < keep:
        seeds.append(rollouts[order[0]])
        order = order[unlike(seeds[-1])]
    return seeds


@kernel
def _roll_out(
    start: Array,
    step: float,
    best: float,
    swerves: Array,
    durations: Indices,
    reference: Array,
    metric: Array,
    limits: Limits,
    chain: Chain,
    field: Field,
    hinges: Hinges,
    probe: Probe,
) -> tuple[Array, Array]:
    """Return every rollout's knots and its cost at them; infinite if it was dropped."""
    dof, intervals = swerves.shape[1], len(reference) - 1
    per_interval = len(hinges.times) // intervals
    rollouts, costs = np.empty((len(swerves), intervals + 1, 3 * dof)), np.zeros(len(swerves))
    q, no_derivatives = np.empty(dof), np.empty((0, dof))
    for n in range(len(swerves)):
        knots = rollouts[n]
        for i in range(3 * dof):
            knots[0, i] = start[i]
        for k in range(intervals):
            for j in range(dof):
                v, a, top = knots[k, dof + j], limits.braking[j], limits.velocity[j]
                wanted = swerves[n, j]
                if k >= durations[n]:
                    behind = reference[k, j] - knots[k, j]
                    wanted = min(max(reference[k + 1, dof + j] + behind / _REJOIN_TIME, -top), top)
                u = min(max((wanted - v) / step, -a), a)
                q[j] = knots[k, j] + step * (v + 0.5 * step * u)
                q[j] = min(max(q[j], limits.lower[j]), limits.upper[j])
                knots[k + 1, j], knots[k + 1, dof + j] = q[j], v + step * u
                knots[k + 1, 2 * dof + j] = u
                if k > 0:
                    knots[k, 2 * dof + j] = 0.5 * (knots[k, 2 * dof + j] + u)
            state = (k + 1) * per_interval - 1
            nearness = state_cost(chain, field, hinges, probe, state, q, no_derivatives)
            costs[n] += per_interval * nearness + step * straying(knots, reference, metric, k + 1)
            if costs[n] > _HOPELESS * best:
                costs[n] = math.inf
                break
        best = min(best, costs[n])
    return rollouts, costs
