"""Give a route its timing: where along it the robot could be at each knot."""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel
from pipc_ros.planning.limits import Limits

# Shares of the acceleration limits spent on slowing and on turning. The rest is feedback's.
_ALONG, _ACROSS = 0.7, 0.4
# In the tightest gap the route is followed at this share of the pace, which keeps errors small.
_CREEP = 0.2
_LEAST_PIECES = 16


def time_route(
    points: Array, room: Array, velocity: Array, times: Array, limits: Limits, pace: float
) -> Array:
    """Return the states (N + 1, 3d) at ``times`` of a motion along ``points`` (K, d) to rest.

    It starts at the part of ``velocity`` that lies along the route. It slows for bends, where
    ``room`` (K,), the clearance as a share of the margin, is under 1, and to a speed from which it
    can stop within the horizon.
    """
    if len(points) <= _LEAST_PIECES:
        coarse, fine = np.arange(len(points)), np.arange(_LEAST_PIECES * (len(points) - 1) + 1)
        points = np.column_stack([np.interp(fine / _LEAST_PIECES, coarse, x) for x in points.T])
        room = np.interp(fine / _LEAST_PIECES, coarse, room)
    paces = pace * np.sqrt(np.clip(room, _CREEP**2, 1.0))
    lengths, speeds = _speed_profile(points, paces, velocity, times[-1] - times[0], limits)
    return _sample(points, lengths, speeds, times - times[0])


def stand_at(q: Array, knots: int) -> Array:
    """Return the states (knots, 3d) of standing at ``q``."""
    states = np.zeros((knots, 3 * len(q)))
    states[:, : len(q)] = q
    return states


@kernel
def _speed_profile(
    points: Array, paces: Array, velocity: Array, duration: float, limits: Limits
) -> tuple[Array, Array]:
    """Return each piece's length and the speed at each point, by a backward and a forward pass."""
    pieces, dof = len(points) - 1, len(velocity)
    lengths, ramps, speeds = np.empty(pieces), np.empty(pieces), np.zeros(pieces + 1)
    heading = np.zeros(dof)
    initial = 0.0
    for i in range(pieces):
        squared = 1e-24
        for j in range(dof):
            squared += (points[i + 1, j] - points[i, j]) ** 2
        lengths[i] = math.sqrt(squared)
        ramp, top = 1e6, paces[i] * limits.speed
        for j in range(dof):
            tangent = (points[i + 1, j] - points[i, j]) / lengths[i]
            ramp = min(ramp, _ALONG * limits.braking[j] / abs(tangent))
            top = min(top, paces[i] * limits.velocity[j] / abs(tangent))
            if i == 0:
                initial += tangent * velocity[j]
            else:
                bend = abs(tangent - heading[j]) / max(lengths[i], lengths[i - 1])
                top = min(top, math.sqrt(_ACROSS * limits.braking[j] / bend))
            heading[j] = tangent
        ramps[i], speeds[i] = ramp, min(top, ramp * duration)
    for i in range(pieces - 1, -1, -1):
        speeds[i] = min(speeds[i], math.sqrt(speeds[i + 1] ** 2 + 2.0 * ramps[i] * lengths[i]))
    speeds[0] = min(speeds[0], max(initial, 0.0))
    for i in range(pieces):
        # Falling behind is harmless where overshooting is not, so a high pace speeds up harder.
        ramp = ramps[i] * max(1.0, paces[i] ** 3 / _ALONG)
        speeds[i + 1] = min(speeds[i + 1], math.sqrt(speeds[i] ** 2 + 2.0 * ramp * lengths[i]))
    return lengths, speeds


@kernel
def _sample(points: Array, lengths: Array, speeds: Array, times: Array) -> Array:
    dof = points.shape[1]
    states = np.zeros((len(times), 3 * dof))
    i, entered = 0, 0.0
    for k in range(len(times)):
        crossing = 0.0
        while i < len(lengths):
            crossing = 2.0 * lengths[i] / max(speeds[i] + speeds[i + 1], 1e-9)
            if entered + crossing > times[k]:
                break
            i, entered = i + 1, entered + crossing
        for j in range(dof):
            states[k, j] = points[i, j]
        if i < len(lengths):
            t, ramp = times[k] - entered, (speeds[i + 1] - speeds[i]) / crossing
            for j in range(dof):
                tangent = (points[i + 1, j] - points[i, j]) / lengths[i]
                states[k, j] += tangent * (speeds[i] + 0.5 * ramp * t) * t
                states[k, dof + j] = tangent * (speeds[i] + ramp * t)
                states[k, 2 * dof + j] = tangent * ramp
    return states
