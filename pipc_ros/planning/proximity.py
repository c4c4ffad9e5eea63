"""Find where the robot is near obstacles or itself: the query under costs, checks and routes.

Call :func:`place` for a configuration, then any of the ``*_contacts`` kernels. Each overwrites the
first rows of ``probe.between`` and ``probe.contacts`` and returns how many it filled.
"""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import inline_kernel, kernel, lean_kernel
from pipc_ros.robot import Robot
from pipc_ros.robot.kinematics import Chain, add_gradient, place_bodies, place_point
from pipc_ros.world.field import Field, obstacle_distance

Vector = tuple[float, float, float]

STILL, MOVING, SELF = 0, 1, 2  # the kinds of contact
# A cluster's list of nearby obstacles holds until it has moved this far, in metres.
_SKIN = 0.05


class Probe(NamedTuple):
    """Working memory for one robot in one field."""

    frames: Array  # (B, 3, 4) root_from_body
    hubs: Array  # (G, 3) centre of each cluster's bounding sphere, in the root frame
    between: Indices  # (C, 2) the cluster, and the obstacle's row or the other cluster
    contacts: Array  # (C, 7) distance, centre of the sphere, direction that increases the distance
    anchors: Array  # (G, 4) centre and radius of a ball round where each cluster lately was
    nearby: Indices  # (G, still + 1) the still obstacles that reach into that ball, and their count

    @classmethod
    def fitting(cls, chain: Chain, field: Field) -> "Probe":
        """Return a probe with room for every contact that one query can find."""
        clusters = len(chain.clusters)
        movers = len(field.table) - field.still
        room = max(len(chain.spheres), len(chain.pairs), clusters * movers)
        return cls(
            np.empty((len(chain.tree), 3, 4)),
            np.empty((clusters, 3)),
            np.empty((room, 2), dtype=np.int64),
            np.empty((room, 7)),
            np.zeros((clusters, 4)),
            np.empty((clusters, field.still + 1), dtype=np.int64),
        )


def cluster_link(robot: Robot, cluster: int) -> str:
    """Return the name of the link that a cluster of spheres belongs to."""
    return robot.sphere_links[robot.chain.cluster_span[cluster, 1]]


@inline_kernel
def place(chain: Chain, q: Array, probe: Probe) -> None:
    """Put the robot at ``q``."""
    place_bodies(chain.joints, chain.tree, q, probe.frames)
    for g in range(len(chain.clusters)):
        hub = _centre(probe.frames, chain.cluster_span[g, 0], chain.clusters, g)
        probe.hubs[g, 0], probe.hubs[g, 1], probe.hubs[g, 2] = hub


@lean_kernel
def still_contacts(chain: Chain, field: Field, caps: Array, probe: Probe) -> int:
    """Find each sphere's nearest still obstacle, if nearer than its cluster's cap in ``caps``."""
    table, cells, bounds = field.table, field.cells, field.bounds
    spheres, between, contacts = chain.spheres, probe.between, probe.contacts
    count = 0
    for g in range(len(chain.clusters)):
        if not chain.exposed[g]:
            continue
        body, first, last = _span(chain, g)
        x, y, z = probe.hubs[g, 0], probe.hubs[g, 1], probe.hubs[g, 2]
        reach = chain.clusters[g, 3] + caps[g]
        placed = False
        for k in range(_list_nearby(bounds, probe.anchors, probe.nearby, g, (x, y, z), reach)):
            i = probe.nearby[g, k]
            if _beyond(bounds, i, x, y, z, reach):
                continue
            if last - first > 1 and obstacle_distance(table, cells, i, x, y, z)[0] > reach:
                continue
            if not placed:
                placed = True
                for s in range(first, last):
                    centre = _centre(probe.frames, body, spheres, s)
                    _write(between, contacts, count + s - first, g, -1, caps[g], centre, centre)
            for row in range(count, count + last - first):
                cx, cy, cz = contacts[row, 1], contacts[row, 2], contacts[row, 3]
                radius = spheres[first + row - count, 3]
                if _beyond(bounds, i, cx, cy, cz, radius + contacts[row, 0]):
                    continue
                distance, nx, ny, nz = obstacle_distance(table, cells, i, cx, cy, cz)
                distance -= radius
                if distance < contacts[row, 0]:
                    _write(between, contacts, row, g, i, distance, (cx, cy, cz), (nx, ny, nz))
        if placed:
            for row in range(count, count + last - first):
                if between[row, 1] >= 0:
                    between[count, 0], between[count, 1] = g, between[row, 1]
                    for column in range(7):
                        contacts[count, column] = contacts[row, column]
                    count += 1
    return count


@lean_kernel
def moving_contacts(chain: Chain, field: Field, t: float, caps: Array, probe: Probe) -> int:
    """Find each cluster's nearest sphere to each moving obstacle, ``t`` seconds after the field.

    ``caps`` has a distance for each moving obstacle, past which it is left out.
    """
    table, cells, motion = field.table, field.cells, field.motion
    count = 0
    for i in range(field.still, len(table)):
        cap = caps[i - field.still]
        dx, dy, dz = motion[i, 0] * t, motion[i, 1] * t, motion[i, 2] * t
        for g in range(len(chain.clusters)):
            x, y, z = probe.hubs[g, 0] - dx, probe.hubs[g, 1] - dy, probe.hubs[g, 2] - dz
            if _beyond(field.bounds, i, x, y, z, chain.clusters[g, 3] + cap):
                continue
            if not chain.exposed[g]:
                continue
            body, first, last = _span(chain, g)
            nearest = cap
            for s in range(first, last):
                x, y, z = _centre(probe.frames, body, chain.spheres, s)
                distance, nx, ny, nz = obstacle_distance(table, cells, i, x - dx, y - dy, z - dz)
                if distance - chain.spheres[s, 3] < nearest:
                    nearest = distance - chain.spheres[s, 3]
                    normal = nx, ny, nz
                    _write(probe.between, probe.contacts, count, g, i, nearest, (x, y, z), normal)
            count += nearest < cap
    return count


@lean_kernel
def self_contacts(chain: Chain, cap: float, probe: Probe) -> int:
    """Find the nearest two spheres of each pair of clusters that is nearer than ``cap``."""
    frames, hubs, spheres, clusters = probe.frames, probe.hubs, chain.spheres, chain.clusters
    count = 0
    for pair in range(len(chain.pairs)):
        g, h = chain.pairs[pair, 0], chain.pairs[pair, 1]
        hub = hubs[h, 0], hubs[h, 1], hubs[h, 2]
        if _apart((hubs[g, 0], hubs[g, 1], hubs[g, 2]), hub, clusters[g, 3] + clusters[h, 3] + cap):
            continue
        body, first, last = _span(chain, g)
        other_body, other_first, other_last = _span(chain, h)
        nearest = cap
        for s in range(first, last):
            centre = _centre(frames, body, spheres, s)
            if _apart(centre, hub, spheres[s, 3] + clusters[h, 3] + nearest):
                continue
            for r in range(other_first, other_last):
                other = _centre(frames, other_body, spheres, r)
                if _apart(centre, other, spheres[s, 3] + spheres[r, 3] + nearest):
                    continue
                dx, dy, dz = centre[0] - other[0], centre[1] - other[1], centre[2] - other[2]
                length = max(math.sqrt(dx * dx + dy * dy + dz * dz), 1e-12)
                nearest = length - spheres[s, 3] - spheres[r, 3]
                normal = dx / length, dy / length, dz / length
                _write(probe.between, probe.contacts, count, g, h, nearest, centre, normal)
        count += nearest < cap
    return count


@inline_kernel
def distance_gradient(chain: Chain, probe: Probe, contact: int, mutual: bool, row: Array) -> None:
    """Fill ``row`` (d,) with ∂distance/∂q of a contact; ``mutual`` if it is the robot's own."""
    c = probe.contacts
    x, y, z = c[contact, 1], c[contact, 2], c[contact, 3]
    for j in range(len(row)):
        row[j] = 0.0
    for side in range(2 if mutual else 1):
        body = chain.cluster_span[probe.between[contact, side], 0]
        sign = 1.0 - 2.0 * side
        nx, ny, nz = sign * c[contact, 4], sign * c[contact, 5], sign * c[contact, 6]
        add_gradient(chain.joints, chain.tree, probe.frames, body, x, y, z, nx, ny, nz, row)


@kernel
def clearances(chain: Chain, field: Field, path: Array, cap: float, probe: Probe) -> Array:
    """Return the clearances, up to ``cap``, of each configuration of ``path`` (K, d).

    The result is (K, G + 1): each cluster from the still obstacles, then the robot from itself.
    """
    clusters = len(chain.clusters)
    result = np.empty((len(path), clusters + 1))
    caps = np.empty(clusters)
    caps[:] = cap
    for k in range(len(path)):
        result[k, :] = cap
        place(chain, path[k], probe)
        for contact in range(still_contacts(chain, field, caps, probe)):
            g = probe.between[contact, 0]
            result[k, g] = min(result[k, g], probe.contacts[contact, 0])
        for contact in range(self_contacts(chain, cap, probe)):
            result[k, clusters] = min(result[k, clusters], probe.contacts[contact, 0])
    return result


@inline_kernel
def _list_nearby(
    bounds: Array, anchors: Array, nearby: Indices, g: int, hub: Vector, reach: float
) -> int:
    """Make ``nearby[g]`` hold every still obstacle within ``reach`` of ``hub``; return how many.

    Successive queries are mostly close together, so the last list can usually stay.
    """
    still = nearby.shape[1] - 1
    if _apart(hub, (anchors[g, 0], anchors[g, 1], anchors[g, 2]), anchors[g, 3] - reach):
        anchors[g, 0], anchors[g, 1], anchors[g, 2] = hub
        anchors[g, 3], count = reach + _SKIN, 0
        for i in range(still):
            if not _beyond(bounds, i, hub[0], hub[1], hub[2], reach + _SKIN):
                nearby[g, count] = i
                count += 1
        nearby[g, still] = count
    return nearby[g, still]


@inline_kernel
def _span(chain: Chain, g: int) -> tuple[int, int, int]:
    return chain.cluster_span[g, 0], chain.cluster_span[g, 1], chain.cluster_span[g, 2]


@inline_kernel
def _centre(frames: Array, body: int, spheres: Array, s: int) -> Vector:
    return place_point(frames, body, spheres[s, 0], spheres[s, 1], spheres[s, 2])


@inline_kernel
def _apart(a: Vector, b: Vector, distance: float) -> bool:
    squared = (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2
    return not (distance > 0.0 and squared < distance * distance)


@inline_kernel
def _beyond(bounds: Array, i: int, x: float, y: float, z: float, reach: float) -> bool:
    """Whether a point is further than ``reach`` from obstacle ``i``'s bounding box."""
    dx = max(abs(x - bounds[i, 0]) - bounds[i, 3], 0.0)
    dy = max(abs(y - bounds[i, 1]) - bounds[i, 4], 0.0)
    dz = max(abs(z - bounds[i, 2]) - bounds[i, 5], 0.0)
    return dx * dx + dy * dy + dz * dz > reach * reach


@inline_kernel
def _write(
    between: Indices,
    contacts: Array,
    row: int,
    cluster: int,
    other: int,
    distance: float,
    centre: Vector,
    normal: Vector,
) -> None:
    between[row, 0], between[row, 1] = cluster, other
    contacts[row, 0] = distance
    contacts[row, 1], contacts[row, 2], contacts[row, 3] = centre
    contacts[row, 4], contacts[row, 5], contacts[row, 6] = normal
