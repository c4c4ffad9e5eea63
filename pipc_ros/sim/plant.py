"""What every simulated robot offers, and the ideal one: a noisy double integrator."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.errors import StateError
from pipc_ros.sim.noise import disturb

SERVO_BANDWIDTH = 100.0  # rad/s: the drives lag a position by 20 ms and a velocity by 5 ms
LONGEST_STEP = 0.002  # s, well inside what those drives and MuJoCo's contacts need


class Plant(ABC):
    """A robot's true state, moved by the last command that it was given.

    Until the first command its brakes are on.

    Attributes:
        state: (2d,) positions, then velocities, updated in place.
        efforts: (d,) what the drives last applied.
    """

    modes: tuple[str, ...]

    def __init__(self, start: Array, disturbances: Iterator[Array]) -> None:
        dof = len(start)
        self.state = np.concatenate([start, np.zeros(dof)])
        self.positions, self.velocities = self.state[:dof], self.state[dof:]
        self.efforts = np.zeros(dof)
        self._disturbances = disturbances
        self._mode: str | None = None
        self._target = np.zeros(dof)

    def command(self, mode: str, values: ArrayLike) -> None:
        """Hold a value for each joint from now on. A bad command leaves the last one in force."""
        if mode not in self.modes:
            raise StateError(f"this plant takes {', '.join(self.modes)} commands, not {mode!r}")
        target = np.array(values, dtype=float)
        if target.shape != self._target.shape or not math.isfinite(sum(target.tolist())):
            raise StateError(
                f"a command needs {len(self._target)} finite numbers, not {target.ravel().tolist()}"
            )
        self._mode, self._target = mode, target

    def brake(self) -> None:
        """Stop dead, and stay so until the next command."""
        self._mode = None
        self.velocities[:] = self.efforts[:] = 0.0

    @abstractmethod
    def advance(self, dt: float) -> None:
        """Move on by ``dt`` seconds."""

    def _servo(self, q: Array, v: Array) -> Array:
        """Return the acceleration that a critically damped position or velocity drive asks for."""
        if self._mode == "velocity":
            return 2 * SERVO_BANDWIDTH * (self._target - v)
        return SERVO_BANDWIDTH * (SERVO_BANDWIDTH * (self._target - q) - 2 * v)


def substeps(dt: float, longest: float) -> int:
    """Return the fewest equal steps of at most ``longest`` that make up ``dt``."""
    return max(1, math.ceil(dt / longest - 1e-6))


class IdealPlant(Plant):
    """dq = v dt, dv = u dt + dw with E[dw²] = Q_x dt, discretised exactly. Nothing limits u."""

    modes = ("acceleration", "velocity", "position")

    def __init__(self, start: Array, disturbances: Iterator[Array]) -> None:
        super().__init__(start, disturbances)
        _integrate(self.state, self._target, np.zeros_like(self.state), 0.0)  # Compile it now.

    def advance(self, dt: float) -> None:
        """Move on by ``dt`` seconds."""
        if self._mode == "acceleration":
            _integrate(self.state, self._target, next(self._disturbances), dt)
        elif self._mode is not None:
            steps = substeps(dt, LONGEST_STEP)
            for _ in range(steps):
                u = self._servo(self.positions, self.velocities)
                _integrate(self.state, u, next(self._disturbances), dt / steps)


@kernel
def _integrate(state: Array, u: Array, draw: Array, dt: float) -> None:
    dof = len(u)
    for j in range(dof):
        state[j] += (state[dof + j] + u[j] * dt / 2) * dt
        state[dof + j] += u[j] * dt
    disturb(state, draw, dt)
