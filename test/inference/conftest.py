"""Models to test with, and a brute-force Gaussian that shares no code with the package."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.linalg import block_diag, expm

from pipc_ros.inference import ControlPrior, FunctionFactor, LinearSystem, Model, double_integrator


class Dense:
    """A whole trajectory on a grid of times, conditioned by orthogonal projection.

    A random vector is a matrix: its first column is the mean, and the others weigh independent
    unit normals. Noise is integrated by Gauss-Legendre quadrature, so no covariance is factored.
    """

    def __init__(self, plant, times, start_mean, start_std, spare=700):
        p = self.plant = plant
        (n, k), h = p.B.shape, len(p.D)
        self.n, self.m, self.k = n, n + h, k
        self.times = np.unique(np.round(times, 13))
        # The state is x, y, ∫u, the part of x that is due to F, and the number 1.
        zero = np.zeros
        drift = np.block([
            [p.A, p.B @ p.H, zero((n, k + n)), (p.b + p.B @ p.r)[:, None]],
            [zero((h, n)), p.D, zero((h, k + n)), p.eta[:, None]],
            [zero((k, n)), p.H, zero((k, k + n)), p.r[:, None]],
            [zero((n, n + h + k)), p.A, zero((n, 1))],
            [zero((1, 2 * n + h + k + 1))],
        ])  # fmt: skip
        white = np.diag(np.sqrt(p.Q_nu))
        gain = block_diag(p.F, p.G, white, zero((n + 1, 0)))
        gain[:n, -k:], gain[-n - 1 : -1, : p.F.shape[1]] = p.B @ white, p.F
        gain = gain[:, gain.any(axis=0)]
        nodes, weights = np.polynomial.legendre.leggauss(6)

        self._width = 1 + self.m + len(self.times) * len(nodes) * gain.shape[1] + spare
        self._used = 1
        self._axes, self._shift = np.empty((spare, self._width - 1)), np.zeros(self._width - 1)
        self._basis = self._axes[:0]
        state = np.zeros((len(drift), self._width))
        state[: self.m] = self.noise(np.broadcast_to(start_std, self.m))
        state[: self.m, 0], state[-1, 0] = start_mean, 1.0
        self._states = [state]
        for step in np.diff(self.times):
            state = expm(drift * step) @ state
            for node, weight in zip(nodes, weights, strict=True):
                spread = expm(drift * step * (node + 1) / 2) @ gain * np.sqrt(weight * step / 2)
                state += spread @ self.noise(np.ones(gain.shape[1]))
            self._states.append(state)

    def noise(self, std):
        rows = np.eye(len(std), self._width, self._used) * np.reshape(std, (-1, 1))
        self._used += len(std)
        assert self._used <= self._width
        return rows

    def _at(self, time):
        (index,) = np.flatnonzero(np.abs(self.times - time) < 1e-11)
        return self._states[index]

    def xi(self, time):
        return self._at(time)[: self.m]

    def integral(self, start, end):
        """Return ∫u."""
        return (self._at(end) - self._at(start))[self.m : self.m + self.k]

    def held_step(self, duration):
        """Return the matrix that takes (x, u, 1) to x after a step with u held, without noise."""
        top = np.hstack([self.plant.A, self.plant.B, self.plant.b[:, None]])
        return expm(np.vstack([top, np.zeros((self.k + 1, top.shape[1]))]) * duration)[: self.n]

    def coasted(self, start, end):
        """Return x(end) had the action been zero since ``start``, under the same process noise."""
        step, own = self.held_step(end - start), slice(-self.n - 1, -1)
        rows = step[:, : self.n] @ (self._at(start)[: self.n] - self._at(start)[own])
        rows[:, 0] += step[:, -1]
        return rows + self._at(end)[own]

    def observe(self, rows, values, std=0.0):
        if np.any(std):
            rows = rows + self.noise(np.broadcast_to(std, len(rows)))
        for row, value in zip(rows, values, strict=True):
            (new,) = self._unexplained(row[None])
            self._shift += new * (value - self.mean(row)) / (new @ new)
            self._basis = self._axes[: len(self._basis) + 1]
            self._basis[-1] = new / np.linalg.norm(new)

    def _unexplained(self, rows):
        rest = rows[:, 1:]
        for _ in range(2):
            rest = rest - rest @ self._basis.T @ self._basis
        return rest

    def mean(self, rows):
        return rows[..., 0] + rows[..., 1:] @ self._shift

    def covariance(self, a, b):
        return self._unexplained(a) @ self._unexplained(b).T

    def regress(self, rows, given):
        """Return the matrix, offset and covariance of ``rows`` conditioned on ``given``."""
        target, cause = self._unexplained(rows), self._unexplained(given)
        axes, triangle = np.linalg.qr(cause.T)
        matrix = np.linalg.solve(triangle, (target @ axes).T).T
        rest = target - target @ axes @ axes.T
        return matrix, self.mean(rows) - matrix @ self.mean(given), rest @ rest.T


def _plant(model, A, B, F, **given):
    h, k = len(given.get("G", [])), B.shape[1]
    shapes = {"b": len(A), "D": (h, h), "eta": h, "G": (h, 0), "H": (k, h), "r": k, "Q_nu": k}
    parts = {name: np.zeros(shape) for name, shape in shapes.items()} | given
    return SimpleNamespace(model=model, A=A, B=B, F=F, **parts)


def _joints(dof, process_density, control_density):
    eye, model = np.eye(dof), double_integrator(dof, process_density, control_density)
    A, B = np.kron([[0, 1], [0, 0]], eye), np.kron([[0], [1]], eye)
    return _plant(model, A, B, B * process_density**0.5, H=eye, G=eye * control_density**0.5)


def _general(hidden):
    rng = np.random.default_rng(hidden)
    shapes = {"A": (3, 3), "B": (3, 2), "b": 3, "F": (3, 2)}
    system = {name: 0.7 * rng.normal(size=shape) for name, shape in shapes.items()}
    prior = {"r": rng.normal(size=2), "Q_nu": np.array([0.5, 2.0])}
    if hidden:
        shapes = {"D": (hidden, hidden), "eta": hidden, "G": (hidden, hidden), "H": (2, hidden)}
        prior |= {name: rng.normal(size=shape) for name, shape in shapes.items()}
    return _plant(Model(LinearSystem(**system), ControlPrior(**prior)), **system, **prior)


@pytest.fixture
def dense():
    return Dense


@pytest.fixture
def joints():
    """Makes a double integrator: the package's model, and the same as plain matrices."""
    return _joints


@pytest.fixture(params=["double integrator", "every coefficient", "H = 0"])
def plant(request):
    if request.param == "double integrator":
        return _joints(2, 0.05, 10.0)
    return _general(hidden=2 if request.param == "every coefficient" else 0)


@pytest.fixture
def linear_factors():
    """Makes random linear factors on groups of times, and conditions a Dense on them too."""

    def make(reference, groups, std=0.3, seed=0):
        rng, factors = np.random.default_rng(seed), []
        for times in groups:
            matrix, target = rng.normal(size=(2, len(times) * reference.m)), rng.normal(size=2)
            reference.observe(matrix @ np.vstack([reference.xi(t) for t in times]), target, std)

            def residual(*states, matrix=matrix, target=target):
                return matrix @ np.concatenate(states) - target

            factors.append(FunctionFactor(times, residual, lambda *_, m=matrix: m, std))
        return factors

    return make
