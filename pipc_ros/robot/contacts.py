"""Work out which pairs of links are not worth checking, as MoveIt's set-up assistant does.

Spheres stick out, so those of neighbouring links often overlap where the links do not. A pair
whose spheres overlap often is therefore tried on its true geometry.
"""

import functools
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.robot.clusters import build_clusters
from pipc_ros.robot.description import Description, LinkPair, link_pair
from pipc_ros.robot.pairs import candidate_pairs, meeting_pairs, pair_gaps, sample_configurations
from pipc_ros.robot.skeleton import Skeleton, build_skeleton
from pipc_ros.robot.spheres import fingerprint
from pipc_ros.robot.store import stored
from pipc_ros.robot.surface import link_triangles

if TYPE_CHECKING:
    from pipc_ros.robot.solid import Solid

_SAMPLES = 3000
_TRIED = 150
# Shares of the configurations in which a pair's spheres overlap.
_OFTEN, _ALWAYS = 0.02, 0.95
# Metres: how finely the true geometry is sampled, and the distance that counts as a touch.
_PITCH, _TOUCH = 0.005, 0.003


def classify_pairs(
    description: Description,
    planned: Skeleton,
    link_spheres: Mapping[str, Array],
    skipped: Collection[LinkPair],
) -> tuple[set[LinkPair], set[LinkPair]]:
    """Return the pairs that always touch, and those whose spheres do while the links never do.

    Only pairs that ``planned`` moves against each other and that are not yet ``skipped`` are
    considered. Every joint is varied, so the answer holds wherever the other joints are held.
    """
    driven = [joint for joint in description.joints.values() if joint.is_driven]
    lower, upper = np.array([(joint.lower, joint.upper) for joint in driven]).T
    whole = build_skeleton(description, [joint.name for joint in driven], {})
    bodies = {link: planned.body_of[link] for link in link_spheres}
    settled = {*skipped, *((a, b) for a in bodies for b in bodies if bodies[a] == bodies[b])}

    @functools.cache
    def solid(link: str) -> "Solid":
        from pipc_ros.robot.solid import Solid

        return Solid(link_triangles(link, description.links[link].shapes), _PITCH)

    def classify() -> tuple[list[LinkPair], list[LinkPair]]:
        always, never = [], []
        samples = sample_configurations(lower, upper, _SAMPLES)
        for pair, gaps in _sphere_gaps(whole, link_spheres, settled, lower, upper, samples):
            share = np.mean(gaps < 0)
            if share < _OFTEN:
                continue
            # The deepest overlaps, where a touch is likeliest, and then a spread of the others.
            deepest = np.argsort(gaps)[: np.count_nonzero(gaps < 0)]
            tried = [*deepest[: _TRIED // 2], *deepest[:: 1 + 2 * len(deepest) // _TRIED]]
            fitted = any(s.kind != "sphere" for n in pair for s in description.links[n].shapes)
            if fitted and not any(_touch(whole, pair, solid, samples[k]) for k in tried):
                never.append(pair)
            elif share >= _ALWAYS:
                always.append(pair)
        return always, never

    key = [
        [whole.joints.tolist(), whole.tree.tolist(), lower.tolist(), upper.tolist()],
        [
            (
                n,
                s.tolist(),
                whole.body_from_link[n].tolist(),
                fingerprint(description.links[n].shapes),
            )
            for n, s in link_spheres.items()
        ],
        [whole.body_of, sorted(settled)],
    ]
    always, never = stored("pairs", key, classify)
    return {link_pair(*pair) for pair in always}, {link_pair(*pair) for pair in never}


def _sphere_gaps(
    skeleton: Skeleton,
    link_spheres: Mapping[str, Array],
    settled: Collection[LinkPair],
    lower: Array,
    upper: Array,
    samples: Array,
) -> Iterator[tuple[LinkPair, Array]]:
    """Yield each pair of links that can meet, with the gap (K,) between its spheres."""
    clusters = build_clusters(skeleton, link_spheres)
    meeting = meeting_pairs(skeleton, clusters, settled, lower, upper).tolist()
    for links in sorted({link_pair(clusters.links[a], clusters.links[b]) for a, b in meeting}):
        # On their own, so that the kernel does not place every other link's spheres as well.
        two = build_clusters(skeleton, {link: link_spheres[link] for link in links})
        yield links, pair_gaps(skeleton, two, candidate_pairs(two, ()), samples).min(axis=0)


def _touch(
    skeleton: Skeleton,
    pair: LinkPair,
    solid: Callable[[str], "Solid"],
    q: Array,
) -> bool:
    """Return whether the true geometries of two links touch at ``q``."""
    small, large = sorted(pair, key=lambda link: len(solid(link).skin))
    frames = skeleton.frames(q)
    pose = np.linalg.solve(skeleton.link_pose(frames, large), skeleton.link_pose(frames, small))
    return solid(large).touches(solid(small).skin @ pose[:3, :3].T + pose[:3, 3], _TOUCH)
