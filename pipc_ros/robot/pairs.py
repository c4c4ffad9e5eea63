"""Find the parts of a robot that can meet, by trying random configurations."""

import math
from collections.abc import Collection

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import kernel
from pipc_ros.robot.clusters import Clusters
from pipc_ros.robot.description import Description, LinkPair, link_pair
from pipc_ros.robot.kinematics import place_bodies, place_point
from pipc_ros.robot.skeleton import Skeleton

SAMPLES = 6000
# Samples miss the closest approach, so clusters that came this near (m) count as able to meet.
NEAR = 0.04


def sample_configurations(lower: Array, upper: Array, count: int, overshoot: float) -> Array:
    """Return the same (count, d) configurations each time, some with joints at their limits.

    A folded arm is where links meet, and uniform samples seldom fold several joints at once. So
    each range is widened at both ends by the fraction ``overshoot``, and the samples are clipped.
    """
    fractions = np.random.default_rng(0).uniform(-overshoot, 1 + overshoot, (count, len(lower)))
    bounded = np.isfinite(upper - lower)
    lower, upper = np.where(bounded, lower, -np.pi), np.where(bounded, upper, np.pi)
    return lower + (upper - lower) * np.where(bounded, fractions.clip(0, 1), fractions)


def adjacent_links(description: Description) -> set[LinkPair]:
    """Return the links that one joint connects, looking through links that have no geometry."""
    solid_above: dict[str, str | None] = {description.root: None}
    pairs = set()
    for joint in description.joints.values():
        solid = joint.parent if description.links[joint.parent].shapes else None
        solid_above[joint.child] = above = solid or solid_above[joint.parent]
        if above and description.links[joint.child].shapes:
            pairs.add(link_pair(above, joint.child))
    return pairs


def candidate_pairs(clusters: Clusters, skipped: Collection[LinkPair]) -> Indices:
    """Return the pairs (P, 2) of clusters on different bodies whose links are not skipped."""
    first, second = np.triu_indices(len(clusters.span), 1)
    pairs = np.column_stack([first, second])[clusters.span[first, 0] != clusters.span[second, 0]]
    links, partners = clusters.links, clusters.partners
    replaced = {link_pair(a, b) for a, b in zip(links, partners, strict=True) if b}

    def wanted(a: int, b: int) -> bool:
        if (pair := link_pair(links[a], links[b])) in skipped:
            return False
        if pair in replaced:
            return (partners[a], partners[b]) in ((links[b], None), (None, links[a]))
        return partners[a] is None and partners[b] is None

    return pairs[[wanted(a, b) for a, b in pairs.tolist()]]


def meeting_pairs(
    skeleton: Skeleton,
    clusters: Clusters,
    skipped: Collection[LinkPair],
    lower: Array,
    upper: Array,
) -> Indices:
    """Return ``Chain.pairs``: those of :func:`candidate_pairs` that can come near each other."""
    pairs = candidate_pairs(clusters, skipped)
    if len(pairs) == 0:
        return pairs
    configurations = sample_configurations(lower, upper, SAMPLES, overshoot=0.15)
    # With one column for all configurations, a pair is dropped from the search once it is near.
    gaps = np.full((len(pairs), 1), NEAR)
    tables = (skeleton.joints, skeleton.tree, clusters.spheres, clusters.bounds, clusters.span)
    _lower_gaps(*tables, pairs, configurations, NEAR, gaps)
    return pairs[gaps[:, 0] < NEAR]


def pair_gaps(
    skeleton: Skeleton, clusters: Clusters, pairs: Indices, configurations: Array
) -> Array:
    """Return the gap (P, K) between the spheres of each pair in each configuration, up to NEAR."""
    gaps = np.full((len(pairs), len(configurations)), NEAR)
    tables = (skeleton.joints, skeleton.tree, clusters.spheres, clusters.bounds, clusters.span)
    _lower_gaps(*tables, pairs, configurations, NEAR, gaps)
    return gaps


@kernel
def _lower_gaps(
    joints: Array,
    tree: Indices,
    spheres: Array,
    bounds: Array,
    span: Indices,
    pairs: Indices,
    configurations: Array,
    near: float,
    gaps: Array,
) -> None:
    """Lower each entry of ``gaps`` (P, K or 1) that is still ``near`` to the true gap, if less."""
    frames = np.empty((len(tree), 3, 4))
    hubs, centres = np.empty((len(bounds), 3)), np.empty((len(spheres), 3))
    for k in range(len(configurations)):
        place_bodies(joints, tree, configurations[k], frames)
        for g in range(len(bounds)):
            hubs[g, 0], hubs[g, 1], hubs[g, 2] = place_point(
                frames, span[g, 0], bounds[g, 0], bounds[g, 1], bounds[g, 2]
            )
            for s in range(span[g, 1], span[g, 2]):
                centres[s, 0], centres[s, 1], centres[s, 2] = place_point(
                    frames, span[g, 0], spheres[s, 0], spheres[s, 1], spheres[s, 2]
                )
        column = k % gaps.shape[1]
        for p in range(len(pairs)):
            a, b = pairs[p, 0], pairs[p, 1]
            x, y, z = hubs[a, 0] - hubs[b, 0], hubs[a, 1] - hubs[b, 1], hubs[a, 2] - hubs[b, 2]
            reach = bounds[a, 3] + bounds[b, 3] + near
            if gaps[p, column] < near or x * x + y * y + z * z > reach * reach:
                continue
            for s in range(span[a, 1], span[a, 2]):
                for t in range(span[b, 1], span[b, 2]):
                    x, y = centres[s, 0] - centres[t, 0], centres[s, 1] - centres[t, 1]
                    z = centres[s, 2] - centres[t, 2]
                    gap = math.sqrt(x * x + y * y + z * z) - spheres[s, 3] - spheres[t, 3]
                    gaps[p, column] = min(gaps[p, column], gap)
