"""The controller's arithmetic on either side of its filters, compiled. All work in place."""

import math

from pipc_ros._arrays import Array, Mask
from pipc_ros._kernel import kernel, lean_kernel
from pipc_ros.planning.limits import Limits, enforce

_ROUGHNESS_MEMORY = 10.0  # s
# Radians a step: a disturbance estimate any faster would chase the delay of the commands.
_FASTEST_ESTIMATE = 0.9


@lean_kernel
def is_plausible(reading: Array, lower: Array, upper: Array, tolerance: float) -> bool:
    """Return whether a reading (2d,) has nothing infinite, and no position far past a limit."""
    dof = len(lower)
    for j in range(dof):
        q, v = reading[j], reading[dof + j]
        if math.isinf(q) or math.isinf(v) or max(lower[j] - q, q - upper[j]) > tolerance:
            return False
    return True


@lean_kernel
def unwrap(q: Array, near: Array, continuous: Mask) -> None:
    """Move each continuous joint by whole turns to within π of ``near``, which may be NaN."""
    for j in range(len(near)):
        if continuous[j] and abs(near[j] - q[j]) > math.pi:
            turned = near[j] - q[j] + math.pi
            q[j] += turned - turned % math.tau


@lean_kernel
def expect_jumps(
    roughness: Array, period: float, process_density: float, covariance: Array
) -> None:
    """Follow a large disturbance faster: friction turns right round whenever its joint does.

    ``roughness`` (d,) fades, and widens the state filter's ``covariance`` (d, 3, 3).
    """
    fastest = process_density * (_FASTEST_ESTIMATE / period) ** 2
    fading = math.exp(-period / _ROUGHNESS_MEMORY)
    for j in range(len(roughness)):
        covariance[j, 2, 2] += period * min(roughness[j] ** 2, fastest)
        roughness[j] *= fading


@kernel
def restrain(
    action: Array,
    state: Array,
    hold: float,
    bounds: Array,
    speed: float,
    doubt: float,
    roughness: Array,
    sent: Array,
) -> None:
    """Keep ``action`` to the limits, and fill ``sent`` with it less the disturbance.

    ``state`` (3, d) is the state filter's mean. ``bounds`` (5, d) and ``speed`` are the fields of
    :class:`Limits`, which are quicker to pass so. The limit is on the acceleration that results,
    and is left in ``action``, so a disturbance that is clear of ``doubt`` widens it. ``roughness``
    keeps the largest such.
    """
    limits = Limits(bounds[0], bounds[1], bounds[2], bounds[3], bounds[4], speed)
    enforce(limits, state[0], state[1], hold, action)
    limit, disturbance = limits.acceleration, state[2]
    for j in range(len(action)):
        clear = max(abs(disturbance[j]) - doubt, 0.0)
        roughness[j] = max(roughness[j], clear)
        sent[j] = min(max(action[j] - disturbance[j], -limit[j] - clear), limit[j] + clear)
        action[j] = sent[j] + disturbance[j]
