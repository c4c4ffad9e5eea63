"""The compiled part of inverse kinematics: Levenberg-Marquardt within the joint limits."""

import math

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import kernel
from pipc_ros.robot.kinematics import place_bodies, tool_jacobian

_METRES_PER_RADIAN = 0.3
_ITERATIONS = 100


@kernel
def descend(
    joints: Array,
    tree: Indices,
    body: int,
    tip: Array,
    target: Array,
    slack: Array,
    lower: Array,
    upper: Array,
    configurations: Array,
    errors: Array,
    costs: Array,
) -> None:
    """Move each of the ``configurations`` (n, d), in place, to bring the tool to ``target`` (3, 4).

    An error within ``slack`` (a distance, then three angles) costs nothing. ``errors`` (n, 6) gets
    what is left, as :func:`pose_error` gives it, and ``costs`` (n,) its weighted square.
    """
    dof = configurations.shape[1]
    frames, pose = np.empty((len(tree), 3, 4)), np.empty((3, 4))
    trial, error = np.empty(dof), np.empty(6)
    # The residual is the last column. One table is at the best q so far, the other at the trial.
    best, tried = np.empty((6, dof + 1)), np.empty((6, dof + 1))
    jacobian, system = np.empty((6, dof)), np.empty((6, 7))
    for n in range(len(configurations)):
        q, cost, damping = configurations[n], np.inf, 0.03
        for j in range(dof):
            trial[j] = q[j]
        for _ in range(_ITERATIONS):
            for j in range(dof):
                trial[j] = min(max(trial[j], lower[j]), upper[j])
            place_bodies(joints, tree, trial, frames)
            tool_jacobian(joints, tree, frames, body, tip, pose, jacobian)
            pose_error(pose, target, error, jacobian)
            new_cost = _weigh(error, jacobian, slack, tried)
            if new_cost < cost or cost == np.inf:
                stalled = new_cost > cost * (1 - 1e-6)
                best, tried, cost, damping = tried, best, new_cost, max(damping / 4, 1e-10)
                for j in range(dof):
                    q[j] = trial[j]
                for i in range(6):
                    errors[n, i] = error[i]
                if stalled or cost < 1e-20:
                    break
            elif (damping := damping * 6) > 1e4:
                break
            _step(best, damping, lower, upper, q, system, trial)
        costs[n] = cost


@kernel
def pose_error(pose: Array, target: Array, error: Array, jacobian: Array) -> None:
    """Fill ``error`` (6,) with p − p*, then the rotation vector e = log(R*ᵀ R).

    ``pose`` is (R p) and ``target`` (R* p*), both (3, 4). The tool's ``jacobian`` (6, d) becomes
    the error's, by ė = (I − ½ [e] + c [e]²) R*ᵀ ω with c = 1/θ² − cot(θ/2) / 2θ and θ = ‖e‖.
    """
    for i in range(3):
        error[i] = pose[i, 3] - target[i, 3]
    xx = xy = xz = yx = yy = yz = zx = zy = zz = 0.0  # R*ᵀ R
    for i in range(3):
        a, b, d = target[i, 0], target[i, 1], target[i, 2]
        xx, xy, xz = xx + a * pose[i, 0], xy + a * pose[i, 1], xz + a * pose[i, 2]
        yx, yy, yz = yx + b * pose[i, 0], yy + b * pose[i, 1], yz + b * pose[i, 2]
        zx, zy, zz = zx + d * pose[i, 0], zy + d * pose[i, 1], zz + d * pose[i, 2]
    # Its quaternion, but for a factor, from whichever formula is furthest from cancelling out.
    if xx + yy + zz > 0:
        x, y, z, w = zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz
    elif xx > yy and xx > zz:
        x, y, z, w = 1 + xx - yy - zz, xy + yx, xz + zx, zy - yz
    elif yy > zz:
        x, y, z, w = xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx
    else:
        x, y, z, w = xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy
    length = max(math.sqrt(x * x + y * y + z * z), 1e-100)
    angle = 2 * math.atan2(length, abs(w))
    scale = (angle if w >= 0 else -angle) / length
    error[3], error[4], error[5] = x, y, z = scale * x, scale * y, scale * z

    c = 1 / 12 if angle < 1e-3 else 1 / (angle * angle) - abs(w) / (2 * angle * length)
    for j in range(jacobian.shape[1]):
        p, q, r = jacobian[3, j], jacobian[4, j], jacobian[5, j]
        a = target[0, 0] * p + target[1, 0] * q + target[2, 0] * r
        b = target[0, 1] * p + target[1, 1] * q + target[2, 1] * r
        d = target[0, 2] * p + target[1, 2] * q + target[2, 2] * r
        u, v, w = y * d - z * b, z * a - x * d, x * b - y * a
        jacobian[3, j] = a - u / 2 + c * (y * w - z * v)
        jacobian[4, j] = b - v / 2 + c * (z * u - x * w)
        jacobian[5, j] = d - w / 2 + c * (x * v - y * u)


@kernel
def _weigh(error: Array, jacobian: Array, slack: Array, table: Array) -> float:
    """Fill ``table`` (6, d + 1) with (J r) for the error beyond the slack, and return ‖r‖²."""
    dof, cost = jacobian.shape[1], 0.0
    distance = math.sqrt(error[0] * error[0] + error[1] * error[1] + error[2] * error[2])
    for i in range(6):
        size, room = (distance, slack[0]) if i < 3 else (abs(error[i]), slack[i - 2])
        weight = 0.0 if size < room else 1.0 if i < 3 else _METRES_PER_RADIAN
        for j in range(dof):
            table[i, j] = weight * jacobian[i, j]
        table[i, dof] = weight * error[i] * (1 - room / size) if size > room else 0.0
        cost += table[i, dof] * table[i, dof]
    return cost


@kernel
def _step(
    table: Array, damping: float, lower: Array, upper: Array, q: Array, system: Array, trial: Array
) -> None:
    """Set ``trial`` to q − Jᵀ (J Jᵀ + damping I)⁻¹ r, without the joints stuck on a limit."""
    dof = len(q)
    for j in range(dof):
        slope = 0.0
        for i in range(6):
            slope += table[i, j] * table[i, dof]
        if (q[j] <= lower[j] and slope > 0) or (q[j] >= upper[j] and slope < 0):
            for i in range(6):
                table[i, j] = 0.0
    for i in range(6):
        for k in range(6):
            system[i, k] = damping if i == k else 0.0
            for j in range(dof):
                system[i, k] += table[i, j] * table[k, j]
        system[i, 6] = table[i, dof]
    # Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
    for i in range(6):
        for k in range(6):
            factor = 0.0 if k == i else system[k, i] / system[i, i]
            for j in range(i, 7):
                system[k, j] -= factor * system[i, j]
    for j in range(dof):
        trial[j] = q[j]
        for i in range(6):
            trial[j] -= table[i, j] * system[i, 6] / system[i, i]
