"""Cover a surface with few spheres that stick out little.

A sphere centred at c, a depth d(c) inside the solid, sticks out by at most its radius less d(c).
So covering the point p from c costs ‖p − c‖ − d(c), and the centres should minimise

    max over p of min over c of ‖p − c‖ − d(c).

A greedy cover gives enough centres to bring that under the tolerance. Then centres are taken away
for as long as moving the others can make up for it.
"""

import numpy as np
from scipy.spatial.distance import cdist

from pipc_ros._arrays import Array, Indices
from pipc_ros.robot.solid import Solid
from pipc_ros.robot.surface import bisect

# A link that needs more gets a larger tolerance instead: planning time grows with the spheres.
MAX_SPHERES = 100

# The search aims at this share of the tolerance, to leave some for the surface between its points.
_AIM = 0.94
_CANDIDATES = 800
_SAMPLES = 1500


def fit_spheres(faces: Array, tolerance: float, seed: int = 0) -> tuple[Array, float]:
    """Return spheres (n, 4) round the triangles (T, 3, 3), and how far they stick out, in metres.

    Every point of every triangle is inside a sphere, exactly. The stick-out is measured on samples
    of the surface, and can pass ``tolerance`` if the link is too large for MAX_SPHERES.
    """
    random = np.random.default_rng(seed)
    solid = Solid(faces, tolerance / 3)
    points = np.vstack([solid.skin, _some(solid.core, len(solid.skin) // 4, random)])
    while (centres := _greedy_cover(solid, points, _AIM * tolerance, random)) is None:
        tolerance *= 1.25
    target = _AIM * tolerance
    centres = _grown(solid, points, centres, target, random)
    centres = _thinned(solid, points, centres, target, random)
    while True:
        centres, _ = _settle(solid, points, centres, target, random, stop_early=False)
        spheres = _enclosing_radii(solid, centres)
        reached = stick_out(solid, spheres)
        if reached <= tolerance or len(centres) >= MAX_SPHERES or target < 0.8 * tolerance:
            return spheres, reached
        target -= 0.08 * tolerance
        centres = _grown(solid, points, centres, target, random)


def stick_out(solid: Solid, spheres: Array) -> float:
    """Return a bound on the distance from any point of the spheres (n, 4) to the solid."""
    return max(0.0, float(np.max(spheres[:, 3] - solid.depth(spheres[:, :3])[0])))


def _some(points: Array, count: int, random: np.random.Generator) -> Array:
    return points[random.choice(len(points), min(count, len(points)), replace=False)]


def _costs(solid: Solid, points: Array, centres: Array) -> Array:
    """Return (points, centres): how far a sphere there sticks out if it reaches that point."""
    costs = cdist(points, centres)
    costs -= solid.depth(centres)[0]
    return costs


def _greedy_cover(
    solid: Solid, points: Array, tolerance: float, random: np.random.Generator
) -> Array | None:
    """Return centres that cover a sample of the points, or None if that takes too many."""
    points = _some(points, 2 * _SAMPLES, random)
    inner = [_some(places, _CANDIDATES, random) for places in (solid.ridge(), solid.core)]
    candidates = np.vstack([*inner, points[::10]])
    covers = _costs(solid, points, candidates) <= tolerance
    covers = covers[covers.any(axis=1)]
    # A corner can be covered from few places, so those places should be chosen first.
    worth = (covers / np.sqrt(covers.sum(axis=1, keepdims=True))).astype(np.float32)
    bare = np.ones(len(covers), np.float32)
    chosen: list[int] = []
    while bare.any():
        if len(chosen) == MAX_SPHERES:
            return None
        chosen.append(int(np.argmax(bare @ worth)))
        bare[covers[:, chosen[-1]]] = 0.0
    return candidates[chosen]


def _grown(
    solid: Solid, points: Array, centres: Array, target: float, random: np.random.Generator
) -> Array:
    """Add centres until the worst cost is under ``target``."""
    while True:
        centres, worst = _settle(solid, points, centres, target, random)
        if worst <= target or len(centres) >= MAX_SPHERES:
            return centres
        for _ in range(min(1 + len(centres) // 20, MAX_SPHERES - len(centres))):
            centres = _with_one_more(solid, points, centres, random)


def _thinned(
    solid: Solid, points: Array, centres: Array, target: float, random: np.random.Generator
) -> Array:
    """Take centres away, several at first, while the worst cost stays under ``target``."""
    step = len(centres)
    while step and len(centres) > 1:
        step = min(step, max(1, len(centres) // 6))
        fewer = _without_least_needed(solid, _some(points, 4 * _SAMPLES, random), centres, step)
        fewer, worst = _settle(solid, points, fewer, target, random)
        if worst <= target:
            centres = fewer
        else:
            step //= 2
    return centres


def _with_one_more(
    solid: Solid, points: Array, centres: Array, random: np.random.Generator
) -> Array:
    """Add the centre that does most for the points that are worst off."""
    costs = _costs(solid, points, centres).min(axis=1)
    worst = np.argsort(costs)[-_SAMPLES // 3 :]
    candidates = np.vstack([_some(solid.core, _CANDIDATES, random), points[worst[-20:]]])
    after = np.minimum(_costs(solid, points[worst], candidates), costs[worst, None])
    return np.vstack([centres, candidates[np.argmin((after.clip(0) ** 8).sum(axis=0))]])


def _without_least_needed(solid: Solid, points: Array, centres: Array, count: int) -> Array:
    costs = _costs(solid, points, centres).clip(0) ** 4
    for _ in range(count):
        best, second = np.partition(costs, 1, axis=1)[:, :2].T
        spare = np.argmin(np.bincount(costs.argmin(axis=1), second - best, len(centres)))
        centres, costs = np.delete(centres, spare, 0), np.delete(costs, spare, 1)
    return centres


def _settle(
    solid: Solid,
    points: Array,
    centres: Array,
    target: float,
    random: np.random.Generator,
    stop_early: bool = True,
) -> tuple[Array, float]:
    """Move the centres to lower the worst cost, and return the best found, with that cost.

    Adam descends a soft maximum that hardens from round to round. Each round looks at the points
    that are worst off and at a sample of the others.
    """
    best, least = centres, np.inf
    momentum, power = np.zeros_like(centres), np.zeros(len(centres))
    for softness in [*np.geomspace(0.25, 0.02, 8) * target, None]:
        costs = _costs(solid, points, centres).min(axis=1)
        if costs.max() < least:
            best, least = centres, costs.max()
        if softness is None or (stop_early and least <= target):
            break
        # Gumbel noise makes this a draw in proportion to exp(cost / scale).
        priority = costs / (3 * softness) + random.gumbel(size=len(costs))
        active = points[np.argpartition(priority, -min(_SAMPLES, len(points)))[-_SAMPLES:]]
        for _ in range(16):
            gradient = _soft_gradient(solid, active, centres, softness)
            momentum = 0.7 * momentum + 0.3 * gradient
            power = np.maximum(0.8 * power, (gradient**2).sum(axis=1))
            centres = centres - 1.5 * softness * momentum / np.sqrt(power + 1e-12)[:, None]
    return best, least


def _soft_gradient(solid: Solid, points: Array, centres: Array, softness: float) -> Array:
    """Return the gradient (n, 3) of log Σ exp(cost / softness), but for a constant factor."""
    depths, inward = solid.depth(centres)
    costs = cdist(points, centres) - depths
    owner = costs.argmin(axis=1)
    cost = costs[np.arange(len(points)), owner]
    weights = np.exp((cost - cost.max()) / softness)
    away = (centres[owner] - points) / np.maximum(cost + depths[owner], 1e-12)[:, None]
    pulls = weights[:, None] * (away - inward[owner])
    return np.column_stack([np.bincount(owner, pull, len(centres)) for pull in pulls.T])


def _enclosing_radii(solid: Solid, centres: Array) -> Array:
    """Give each patch to one sphere. A sphere that holds its three corners holds all of it."""
    depths = solid.depth(centres)[0]
    radii = np.zeros(len(centres))

    def assign(patches: Array) -> tuple[Indices, Array]:
        reach = cdist(patches[:, 0], centres)
        for corner in (1, 2):
            np.maximum(reach, cdist(patches[:, corner], centres), out=reach)
        owner = (reach - depths).argmin(axis=1)
        return owner, reach[np.arange(len(owner)), owner]

    allowance = _costs(solid, solid.skin, centres).min(axis=1).max()
    pieces = np.concatenate([solid.patches, np.repeat(solid.core[::3, None], 3, axis=1)])
    for patches in np.array_split(pieces, 1 + len(pieces) // 20_000):
        # A patch that lies across two spheres is cut up, so that neither has to grow to hold it.
        for cuts_left in range(6, -1, -1):
            owner, reach = assign(patches)
            fits = (reach - depths[owner] <= allowance) | (cuts_left == 0)
            np.maximum.at(radii, owner[fits], reach[fits])
            patches = bisect(patches[~fits])
    return np.column_stack([centres, radii + 1e-9])[radii > 0]
