"""Group collision spheres into clusters, so that one test can dismiss several of them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros.robot.description import LinkPair
from pipc_ros.robot.kinematics import COORDINATE, KIND, MULTIPLIER, PARENT, PRISMATIC
from pipc_ros.robot.skeleton import Skeleton

CLUSTER_SIZE = 8


@dataclass(frozen=True, eq=False)
class Clusters:
    """The sphere tables of :class:`~pipc_ros.robot.kinematics.Chain`.

    Attributes:
        spheres: (S, 4) in body frames.
        bounds: (G, 4) in body frames.
        span: (G, 3) body, first sphere, one past the last.
        links: the link of each cluster.
        partners: None for an ordinary cluster. Otherwise the cluster is a shrunken copy, which
            stands in for its link against the link named here and against nothing else.
    """

    spheres: Array
    bounds: Array
    span: Indices
    links: tuple[str, ...]
    partners: tuple[str | None, ...]


def build_clusters(
    skeleton: Skeleton,
    link_spheres: Mapping[str, Array],
    slack: Mapping[LinkPair, float] | None = None,
) -> Clusters:
    """Cluster the spheres (n, 4) of each link, which are given in that link's frame.

    For each pair with a finite ``slack``, the link with fewer spheres also gets a copy of them,
    smaller by that much.
    """
    parts: list[tuple[str, str | None, float]] = [(link, None, 0.0) for link in link_spheres]
    for pair, depth in (slack or {}).items():
        if np.isfinite(depth):
            link, partner = sorted(pair, key=lambda name: len(link_spheres[name]))
            parts.append((link, partner, depth))
    groups, span, links, partners, first = [], [], [], [], 0
    for link, other, depth in sorted(parts, key=lambda part: skeleton.body_of[part[0]]):
        pose, (centres, radii) = skeleton.body_from_link[link], np.hsplit(link_spheres[link], [3])
        spheres = np.hstack([centres @ pose[:3, :3].T + pose[:3, 3], (radii - depth).clip(0)])
        for group in _split(spheres):
            groups.append(group)
            span.append((skeleton.body_of[link], first, first + len(group)))
            links.append(link)
            partners.append(other)
            first += len(group)
    bounds = np.array([_enclose(group) for group in groups])
    return Clusters(np.vstack(groups), bounds, np.array(span, np.int64), (*links,), (*partners,))


def _split(spheres: Array) -> list[Array]:
    """Cut across the longest side until the parts are small, into as few parts as will do."""
    parts = -(-len(spheres) // CLUSTER_SIZE)
    if parts <= 1:
        return [spheres] * parts
    along = spheres[:, np.argmax(np.ptp(spheres[:, :3], axis=0))]
    ordered = spheres[np.argsort(along, kind="stable")]
    cut = len(spheres) * (parts // 2) // parts
    return _split(ordered[:cut]) + _split(ordered[cut:])


def _enclose(spheres: Array) -> Array:
    """Return a nearly smallest sphere round ``spheres`` (Bădoiu and Clarkson's iteration)."""
    centres, radii = spheres[:, :3], spheres[:, 3]
    centre = centres.mean(axis=0)
    for step in range(4, 30):
        farthest = np.argmax(np.linalg.norm(centres - centre, axis=1) + radii)
        centre += (centres[farthest] - centre) / step
    return np.append(centre, np.max(np.linalg.norm(centres - centre, axis=1) + radii))


def lever_bounds(skeleton: Skeleton, clusters: Clusters, lower: Array, upper: Array) -> Array:
    """Return ``Chain.levers`` (G, d) for coordinates between ``lower`` and ``upper``.

    Going up the tree, each sphere is replaced by one that holds all it sweeps about the joint just
    passed. How far that reaches from the next axis bounds the lever arm there.
    """
    levers = np.zeros((len(clusters.span), len(lower)))
    for row, (body, first, last) in zip(levers, clusters.span, strict=True):
        centres, radii = np.hsplit(clusters.spheres[first:last].copy(), [3])
        while body > 0:
            coordinate = skeleton.tree[body, COORDINATE]
            multiplier = skeleton.joints[body, MULTIPLIER]
            if skeleton.tree[body, KIND] == PRISMATIC:
                row[coordinate] += abs(multiplier)
                # Only a mimic of a continuous joint can slide without end; allow it one turn.
                ends = np.nan_to_num(
                    [lower[coordinate], upper[coordinate]], posinf=np.pi, neginf=-np.pi
                )
                centres[:, 2] += multiplier * ends.mean()
                radii += abs(multiplier) * np.ptp(ends) / 2
            else:
                radii += np.hypot(centres[:, :1], centres[:, 1:2])
                centres[:, :2] = 0.0
                row[coordinate] += abs(multiplier) * radii.max()
            placement = skeleton.joints[body, :12].reshape(3, 4)
            centres = centres @ placement[:, :3].T + placement[:, 3]
            body = skeleton.tree[body, PARENT]
    return levers
