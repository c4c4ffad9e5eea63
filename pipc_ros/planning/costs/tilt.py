"""Hinge factors that keep the tool upright."""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.inference import Factor, Horizon, NormalEquations
from pipc_ros.planning.tilt import PLANNED_SHARE, Upright
from pipc_ros.robot.kinematics import Chain

_SOFTNESS = 0.02  # the standard deviation, as a share of the limit


class TiltCost(Factor):
    """½ (excess tilt / std)² on every knot but the first.

    For a robot at ``q`` that is already past the limit, the hinge starts at its present tilt, and
    the route brings it upright.
    """

    def __init__(self, chain: Chain, upright: Upright, q: Array) -> None:
        self._chain, self._upright = chain, upright
        now = upright.tilt(chain, q)
        self._free = now if now > upright.limit else PLANNED_SHARE * upright.limit
        self._std = _SOFTNESS * self._free

    def linearize(self, horizon: Horizon, knots: Array, equations: NormalEquations) -> float:
        """Add the Gauss-Newton blocks and return the cost."""
        dof = knots.shape[1] // 3
        tilts, gradients = self._upright.tilts(self._chain, knots[1:, :dof])
        residuals = np.maximum(tilts - self._free, 0.0) / self._std
        jacobians = gradients * (residuals > 0.0)[:, None] / self._std
        equations.gradient[1:, :dof] += jacobians * residuals[:, None]
        equations.diagonal[1:, :dof, :dof] += jacobians[:, :, None] * jacobians[:, None, :]
        return 0.5 * float(residuals @ residuals)
