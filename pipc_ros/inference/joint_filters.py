"""The two filters as the controller runs them, on the paper's double integrator.

They give the results of those in :mod:`~pipc_ros.inference.filters`, but check no argument. A
``reading`` is (2d,), positions then velocities, with NaN for what was not measured.
"""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel, lean_kernel
from pipc_ros.inference.diffusion import ConstantDiffusion, sum_series
from pipc_ros.inference.filters import SAME_TIME, PolicyFilter
from pipc_ros.inference.kalman import LEAST_SHARE, advance, correct
from pipc_ros.inference.posterior import Posterior
from pipc_ros.inference.posterior_transition import expect_step, regress_costate, steer_step


class JointPolicyFilter(PolicyFilter):
    """The policy filter, with one compiled call for a step or an action that passes no knot.

    Obstacles couple the joints, so it stays one dense filter.
    """

    def __init__(self, posterior: Posterior, unplanned_density: float = 0.0) -> None:
        super().__init__(posterior, unplanned_density)
        assert isinstance(self._process, ConstantDiffusion)
        self._terms, self._interval = self._process.terms, posterior.horizon.step
        self._sensor, _ = self._model._observation(self._time)
        self._acted_at = math.nan  # the time for which the costate is known, inside an interval

    def step(self, time: float, sent: Array, reading: Array, variances: Array) -> None:
        """Advance with ``sent`` held, and correct."""
        duration = time - self._time
        if self._acted_at != self._time and duration > SAME_TIME:
            self.action(duration)  # When catching up there has been none to find the costate.
        into = self._costate_place[1]
        rest = self._interval - into - duration
        if self._acted_at == self._time and duration > SAME_TIME and rest >= -SAME_TIME:
            belief = self._mean, self._covariance, self._costate
            durations = into, duration, max(rest, 0.0)
            _step(*belief, self._terms, durations, sent, self._sensor, reading, variances)
            self._time, self._coming = time, (math.nan, [])
        else:
            self.advance(time, sent)
            self.correct(reading, variances)

    def action(self, hold: float) -> Array:
        """Return the action to hold for ``hold`` seconds, (d,)."""
        index, into = place = self._place()
        rest, (known, moments) = self._interval - into - hold, self._moments
        self._acted_at = math.nan
        if index == known and hold > SAME_TIME and rest >= -SAME_TIME:
            durations, action = (into, hold, max(rest, 0.0)), np.zeros(self._model.copies)
            if _act(*moments, self._mean, self._terms, durations, self._costate, action):
                self._costate_place, self._acted_at = place, self._time
                return action
        return super().action(hold)


class JointStateFilter:
    """The state filter, as one small filter of (q, v, disturbance) for each joint.

    The joints are independent, and so is the control prior's u of all the rest.

    Attributes:
        mean: (3, d). A step changes it in place.
        position, velocity, disturbance: Its rows.
        covariance: (d, 3, 3).
    """

    def __init__(self, time: float, reading: Array, variances: Array) -> None:
        """Start from a reading with ``variances`` (2d,). An unknown velocity is 0 ± 1."""
        self.time, dof = time, len(reading) // 2
        self.mean = np.append(np.nan_to_num(reading), np.zeros(dof)).reshape(3, dof)
        self.position, self.velocity, self.disturbance = self.mean
        self.covariance = np.zeros((dof, 3, 3))
        known = np.where(np.isnan(reading), 1.0, variances)
        self.covariance[:, 0, 0], self.covariance[:, 1, 1] = known.reshape(2, dof)

    def step(
        self,
        time: float,
        sent: Array,
        reading: Array,
        variances: Array,
        process_density: float,
        disturbance_density: float,
    ) -> None:
        """Advance with ``sent`` held, and correct."""
        duration, self.time = time - self.time, time
        belief = self.mean, self.covariance
        _filter(*belief, duration, sent, reading, variances, process_density, disturbance_density)

    def fix_disturbance(self, keep: bool) -> None:
        """Take the disturbance to be known exactly: as estimated with ``keep``, or else zero."""
        self.covariance[:, 2] = self.covariance[:, :, 2] = 0.0
        if not keep:
            self.disturbance[:] = 0.0


@kernel
def _pieces(terms: Array, durations: tuple[float, float, float]) -> Array:
    lengths = np.empty(3)
    lengths[0], lengths[1], lengths[2] = durations
    return sum_series(terms, lengths)


@kernel
def _act(
    knot_mean: Array,
    joint: Array,
    mean: Array,
    terms: Array,
    durations: tuple[float, float, float],
    costate: Array,
    action: Array,
) -> bool:
    """Fill ``costate`` and ``action``, unless the posterior's covariance is not positive."""
    pieces, dof = _pieces(terms, durations), len(action)
    if not regress_costate(knot_mean, joint, pieces, dof, costate):
        return False
    expect_step(costate, pieces, dof, mean, 0, 3, action)
    for j in range(dof):
        action[j] /= durations[1]
    return True


@kernel
def _step(
    mean: Array,
    covariance: Array,
    costate: Array,
    terms: Array,
    durations: tuple[float, float, float],
    sent: Array,
    sensor: Array,
    reading: Array,
    variances: Array,
) -> None:
    pieces, dof = _pieces(terms, durations), len(sent)
    packed = steer_step(costate, pieces, dof, len(mean) // dof)
    advance(mean, covariance, packed, pieces[1], 3 * dof, dof, sent, durations[1])
    correct(mean, covariance, sensor, reading, variances)


@lean_kernel
def _filter(
    mean: Array,
    covariance: Array,
    duration: float,
    sent: Array,
    reading: Array,
    variances: Array,
    process: float,
    drift: float,
) -> None:
    _predict(mean, covariance, duration, sent, process, drift)
    _correct(mean, covariance, reading, variances)


@lean_kernel
def _predict(
    mean: Array, covariance: Array, h: float, sent: Array, process: float, drift: float
) -> None:
    """Carry each joint on by ``h`` under q̈ = sent + disturbance + noise."""
    half = 0.5 * h * h
    for j in range(len(sent)):
        acceleration = sent[j] + mean[2, j]
        mean[0, j] += h * mean[1, j] + half * acceleration
        mean[1, j] += h * acceleration
        p = covariance[j]
        for k in range(3):  # Φ P
            p[0, k] += h * p[1, k] + half * p[2, k]
            p[1, k] += h * p[2, k]
        for k in range(3):  # Φ P Φᵀ
            p[k, 0] += h * p[k, 1] + half * p[k, 2]
            p[k, 1] += h * p[k, 2]
        p[0, 0] += h * half * (process * 2.0 / 3.0 + drift * half / 5.0)
        p[1, 1] += h * (process + drift * half * 2.0 / 3.0)
        p[2, 2] += h * drift
        p[0, 1] = p[1, 0] = p[0, 1] + half * (process + drift * half / 2.0)
        p[0, 2] = p[2, 0] = p[0, 2] + half * drift * h / 3.0
        p[1, 2] = p[2, 1] = p[1, 2] + half * drift


@lean_kernel
def _correct(mean: Array, covariance: Array, reading: Array, variances: Array) -> None:
    dof = len(covariance)
    for index in range(len(reading)):
        if math.isnan(reading[index]):
            continue
        row, j = index // dof, index % dof
        p = covariance[j]
        column = p[row, 0], p[row, 1], p[row, 2]
        innovation = reading[index] - mean[row, j]
        spread = p[row, row] + max(variances[index], LEAST_SHARE * p[row, row])
        for i in range(3):
            gain = column[i] / spread
            mean[i, j] += gain * innovation
            for k in range(3):
                p[i, k] -= gain * column[k]
