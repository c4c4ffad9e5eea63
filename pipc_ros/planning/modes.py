"""Find the posterior's modes: the one next to the last plan, and those that seeds lead to."""

import math
from collections.abc import Sequence

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.inference import Factor, Horizon, Mode, StartPrior, find_mode
from pipc_ros.parameters import Config
from pipc_ros.planning.costs.obstacles import ObstacleCost
from pipc_ros.planning.costs.tracking import TrackingCost
from pipc_ros.planning.guide import Guidance
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.policy import Belief
from pipc_ros.planning.reference import stand_at
from pipc_ros.planning.seeds import find_seeds

# A plan that costs less than this a second is on its route and unhindered: no swerve can beat it.
_UNHINDERED = 2.0


class ModeSearch:
    """Optimises each cycle's graph, starting from ``warm``, the mode that was last chosen."""

    def __init__(self, user_factors: list[Factor], seed: int) -> None:
        self.warm: Mode | None = None
        self._user_factors = user_factors
        self._rng = np.random.default_rng(seed)

    def find(
        self,
        belief: Belief,
        horizon: Horizon,
        guidance: Guidance,
        obstacles: ObstacleCost,
        bounds: Sequence[Factor],
        limits: Limits,
        config: Config,
    ) -> list[Mode]:
        """Return the modes reached from the warm start and from the seeds, best first."""
        start = StartPrior(belief.mean, start_variances(belief, config))
        factors = [start, guidance.cost, *bounds, obstacles]
        if guidance.arrival is not None:
            factors.append(guidance.arrival)
        if last := self.warm:
            past = last.horizon, last.knots, belief.time
            self._user_factors = [factor.settle(*past) for factor in self._user_factors]
        factors += self._user_factors
        effort = config["solver.max_iterations"], config["solver.tolerance"]

        def refine(knots: Array) -> Mode:
            return find_mode(horizon, factors, knots, *effort, config["solver.backend"])

        warm = refine(warm_start(self.warm, belief, horizon))
        if config["seeds.count"] == 0:
            return [warm]
        if warm.cost < _UNHINDERED * config["horizon.duration"]:
            if not _stops_short(warm, guidance.reference, config["goal.tolerance"]):
                return [warm]
            # The margins fit the reference, so just beside a tight goal they can form a ridge.
            direct = refine(np.vstack([belief.mean, guidance.reference[1:]]))
            return sorted([warm, direct], key=lambda mode: mode.cost)
        tracking = guidance.cost
        if not isinstance(tracking, TrackingCost):
            tracking = TrackingCost(guidance.reference, config["route.std"])
        counts = config["seeds.count"], config["seeds.refined"]
        seeds = find_seeds(warm, tracking, guidance.arrival, obstacles, limits, *counts, self._rng)
        favour = 1.0 - config["seeds.loyalty"]
        modes = [warm, *map(refine, seeds)]
        return sorted(modes, key=lambda mode: mode.cost * (favour if mode is warm else 1.0))


def _stops_short(mode: Mode, reference: Array, tolerance: float) -> bool:
    """Whether the reference comes to rest, and the plan ends clearly somewhere else."""
    q, v, _ = reference[-1].reshape(3, -1).tolist()
    return not any(v) and math.dist(q, mode.knots[-1, : len(q)]) > 0.5 * tolerance


def start_variances(belief: Belief, config: Config) -> Array:
    """The paper's heuristic: the estimate of q and v is taken as all but certain."""
    variances = belief.covariance.diagonal().copy()
    variances[: 2 * len(belief.position)] = config["prior.start_std"] ** 2
    return variances


def warm_start(last: Mode | None, belief: Belief, horizon: Horizon) -> Array:
    """Return the last mode shifted to this horizon, coasting on where it ends."""
    dof = len(belief.position)
    if last is None or not 0.0 <= belief.time - last.horizon.start < last.horizon.step * 5:
        knots = stand_at(belief.position, horizon.intervals + 1)
    else:
        overlap = np.minimum(horizon.times, last.horizon.end)
        knots = last.horizon.interpolate(last.knots, overlap)
        knots[:, :dof] += (horizon.times - overlap)[:, None] * knots[:, dof : 2 * dof]
    knots[0] = belief.mean
    return knots
