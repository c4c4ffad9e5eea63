"""Search an arm's joint space with RRT-Connect (Kuffner and LaValle, 2000).

Most samples go to the smaller tree, which is that of the end in the tighter place.
"""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import kernel
from pipc_ros.planning.route.space import CALL_WORK, Job, Space, Tables, segment_is_free

_CAPACITY = 4096  # nodes in a tree
_SAMPLES = 512  # drawn at a time
_SLICE = 3e5  # work between yields
STRIDE = 1.0  # rad or m; the longest edge


class _Trees(NamedTuple):
    nodes: Array  # (2, d, capacity), so that the search for the nearest one vectorises
    parents: Indices  # (2, capacity)
    counts: Indices  # (2,)
    squared: Array  # (capacity,) working memory


class Forest:
    """A tree from ``start`` and a tree from ``goal``."""

    def __init__(self, space: Space, start: Array, goal: Array, rng: np.random.Generator) -> None:
        self._space, self._rng = space, rng
        self._trees = _Trees(
            np.empty((2, len(start), _CAPACITY)),
            np.empty((2, _CAPACITY), np.int64),
            np.ones(2, np.int64),
            np.empty(_CAPACITY),
        )
        self._trees.nodes[:, :, 0] = start, goal
        middle, half = (start + goal) / 2.0, np.maximum(np.abs(goal - start) / 2.0 + 1.0, np.pi)
        self._lower = np.where(np.isfinite(space.lower), space.lower, middle - half)
        self._upper = np.where(np.isfinite(space.upper), space.upper, middle + half)

    @property
    def full(self) -> bool:
        """Whether there is no room for more nodes."""
        return bool(self._trees.counts.max() == _CAPACITY)

    def connect(self, floor: float, self_floor: float, work: float) -> Job[Array | None]:
        """Grow for about ``work``, with these clearances. Return a path if the trees meet."""
        space, trees = self._space, self._trees
        until, samples = space.work + work, np.empty((0, 0))
        while space.work < until and not self.full:
            if len(samples) == 0:
                samples = self._rng.uniform(self._lower, self._upper, (_SAMPLES, len(self._lower)))
                space.charge(10.0 * samples.size)
            space.charge(CALL_WORK)
            used, first, second = _grow(
                space.tables, trees, samples, floor, self_floor, space.work + _SLICE
            )
            if first >= 0:
                return np.array(self._branch(0, first)[::-1] + self._branch(1, second)[1:])
            samples = samples[used:]
            yield
        return None

    def _branch(self, side: int, node: int) -> list[Array]:
        branch = [self._trees.nodes[side, :, node]]
        while node > 0:
            node = self._trees.parents[side, node]
            branch.append(self._trees.nodes[side, :, node])
        return branch


@kernel
def _grow(
    tables: Tables, trees: _Trees, samples: Array, floor: float, self_floor: float, until: float
) -> tuple[int, int, int]:
    """Return how many samples were used, and the node of each tree at which they meet, or -1."""
    nodes, parents, counts, squared = trees
    dof = samples.shape[1]
    here, ahead, target = np.empty(dof), np.empty(dof), np.empty(dof)
    for used in range(len(samples)):
        if tables.work[0] > until:
            return used, -1, -1
        # Mostly the smaller tree, but one that is shut in must not stop the other.
        side = int(counts[1] <= counts[0]) ^ int(used % 8 == 7)
        for j in range(dof):
            target[j] = samples[used, j]
        # First one stride towards the sample, then the other tree all the way to the new node.
        for connecting in range(2):
            node = _nearest(nodes[side], counts[side], target, squared)
            tables.work[0] += 40.0 + 0.25 * (dof + 4) * counts[side]
            left = math.sqrt(squared[node])
            while True:
                if counts[side] == len(squared):
                    return used, -1, -1
                share = min(STRIDE / left, 1.0)
                for j in range(dof):
                    here[j] = nodes[side, j, node]
                    ahead[j] = here[j] + share * (target[j] - here[j])
                free = segment_is_free(tables, ahead, ahead, floor, self_floor)
                free = free and segment_is_free(tables, here, ahead, floor, self_floor)
                if not free:
                    break
                new = counts[side]
                for j in range(dof):
                    nodes[side, j, new] = ahead[j]
                parents[side, new], counts[side] = node, new + 1
                node, left = new, left - STRIDE
                if not connecting or left <= 0.0:
                    break
            if not free:
                break
            if connecting:
                return used, counts[0] - 1, counts[1] - 1
            side = 1 - side
            for j in range(dof):
                target[j] = ahead[j]
    return len(samples), -1, -1


@kernel
def _nearest(nodes: Array, count: int, q: Array, squared: Array) -> int:
    """Return the nearest of the first ``count`` nodes (d, capacity), and fill ``squared``."""
    for i in range(count):
        squared[i] = 0.0
    for j in range(len(q)):
        row, value = nodes[j], q[j]
        for i in range(count):
            squared[i] += (row[i] - value) ** 2
    best, least = 0, squared[0]
    for i in range(count):
        if squared[i] < least:
            best, least = i, squared[i]
    return best
