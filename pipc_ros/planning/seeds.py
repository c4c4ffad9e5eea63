"""Starting points for the optimiser: many cheap rollouts, of which the best distinct few are kept.

The optimiser only goes downhill, so it cannot choose the other side of an obstacle. A rollout
swerves at a random velocity for a random time and then rejoins the reference.
"""

import math

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import inline_kernel, lean_kernel
from pipc_ros.inference import Mode
from pipc_ros.planning.costs.arrival import ArrivalCost
from pipc_ros.planning.costs.obstacles import Hinges, ObstacleCost, state_cost
from pipc_ros.planning.costs.tracking import TrackingCost, straying
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.proximity import Probe
from pipc_ros.robot.kinematics import Chain
from pipc_ros.world.field import Field

_REJOIN_TIME = 0.6
# A rollout is dropped once it costs this many times the best so far: refining gains less.
_HOPELESS = 1.6
# A rollout's cost leaves out its jerk, so one like the held plan must cost under this share of it.
_CLEARLY = 0.5
# Rollouts are distinct if they part by as much as full acceleration gives in this time.
_DISTINCT_TIME = 0.4


def find_seeds(
    held: Mode,
    tracking: TrackingCost,
    arrival: ArrivalCost | None,
    obstacles: ObstacleCost,
    limits: Limits,
    count: int,
    keep: int,
    rng: np.random.Generator,
) -> list[Array]:
    """Return up to ``keep`` sets of knots (N + 1, 3d) that might beat ``held``, cheapest first."""
    dof, step = len(limits.lower), held.horizon.step
    rollouts, costs = np.empty((count, *held.knots.shape)), np.empty(count)
    draws = rng.random((count, dof + 3))
    draws[0, dof] = 0.0  # One never leaves the reference.
    route = tracking.reference, tracking.metric, tracking.outlook
    _roll_out(held.knots[0], step, draws, *route, limits, rollouts, costs)
    if arrival is not None:
        arrival.add_costs(rollouts, step, costs)

    # Obstacles are the dear part. Trying the cheapest rollouts first rules out most of the others.
    scene = obstacles.chain, obstacles.field, obstacles.hinges, obstacles.probe
    _add_obstacles(*scene, rollouts, costs.argsort(), held.cost, np.empty((0, dof)), costs)
    order = costs.argsort()
    found = _move_distinct_first(
        held.knots, held.cost, limits.braking, rollouts, costs, order, keep
    )
    return [rollouts[n] for n in order[:found].tolist()]


@lean_kernel
def _roll_out(
    start: Array,
    step: float,
    draws: Array,
    reference: Array,
    metric: Array,
    outlook: float,
    limits: Limits,
    rollouts: Array,
    costs: Array,
) -> None:
    """Fill ``rollouts`` (n, N + 1, 3d), and ``costs`` with the route's pull on each.

    A row of ``draws`` has d + 3 numbers from 0 to 1: the swerve, its duration, its size, and the
    share of the route's own velocity in it.
    """
    dof, intervals = len(limits.lower), len(reference) - 1
    for n in range(len(draws)):
        knots = rollouts[n]
        for j in range(dof):
            q, v, a = start[j], start[dof + j], limits.braking[j]
            top, low, high = limits.velocity[j], limits.lower[j], limits.upper[j]
            swerve = min(top, a * step * intervals) * (2.0 * draws[n, j] - 1.0)
            if n % 2:  # Half vary the route's velocity, from waiting for a gap to hurrying into it.
                onward = (1.4 * draws[n, dof + 2] - 0.2) * reference[intervals // 3, dof + j]
                swerve = draws[n, dof + 1] * swerve + onward
            knots[0, j], knots[0, dof + j], knots[0, 2 * dof + j] = q, v, start[2 * dof + j]
            for k in range(intervals):
                wanted = swerve
                if k >= draws[n, dof] * intervals:
                    wanted = reference[k + 1, dof + j] + (reference[k, j] - q) / _REJOIN_TIME
                u = min(max((min(max(wanted, -top), top) - v) / step, -a), a)
                q, v = min(max(q + step * (v + 0.5 * step * u), low), high), v + step * u
                knots[k + 1, j], knots[k + 1, dof + j], knots[k + 1, 2 * dof + j] = q, v, u
                if k > 0:
                    knots[k, 2 * dof + j] = 0.5 * (knots[k, 2 * dof + j] + u)
        costs[n] = outlook * straying(knots, reference, metric, intervals)
        for k in range(1, intervals + 1):
            costs[n] += step * straying(knots, reference, metric, k)


@lean_kernel
def _add_obstacles(
    chain: Chain,
    field: Field,
    hinges: Hinges,
    probe: Probe,
    rollouts: Array,
    order: Indices,
    best: float,
    no_derivatives: Array,
    costs: Array,
) -> None:
    """Add the cost of obstacles at the knots. That of a hopeless rollout becomes infinite."""
    intervals, dof = rollouts.shape[1] - 1, no_derivatives.shape[1]
    per_interval = len(hinges.times) // intervals
    fatal = 0  # What ended the last rollout is likely to end the next, so it starts there.
    for n in order:
        first = fatal
        for turn in range(intervals):
            if costs[n] > _HOPELESS * best:
                break
            k = (first + turn) % intervals
            state, q = (k + 1) * per_interval - 1, rollouts[n, k + 1, :dof]
            cost = state_cost(chain, field, hinges, probe, state, q, no_derivatives)
            costs[n] += per_interval * cost
            if costs[n] > _HOPELESS * best:
                fatal = k
        best = min(best, costs[n])
    for n in order:
        if costs[n] > _HOPELESS * best:
            costs[n] = math.inf


@lean_kernel
def _move_distinct_first(
    held: Array,
    held_cost: float,
    braking: Array,
    rollouts: Array,
    costs: Array,
    order: Indices,
    keep: int,
) -> int:
    """Move up to ``keep`` rollouts worth refining to the front of ``order``; return how many."""
    found = 0
    for n in order:
        if found == keep or costs[n] == math.inf:
            break
        new = costs[n] < _CLEARLY * held_cost or _are_distinct(rollouts[n], held, braking)
        for earlier in range(found):
            new = new and _are_distinct(rollouts[n], rollouts[order[earlier]], braking)
        if new:
            order[found], found = n, found + 1
    return found


@inline_kernel
def _are_distinct(a: Array, b: Array, braking: Array) -> bool:
    for k in range(len(a)):
        for j in range(len(braking)):
            if abs(a[k, j] - b[k, j]) > 0.5 * braking[j] * _DISTINCT_TIME**2:
                return True
    return False
