"""What draws the horizon to the goal: the timed global route, or the paper's goal factor."""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.inference import Factor, Horizon
from pipc_ros.parameters import Config
from pipc_ros.planning.costs.arrival import ArrivalCost
from pipc_ros.planning.costs.goal import GoalCost, tightened_variance
from pipc_ros.planning.costs.tracking import TrackingCost
from pipc_ros.planning.limits import Limits
from pipc_ros.planning.policy import Belief
from pipc_ros.planning.reference import stand_at, time_route
from pipc_ros.planning.route import Router
from pipc_ros.planning.route.polyline import stations
from pipc_ros.planning.tilt import Upright
from pipc_ros.world.field import Field

# Time lost on the way is forgotten over this many seconds...
_FORGIVING = 25.0
# ...and however much is lost, this share of the caution remains.
_LEAST_CAUTION = 0.02
_ROUNDING = 1e-9


class Guidance(NamedTuple):
    """One cycle's pull towards the goal."""

    cost: Factor
    reference: Array  # (N + 1, 3d) where the knots would be with nothing in the way
    remaining: float  # length of the way to the goal; infinite while none is known
    remark: str
    caution: float = 1.0  # share of the usual wariness of moving obstacles
    arrival: ArrivalCost | None = None


class Guide:
    """Leads from the belief ``start`` to one ``goal`` (d,), with the tool kept ``upright``."""

    def __init__(self, router: Router, start: Belief, goal: Array, upright: Upright) -> None:
        self.goal, self.upright = goal, upright
        self.start = start
        self._router = router
        self._waiting_at: Array | None = None
        self._lost, self._time = 0.0, start.time

    def pull(self, belief: Belief, horizon: Horizon, config: Config) -> Guidance:
        """Return the paper's goal factor, which knows nothing of what lies between."""
        reference = stand_at(self.goal, horizon.intervals + 1)
        variance = tightened_variance(
            config["goal.std"], self.start.mean, belief.mean, reference[0]
        )
        remaining = float(np.linalg.norm(belief.position - self.goal))
        return Guidance(GoalCost(reference[0], variance), reference, remaining, "")

    def lead(
        self,
        belief: Belief,
        horizon: Horizon,
        field: Field,
        revision: int,
        limits: Limits,
        config: Config,
    ) -> Guidance:
        """Return the pull along the global route or, while there is none, to a standstill."""
        margin = config["obstacles.margin"]
        q, v = belief.position, belief.velocity
        route = self._router.update(q, self.goal, field, revision, margin, self.upright)
        if route is None:
            if self._waiting_at is None:
                self._waiting_at = q + 0.5 * v * np.max(np.abs(v) / limits.braking)
            reference = stand_at(self._waiting_at, horizon.intervals + 1)
            remaining, remark = math.inf, self._router.failure or "looking for a route"
        else:
            self._waiting_at = None
            room, pace = route.clearances / margin, config["route.pace"]
            reference = time_route(route.points, room, v, horizon.times, limits, pace)
            remaining, remark = float(stations(route.points)[-1]), ""
        pull = config["route.std"], config["route.sideways"], config["route.outlook"]
        cost = TrackingCost(reference, *pull)
        caution = self._caution(belief, reference, config["prediction.patience"])
        return Guidance(
            cost, reference, remaining, remark, caution, self._arrival(reference, config)
        )

    def _arrival(self, reference: Array, config: Config) -> ArrivalCost | None:
        """Return the cost of not getting to the goal by the time that the reference does."""
        reward, tolerance = config["route.arrival_reward"], config["goal.tolerance"]
        end = reference[-1, : len(self.goal)]
        if reward == 0.0 or math.dist(end, self.goal) > _ROUNDING:
            return None
        # Not before it is at rest there, or hurrying through the goal would pay.
        due = 1 + int(np.argmax((reference[1:] == reference[-1]).all(axis=1)))
        return ArrivalCost(end, due, tolerance, reward / config["route.std"])

    def _caution(self, belief: Belief, reference: Array, patience: float) -> float:
        """Return exp(−time lost / patience): a robot that is always wary freezes in a crowd."""
        if patience == 0.0:
            return 1.0
        velocities = reference[:, len(self.goal) : 2 * len(self.goal)]
        squared_speeds = (velocities * velocities).sum(axis=1).tolist()
        shortfall = 0.0
        if squared_speeds[1] > 0.0:
            full = math.sqrt(squared_speeds[1] * max(squared_speeds))
            shortfall = min(max(1.0 - belief.velocity.dot(velocities[1]) / full, 0.0), 2.0)
        elapsed, self._time = max(belief.time - self._time, 0.0), belief.time
        self._lost += min(elapsed, 1.0) * (shortfall - self._lost / _FORGIVING)
        return max(math.exp(-self._lost / patience), _LEAST_CAUTION)
