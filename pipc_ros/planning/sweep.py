"""Rehearse a run of actions with a stop at the end, and sweep the robot along what results."""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel, lean_kernel
from pipc_ros.planning.limits import Limits, brake, enforce
from pipc_ros.planning.proximity import (
    MOVING,
    SELF,
    STILL,
    Probe,
    moving_contacts,
    place,
    self_contacts,
    still_contacts,
)
from pipc_ros.robot.kinematics import Chain
from pipc_ros.world.field import Field

_AT_REST = 1e-3  # of the speed that one second of braking takes off
_FINEST_STRIDE = 2e-4  # m
# Nearer than this, the robot may come no nearer than it already is.
_LEAST_CLEARANCE = 5e-4
_ROUNDING = 1e-7


@kernel
def rehearse(start: Array, actions: Array, tick: float, limits: Limits) -> Array:
    """Return the positions, a ``tick`` apart, that the controller's limits and brake really give.

    From ``start`` (3d,), each row of ``actions`` (n, d) is held for a tick; then it brakes to rest.
    """
    dof = actions.shape[1]
    q, v, u = start[:dof].copy(), start[dof : 2 * dof].copy(), np.empty(dof)
    longest = 0.0
    for j in range(dof):
        speed = abs(v[j])
        for k in range(len(actions)):
            speed += tick * abs(actions[k, j])
        longest = max(longest, speed / limits.braking[j])
    path = np.empty((len(actions) + int((longest + 1.0) / tick), dof))
    for k in range(len(path)):
        resting = k >= len(actions)
        for j in range(dof):
            path[k, j] = q[j]
            resting = resting and abs(v[j]) < _AT_REST * limits.braking[j]
        if resting:
            return path[: k + 1]
        if k < len(actions):
            for j in range(dof):
                u[j] = actions[k, j]
        else:
            brake(limits, v, tick, u)
        enforce(limits, q, v, tick, u)
        for j in range(dof):
            q[j] += tick * (v[j] + 0.5 * tick * u[j])
            v[j] += tick * u[j]
    return path


@kernel
def feedback_reach(path: Array, states: Array, tick: float, braking: Array, levers: Array) -> float:
    """Bound the metres by which feedback could move the robot off a rehearsed ``path``.

    That is the path's worst lag behind the velocities of the planned ``states`` (n, 3, d), made
    up for over the whole run and its stop, at the end of the longest of ``levers`` (G, d).
    """
    ticks, _, dof = states.shape
    lags, stopping, fastest = np.empty(dof), 0.0, 0.0
    for j in range(dof):
        stopping = max(stopping, abs(states[ticks - 1, 1, j]) / braking[j])
        lags[j] = 0.0
        for k in range(ticks):
            lags[j] = max(lags[j], abs((path[k + 1, j] - path[k, j]) / tick - states[k, 1, j]))
    for g in range(len(levers)):
        speed = 0.0
        for j in range(dof):
            speed += levers[g, j] * lags[j]
        fastest = max(fastest, speed)
    return fastest * (ticks * tick + stopping)


@lean_kernel
def least_clearances(now: Array, margins: Array, wanted: float, floors: Array) -> None:
    """Fill ``floors`` (G + 1,), given the clearances ``now`` and the cost's ``margins`` (K, G + 1).

    A tight route or a start in contact lowers them from ``wanted``, to "no deeper" at the least.
    """
    for g in range(len(now)):
        floor = wanted
        for state in range(len(margins)):
            floor = min(floor, 0.5 * margins[state, g])
        if now[g] <= floor:
            floor = min(max(0.5 * now[g], _LEAST_CLEARANCE), now[g] - _ROUNDING)
        floors[g] = floor


@kernel
def sweep(
    chain: Chain, field: Field, probe: Probe, path: Array, times: Array, floors: Array, cap: float
) -> Array:
    """Return the worst approach along ``path`` (K, d) to STILL and MOVING obstacles and to SELF.

    Each row of the (3, 3) result holds the distance to spare over ``floors`` (G + 1,), the cluster,
    and the obstacle or other cluster. No stride lets a cluster move as far as its clearance, so
    nothing is stepped over, however thin or fast. Distances beyond ``cap`` are not looked for.
    """
    clusters, dof = len(chain.clusters), path.shape[1]
    worst = np.zeros((3, 3))
    worst[:, 0] = math.inf
    caps = np.empty(max(clusters, len(field.table)))
    caps[:] = cap
    drift = 0.0
    for i in range(field.still, len(field.table)):
        vx, vy, vz = field.motion[i, 0], field.motion[i, 1], field.motion[i, 2]
        drift = max(drift, math.sqrt(vx * vx + vy * vy + vz * vz))

    q, room, travel = np.empty(dof), np.zeros(clusters + 1), np.zeros(clusters + 1)
    for k in range(len(path) - 1):
        duration = times[k + 1] - times[k]
        travel[clusters] = 0.0
        for g in range(clusters):
            moved = 0.0
            for j in range(dof):
                moved += chain.levers[g, j] * abs(path[k + 1, j] - path[k, j])
            travel[g] = moved + drift * duration + 1e-12
            travel[clusters] = max(travel[clusters], 2.0 * moved + 1e-12)
        done = 0.0
        while done < 1.0:
            stride = 1.0 - done
            for g in range(clusters + 1):
                stride = min(stride, room[g] / travel[g])
            done += stride
            if done < 1.0 or k == len(path) - 2:
                for j in range(dof):
                    q[j] = path[k, j] + done * (path[k + 1, j] - path[k, j])
                _look(chain, field, probe, q, times[k] + done * duration, floors, caps, room, worst)
            else:
                for g in range(clusters + 1):
                    room[g] = max(room[g] - stride * travel[g], 0.0)
    return worst


@lean_kernel
def _look(
    chain: Chain,
    field: Field,
    probe: Probe,
    q: Array,
    t: float,
    floors: Array,
    caps: Array,
    room: Array,
    worst: Array,
) -> None:
    """Update ``worst`` at one state, and set how far each cluster may move before the next look."""
    place(chain, q, probe)
    room[:] = caps[0]
    for kind in range(3):
        if kind == STILL:
            count = still_contacts(chain, field, caps, probe)
        elif kind == MOVING:
            count = moving_contacts(chain, field, t, caps, probe)
        else:
            count = self_contacts(chain, caps[0], probe)
        for contact in range(count):
            cluster, distance = probe.between[contact, 0], probe.contacts[contact, 0]
            g = len(room) - 1 if kind == SELF else cluster
            spare = distance - floors[g]
            if spare < worst[kind, 0]:
                worst[kind, 0], worst[kind, 1] = spare, cluster
                worst[kind, 2] = probe.between[contact, 1]
            # Once a kind has failed, only roughly how badly is of interest.
            finest = _FINEST_STRIDE if worst[kind, 0] >= 0.0 else 0.2 * caps[0]
            room[g] = min(room[g], max(0.5 * distance, spare, finest))
