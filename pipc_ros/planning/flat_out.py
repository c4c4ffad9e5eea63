"""Keep feedback from weakening a manoeuvre that the plan makes at its acceleration limit."""

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.inference import Horizon

_FLAT_OUT = 0.8  # share of the limit, on average over an interval


class FlatOut:
    """Gives feedback only as much room to ease off as the ``limit`` (d,) leaves it to push.

    Otherwise it eases off whenever noise helps and cannot make up for it when noise hinders, and
    a dodge falls a tenth short of what was planned and checked.
    """

    def __init__(self, horizon: Horizon, knots: Array, limit: Array) -> None:
        velocities = knots[:, len(limit) : 2 * len(limit)]
        self._planned = (velocities[1:] - velocities[:-1]) / horizon.step
        self._flat_out = np.abs(self._planned) >= _FLAT_OUT * limit
        self._any = np.any(self._flat_out, axis=1)
        self._start, self._step, self._limit = horizon.start, horizon.step, limit

    def keep(self, middle: float, action: Array) -> None:
        """Raise ``action`` in place where need be. It is held round the time ``middle``."""
        k = min(int((middle - self._start) / self._step), len(self._any) - 1)
        if not self._any[k]:
            return
        for j in np.flatnonzero(self._flat_out[k]).tolist():
            planned = self._planned[k, j]
            if planned > 0.0:
                action[j] = max(action[j], 2.0 * planned - self._limit[j])
            else:
                action[j] = min(action[j], 2.0 * planned + self._limit[j])
