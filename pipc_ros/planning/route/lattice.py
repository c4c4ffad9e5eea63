"""Find a base's cost-to-go by A* from the goal, on a lattice that is only as fine as it must be.

A node steps to its neighbours on a square lattice whose pitch is a power of two and a share of the
node's clearance. So open floor takes few nodes, a gap of millimetres is still found, and the map
needs no bounds. Close to obstacles only the nodes in a gap are kept, and none along a plain wall.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipc_ros._arrays import Array, Indices
from pipc_ros._kernel import lean_kernel
from pipc_ros.planning.proximity import place, still_contacts
from pipc_ros.planning.route.crowding import barrier
from pipc_ros.planning.route.space import CALL_WORK, Job, Space, Tables

CROWDING_COST = 1.5  # A metre costs 1 + this × r², for the barrier r of its clearance.
LEAST_GAP = 0.002  # m of clearance
_CAPACITY = 1 << 20  # nodes; memory that is not reached is never mapped
_UNIT = 2.0**-14  # m, the finest pitch
_RANGE = 2000.0  # m past both ends, where the search stops
_SLICE = 3e5  # work between yields
_SEARCHING, _EXHAUSTED, _FULL = -1, -2, -3
# The weight of the distance still to go, and the nodes allowed. The lattice's own zigzag is worth
# the first weight. The second is for huge maps, where any route is better than none.
_PASSES = ((1.08, 300_000), (2.5, _CAPACITY))
_NODES, _QUEUED = 0, 1


class _Graph(NamedTuple):
    cells: NDArray[np.int32]  # (n, 4) x and y from the goal in _UNIT, parent, place in `slots`
    values: Array  # (n, 2) clearance, cost-to-go; the cost is negated once it is final
    slots: NDArray[np.int32]  # (2n,) hash table of nodes
    ranks: Array  # (n,) binary heap of estimated total costs
    queue: Indices  # (n,) the node of each
    counts: Indices  # (2,)


class Lattice:
    """The memory of one search at a time."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._graph = _Graph(
            np.empty((_CAPACITY, 4), np.int32),
            np.empty((_CAPACITY, 2)),
            np.zeros(2 * _CAPACITY, np.int32),
            np.empty(_CAPACITY),
            np.empty(_CAPACITY, np.int64),
            np.zeros(2, np.int64),
        )

    def connect(self, start: Array, goal: Array) -> Job[Array | None]:
        """Return the cheapest path between two free positions, or None if there is none."""
        node, path = yield from self._search(np.array([start, goal]), *_PASSES[0])
        if node == _FULL:
            # From the other end, which is soon done if the robot is the one that is shut in.
            node, path = yield from self._search(np.array([goal, start]), *_PASSES[1])
            path = path[::-1].copy()
        return path if node >= 0 else None

    def _search(self, ends: Array, greed: float, nodes: int) -> Job[tuple[int, Array]]:
        space, graph = self._space, self._graph
        graph.counts[:] = 0
        limits = np.array([space.lower, space.upper])
        least = min(LEAST_GAP, 0.5 * float(space.clearances(ends)[:, 0].min()))
        node = _SEARCHING
        while node == _SEARCHING:
            yield
            space.charge(CALL_WORK)
            sizes = space.margin, space.radius, max(least, 2.0 * _UNIT), greed
            node = _expand(space.tables, graph, ends, limits, sizes, nodes, space.work + _SLICE)
        if node < 0:
            return node, ends
        chain = [node]
        while chain[-1] > 0:
            chain.append(graph.cells[chain[-1], 2])
        space.charge(200.0 * len(chain))
        return node, np.vstack([ends[0], ends[1] + _UNIT * graph.cells[chain, :2]])


@lean_kernel
def _expand(
    tables: Tables,
    graph: _Graph,
    ends: Array,
    limits: Array,
    sizes: tuple[float, float, float, float],
    nodes: int,
    until: float,
) -> int:
    """Search on. Return a node from which the start is in plain reach, or why there is none."""
    cells, values, slots, ranks, queue, counts = graph
    margin, radius, least, greed = sizes
    start_x, start_y = ends[0, 0] - ends[1, 0], ends[0, 1] - ends[1, 1]
    furthest = math.hypot(start_x, start_y) + _RANGE
    if counts[_NODES] == 0:
        _find(cells, slots, counts, 0, 0)
        values[0, 0], values[0, 1] = _sense(tables, ends[1, 0], ends[1, 1], _RANGE)[0], 1e-9
        _push(ranks, queue, counts, 0.0, 0)
    while tables.work[0] < until:
        if counts[_QUEUED] == 0:
            return _EXHAUSTED
        if max(counts[_NODES], counts[_QUEUED]) + 9 > nodes:
            return _FULL
        node = _pop(ranks, queue, counts)
        tables.work[0] += 150.0
        clearance, cost = values[node, 0], values[node, 1]
        if cost < 0.0:
            continue
        values[node, 1] = -cost
        x, y = cells[node, 0] * _UNIT, cells[node, 1] * _UNIT
        if math.hypot(x - start_x, y - start_y) < 0.8 * clearance:
            return node
        pitch = 1
        while 2 * pitch * _UNIT <= 0.7 * clearance:
            pitch *= 2
        column = (cells[node, 0] + pitch // 2) // pitch
        row = (cells[node, 1] + pitch // 2) // pitch
        rate = barrier(clearance, margin)[0] ** 2
        tables.work[0] += 900.0
        for neighbour in range(9):
            i, j = (column + neighbour % 3 - 1) * pitch, (row + neighbour // 3 - 1) * pitch
            u, v = i * _UNIT, j * _UNIT
            length = math.sqrt((u - x) ** 2 + (v - y) ** 2)
            from_goal = math.sqrt(u * u + v * v)
            from_start = math.sqrt((u - start_x) ** 2 + (v - start_y) ** 2)
            if from_goal > furthest:
                continue
            known = counts[_NODES]
            other = _find(cells, slots, counts, i, j)
            if other == known:
                at_x, at_y = ends[1, 0] + u, ends[1, 1] + v
                room, nx, ny = _sense(tables, at_x, at_y, min(clearance + length, _RANGE))
                useful = room >= least and limits[0, 0] <= at_x <= limits[1, 0]
                useful = useful and limits[0, 1] <= at_y <= limits[1, 1]
                if useful and room < 0.5 * radius and min(from_goal, from_start) > radius:
                    # In a gap, backing away from one wall soon brings another near.
                    behind = _sense(tables, at_x + room * nx, at_y + room * ny, 2.0 * room)[0]
                    useful = behind < 1.7 * room
                values[other, 0], values[other, 1] = room, np.inf if useful else -1.0
            if values[other, 1] <= cost + length or clearance + values[other, 0] < length + least:
                continue
            crowded = 0.5 * (rate + barrier(values[other, 0], margin)[0] ** 2)
            total = cost + length * (1.0 + CROWDING_COST * crowded)
            if total < values[other, 1]:
                values[other, 1], cells[other, 2] = total, node
                _push(ranks, queue, counts, total + greed * from_start, other)
    return _SEARCHING


@lean_kernel
def _sense(tables: Tables, x: float, y: float, cap: float) -> tuple[float, float, float]:
    """Return the clearance at (x, y), up to ``cap``, and the direction in which it grows."""
    q, caps, contacts = tables.scratch[0], tables.scratch[2], tables.probe.contacts
    q[0], q[1] = x, y
    for g in range(len(caps)):
        caps[g] = cap
    place(tables.chain, q, tables.probe)
    tables.work[0] += tables.query_work
    nx = ny = 0.0
    for c in range(still_contacts(tables.chain, tables.field, caps, tables.probe)):
        if contacts[c, 0] < cap:
            cap, nx, ny = contacts[c, 0], contacts[c, 4], contacts[c, 5]
    return cap, nx, ny


@lean_kernel
def _find(
    cells: NDArray[np.int32], slots: NDArray[np.int32], counts: Indices, i: int, j: int
) -> int:
    """Return the node at (i, j), which is added if there is none.

    A slot counts only if its node points back at it, so the table never needs clearing.
    """
    mixed = i * 0x2545F4914F6CDD1D + j * 0x61C8864680B583EB
    slot = ((mixed ^ (mixed >> 32)) * 0x2545F4914F6CDD1D >> 40) & (len(slots) - 1)
    while slots[slot] < counts[_NODES] and cells[slots[slot], 3] == slot:
        if cells[slots[slot], 0] == i and cells[slots[slot], 1] == j:
            return slots[slot]
        slot = (slot + 1) & (len(slots) - 1)
    node = counts[_NODES]
    cells[node, 0], cells[node, 1], cells[node, 3] = i, j, slot
    slots[slot], counts[_NODES] = node, node + 1
    return node


@lean_kernel
def _push(ranks: Array, queue: Indices, counts: Indices, rank: float, node: int) -> None:
    at = counts[_QUEUED]
    counts[_QUEUED] += 1
    while at > 0 and ranks[(at - 1) // 2] > rank:
        ranks[at], queue[at] = ranks[(at - 1) // 2], queue[(at - 1) // 2]
        at = (at - 1) // 2
    ranks[at], queue[at] = rank, node


@lean_kernel
def _pop(ranks: Array, queue: Indices, counts: Indices) -> int:
    counts[_QUEUED] -= 1
    first, size, at = queue[0], counts[_QUEUED], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and ranks[child + 1] < ranks[child]
        if ranks[child] >= ranks[size]:
            break
        ranks[at], queue[at] = ranks[child], queue[child]
        at = child
    ranks[at], queue[at] = ranks[size], queue[size]
    return first
