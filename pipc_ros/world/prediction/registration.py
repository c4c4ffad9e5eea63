"""Measure the velocity of pieces of surface by sliding them back onto earlier views.

A piece with velocity v lay, a time τ ago, at p − vτ. Each of its points is matched to the nearest
earlier point m that faces the same way, and only the gap along its normal counts:

    v = argmin Σ_views Σ_points (nᵀ(p − vτ − m))² / (2r + qτ³/3)

for a position variance r and an acceleration density q. Edges that were hidden or out of view
find no match, and a straight edge says nothing of motion along itself, so a piece that grows as it
comes into view is not taken to move. Views are taken youngest first, each from the last estimate.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros._kernel import inline_kernel, kernel
from pipc_ros.world.prediction.association import Pieces
from pipc_ros.world.prediction.views import View
from pipc_ros.world.scan import FREE, SURFACE

MAX_SPEED = 3.0  # m/s up to which a piece is looked for
MIN_POINTS = 3  # Fewer than this are noise.
_SAMPLES = 32  # points of a piece that are matched

# What one view finds of a piece: how far it has gone (NaN if it was not found), whether that is
# borne out by free space, its mean squared residual in variances, and the share of it that lies on
# a surface without having to move.
_TRAVEL, _BORNE_OUT, _MISFIT, _IN_PLACE = 0, 1, 2, 3


class Estimate(NamedTuple):
    """What the earlier views say of one piece."""

    velocity: tuple[float, ...]
    velocity_std: float  # along the direction that is least known
    proven_travel: float  # m that it has certainly gone; 0 if it may be standing still
    sightings: int  # the views in which it was found
    stood: bool  # whether it is where it was in every view


class Registration:
    """Compares the pieces of one view with ``earlier`` views, which come with their ages.

    ``changed`` marks the pieces that have shifted by more than ``leeway`` tolerances.
    """

    def __init__(
        self, view: View, earlier: Sequence[tuple[float, View]], pieces: Pieces, leeway: float
    ) -> None:
        self._view, self._pieces = view, pieces
        self.changed: Mask = np.zeros(len(pieces.boxes), np.bool_)
        self._comparisons = [
            (old.states(pieces.surface, leeway), old.surface, view.states(old.surface, leeway), lag)
            for lag, old in earlier
        ]
        for comparison in self._comparisons:
            _mark_changed(pieces.boxes, pieces.starts, *comparison, self.changed)

    def estimate(
        self, chosen: Indices, velocities: Array, stds: Array, density: float
    ) -> list[Estimate]:
        """Refine the ``velocities`` (C, 3) of the chosen pieces, so far known to ``stds`` (C,)."""
        view, (surface, starts, boxes, *_) = self._view, self._pieces
        covariances = np.zeros((len(chosen), 3, 3))
        for axis in range(view.axes):
            covariances[:, axis, axis] = stds**2
        findings = np.full((len(self._comparisons), len(chosen), 4), np.nan)
        for age, comparison in enumerate(self._comparisons):
            variance = 2.0 * view.position_std**2 + density * comparison[3] ** 3 / 3.0
            limits = variance, view.tolerance, age == 0, view.has_beams
            results = velocities, covariances, findings[age]
            _register(surface, boxes, starts, *comparison, *limits, chosen, *results)

        estimates = []
        doubts = covariances.diagonal(axis1=1, axis2=2).max(axis=1).tolist()
        by_piece = findings.transpose(1, 0, 2).tolist()
        for velocity, doubt, views in zip(velocities.tolist(), doubts, by_piece, strict=True):
            misfits = [each[_MISFIT] for each in views if not math.isnan(each[_TRAVEL])]
            # The views share the present frame's error, so they know less than they claim.
            variance = 2.5 * doubt * max(sum(misfits) / max(len(misfits), 1), 1.0)
            evidence = _proof(views), len(misfits), all(each[_IN_PLACE] > 0.9 for each in views)
            estimates.append(Estimate(tuple(velocity), math.sqrt(variance), *evidence))
        return estimates


def _proof(views: list[list[float]]) -> float:
    """Return the longest travel that was made in at least two steps, and not as part of a wobble.

    A correction of the robot's pose shifts everything in one step, and flicker goes to and fro.
    """
    travels, proven = [each[_TRAVEL] for each in views], 0.0
    for age, travel in enumerate(travels):
        if math.isnan(travel) or (age and travel < 0.6 * max(travels[:age])):
            return proven if math.isnan(travel) else 0.0
        if views[age][_BORNE_OUT] and any(0.2 < each / travel < 0.8 for each in travels[:age]):
            proven = travel
    return proven


@kernel
def _mark_changed(
    boxes: Array,
    starts: Indices,
    states: Indices,
    earlier: Array,
    earlier_states: Indices,
    lag: float,
    changed: Mask,
) -> None:
    """Mark the pieces that stand where it was free, or near where a surface has gone.

    ``boxes`` (P, 2, 3) bound the pieces. ``states`` is what the earlier view said of their points,
    and ``earlier_states`` what the present view says of the ``earlier`` ones.
    """
    counts = np.zeros(len(boxes), np.int64)
    for m in range(len(earlier)):
        if earlier_states[m] == FREE:
            for piece in range(len(boxes)):
                counts[piece] += _within(boxes, piece, earlier, m, MAX_SPEED * lag)
    for piece in range(len(boxes)):
        for i in range(starts[piece], starts[piece + 1]):
            counts[piece] += states[i] == FREE
        changed[piece] |= counts[piece] >= MIN_POINTS


@kernel
def _register(
    surface: Array,
    boxes: Array,
    starts: Indices,
    states: Indices,
    earlier: Array,
    earlier_states: Indices,
    lag: float,
    variance: float,
    tolerance: float,
    first: bool,
    beams: bool,
    chosen: Indices,
    velocities: Array,
    covariances: Array,
    findings: Array,
) -> None:
    """Update the ``velocities`` (C, 3) and ``covariances`` (C, 3, 3) of the ``chosen`` pieces.

    ``variance`` is that of a displacement over ``lag``, and ``tolerance`` is how far a still
    surface may seem to shift.
    """
    nearby = np.empty(len(earlier), np.int64)
    pairs, weights, gaps = np.empty((_SAMPLES, 2), np.int64), np.empty(_SAMPLES), np.empty(_SAMPLES)
    velocity, covariance, scatter = np.empty(3), np.empty((3, 3)), np.empty((3, 3))
    for c in range(len(chosen)):
        piece = chosen[c]
        size = starts[piece + 1] - starts[piece]
        samples = min(size, _SAMPLES)
        findings[c, _IN_PLACE] = 0.0
        for i in range(starts[piece], starts[piece + 1]):
            findings[c, _IN_PLACE] += (states[i] == SURFACE) / size
        doubt = max(covariances[c, 0, 0], covariances[c, 1, 1], covariances[c, 2, 2])
        gate = min(tolerance + 2.0 * math.sqrt(variance + doubt * lag**2), 3.0 * tolerance)
        if first:  # Whatever was expected of it, it may have bounced.
            gate = tolerance + MAX_SPEED * lag
        reach = gate
        for axis in range(3):
            velocity[axis] = velocities[c, axis]
            reach += abs(velocity[axis]) * lag
        count = 0
        for m in range(len(earlier)):
            nearby[count] = m
            count += _within(boxes, piece, earlier, m, reach)

        matched = 0
        for _ in range(3 if first else 1):
            matched = 0
            for sample in range(samples):
                i = starts[piece] + sample * size // samples
                m = _match(surface, i, velocity, lag, earlier, nearby, count, gate)
                if m >= 0:
                    pairs[matched, 0], pairs[matched, 1], gaps[matched] = i, m, 0.0
                    for axis in range(3):
                        gaps[matched] += surface[i, 3 + axis] * (
                            surface[i, axis] - earlier[m, axis]
                        )
                    miss = gaps[matched] - lag * _along(surface, i, velocity)
                    weights[matched] = 1.0 / (1.0 + (1.5 * miss / gate) ** 2) ** 2
                    matched += 1
            _share_weights(surface, pairs, matched, weights, scatter)
            for a in range(3):
                velocity[a] = velocities[c, a]
                for b in range(3):
                    covariance[a, b] = covariances[c, a, b]
            for k in range(matched):
                noise = variance / (weights[k] * lag**2)
                _condition(velocity, covariance, surface, pairs[k, 0], gaps[k] / lag, noise)
            gate = max(0.6 * gate, 2.0 * tolerance)
        if matched < max(MIN_POINTS, 0.2 * samples):
            continue

        # Motion is borne out by points that it carries from where nothing is now to where nothing
        # was, with one of the two places seen to be empty. Beams that passed there are enough.
        support = telling = against = 0
        for sample in range(samples):
            i = starts[piece] + sample * size // samples
            if abs(_along(surface, i, velocity)) * lag > tolerance:
                telling, against = telling + 1, against + (states[i] == SURFACE)
        misfit = agreement = squares = total = 0.0
        for k in range(matched):
            i, m = pairs[k, 0], pairs[k, 1]
            shift = _along(surface, i, velocity) * lag
            misfit, total = misfit + weights[k] * (gaps[k] - shift) ** 2, total + weights[k]
            agreement += weights[k] * gaps[k] * shift
            squares += weights[k] * shift * shift
            explained = abs(shift) > tolerance and abs(gaps[k] - shift) < 0.5 * abs(shift)
            replaced = states[i] != SURFACE and earlier_states[m] != SURFACE
            if (
                explained
                and (beams or replaced)
                and (states[i] == FREE or earlier_states[m] == FREE)
            ):
                support, against = support + 1, against - (states[i] == SURFACE)
        speed = math.sqrt(velocity[0] ** 2 + velocity[1] ** 2 + velocity[2] ** 2)
        findings[c, _TRAVEL] = max(speed * lag * agreement / max(squares, 1e-30), 1e-9)
        findings[c, _BORNE_OUT] = support >= max(MIN_POINTS - beams, 0.35 * telling, against)
        findings[c, _MISFIT] = misfit / (total * variance)
        for a in range(3):
            velocities[c, a] = velocity[a]
            for b in range(3):
                covariances[c, a, b] = covariance[a, b]


@inline_kernel
def _match(
    surface: Array,
    i: int,
    velocity: Array,
    lag: float,
    earlier: Array,
    nearby: Indices,
    count: int,
    gate: float,
) -> int:
    """Return the earlier point nearest to where point i was, among those that face its way."""
    x, y = surface[i, 0] - lag * velocity[0], surface[i, 1] - lag * velocity[1]
    z = surface[i, 2] - lag * velocity[2]
    best, match = gate * gate, -1
    for k in range(count):
        m = nearby[k]
        squared = (earlier[m, 0] - x) ** 2 + (earlier[m, 1] - y) ** 2 + (earlier[m, 2] - z) ** 2
        if squared < best:
            facing = length = 0.0
            for axis in range(3, 6):
                facing += surface[i, axis] * earlier[m, axis]
                length += earlier[m, axis] ** 2
            if facing >= 0.75 * length:  # A point without a normal suits any.
                best, match = squared, m
    return match


@inline_kernel
def _share_weights(
    surface: Array, pairs: Indices, count: int, weights: Array, scatter: Array
) -> None:
    """Make all the points that face one way count as one measurement, since they err together."""
    for a in range(3):
        for b in range(3):
            scatter[a, b] = 0.0
            for k in range(count):
                scatter[a, b] += surface[pairs[k, 0], 3 + a] * surface[pairs[k, 0], 3 + b]
    for k in range(count):
        alike = 1.0
        for a in range(3):
            for b in range(3):
                alike += surface[pairs[k, 0], 3 + a] * scatter[a, b] * surface[pairs[k, 0], 3 + b]
        weights[k] /= alike


@inline_kernel
def _condition(
    velocity: Array, covariance: Array, surface: Array, i: int, speed: float, noise: float
) -> None:
    """Make a Kalman update with the ``speed`` along the normal of point i."""
    gain = (
        _along(surface, i, covariance[0]),
        _along(surface, i, covariance[1]),
        _along(surface, i, covariance[2]),
    )
    spread = noise + surface[i, 3] * gain[0] + surface[i, 4] * gain[1] + surface[i, 5] * gain[2]
    surprise = speed - _along(surface, i, velocity)
    for a in range(3):
        velocity[a] += gain[a] * surprise / spread
        for b in range(3):
            covariance[a, b] -= gain[a] * gain[b] / spread


@inline_kernel
def _along(surface: Array, i: int, vector: Array) -> float:
    return surface[i, 3] * vector[0] + surface[i, 4] * vector[1] + surface[i, 5] * vector[2]


@inline_kernel
def _within(boxes: Array, piece: int, points: Array, k: int, margin: float) -> bool:
    beyond = -math.inf
    for axis in range(3):
        value = points[k, axis]
        beyond = max(beyond, boxes[piece, 0, axis] - value, value - boxes[piece, 1, axis])
    return beyond <= margin
