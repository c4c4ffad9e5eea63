"""Process and measurement noise, each from a random stream of its own."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import inline_kernel

_BLOCK = 256


@dataclass(frozen=True)
class Noise:
    """The noise that the simulator makes. What the filters assume is in the parameters.

    Attributes:
        process_density: Q_x, spectral density of a white acceleration on each joint, unit²/s³.
        position_variance: of each position reading, unit².
        velocity_variance: of each velocity reading, unit²/s²; ``None`` if there are none.
    """

    process_density: float = 0.0
    position_variance: float = 0.0
    velocity_variance: float | None = 0.0

    def measurement_errors(self, dof: int, rng: np.random.Generator) -> Iterator[Array]:
        """Yield the (2 dof,) errors of readings of (q, v), NaN where nothing is measured."""
        velocity = math.nan if self.velocity_variance is None else self.velocity_variance
        return normal_rows(np.repeat(np.sqrt([self.position_variance, velocity]), dof), rng)

    def disturbances(self, dof: int, rng: np.random.Generator) -> Iterator[Array]:
        """Yield the (2 dof,) draws that :func:`disturb` takes."""
        return normal_rows(np.full(2 * dof, math.sqrt(self.process_density)), rng)


def normal_rows(stds: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Yield zero-mean normal vectors for ever. Drawing a block at a time is ten times faster."""
    while True:
        yield from stds * rng.standard_normal((_BLOCK, len(stds)))


@inline_kernel
def disturb(state: Array, draw: Array, dt: float) -> None:
    """Add to ``state`` (q, v) what a white acceleration of density Q_x does in ``dt``, exactly.

    For each joint that has covariance Q_x [[dt³/3, dt²/2], [dt²/2, dt]]. The entries of
    ``draw`` are independent with variance Q_x.
    """
    dof = len(state) // 2
    root = math.sqrt(dt)
    for j in range(dof):
        state[j] += root * dt * (draw[j] / 2 + draw[dof + j] / math.sqrt(12.0))
        state[dof + j] += root * draw[j]
