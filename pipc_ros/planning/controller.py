"""The fast half of PIPC: filter the state and the policy, and act. Lines 4 to 7 of Algorithm 1."""

import math
from collections import deque
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import StateError
from pipc_ros.inference.joint_filters import JointStateFilter
from pipc_ros.parameters import Config
from pipc_ros.planning.feedback import Feedback
from pipc_ros.planning.joints import joint_vector, require_finite, require_within_limits
from pipc_ros.planning.limits import Limits, brake
from pipc_ros.planning.policy import Belief, Policy
from pipc_ros.planning.regulation import expect_jumps, is_plausible, restrain, unwrap
from pipc_ros.robot import Robot

# No real plant is exact, and a filter that thinks so stops listening to it.
_LEAST_PROCESS_DENSITY = 1e-4
_FIRST_PERIOD = 0.01
_HOLD_BANDWIDTH = 12.0  # rad/s
_SETTLING_TIME = 0.2  # s for the end of braking to fade
_HISTORY = 5000  # steps: five seconds at 1 kHz

_Step = tuple[float, Array, Array]  # a time, the action held until then, and the reading then


def filter_noise(config: Config, dof: int) -> tuple[float, Array]:
    """Return the process density, and the variances (2d,) of a reading, that the filters assume."""
    variance = max(config["noise.measurement_variance"], config["prior.start_std"] ** 2)
    return max(config["noise.process_density"], _LEAST_PROCESS_DENSITY), np.full(2 * dof, variance)


class Controller:
    """Turns measurements into accelerations. With no live policy it brakes, then holds."""

    def __init__(self, robot: Robot, config: Config) -> None:
        self.robot = robot
        self._dof = robot.dof
        self._wraps = bool(robot.continuous.any())
        self._unmeasured = np.full(robot.dof, np.nan)
        self.reset()
        self.reconfigure(config)

    def reset(self) -> None:
        """Forget the state and the policy, as after a jump of the clock."""
        self._state: JointStateFilter | None = None
        self._history: deque[_Step] = deque(maxlen=_HISTORY)
        self._period = _FIRST_PERIOD
        self._sent = np.zeros(self._dof)
        self._action = np.zeros(self._dof)  # what was sent, less the cancelled disturbance
        self._roughness = np.zeros(self._dof)  # the largest clear disturbance of late
        self._following: tuple[Policy, Feedback] | None = None
        self._braking_until: float | None = None
        self._anchor: Array | None = None

    def reconfigure(self, config: Config) -> None:
        """Use other parameters from the next step on."""
        self.config = config
        self._limits = Limits.of(self.robot, config)
        self._bounds = np.array(self._limits[:-1]), self._limits.speed
        self._closed_loop = config["control.closed_loop"]
        self._process_density, self._variances = filter_noise(config, self._dof)
        self._tolerance = config["limits.position_tolerance"] + 5.0 * math.sqrt(self._variances[0])
        self._drift = config["noise.disturbance_density"]
        # Four standard deviations of the disturbance estimate when there is no disturbance.
        self._doubt = 4.0 * (self._drift * self._process_density) ** 0.25
        if self._state is not None:
            self._state.fix_disturbance(keep=self._drift > 0.0)

    @property
    def following(self) -> bool:
        """Whether a policy is in charge."""
        return self._following is not None

    @property
    def period(self) -> float:
        """The seconds for which the next action is expected to be held."""
        return self._period

    @property
    def state(self) -> JointStateFilter:
        """The filter of the state, to be read only. Continuous joints count whole turns."""
        if self._state is None:
            raise StateError("no state has been measured yet")
        return self._state

    @property
    def belief(self) -> Belief:
        """A copy of the estimate at the last measurement."""
        state, dof = self.state, self._dof
        blocks, covariance = state.covariance.copy(), np.zeros((3, dof, 3, dof))
        blocks[:, 2] = blocks[:, :, 2] = 0.0
        # The last action is the average of u over the last step, so it is half a step old.
        blocks[:, 2, 2] = self.config["prior.control_density"] * self._period / 2
        joints = np.arange(dof)
        covariance[:, joints, :, joints] = blocks
        mean = np.concatenate([state.position, state.velocity, self._action])
        return Belief(state.time, mean, covariance.reshape(3 * dof, 3 * dof))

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
        t, state = float(t), self._state
        if state is None:
            require_finite(self.robot, reading[: self._dof], "first position", StateError)
            self._state = JointStateFilter(t, reading, self._variances)
        elif t > state.time:
            share = 0.2 if len(self._history) > 1 else 1.0
            self._period += share * (t - state.time - self._period)
            expect_jumps(self._roughness, self._period, self._process_density, state.covariance)
            state.step(t, self._sent, reading, self._variances, self._process_density, self._drift)
        else:
            return
        self._history.append((t, self._action, reading))
        self._filter_policy(t, self._action, reading)

    def act(self) -> Array:
        """Return the acceleration to hold until the next step, (d,)."""
        state = self.state
        action = self._policy_action(state.time)
        if action is None:
            action = self._holding_action(state.time, state.position, state.velocity)
        restrain(
            action,
            state.mean,
            self._period,
            *self._bounds,
            self._doubt,
            self._roughness,
            self._sent,
        )
        self._action = action
        return self._sent.copy()

    def anticipate(self) -> None:
        """Work ahead once an action has been sent, so that the next reading is answered sooner."""
        if self._following is not None:
            self._following[1].anticipate(self.state.time + self._period, self._action)

    def adopt(self, policy: Policy) -> None:
        """Follow ``policy``, catching up on the steps since it starts. A stale one is ignored."""
        if policy.mean.shape[1] != 3 * self._dof:
            raise StateError(f"a policy is for {policy.mean.shape[1] // 3} joints, not {self._dof}")
        history = self._history
        if not history or not history[0][0] <= policy.start <= history[-1][0] < policy.expiry:
            return
        unplanned = max(self._process_density - policy.process_density, 0.0)
        self._following = policy, Feedback(policy.posterior, unplanned, self._limits.acceleration)
        self._braking_until = self._anchor = None
        first = len(history)
        while history[first - 1][0] > policy.start:
            first -= 1
        for index in range(first, len(history)):
            self._filter_policy(*history[index])

    def halt(self) -> None:
        """Drop the policy, and any that is on its way: brake, then hold."""
        self._following = None
        self._history.clear()

    def _read(self, t: float, q: ArrayLike | None, v: ArrayLike | None) -> Array:
        if not math.isfinite(t):
            raise StateError(f"the time is {t}")
        robot, limits = self.robot, self._limits
        q, v = self._unmeasured if q is None else q, self._unmeasured if v is None else v
        try:
            reading = np.array((q, v), float)
        except (TypeError, ValueError):
            reading = self._unmeasured
        if reading.shape != (2, self._dof):
            self._refuse(q, v)
        reading = reading.ravel()
        if not is_plausible(reading, limits.lower, limits.upper, self._tolerance):
            self._refuse(q, v)
        if self._wraps and self._state is not None:
            unwrap(reading, self._state.position, robot.continuous)
        return reading

    def _refuse(self, q: ArrayLike, v: ArrayLike) -> NoReturn:
        """Say what is wrong with a reading."""
        joint_vector(self.robot, v, "velocity", StateError)
        position = joint_vector(self.robot, q, "position", StateError)
        require_within_limits(self.robot, position, self._tolerance, "position", StateError)
        raise StateError("a measured position or velocity is infinite")

    def _filter_policy(self, t: float, action: Array, reading: Array) -> None:
        if self._following is None:
            return
        policy, feedback = self._following
        # The next action is held for a whole period, and none may outlast what was checked.
        if t + 0.999 * self._period > policy.expiry:
            self._following = None
        else:
            feedback.step(t, action, reading, self._variances)

    def _policy_action(self, t: float) -> Array | None:
        if self._following is None:
            return None
        policy, feedback = self._following
        hold = min(self._period, policy.posterior.horizon.end - t)
        if self._closed_loop:
            action = feedback.action(hold)
        else:
            middle = policy.posterior.horizon.interpolate(policy.mean, np.array([t + hold / 2]))
            action = middle[0, 2 * self._dof :]
        if math.isfinite(sum(action.tolist())):  # Several times faster than NumPy's test.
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
