"""Estimate an object's velocity from its positions, knowing neither its agility nor the noise.

A bank of Kalman filters runs side by side: one for each pairing of a measurement noise with an
acceleration density, or with standing still. Each is weighted by how well it has lately predicted
the positions. That is what tells a still object's jitter from the first steps of a moving one.
"""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.world.prediction.forecast import Forecast, Habits
from pipc_ros.world.prediction.motion import REST_TIME, Agility, Motion

_NOISE_STDS = np.array([1e-4, 1e-3, 3e-3, 0.006, 0.011, 0.02, 0.04])  # m
_NOISE_ODDS = np.array([4.0, 1.0, 1.0, 0.7, 0.7, 0.3, 0.01])
_DENSITIES = np.array([0.0, 1e-4, 3e-3, 0.03, 0.2, 1.5, 10.0])  # m²/s³; 0 is standing still
_DENSITY_ODDS = np.array([6.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.2])
_MODELS = np.array([(std**2, density) for std in _NOISE_STDS for density in _DENSITIES])
_PRIOR = np.outer(_NOISE_ODDS / _NOISE_ODDS.sum(), _DENSITY_ODDS / _DENSITY_ODDS.sum()).ravel()

_START_SPEED_STD = 1.0  # m/s on each axis, before the second sighting
_MEMORY = 2.0  # s over which a model's record fades
_FLOOR = -14.0  # the least log weight: a model below it starts again from the best one

# The columns of a bank: mean position and velocity, the covariance that all axes share, log weight.
_X, _V, _XX, _XV, _VV, _WEIGHT = 0, 3, 6, 7, 8, 9


class Experience:
    """What the objects of one source have shown so far. New tracks start from it."""

    def __init__(self) -> None:
        self.weights = _PRIOR.copy()
        self.agility = Agility()
        self.habits = Habits()
        self._mobile_share = 0.0
        self._speed_variance = _START_SPEED_STD**2

    def count_newcomer(self, motion: Motion | None) -> None:
        """Note what an object that came into view turned out to do at its second sighting."""
        self._mobile_share += 0.4 * ((motion is not None) - self._mobile_share)
        if motion is not None:
            self._speed_variance += 0.2 * (math.hypot(*motion[:3]) ** 2 / 2 - self._speed_variance)

    def guess(self) -> Motion | None:
        """Return the motion to expect of an object seen just once: None unless most have moved."""
        if self._mobile_share < 0.5:
            return None
        return Motion(0.0, 0.0, 0.0, 0.0, math.sqrt(self._speed_variance), self.agility.density)


class MotionFilter:
    """Follows one object from its first position. ``motion`` is None while it stands still."""

    def __init__(self, position: tuple[float, ...], experience: Experience) -> None:
        self.motion: Motion | None = None
        self._first = position
        self._axes = 1
        self._rest = self._travel_time = 0.0
        self._experience = experience
        self._agility = Agility(experience.agility)
        self._forecast: Forecast | None = None
        self._bank = np.zeros((len(_MODELS), _WEIGHT + 1))
        _start(self._bank, _MODELS, _PRIOR, experience.weights, position)

    def update(self, t: float, step: float, position: tuple[float, ...]) -> None:
        """Take in the position at time ``t``, which is ``step`` > 0 seconds after the last."""
        # An axis that never changes, like a ground vehicle's height, says nothing of the noise.
        changed = sum(now != first for now, first in zip(position, self._first, strict=True))
        self._axes = max(self._axes, changed)
        x, y, z, vx, vy, vz, variance, velocity_variance, moving = _update(
            self._bank, _MODELS, _PRIOR, self._experience.weights, step, position, self._axes
        )
        speed = math.hypot(vx, vy, vz)
        going = moving > 0.5 and speed > 1e-3 and speed**2 > 2.0 * velocity_variance
        self._rest = 0.0 if going else self._rest + step
        self._travel_time += step if going else 0.0
        # One that has only just set off, and then stands, was probably an outlier.
        if not going and self._rest >= min(REST_TIME, 2.0 * self._travel_time):
            self.motion, self._forecast, self._travel_time = None, None, 0.0
            return
        self._agility.add(t, (vx, vy, vz), velocity_variance, self._axes)
        stds = math.sqrt(variance), math.sqrt(velocity_variance)
        density, usual = self._agility.density, self._experience.agility.density
        self._forecast = self._forecast or Forecast(self._experience.habits)
        # A steady mover among wanderers does not share their habits.
        trust = min(4.0 * density / max(usual, 1e-9), 1.0)
        vx, vy, vz = self._forecast.velocity(t, (x, y, z), (vx, vy, vz), trust)
        self.motion = Motion(vx, vy, vz, *stds, density)


@kernel
def _start(
    bank: Array, models: Array, prior: Array, shared: Array, position: tuple[float, ...]
) -> None:
    for m in range(len(bank)):
        for axis in range(3):
            bank[m, _X + axis] = position[axis]
        bank[m, _XX] = models[m, 0]
        bank[m, _VV] = _START_SPEED_STD**2 if models[m, 1] > 0.0 else 0.0
        bank[m, _WEIGHT] = math.log(0.98 * shared[m] + 0.02 * prior[m])


@kernel
def _update(
    bank: Array,
    models: Array,
    prior: Array,
    shared: Array,
    step: float,
    position: tuple[float, ...],
    axes: int,
) -> tuple[float, ...]:
    """Run every filter, and move the weights ``shared`` by the source towards this object's.

    Returns the mixture's position and velocity, the variance of each on one axis, and the
    probability that the object is moving.
    """
    fade, best = math.exp(-step / _MEMORY), 0
    for m in range(len(bank)):
        noise, density = models[m, 0], models[m, 1]
        vv = bank[m, _VV] + density * step
        xv = bank[m, _XV] + step * (bank[m, _VV] + density * step / 2)
        xx = bank[m, _XX] + step * (2 * bank[m, _XV] + step * (bank[m, _VV] + density * step / 3))
        spread, surprise = xx + noise, 0.0
        for axis in range(3):
            error = position[axis] - bank[m, _X + axis] - step * bank[m, _V + axis]
            surprise += error * error / spread
            bank[m, _X + axis] = position[axis] - error * noise / spread
            bank[m, _V + axis] += error * xv / spread
        bank[m, _XX], bank[m, _XV] = xx * noise / spread, xv * noise / spread
        bank[m, _VV] = max(vv - xv * xv / spread, 0.0)
        record = fade * bank[m, _WEIGHT] + (1.0 - fade) * math.log(prior[m])
        bank[m, _WEIGHT] = record - 0.5 * (surprise + axes * math.log(spread))
        if bank[m, _WEIGHT] > bank[best, _WEIGHT]:
            best = m

    top, total = bank[best, _WEIGHT], 0.0
    for m in range(len(bank)):
        bank[m, _WEIGHT] = max(bank[m, _WEIGHT] - top, _FLOOR)
        total += math.exp(bank[m, _WEIGHT])
        if bank[m, _WEIGHT] == _FLOOR:
            # Anything may start to move at any moment, and a mover may stop.
            mobile = 1.0 if models[m, 1] > 0.0 else 0.0
            for axis in range(3):
                bank[m, _X + axis] = bank[best, _X + axis]
                bank[m, _V + axis] = mobile * bank[best, _V + axis]
            bank[m, _XX], bank[m, _XV] = max(bank[best, _XX], models[m, 0]), 0.0
            bank[m, _VV] = mobile * (bank[best, _VV] + models[m, 1])

    x = y = z = vx = vy = vz = variance = velocity_variance = moving = 0.0
    for m in range(len(bank)):
        weight = math.exp(bank[m, _WEIGHT]) / total
        shared[m] += 0.02 * (weight - shared[m])
        x, y, z = x + weight * bank[m, 0], y + weight * bank[m, 1], z + weight * bank[m, 2]
        vx, vy, vz = vx + weight * bank[m, 3], vy + weight * bank[m, 4], vz + weight * bank[m, 5]
        speed_squared = bank[m, 3] ** 2 + bank[m, 4] ** 2 + bank[m, 5] ** 2
        variance += weight * bank[m, _XX]
        velocity_variance += weight * (bank[m, _VV] + speed_squared / axes)
        moving += weight if models[m, 1] > 0.0 else 0.0
    velocity_variance = max(velocity_variance - (vx * vx + vy * vy + vz * vz) / axes, 0.0)
    return x, y, z, vx, vy, vz, variance, velocity_variance, moving
