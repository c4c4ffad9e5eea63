"""Learn which constant velocity best predicts where a source's movers will be.

People and other wanderers keep accelerating for a moment, and do not keep up a high speed. So the
mean velocity over the next half second is regressed on the present velocity v and acceleration a:

    (x(t + h) − x(t)) / h ≈ v + α v + β a

A ridge holds α and β at zero until the data say otherwise, and steady motion never does.
"""

import math
from collections import deque

Vector = tuple[float, ...]

_HORIZON = 0.5  # s
_MEMORY = 200.0  # s of watching one object, over which old samples fade
_RIDGE = 1.5  # as much as a second or two of one agile object
_MAX_ACCELERATION = 10.0  # m/s²; more is a bounce, which does not go on
_MAX_SURPRISE = 1.0  # m/s; one sample counts for no more than this


class Habits:
    """The regression that the movers of one source share."""

    def __init__(self) -> None:
        self.on_velocity = self.on_acceleration = 0.0  # α, and β in s
        self._sums = [0.0] * 5  # of v v, v a, a a, v e and a e, for the error e of v alone

    def learn(self, weight: float, velocity: Vector, acceleration: Vector, outcome: Vector) -> None:
        """Take in the mean velocity that followed a state, which stands for ``weight`` seconds."""
        fade = math.exp(-weight / _MEMORY)
        vv, va, aa, ve, ae = (fade * each for each in self._sums)
        for v, a, mean in zip(velocity, acceleration, outcome, strict=True):
            e = min(max(mean - v, -_MAX_SURPRISE), _MAX_SURPRISE)
            vv, va, aa = vv + weight * v * v, va + weight * v * a, aa + weight * a * a
            ve, ae = ve + weight * v * e, ae + weight * a * e
        self._sums = [vv, va, aa, ve, ae]
        vv, aa = vv + _RIDGE, aa + _RIDGE
        determinant = vv * aa - va * va
        self.on_velocity = min(max((aa * ve - va * ae) / determinant, -0.3), 0.0)
        self.on_acceleration = min(max((vv * ae - va * ve) / determinant, 0.0), _HORIZON / 2)


class Forecast:
    """One mover's recent states, which teach the ``habits`` as their outcomes become known."""

    def __init__(self, habits: Habits) -> None:
        self._habits = habits
        self._states: deque[tuple[float, float, Vector, Vector, Vector]] = deque()

    def velocity(self, t: float, position: Vector, velocity: Vector, trust: float) -> Vector:
        """Take in a state and return the velocity to predict with.

        ``trust`` is how far, from 0 to 1, this mover is taken to share the habits.
        """
        states, habits = self._states, self._habits
        step, acceleration = 0.0, (0.0,) * len(velocity)
        if states:
            step, last = t - states[-1][0], states[-1][3]
            if math.dist(velocity, last) <= _MAX_ACCELERATION * step:
                acceleration = tuple((v - u) / step for v, u in zip(velocity, last, strict=True))
        while states and t - states[0][0] >= _HORIZON - 1e-6:
            then, weight, start, *state = states.popleft()
            outcome = tuple((x - x0) / (t - then) for x, x0 in zip(position, start, strict=True))
            habits.learn(weight, state[0], state[1], outcome)
        states.append((t, min(step, _HORIZON), position, velocity, acceleration))
        gain, lead = 1.0 + trust * habits.on_velocity, trust * habits.on_acceleration
        return tuple(gain * v + lead * a for v, a in zip(velocity, acceleration, strict=True))
