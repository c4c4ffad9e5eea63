"""What passes between planner and controller, and its flat, versioned form for the wire."""

import math
from dataclasses import dataclass

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.errors import StateError
from pipc_ros.inference import Horizon, Posterior, double_integrator

_VERSION = 1.0
_MAX_COUNT = 1e6


@dataclass(frozen=True)
class Belief:
    """The controller's estimate of ξ = (q, v, u) at ``time``: mean (3d,), covariance (3d, 3d)."""

    time: float
    mean: Array
    covariance: Array

    @property
    def position(self) -> Array:
        """The estimate of q, (d,)."""
        return self.mean[: len(self.mean) // 3]

    @property
    def velocity(self) -> Array:
        """The estimate of v, (d,)."""
        return self.mean.reshape(3, -1)[1]

    def to_array(self) -> Array:
        """Return version, joints, time, mean and covariance in one flat array."""
        header = [_VERSION, len(self.position), self.time]
        return np.concatenate([header, self.mean, self.covariance.ravel()])

    @classmethod
    def from_array(cls, data: Array) -> "Belief":
        """Undo :meth:`to_array`, or raise :class:`StateError`."""
        (dof, time), body = _header("belief", data, fields=2, counts=1)
        size = 3 * int(dof)
        return cls(time, *_split("belief", body, (size,), (size, size)))


@dataclass(frozen=True)
class Policy:
    """A posterior to act on from its first knot until ``expiry``, when the controller brakes.

    The densities are those of the prior that it was inferred under.
    """

    posterior: Posterior
    expiry: float
    process_density: float
    control_density: float

    @property
    def start(self) -> float:
        """The time of the first knot: that of the belief it was planned from."""
        return self.posterior.horizon.start

    @property
    def times(self) -> Array:
        """The times of the knots, (N + 1,)."""
        return self.posterior.horizon.times

    @property
    def mean(self) -> Array:
        """The mode of (q, v, u) at each knot, (N + 1, 3d)."""
        return self.posterior.mean

    @property
    def position_covariance(self) -> Array:
        """The covariance of q at each knot, (N + 1, d, d)."""
        dof = self.mean.shape[1] // 3
        return self.posterior.covariance[:, :dof, :dof]

    def to_array(self) -> Array:
        """Return one flat array. Knots that the controller will not reach are left out."""
        posterior, horizon = self.posterior, self.posterior.horizon
        intervals = min(math.ceil((self.expiry - self.start) / horizon.step) + 1, horizon.intervals)
        header = [_VERSION, self.mean.shape[1] // 3, intervals, self.start, horizon.step]
        header += [self.expiry, self.process_density, self.control_density]
        return np.concatenate(
            [
                header,
                posterior.mean[: intervals + 1].ravel(),
                posterior.covariance[: intervals + 1].ravel(),
                posterior.cross_covariance[:intervals].ravel(),
            ]
        )

    @classmethod
    def from_array(cls, data: Array) -> "Policy":
        """Undo :meth:`to_array`, or raise a :class:`PipcError`."""
        (dof, intervals, start, step, expiry, *densities), body = _header("policy", data, 7, 2)
        n, size = int(intervals), 3 * int(dof)
        arrays = _split("policy", body, (n + 1, size), (n + 1, size, size), (n, size, size))
        horizon = Horizon(double_integrator(int(dof), *densities), start, step, n)
        return cls(Posterior(horizon, *arrays), min(expiry, horizon.times[-1]), *densities)


def _header(kind: str, data: Array, fields: int, counts: int) -> tuple[list[float], Array]:
    """Return the ``fields`` numbers after the version, and the rest. The first few are counts."""
    data = np.array(data, dtype=float)
    if len(data) <= fields or not np.isfinite(data).all():
        raise StateError(f"a {kind} is cut short or holds a value that is not finite")
    if data[0] != _VERSION:
        raise StateError(f"a {kind} has format {data[0]:g}; this release reads {_VERSION:g}")
    header = data[1 : fields + 1].tolist()
    if not all(1 <= count <= _MAX_COUNT and count.is_integer() for count in header[:counts]):
        raise StateError(f"a {kind} has impossible sizes: {header[:counts]}")
    return header, data[fields + 1 :]


def _split(kind: str, body: Array, *shapes: tuple[int, ...]) -> list[Array]:
    sizes = [math.prod(shape) for shape in shapes]
    if len(body) != sum(sizes):
        raise StateError(f"a {kind} holds {len(body)} values where its header says {sum(sizes)}")
    parts = np.split(body, np.cumsum(sizes)[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]
