"""Work out which pairs of links are not worth checking, as MoveIt's set-up assistant does.

Spheres stick out, so those of neighbouring links often overlap where the links do not. A pair
whose spheres overlap often is therefore tried on its true geometry.
"""

import functools
from collections.abc import Callable, Collection, Mapping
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
# Shares of the configurations: of overlaps worth a look, of false alarms worth curing, and of
# contacts that show two links to be nested by design.
_OFTEN, _NUISANCE, _NESTED = 0.02, 0.15, 0.6
# Metres: how finely the true geometry is sampled, and the distance that counts as a touch.
_PITCH, _TOUCH = 0.005, 0.003


def classify_pairs(
    description: Description,
    planned: Skeleton,
    link_spheres: Mapping[str, Array],
    skipped: Collection[LinkPair],
) -> tuple[set[LinkPair], dict[LinkPair, float]]:
    """Return the pairs that are nested in each other, and the slack of some others.

    A pair's slack is how deep, in metres, its spheres can overlap without the links touching. It
    is infinite if the links never do. Only pairs that ``planned`` moves against each other and
    that are not yet ``skipped`` are considered. Every joint is varied, so the answer holds
    wherever the others are held.
    """
    driven = [joint for joint in description.joints.values() if joint.is_driven]
    lower, upper = np.array([(joint.lower, joint.upper) for joint in driven]).T
    whole = build_skeleton(description, [joint.name for joint in driven], {})
    bodies = {link: planned.body_of[link] for link in link_spheres}
    settled = {*skipped, *((a, b) for a in bodies for b in bodies if bodies[a] == bodies[b])}
    shapes = {link: description.links[link].shapes for link in link_spheres}

    @functools.cache
    def solid(link: str) -> "Solid":
        from pipc_ros.robot.solid import Solid

        return Solid(link_triangles(link, shapes[link]), _PITCH)

    samples = sample_configurations(lower, upper, _SAMPLES, overshoot=0.03)

    def sphere_gaps(pair: LinkPair, slack: float) -> Array:
        spheres = {link: link_spheres[link] for link in pair}
        two = build_clusters(whole, spheres, {pair: slack} if slack else None)
        return pair_gaps(whole, two, candidate_pairs(two, ()), samples).min(axis=0)

    def classify() -> tuple[list[LinkPair], list[tuple[LinkPair, float]]]:
        nested, slacks = [], []
        clusters = build_clusters(whole, link_spheres)
        meeting = meeting_pairs(whole, clusters, settled, lower, upper).tolist()
        for pair in sorted({link_pair(clusters.links[a], clusters.links[b]) for a, b in meeting}):
            gaps, slack = sphere_gaps(pair, 0.0), 0.0
            only_spheres = all(shape.kind == "sphere" for link in pair for shape in shapes[link])
            if np.mean(gaps < 0) >= _OFTEN and all(map(shapes.get, pair)) and not only_spheres:
                slack = _slack(gaps, samples, functools.partial(_touch, whole, pair, solid))
            if 0 < slack < np.inf:
                gaps = sphere_gaps(pair, slack)
            if slack < np.inf and np.mean(gaps < 0) >= _NESTED:
                nested.append(pair)
            elif slack > 0:
                slacks.append((pair, float(slack)))
        return nested, slacks

    key = [
        [whole.joints.tolist(), whole.tree.tolist(), lower.tolist(), upper.tolist()],
        [whole.body_of, sorted(settled), [fingerprint(parts) for parts in shapes.values()]],
        [(n, s.tolist(), whole.body_from_link[n].tolist()) for n, s in link_spheres.items()],
    ]
    nested, slacks = stored("pairs", key, classify)
    return {link_pair(*pair) for pair in nested}, {link_pair(*p): slack for p, slack in slacks}


def _slack(gaps: Array, samples: Array, touch: Callable[[Array], bool]) -> float:
    """Return the slack of a pair whose spheres have the ``gaps`` (K,) at ``samples`` (K, d)."""
    deepest = np.argsort(gaps)[: np.count_nonzero(gaps < 0)]
    # A touch is likeliest at the deepest overlaps; a spread of the others is tried as well.
    if not any(touch(samples[k]) for k in (*deepest[:75], *deepest[:: 1 + len(deepest) // 75])):
        return np.inf
    if len(deepest) < _NUISANCE * len(gaps):
        return 0.0
    rising = deepest[:: -1 - len(deepest) // 600]
    # The samples will have missed the very shallowest touch.
    slack = 0.9 * next((-gaps[k] for k in rising if touch(samples[k])), 0.0)
    return slack if np.mean((gaps < 0) & (gaps >= -slack)) >= _NUISANCE else 0.0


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
