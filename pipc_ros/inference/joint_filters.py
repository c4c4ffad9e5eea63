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
from pipc_ros.inference.posterior_transition import expect_step, steer_step

_Durations = tuple[float, float, float]  # of an interval: before a step, of it, and after it

# A reading this near (s) to the time it was expected at is carried to that time. The delay of the
# command that answers it, which no filter knows of, is about as long.
PUNCTUAL = 5e-4


class JointPolicyFilter(PolicyFilter):
    """The policy filter, with less work for a step or an action that passes no knot.

    Obstacles couple the joints, so it stays one dense filter.
    """

    def __init__(self, posterior: Posterior, unplanned_density: float = 0.0) -> None:
        super().__init__(posterior, unplanned_density)
        assert isinstance(self._process, ConstantDiffusion)
        self._terms, self._interval = self._process.terms, posterior.horizon.step
        self._sensor, _ = self._model._observation(self._time)
        self._unanticipated: tuple[float, Array, Array] | None = None

    def anticipate(self, time: float, sent: Array) -> None:
        """Do the part of a :meth:`step` to about ``time`` that needs no reading, which is most.

        That step must come next, and with the same ``sent``.
        """
        if time > self._time:
            self._unanticipated = self._time, self._mean.copy(), self._covariance.copy()
            self._predict(time, sent)
            self._prepare(PUNCTUAL)

    def step(self, time: float, sent: Array, reading: Array, variances: Array) -> None:
        """Advance with ``sent`` held, and correct."""
        before, self._unanticipated = self._unanticipated, None
        if before is None or abs(time - self._time) > PUNCTUAL:
            if before is not None:
                self._time, self._mean, self._covariance = before
                self._coming = math.nan, []
            if time > self._time:  # An early reading has left the belief ahead of its own time.
                self._predict(time, sent)
        belief = self._mean, self._covariance
        _correct_late(*belief, time - self._time, sent, self._sensor, reading, variances)

    def action(self, hold: float) -> Array:
        """Return the action to hold for ``hold`` seconds, (d,)."""
        if durations := self._prepare(hold):
            action = np.zeros(self._model.copies)
            _act(self._costate, self._mean, self._terms, durations, action)
            return action
        return super().action(hold)

    def _predict(self, time: float, sent: Array) -> None:
        if durations := self._prepare(time - self._time):
            _advance(self._costate, self._mean, self._covariance, self._terms, durations, sent)
            self._time, self._coming = time, (math.nan, [])
        else:
            self.advance(time, sent)

    def _prepare(self, span: float) -> _Durations | None:
        """Find the costate for the next ``span`` seconds, unless they pass a knot."""
        index, into = place = self._place()
        rest = self._interval - into - span
        if span <= SAME_TIME or rest < -SAME_TIME:
            return None
        durations = into, span, max(rest, 0.0)
        if place != self._costate_place:
            self._costate_at(index, into, _pieces(self._terms, durations))
        return durations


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
def _pieces(terms: Array, durations: _Durations) -> Array:
    lengths = np.empty(3)
    lengths[0], lengths[1], lengths[2] = durations
    return sum_series(terms, lengths)


@kernel
def _act(costate: Array, mean: Array, terms: Array, durations: _Durations, action: Array) -> None:
    expect_step(costate, _pieces(terms, durations), len(action), mean, 0, 3, action)
    for j in range(len(action)):
        action[j] /= durations[1]


@kernel
def _advance(
    costate: Array, mean: Array, covariance: Array, terms: Array, durations: _Durations, sent: Array
) -> None:
    pieces, dof = _pieces(terms, durations), len(sent)
    packed = steer_step(costate, pieces, dof, len(mean) // dof)
    advance(mean, covariance, packed, pieces[1], 3 * dof, dof, sent, durations[1])


@kernel
def _correct_late(
    mean: Array,
    covariance: Array,
    late: float,
    sent: Array,
    sensor: Array,
    reading: Array,
    variances: Array,
) -> None:
    """Condition on a reading that was taken ``late`` seconds after the belief's time."""
    dof, on_time = len(sent), np.empty(len(reading))
    for j in range(dof):
        on_time[j] = reading[j] - late * (mean[dof + j] + 0.5 * late * sent[j])
        on_time[dof + j] = reading[dof + j] - late * sent[j]
    correct(mean, covariance, sensor, on_time, variances)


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
