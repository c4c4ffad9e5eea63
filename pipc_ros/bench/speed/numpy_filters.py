"""The baseline of the controller's step: its two filters in plain NumPy, with dense matrices.

It leaves out the checks and the limits, and serves only as far as a policy's second knot.
"""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.inference.posterior_transition import interval_moments
from pipc_ros.parameters import Config
from pipc_ros.planning.controller import filter_noise
from pipc_ros.planning.policy import Policy


class NumpyFilters:
    """Filters (q, v, disturbance), and (q, v, u) under a policy, from a first ``reading``."""

    def __init__(self, config: Config, t: float, reading: Array) -> None:
        self._dof = dof = len(reading) // 2
        self._process, variances = filter_noise(config, dof)
        self._drift, self._noise = config["noise.disturbance_density"], np.diag(variances)
        self._identity, self._time = np.eye(dof)[:, None, :], t
        self.state = np.append(reading, np.zeros(dof))
        self._state_covariance = np.diag(np.append(variances, np.zeros(dof)))

    def adopt(self, policy: Policy) -> None:
        """Follow a policy that starts now."""
        self._policy, self._moments = policy, interval_moments(policy.posterior, 0)
        self._mean, self._covariance = policy.mean[0], policy.posterior.covariance[0]
        self._regress()

    def measure(self, t: float, held: Array, sent: Array, reading: Array) -> None:
        """Advance and correct. ``sent`` went to the robot, and was to result in ``held``."""
        h, dof = t - self._time, self._dof
        matrix = self._expand(_transition(h))
        mean = matrix @ self.state
        mean[: 2 * dof] += np.concatenate([h * h / 2 * sent, h * sent])
        covariance = matrix @ self._state_covariance @ matrix.T
        covariance += self._expand(_spread(h, self._process, self._drift))
        self.state, self._state_covariance = _update(mean, covariance, 0, reading, self._noise)

        matrix, reach, noise = self._step(h)
        matrix = matrix + reach @ self._gain
        mean = matrix @ self._mean + reach @ self._offset
        mean[: 2 * dof] += np.concatenate([h * h / 2 * held, h * held])
        covariance = matrix @ self._covariance @ matrix.T + reach @ self._excess @ reach.T + noise
        mean, covariance = _update(mean, covariance, 3 * dof, held * h, 0.0)
        belief = mean[: 3 * dof], covariance[: 3 * dof, : 3 * dof]
        self._mean, self._covariance = _update(*belief, 0, reading, self._noise)
        self._time = t
        self._regress()

    def act(self, hold: float) -> Array:
        """Return the acceleration to send, with the disturbance cancelled."""
        dof, pull = self._dof, self._gain @ self._mean + self._offset
        reach = self._expand(self._reach(hold)[3:])
        return self._mean[2 * dof :] + reach @ pull / hold - self.state[2 * dof :]

    def _regress(self) -> None:
        """Find the costate given ξ now, as in ``inference.posterior_transition``."""
        policy, (mean, joint), size = self._policy, self._moments, 3 * self._dof
        into = self._time - policy.start
        noise = _spread(into, policy.process_density, policy.control_density)
        onward = _transition(policy.posterior.horizon.step - into)
        weights = self._expand(np.hstack([_transition(into), noise @ onward.T]))
        cross = weights @ joint
        self._gain = np.linalg.solve(cross @ weights.T + self._expand(noise), cross[:, size:]).T
        self._excess = joint[size:, size:] - self._gain @ cross[:, size:]
        self._offset = mean[size:, 0] - self._gain @ (weights @ mean[:, 0])

    def _reach(self, h: float) -> Array:
        """Return how the costate moves one joint's (q, v, u, ∫u) over a step."""
        policy = self._policy
        jerk = _spread(h, 0.0, policy.control_density)
        shared = np.vstack([_spread(h, policy.process_density, 0.0)[:2], jerk[2], jerk[1]])
        return shared @ _transition(policy.times[1] - self._time - h).T

    def _step(self, h: float) -> tuple[Array, Array, Array]:
        """Return the prior's step from ξ to (q, v, u, ∫u), the costate's reach, and the noise."""
        policy, noise = self._policy, np.zeros((4, 4))
        noise[:3, :3] = _spread(h, max(self._process, policy.process_density), 0.0)
        noise[2:, 2:] = _spread(h, 0.0, policy.control_density)[:0:-1, :0:-1]
        matrix = np.array([[1, h, 0], [0, 1, 0], [0, 0, 1], [0, 0, h]])
        return self._expand(matrix), self._expand(self._reach(h)), self._expand(noise)

    def _expand(self, block: Array) -> Array:
        """Return block ⊗ I, several times faster than ``np.kron`` does."""
        return (block[:, None, :, None] * self._identity).reshape(len(block) * self._dof, -1)


def _transition(h: float) -> Array:
    return np.array([[1.0, h, h * h / 2], [0.0, 1.0, h], [0.0, 0.0, 1.0]])


def _spread(h: float, second: float, third: float) -> Array:
    """Return the covariance after ``h`` of three integrators, with noise into the last two."""
    a, b, c = third * h**3 / 6, third * h**2 / 2, third * h**4 / 8 + second * h**2 / 2
    first, middle = third * h**5 / 20 + second * h**3 / 3, 2 * a + second * h
    return np.array([[first, c, a], [c, middle, b], [a, b, third * h]])


def _update(
    mean: Array, covariance: Array, first: int, z: Array, noise: Array | float
) -> tuple[Array, Array]:
    """Condition on a measurement of the entries from ``first``."""
    rows = slice(first, first + len(z))
    gain = np.linalg.solve(covariance[rows, rows] + noise, covariance[rows]).T
    covariance = covariance - gain @ covariance[rows]
    return mean + gain @ (z - mean[rows]), (covariance + covariance.T) / 2
