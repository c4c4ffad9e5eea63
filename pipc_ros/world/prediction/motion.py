"""How a moving obstacle is described, whichever way it was found."""

import math
from typing import NamedTuple

from pipc_ros.world.shapes import Obstacle

REST_TIME = 1.0  # s at rest after which a mover counts as still
MAX_GAP = 2.5  # s between two sightings, beyond which they say nothing of a velocity

_LAG = 0.4  # s over which changes of velocity are measured
_MEMORY = 4.0  # s
_START_DENSITY = 0.2  # m²/s³, until a source's objects have shown their own


class Motion(NamedTuple):
    """A row of ``Field.motion``."""

    vx: float
    vy: float
    vz: float
    position_std: float
    velocity_std: float
    acceleration_density: float


class Mover(NamedTuple):
    """A moving obstacle, as it was at ``time``."""

    obstacle: Obstacle
    time: float
    motion: Motion
    in_view: bool  # whether its source's latest report has it


class Agility:
    """The acceleration density q that explains changes of velocity: E[Δv²] = q Δt on each axis.

    It is measured over a good part of a second, as predictions are made. Acceleration that lasts
    for several frames looks gentler from one frame to the next than it turns out to be. An object
    leans on the ``crowd`` of its source's other objects until it has a history of its own.
    """

    def __init__(self, crowd: "Agility | None" = None) -> None:
        self._crowd = crowd
        self._total = self._duration = 0.0
        self._anchor: tuple[float, tuple[float, ...], float] | None = None

    @property
    def density(self) -> float:
        """The estimate, in m²/s³."""
        prior = _START_DENSITY if self._crowd is None else self._crowd.density
        # Borrowed seconds count for less as evidence mounts that this object is a calmer one.
        calm = min(
            1.0, 4.0 * (self._total + 0.1 * prior) / (prior * (self._duration + 0.4) + 1e-12)
        )
        borrowed = 4.0 * calm**3
        return (self._total + borrowed * prior) / (self._duration + borrowed)

    def add(self, t: float, velocity: tuple[float, ...], variance: float, axes: int) -> None:
        """Take in a velocity, known to ``variance`` on each of the ``axes`` it moves along."""
        if self._anchor is not None:
            then, before, variance_before = self._anchor
            lag = t - then
            if lag < _LAG - 1e-6:
                return
            # A filter's estimate also wanders by as much as its variance falls.
            change = math.dist(velocity, before) ** 2 / axes - max(variance_before - variance, 0.0)
            sample = min(max(change, 0.0) / lag, 4.0 * self.density + 1.0)  # Bounces are rare.
            self._count(sample, lag, _MEMORY)
            if self._crowd is not None:
                self._crowd._count(sample, lag, 5.0 * _MEMORY)
        self._anchor = t, velocity, variance

    def _count(self, sample: float, lag: float, memory: float) -> None:
        fade = math.exp(-lag / memory)
        self._total = fade * self._total + sample * lag
        self._duration = fade * self._duration + lag
