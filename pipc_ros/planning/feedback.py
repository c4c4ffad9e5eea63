"""The closed loop on one plan. The controller runs it, and the safety check rehearses it."""

from pipc_ros._arrays import Array
from pipc_ros._kernel import lean_kernel
from pipc_ros.inference import Posterior
from pipc_ros.inference.joint_filters import JointPolicyFilter

_FLAT_OUT = 0.8  # share of the limit, on average over an interval


class Feedback(JointPolicyFilter):
    """The policy filter, with only as much room to ease off as ``limit`` (d,) leaves it to push.

    The Laplace approximation is symmetric and an acceleration limit is not. Left alone, feedback
    eases off whenever noise helps and cannot make up for it when noise hinders, so that a dodge
    falls a tenth short of what was planned and checked.
    """

    def __init__(self, posterior: Posterior, unplanned_density: float, limit: Array) -> None:
        super().__init__(posterior, unplanned_density)
        self._plan = posterior.mean, posterior.horizon.step, limit
        self._start = posterior.horizon.start

    def action(self, hold: float) -> Array:
        """Return the action to hold for ``hold`` seconds, (d,)."""
        action = super().action(hold)
        keep_flat_out(*self._plan, self._time - self._start + hold / 2, action)
        return action


@lean_kernel
def keep_flat_out(knots: Array, step: float, limit: Array, age: float, action: Array) -> None:
    """Raise ``action`` in place where the plan, ``age`` seconds in, is near the ``limit``."""
    k, dof = min(int(age / step), len(knots) - 2), len(limit)
    for j in range(dof):
        planned = (knots[k + 1, dof + j] - knots[k, dof + j]) / step
        if planned >= _FLAT_OUT * limit[j]:
            action[j] = max(action[j], 2.0 * planned - limit[j])
        elif planned <= -_FLAT_OUT * limit[j]:
            action[j] = min(action[j], 2.0 * planned + limit[j])
