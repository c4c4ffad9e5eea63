"""Learn which constant velocity best predicts where a source's movers will be.

People and other wanderers keep accelerating for a moment. So the mean velocity over the time that
a dodge takes is regressed on the present acceleration a:

    (x(t + h) − x(t)) / h ≈ v + β a

A ridge holds β at zero until the data say otherwise, and steady motion never does. Fast movers also
slow down on average, but most of them do not, and counting on it leads to being hit.
"""

import math
from collections import deque

Vector = tuple[float, ...]

_HORIZON = 0.3  # s
_MEMORY = 200.0  # s of watching one object, over which old samples fade
_RIDGE = 1.5  # as much as a second or two of one agile object
_MAX_ACCELERATION = 10.0  # m/s²; more is a bounce, which does not go on
_MAX_SURPRISE = 1.0  # m/s; one sample counts for no more than this


class Habits:
    """The regression that the movers of one source share. ``lead`` is β, in seconds."""

    def __init__(self) -> None:
        self.lead = 0.0
        self._squares = self._products = 0.0

    def learn(self, weight: float, acceleration: Vector, errors: Vector) -> None:
        """Take in by how much v alone fell short, at a state that stands for ``weight`` seconds."""
        fade = math.exp(-weight / _MEMORY)
        squares, products = fade * self._squares, fade * self._products
        for a, error in zip(acceleration, errors, strict=True):
            if a:
                squares += weight * a * a
                products += weight * a * min(max(error, -_MAX_SURPRISE), _MAX_SURPRISE)
        self._squares, self._products = squares, products
        self.lead = min(max(products / (squares + _RIDGE), 0.0), _HORIZON)


class Forecast:
    """One mover's recent states, which teach the ``habits`` as their outcomes become known."""

    def __init__(self, habits: Habits) -> None:
        self._habits = habits
        self._states: deque[tuple[float, float, Vector, Vector, Vector]] = deque()

    def velocity(self, t: float, position: Vector, velocity: Vector, trust: float) -> Vector:
        """Take in a state and return the velocity to predict with.

        ``trust`` is how far, from 0 to 1, this mover is taken to share the habits.
        """
        states, step, acceleration = self._states, 0.0, (0.0, 0.0, 0.0)
        if states:
            step, last = t - states[-1][0], states[-1][3]
            if math.dist(velocity, last) <= _MAX_ACCELERATION * step:
                acceleration = _rate(last, velocity, step)
        while states and t - states[0][0] >= _HORIZON - 1e-6:
            then, weight, start, expected, push = states.popleft()
            outcome = _rate(start, position, t - then)
            self._habits.learn(weight, push, _rate(expected, outcome, 1.0))
        states.append((t, min(step, _HORIZON), position, velocity, acceleration))
        (vx, vy, vz), (ax, ay, az), lead = velocity, acceleration, trust * self._habits.lead
        return vx + lead * ax, vy + lead * ay, vz + lead * az


def _rate(a: Vector, b: Vector, duration: float) -> tuple[float, float, float]:
    return (b[0] - a[0]) / duration, (b[1] - a[1]) / duration, (b[2] - a[2]) / duration
