"""The check, apart from the cost, that decides what is published and for how long it may run."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros.inference import Horizon, Mode, Model, Posterior, laplace
from pipc_ros.inference.interpolation import blend
from pipc_ros.parameters import Config
from pipc_ros.planning.controller import filter_noise
from pipc_ros.planning.costs.obstacles import ObstacleCost
from pipc_ros.planning.feedback import Feedback
from pipc_ros.planning.limits import Limits, enforce
from pipc_ros.planning.policy import Belief, Policy
from pipc_ros.planning.proximity import MOVING, SELF, STILL, clearances, cluster_link
from pipc_ros.planning.sweep import feedback_reach, least_clearances, rehearse, sweep
from pipc_ros.planning.tilt import ANY_TILT, Upright
from pipc_ros.robot import Robot

_TICK = 0.01
# No run is shorter than this (s), or the next plan might not reach the controller before it ends.
_BRIEFEST = 0.1
# Metres that a radian of excess tilt counts as: it fails a plan, but any contact is worse.
_SPILL = 1e-9
# A tool that is already past its limit may lean this much further (rad), which noise alone can do.
_SWAY = 0.005


class Verdict(NamedTuple):
    """Metres to spare along one swept motion; negative is a failure."""

    standing: (
        float  # from still obstacles and from the robot itself; also negative for too much tilt
    )
    moving: float
    fault: str
    tilt: float = math.inf  # radians to spare

    @property
    def passed(self) -> bool:
        """Whether the motion is free."""
        return self.standing >= 0.0 and self.moving >= 0.0


class Choice(NamedTuple):
    """Which plan to publish, or ``None`` to stay on the last; for how long; and what went wrong."""

    plan: int | None
    duration: float
    fault: str


class SafetyCheck:
    """Judges motions from one belief in one field.

    A motion is what the plan's actions give once the hard limits have acted on them, followed by
    the controller's own stop. It keeps to the velocity, acceleration and position limits by
    construction, so what remains to be judged is where it goes.
    """

    def __init__(
        self,
        robot: Robot,
        belief: Belief,
        obstacles: ObstacleCost,
        names: Sequence[str],
        limits: Limits,
        config: Config,
        upright: Upright = ANY_TILT,
    ) -> None:
        self._robot, self._belief, self._names = robot, belief, names
        self._limits, self._config = limits, config
        self._scene = obstacles.chain, obstacles.field, obstacles.probe
        self._cap = max(config["obstacles.margin"], 2.0 * config["safety.clearance"])
        now = clearances(*self._scene[:2], belief.position[None], self._cap, obstacles.probe)[0]
        self.clearance: float = min(now.tolist())
        self._floors = np.empty(len(now))
        least_clearances(now, obstacles.hinges.margins, config["safety.clearance"], self._floors)
        self._posteriors: dict[Mode, Posterior] = {}
        self.remark = "moving out of contact" if self.clearance < 0.0 else ""
        self._upright = upright
        if (tilt := upright.tilt(robot.chain, belief.position)) > upright.limit:
            self._upright = upright._replace(limit=tilt + _SWAY)
            self.remark = self.remark or f"the tool leans {math.degrees(tilt):.0f}°, past max_tilt"

    def choose(self, plans: Sequence[Mode], last: Policy | None) -> Choice:
        """Pick the first of ``plans`` that passes, or else the least harm."""
        span = plans[0].horizon.step * plans[0].horizon.intervals
        verdicts = []
        for index, plan in enumerate(plans):
            runs = []
            for verdict, duration in self._runs(plan, span):
                if verdict.passed:
                    return Choice(index, duration, "")
                runs.append((verdict, duration))
            verdicts.append(max(runs, key=_clearance_from_still))

        stay = self._judge_staying(last, span)
        fault = verdicts[0][0].fault
        if stay.passed:
            return Choice(None, 0.0, fault)
        # Stopping is not safe either: evade, but never into anything that stands still.
        index = max(range(len(plans)), key=lambda i: _clearance_from_still(verdicts[i]))
        verdict, duration = verdicts[index]
        if verdict.standing >= 0.0 or verdict.standing > stay.standing:
            return Choice(index, duration, f"evading: {stay.fault}")
        return Choice(None, 0.0, fault)

    def posterior(self, plan: Mode) -> Posterior:
        """Return the Laplace approximation about ``plan``, which a rehearsal may have taken."""
        if plan not in self._posteriors:
            self._posteriors[plan] = laplace(plan)
        return self._posteriors[plan]

    def _runs(self, plan: Mode, span: float) -> Iterator[tuple[Verdict, float]]:
        """Judge ``plan`` for one duration after another, since only its stop may be at fault."""
        duration = min(self._config["safety.commit_time"], span)
        brief = max(2.0 * self._config["horizon.replan_period"], _BRIEFEST)
        yield (verdict := self._judge_plan(plan, duration)), duration
        if verdict.standing < 0.0 and brief < duration:
            yield self._judge_plan(plan, brief), brief
        # A plan can swerve where a straight stop cannot, so a later stop may be the safe one.
        while duration < span:
            duration = min(2.0 * duration, span)
            yield self._judge_plan(plan, duration), duration

    def _judge_plan(self, plan: Mode, duration: float) -> Verdict:
        """Sweep ``duration`` seconds of a plan, and its stop."""
        states = _states(plan.horizon, plan.knots, 0.0, duration)
        path = self._rehearse(states[:, 2])
        # Feedback adds to the planned actions only as far as they fail to give the planned motion.
        # Where that could matter, the policy filter itself is rehearsed, which is dearer.
        reach = functools.partial(feedback_reach, path, states, _TICK, self._limits.braking)
        straying = reach(self._robot.chain.levers)
        verdict = self._judge(path, sight=straying)
        doubtful = 0.0 <= verdict.standing < straying
        if 0.0 <= verdict.tilt < math.inf:  # No joint turns the tool faster than it turns itself.
            doubtful |= verdict.tilt < reach(np.ones((1, self._robot.dof)))
        if doubtful and self._config["control.closed_loop"]:
            return self._judge(self._rehearse(self._filtered_actions(plan, len(states))))
        return verdict

    def _judge_staying(self, last: Policy | None, span: float) -> Verdict:
        """Sweep what is left of the last policy, its stop, and standing there for the horizon."""
        actions = np.empty((0, self._robot.dof))
        if last is not None and last.expiry >= self._belief.time + _TICK:
            age, left = self._belief.time - last.start, last.expiry - self._belief.time
            actions = _states(last.posterior.horizon, last.mean, age, left)[:, 2]
        return self._judge(self._rehearse(actions), until=span)

    def _filtered_actions(self, plan: Mode, ticks: int) -> Array:
        """Return what the controller would send to a plant with no noise."""
        density, variances = filter_noise(self._config, self._robot.dof)
        unplanned = density * (1.0 - self._config["prior.optimism"])
        feedback = Feedback(self.posterior(plan), unplanned, self._limits.acceleration)
        q, v = self._belief.position, self._belief.velocity
        actions = np.empty((ticks, len(q)))
        for tick, u in enumerate(actions, start=1):
            u[:] = feedback.action(_TICK)
            enforce(self._limits, q, v, _TICK, u)
            q, v = q + _TICK * (v + 0.5 * _TICK * u), v + _TICK * u
            feedback.step(self._belief.time + tick * _TICK, u, np.concatenate([q, v]), variances)
        return actions

    def _rehearse(self, actions: Array) -> Array:
        return rehearse(self._belief.mean, np.ascontiguousarray(actions), _TICK, self._limits)

    def _judge(self, path: Array, until: float = 0.0, sight: float = 0.0) -> Verdict:
        """Sweep ``path`` and a wait at its end till ``until``, looking at least ``sight`` far."""
        times = _TICK * np.arange(len(path) + 1.0)
        times[-1] = max(_TICK * len(path), until)
        stopping = np.concatenate([path, path[-1:]])
        cap = max(self._cap, sight + self._config["safety.clearance"])
        worst = sweep(*self._scene, stopping, times, self._floors, cap)
        spare = worst[:, 0].tolist()
        fault = self._describe(worst) if min(spare) < 0.0 else ""
        standing, tilt = min(spare[STILL], spare[SELF]), 0.0
        if self._upright.limit < math.inf:
            tilt = self._upright.tilts(self._robot.chain, path)[0].max()
            if tilt > self._upright.limit:
                standing = min(standing, _SPILL * (self._upright.limit - tilt))
                fault = fault or f"the tool would lean {math.degrees(tilt):.1f}°, past max_tilt"
        return Verdict(standing, spare[MOVING], fault, self._upright.limit - tilt)

    def _describe(self, worst: Array) -> str:
        kind = int(np.argmin(worst[:, 0]))
        cluster, other = (int(index) for index in worst[kind, 1:])
        name = cluster_link(self._robot, other) if kind == SELF else self._names[other]
        return f"{cluster_link(self._robot, cluster)} would hit {name}"


def _clearance_from_still(run: tuple[Verdict, float]) -> float:
    """Rank failed runs: all that clear what stands still are equal, so the first of them wins."""
    return min(run[0].standing, 0.0)


def _states(horizon: Horizon, knots: Array, age: float, duration: float) -> Array:
    """Return (q, v, u) in the middle of each tick from ``age`` seconds into a plan, (n, 3, d)."""
    ticks = max(round(duration / _TICK), 1)
    weights = _tick_weights(horizon.model, horizon.step, horizon.intervals, age, ticks)
    return blend(knots, *weights).reshape(ticks, 3, -1)


@functools.lru_cache(maxsize=32)
def _tick_weights(
    model: Model, step: float, intervals: int, age: float, ticks: int
) -> tuple[Indices, Array]:
    times = age + _TICK * (np.arange(ticks) + 0.5)
    return Horizon(model, 0.0, step, intervals)._interpolation(times)
