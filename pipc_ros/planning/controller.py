"""The fast half of PIPC: filter the state and the policy, and act. Lines 4 to 7 of Algorithm 1."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import StateError
from pipc_ros.inference import PolicyFilter, StateFilter, double_integrator
from pipc_ros.parameters import Config
from pipc_ros.planning.joints import (
    joint_vector,
    nearest_turn,
    require_finite,
    require_within_limits,
)
from pipc_ros.planning.limits import Limits, brake, enforce
from pipc_ros.planning.policy import Belief, Policy
from pipc_ros.robot import Robot

# No real plant is exact, and a filter that thinks so stops listening to it.
_LEAST_PROCESS_DENSITY = 1e-4
_FIRST_PERIOD = 0.01
_HOLD_BANDWIDTH = 12.0  # rad/s
_SETTLING_TIME = 0.2  # s for the end of braking to fade
_ROUGHNESS_MEMORY = 10.0  # s
# Radians a step: a disturbance estimate any faster would chase the delay of the commands.
_FASTEST_ESTIMATE = 0.9
_HISTORY = 5000  # steps: five seconds at 1 kHz


def filter_noise(config: Config, dof: int) -> tuple[float, Array]:
    """Return the process density, and the variances (2d,) of a reading, that the filters assume."""
    variance = max(config["noise.measurement_variance"], config["prior.start_std"] ** 2)
    return max(config["noise.process_density"], _LEAST_PROCESS_DENSITY), np.full(2 * dof, variance)


class _Step(NamedTuple):
    time: float
    action: Array  # held until this time
    reading: Array  # taken at this time


class Controller:
    """Turns measurements into accelerations. With no live policy it brakes, then holds."""

    def __init__(self, robot: Robot, config: Config) -> None:
        self.robot = robot
        self._dof = robot.dof
        self._wraps = bool(robot.continuous.any())
        self.reset()
        self.reconfigure(config)

    def reset(self) -> None:
        """Forget the state and the policy, as after a jump of the clock."""
        self._state: StateFilter | None = None
        self._history: deque[_Step] = deque(maxlen=_HISTORY)
        self._period = _FIRST_PERIOD
        self._sent = np.zeros(self._dof)
        self._action = np.zeros(self._dof)  # what was sent, less the cancelled disturbance
        self._roughness = np.zeros(self._dof)  # the largest clear disturbance of late
        self._following: tuple[Policy, PolicyFilter] | None = None
        self._braking_until: float | None = None
        self._anchor: Array | None = None

    def reconfigure(self, config: Config) -> None:
        """Use other parameters from the next step on."""
        self.config = config
        self._limits = Limits.of(self.robot, config)
        self._closed_loop = config["control.closed_loop"]
        self._process_density, self._variances = filter_noise(config, self._dof)
        self._tolerance = config["limits.position_tolerance"] + 5.0 * math.sqrt(self._variances[0])
        # Four standard deviations of the disturbance estimate when there is no disturbance.
        self._doubt = 4.0 * (config["noise.disturbance_density"] * self._process_density) ** 0.25
        if self._state is not None:
            self._state = self._state_filter(
                self._state.time, self._state.mean, self._state.covariance, self._state.disturbance
            )

    @property
    def following(self) -> bool:
        """Whether a policy is in charge."""
        return self._following is not None

    @property
    def belief(self) -> Belief:
        """The estimate at the last measurement. Continuous joints count whole turns."""
        if self._state is None:
            raise StateError("no state has been measured yet")
        size = 2 * self._dof
        # The last action is the average of u over the last step, so it is half a step old.
        covariance = np.eye(3 * self._dof) * self.config["prior.control_density"] * self._period / 2
        covariance[:size, :size] = self._state.covariance[:size, :size]
        mean = np.concatenate([self._state.mean[:size], self._action])
        return Belief(self._state.time, mean, covariance)

    def step(self, t: float, q: ArrayLike | None, v: ArrayLike | None) -> Array:
        """:meth:`measure`, then :meth:`act`."""
        self.measure(t, q, v)
        return self.act()

    def measure(self, t: float, q: ArrayLike | None, v: ArrayLike | None) -> None:
        """Advance both filters to ``t`` and correct them. ``None`` or NaN is not measured.

        A time that is not later than the last is passed over. A bad reading raises
        :class:`StateError` and drops the policy.
        """
        try:
            reading = self._read(t, q, v)
        except StateError:
            self.halt()
            raise
        if self._state is None:
            self._state = self._first_state(t, reading)
        elif t > self._state.time:
            share = 0.2 if len(self._history) > 1 else 1.0
            self._period += share * (t - self._state.time - self._period)
            if self._roughness.any():
                self._expect_jumps(self._state)
            self._state.advance(t, self._sent)
            self._state.correct(reading, self._variances)
        else:
            return
        self._history.append(_Step(t, self._action, reading))
        self._filter_policy(self._history[-1])

    def act(self) -> Array:
        """Return the acceleration to hold until the next step, (d,)."""
        if self._state is None:
            raise StateError("no state has been measured yet")
        mean = self._state.mean
        q, v = mean[: self._dof], mean[self._dof : 2 * self._dof]
        action = self._policy_action(self._state.time)
        if action is None:
            action = self._holding_action(self._state.time, q, v)
        enforce(self._limits, q, v, self._period, action)

        # The limits are on the acceleration that results, so a clear disturbance widens them.
        disturbance = self._state.disturbance
        clear = np.maximum(np.abs(disturbance) - self._doubt, 0.0)
        np.maximum(self._roughness, clear, out=self._roughness)
        bound = self._limits.acceleration + clear
        self._sent = np.minimum(np.maximum(action - disturbance, -bound), bound)
        self._action = self._sent + disturbance
        return self._sent.copy()

    def adopt(self, policy: Policy) -> None:
        """Follow ``policy``, catching up on the steps since it starts. A stale one is ignored."""
        if policy.mean.shape[1] != 3 * self._dof:
            raise StateError(f"a policy is for {policy.mean.shape[1] // 3} joints, not {self._dof}")
        history = self._history
        if not history or not history[0].time <= policy.start <= history[-1].time < policy.expiry:
            return
        unplanned = max(self._process_density - policy.process_density, 0.0)
        self._following = policy, PolicyFilter(policy.posterior, unplanned_density=unplanned)
        self._braking_until = self._anchor = None
        first = len(history)
        while history[first - 1].time > policy.start:
            first -= 1
        for index in range(first, len(history)):
            self._filter_policy(history[index])

    def halt(self) -> None:
        """Drop the policy, and any that is on its way: brake, then hold."""
        self._following = None
        self._history.clear()

    def _read(self, t: float, q: ArrayLike | None, v: ArrayLike | None) -> Array:
        if not math.isfinite(t):
            raise StateError(f"the time is {t}")
        reading = np.full(2 * self._dof, np.nan)
        if v is not None:
            reading[self._dof :] = joint_vector(self.robot, v, "velocity", StateError)
        if q is not None:
            q = joint_vector(self.robot, q, "position", StateError)
            require_within_limits(self.robot, q, self._tolerance, "position", StateError)
            if self._wraps and self._state is not None:
                q = nearest_turn(self.robot, q, self._state.mean[: self._dof])
            reading[: self._dof] = q
        if np.isinf(reading).any():
            raise StateError("a measured position or velocity is infinite")
        return reading

    def _first_state(self, t: float, reading: Array) -> StateFilter:
        require_finite(self.robot, reading[: self._dof], "first position", StateError)
        mean = np.concatenate([np.nan_to_num(reading), np.zeros(self._dof)])
        variances = np.where(np.isnan(reading), 1.0, self._variances)
        covariance = np.diag(np.concatenate([variances, np.ones(self._dof)]))
        return self._state_filter(t, mean, covariance, np.zeros(self._dof))

    def _state_filter(
        self, t: float, mean: Array, covariance: Array, disturbance: Array
    ) -> StateFilter:
        config = self.config
        model = double_integrator(self._dof, self._process_density, config["prior.control_density"])
        density = config["noise.disturbance_density"]
        return StateFilter(model, t, mean, covariance, density, disturbance if density else None)

    def _expect_jumps(self, state: StateFilter) -> None:
        """Follow a large disturbance faster: friction turns right round whenever its joint does."""
        fastest = self._process_density * (_FASTEST_ESTIMATE / self._period) ** 2
        state._doubt_disturbance(self._period * np.minimum(self._roughness**2, fastest))
        self._roughness *= math.exp(-self._period / _ROUGHNESS_MEMORY)

    def _filter_policy(self, step: _Step) -> None:
        if self._following is None:
            return
        policy, policy_filter = self._following
        # The next action is held for a whole period, and none may outlast what was checked.
        if step.time + 0.999 * self._period > policy.expiry:
            self._following = None
        else:
            policy_filter.advance(step.time, step.action)
            policy_filter.correct(step.reading, self._variances)

    def _policy_action(self, t: float) -> Array | None:
        if self._following is None:
            return None
        policy, policy_filter = self._following
        hold = min(self._period, policy.times[-1] - t)
        if self._closed_loop:
            action = policy_filter.action(hold)
        else:
            middle = policy.posterior.horizon.interpolate(policy.mean, np.array([t + hold / 2]))
            action = middle[0, 2 * self._dof :]
        if math.isfinite(action.sum()):
            return action
        self._following = None
        return None

    def _holding_action(self, t: float, q: Array, v: Array) -> Array:
        """Brake exactly as the safety check rehearsed it, and then hold the place reached."""
        if self._braking_until is None:
            self._braking_until = t + np.max(np.abs(v) / self._limits.braking) + _SETTLING_TIME
        if t < self._braking_until:
            action = np.empty(self._dof)
            brake(self._limits, v, self._period, action)
            return action
        if self._anchor is None:
            self._anchor = np.clip(q, self._limits.lower, self._limits.upper)
        bandwidth = min(_HOLD_BANDWIDTH, 0.4 / self._period)
        action = bandwidth**2 * (self._anchor - q) - 2.0 * bandwidth * v
        return np.clip(action, -self._limits.braking, self._limits.braking)
