"""Measure, resample and bend paths, given as points (K, d) joined by straight segments."""

import math

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import lean_kernel


def stations(points: Array) -> Array:
    """Return the length of the path up to each point, (K,)."""
    result = np.empty(len(points))
    _measure(np.ascontiguousarray(points), result)
    return result


def resample(points: Array, spacing: float, rounded: bool = False) -> Array:
    """Return evenly spaced points, at most ``spacing`` apart, with exactly the same two ends.

    They lie on the segments or, if ``rounded``, on a smooth curve through the given points.
    """
    along = stations(points)
    result = np.empty((max(math.ceil(along[-1] / spacing), 1) + 1, points.shape[1]))
    _interpolate(points, along, float(rounded), result)
    result[0], result[-1] = points[0], points[-1]
    return result


def subdivide(points: Array, spacing: float) -> Array:
    """Return the very same path, corners included, with points at most ``spacing`` apart."""
    pieces = [resample(points[k : k + 2], spacing)[1:] for k in range(len(points) - 1)]
    return np.vstack([points[:1], *pieces])


def end_at(points: Array, end: Array, length: float) -> Array:
    """Return the path with its last ``length`` bent smoothly over to ``end``."""
    along = stations(points)
    share = np.maximum(1.0 - (along[-1] - along) / max(min(length, along[-1]), 1e-12), 0.0)
    result = points + share[:, None] ** 2 * (end - points[-1])
    result[0], result[-1] = points[0], end
    return result


def start_at(points: Array, start: Array, length: float) -> Array:
    """Return the path with its first ``length`` bent smoothly over to ``start``."""
    return end_at(points[::-1], start, length)[::-1].copy()


def project(points: Array, q: Array) -> tuple[int, Array]:
    """Return the segment that is nearest to ``q``, and the nearest point on it."""
    k, share = _nearest_segment(points, q)
    if share > 1.0 - 1e-6 and k + 2 < len(points):  # Leave no segment without a direction.
        return k + 1, points[k + 1]
    return k, points[k] + share * (points[k + 1] - points[k])


@lean_kernel
def _measure(points: Array, along: Array) -> None:
    along[0] = 0.0
    for k in range(1, len(points)):
        squared = 0.0
        for j in range(points.shape[1]):
            squared += (points[k, j] - points[k - 1, j]) ** 2
        along[k] = along[k - 1] + math.sqrt(squared)


@lean_kernel
def _nearest_segment(points: Array, q: Array) -> tuple[int, float]:
    """Return the segment that is nearest to ``q``, and the share of it before the nearest point."""
    nearest, nearest_share, least = 0, 0.0, math.inf
    for k in range(len(points) - 1):
        ahead, squared, miss = 0.0, 1e-24, 0.0
        for j in range(len(q)):
            ahead += (q[j] - points[k, j]) * (points[k + 1, j] - points[k, j])
            squared += (points[k + 1, j] - points[k, j]) ** 2
        share = min(max(ahead / squared, 0.0), 1.0)
        for j in range(len(q)):
            miss += (q[j] - points[k, j] - share * (points[k + 1, j] - points[k, j])) ** 2
        if miss < least:
            nearest, nearest_share, least = k, share, miss
    return nearest, nearest_share


@lean_kernel
def _interpolate(points: Array, along: Array, rounding: float, out: Array) -> None:
    """Sample the segments, plus ``rounding`` times what makes them a Catmull-Rom spline."""
    last, k = len(points) - 1, 0
    for i in range(len(out)):
        s = along[last] * i / (len(out) - 1)
        while k < last - 1 and along[k + 1] < s:
            k += 1
        length = along[k + 1] - along[k]
        u = (s - along[k]) / max(length, 1e-300)
        before, after = max(k - 1, 0), min(k + 2, last)
        share_in = length / max(along[k + 1] - along[before], 1e-300)
        share_out = length / max(along[after] - along[k], 1e-300)
        for j in range(points.shape[1]):
            chord = points[k + 1, j] - points[k, j]
            entering = share_in * (points[k + 1, j] - points[before, j]) - chord
            leaving = share_out * (points[after, j] - points[k, j]) - chord
            bulge = u * (1.0 - u) * ((1.0 - u) * entering - u * leaving)
            out[i, j] = points[k, j] + u * chord + rounding * bulge
