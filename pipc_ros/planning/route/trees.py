"""Search an arm's joint space with RRT-Connect (Kuffner and LaValle, 2000).

Most samples go to the smaller tree, which is that of the end in the tighter place. If the
tool must stay upright, each new node is first projected towards that (Berenson et al., 2009).
"""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import kernel, lean_kernel
from pipc_ros.planning.route.space import CALL_WORK, Job, Space, Tables, segment_is_free
from pipc_ros.planning.tilt import tool_tilt
from pipc_ros.robot.kinematics import place_bodies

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
        limits = np.array([space.lower, space.upper])
        self._box = np.where(np.isfinite(limits), limits, [middle - half, middle + half])

    @property
    def full(self) -> bool:
        """Whether there is no room for more nodes."""
        return bool(self._trees.counts.max() == _CAPACITY)

    def connect(self, floor: float, self_floor: float, work: float) -> Job[Array | None]:
        """Grow for about ``work``, with these clearances. Return a path if the trees meet."""
        space, trees, (lower, upper) = self._space, self._trees, self._box
        until, samples = space.work + work, np.empty((0, 0))
        while space.work < until and not self.full:
            if len(samples) == 0:
                samples = self._rng.uniform(lower, upper, (_SAMPLES, len(lower)))
                space.charge(10.0 * samples.size)
            space.charge(CALL_WORK)
            used, first, second = _grow(
                space.tables, trees, self._box, samples, floor, self_floor, space.work + _SLICE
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
    tables: Tables,
    trees: _Trees,
    box: Array,
    samples: Array,
    floor: float,
    self_floor: float,
    until: float,
) -> tuple[int, int, int]:
    """Return how many samples were used, and the node of each tree at which they meet, or -1."""
    nodes, parents, counts, squared = trees
    dof, limit = samples.shape[1], tables.upright.limit
    # Between two upright configurations the tool leans with the square of the distance.
    stride = min(STRIDE, 2.0 * math.sqrt(limit))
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
                share = min(stride / left, 1.0)
                for j in range(dof):
                    here[j] = nodes[side, j, node]
                    ahead[j] = here[j] + share * (target[j] - here[j])
                if limit < math.inf and (share < 1.0 or not connecting):
                    _bring_upright(tables, box, ahead)
                before, left = left, 0.0
                for j in range(dof):
                    left += (target[j] - ahead[j]) ** 2
                left = math.sqrt(left)
                # Bringing it upright may undo the step.
                free = left < (1.0 - 0.1 * share) * before
                free = free and segment_is_free(tables, ahead, ahead, floor, self_floor)
                free = free and segment_is_free(tables, here, ahead, floor, self_floor)
                if not free:
                    break
                new = counts[side]
                for j in range(dof):
                    nodes[side, j, new] = ahead[j]
                parents[side, new], counts[side] = node, new + 1
                node = new
                if not connecting or share == 1.0:
                    break
            if not free:
                break
            if connecting:
                return used, counts[0] - 1, counts[1] - 1
            side = 1 - side
            for j in range(dof):
                target[j] = ahead[j]
    return len(samples), -1, -1


@lean_kernel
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


@lean_kernel
def _bring_upright(tables: Tables, box: Array, q: Array) -> None:
    """Move ``q`` by Newton steps, within ``box``, to where it has a third of the tilt allowed."""
    chain, frames, row = tables.chain, tables.probe.frames, tables.scratch[3]
    for _ in range(6):
        place_bodies(chain.joints, chain.tree, q, frames)
        tables.work[0] += 50.0 * len(frames)
        excess = tool_tilt(chain, tables.upright, frames, row) - 0.3 * tables.upright.limit
        if excess < 0.05 * tables.upright.limit:
            return
        squared = 1e-3
        for j in range(len(q)):
            squared += row[j] ** 2
        for j in range(len(q)):
            q[j] = min(max(q[j] - excess * row[j] / squared, box[0, j]), box[1, j])
