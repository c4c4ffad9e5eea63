"""The configurations that a route may use, and the proof that a motion stays among them."""

import math
from collections.abc import Generator
from typing import NamedTuple, TypeVar

import numpy as np

from pipc_ros._arrays import Array, Indices, Mask
from pipc_ros._kernel import lean_kernel
from pipc_ros.planning.proximity import Probe, place, self_contacts, still_contacts
from pipc_ros.planning.tilt import ANY_TILT, Upright, tool_tilt, tool_turn
from pipc_ros.robot import Robot
from pipc_ros.robot.kinematics import COORDINATE, PARENT, Chain
from pipc_ros.world.field import KIND, MESH, OCCUPANCY, SAMPLES, Field

Result = TypeVar("Result")
# Work that can be put down: it yields between its steps, and returns its result.
Job = Generator[None, None, Result]

TOUCH = 1e-4  # m; the least clearance that counts as free
_FINEST_TURN = 5e-4  # rad between samples of a tool that is at its limit of tilt
# Work is counted, never timed, so that runs repeat. A unit is about a nanosecond of a desktop core.
CONTACT_WORK = 60.0
CALL_WORK = 10_000.0  # of one call from Python


class Tables(NamedTuple):
    """What the kernels of a route read, and their working memory."""

    chain: Chain
    field: Field
    probe: Probe
    upright: Upright
    shared: Mask  # (B, B, d) whether a coordinate moves two bodies as one
    scratch: Array  # (4, max(d, G))
    pending: Array  # (n, 2) the stretches of a segment that are not yet proved free
    sight: float  # m; looking further for obstacles costs more than it saves
    query_work: float  # of placing the robot and dismissing what is far from it
    work: Array  # (1,) done so far


class Space:
    """A robot among still obstacles.

    Attributes:
        scale: the length, in joint space, of a bend that can be taken at speed.
        spacing: the distance between the points of a finished route.
    """

    def __init__(self, robot: Robot) -> None:
        self.lower, self.upper = robot.lower, robot.upper
        self.is_planar = robot.is_planar
        self.radius = float(robot.sphere_radii.max())
        self.scale = max(self.radius, 0.1) if self.is_planar else 0.3
        self.spacing = min(self.scale / 6.0, 0.1)
        self.margin = 0.0
        self._upright = ANY_TILT
        self._chain = robot.chain
        self._shared = _shared_coordinates(robot.chain, robot.dof)
        self._work = np.zeros(1)
        heights, radii = robot.sphere_centres(np.zeros(robot.dof))[:, 2], robot.sphere_radii
        self._bottom, self._top = (heights - radii).min(), (heights + radii).max()

    def see(self, field: Field) -> None:
        """Take the still obstacles of ``field``."""
        chain, rows = self._chain, np.arange(field.still)
        if self.is_planar:  # A floor is always near, and never in the way.
            z, half = field.bounds[rows, 2], field.bounds[rows, 5]
            rows = rows[(z + half > self._bottom) & (z - half < self._top)]
        table, bounds, motion = field.table[rows], field.bounds[rows], field.motion[rows]
        field = Field(table, field.cells, bounds, motion, len(rows))
        kinds = table[:, KIND]
        grids, meshes = np.sum((kinds == OCCUPANCY) | (kinds == SAMPLES)), np.sum(kinds == MESH)
        per_cluster = 10.0 + 2.5 * len(rows) + 150.0 * grids + 500.0 * meshes
        self.tables = Tables(
            chain,
            field,
            Probe.fitting(chain, field),
            self._upright,
            self._shared,
            np.empty((4, max(len(self.lower), len(chain.clusters)))),
            np.empty((4096, 2)),
            1e3 if self.is_planar else 0.06,
            float(
                40.0 * len(chain.tree) + per_cluster * len(chain.clusters) + 8 * len(chain.pairs)
            ),
            self._work,
        )

    def keep(self, upright: Upright) -> None:
        """From now on, a motion that leans further than ``upright`` allows is not free."""
        self._upright = upright
        self.tables = self.tables._replace(upright=upright)

    def leans(self, q: Array) -> bool:
        """Whether the tool is past its limit of tilt at ``q``."""
        return self._upright.tilt(self._chain, q) > self._upright.limit

    @property
    def self_margin(self) -> float:
        """The distance to keep between the robot's own links, which are known exactly."""
        return 0.4 * self.margin

    @property
    def work(self) -> float:
        """All the work done so far."""
        return float(self._work[0])

    def charge(self, work: float) -> None:
        """Count work that was done outside the kernels."""
        self._work[0] += work

    def clearances(self, points: Array) -> Array:
        """Return (K, 2): the robot's distance from obstacles and itself, up to the margins."""
        result = np.empty((len(points), 2))
        self.charge(CALL_WORK)
        _measure_all(self.tables, points, self.margin, self.self_margin, result)
        return result

    def clearance(self, q: Array) -> float:
        """Return the lesser of the two :meth:`clearances` of one configuration."""
        return float(self.clearances(q[None]).min())

    def is_free(self, a: Array, b: Array, floor: float, self_floor: float) -> bool:
        """Call :func:`segment_is_free`."""
        self.charge(CALL_WORK)
        return segment_is_free(self.tables, a, b, floor, self_floor)

    def is_passable(self, a: Array, b: Array) -> bool:
        """Whether the way from ``a`` to ``b`` is free, or at least no deeper than ``a`` is."""
        ends = np.array([a, b])
        return not self.blocked(ends, self.clearances(ends))[0]

    def blocked(self, points: Array, clearances: Array) -> Mask:
        """Return which segments (K − 1,) of a path collide, given its :meth:`clearances`.

        A path that starts inside something may lead out of it, but never deeper.
        """
        blocked = np.empty(len(points) - 1, dtype=bool)
        self.charge(4.0 * CALL_WORK + 100.0 * len(points))
        _mark_blocked(self.tables, points, clearances, blocked)
        return blocked


def _shared_coordinates(chain: Chain, dof: int) -> Mask:
    bodies = len(chain.tree)
    # Bodies move as one under a coordinate if the last joint that it drives is the same for both.
    last = np.zeros((bodies, dof), np.int64)
    for body in range(1, bodies):
        last[body] = last[chain.tree[body, PARENT]]
        last[body, chain.tree[body, COORDINATE]] = body
    return last[:, None] == last[None, :]


@lean_kernel
def segment_is_free(tables: Tables, a: Array, b: Array, floor: float, self_floor: float) -> bool:
    """Prove that the straight motion from ``a`` to ``b`` touches nothing.

    A part that is a distance d from something, and that moves at most r over the whole segment, is
    safe for a share d / r of it to either side. The middle of each stretch left over is tried next.
    Every configuration tried must be ``floor`` from obstacles and ``self_floor`` from itself. With
    floors under TOUCH the result is a dense sampling, and no longer a proof. The tool's tilt is
    treated alike: it must stay within its limit or, if it is past that at ``a``, not grow.
    """
    chain, probe, pending = tables.chain, tables.probe, tables.pending
    levers, span, shared = chain.levers, chain.cluster_span, tables.shared
    between, contacts = probe.between, probe.contacts
    q, rates, caps = tables.scratch[0], tables.scratch[1], tables.scratch[2]
    fastest, fastest_pair = 1e-12, 1e-12
    for g in range(len(levers)):
        rates[g] = 1e-12
        for j in range(len(a)):
            rates[g] += levers[g, j] * abs(b[j] - a[j])
        fastest = max(fastest, rates[g])
    for pair in range(len(chain.pairs)):
        g, h = chain.pairs[pair, 0], chain.pairs[pair, 1]
        fastest_pair = max(fastest_pair, _closing_rate(levers, span, shared, g, h, a, b))

    limit, turn, row = tables.upright.limit, tool_turn(chain, a, b), tables.scratch[3]
    if limit < math.inf:
        place(chain, a, probe)
        limit = max(limit, tool_tilt(chain, tables.upright, probe.frames, row) + 1e-9)

    pending[0, 0], pending[0, 1] = 0.0, 1.0
    head, tail = 0, 1
    while head < tail:
        low, high = pending[head % len(pending), 0], pending[head % len(pending), 1]
        head += 1
        middle, reach = 0.5 * (low + high), min(0.5 * (high - low), tables.sight / fastest)
        for j in range(len(a)):
            q[j] = a[j] + middle * (b[j] - a[j])
        for g in range(len(levers)):
            caps[g] = max(rates[g] * reach, floor)
        place(chain, q, probe)
        tables.work[0] += tables.query_work
        if limit < math.inf:
            spare = limit - tool_tilt(chain, tables.upright, probe.frames, row)
            if spare < 0.0:
                return False
            reach = min(reach, max(spare, _FINEST_TURN) / turn)
        count = still_contacts(chain, tables.field, caps, probe)
        tables.work[0] += CONTACT_WORK * count
        for c in range(count):
            if contacts[c, 0] < floor:
                return False
            reach = min(reach, _safe_travel(contacts[c, 0]) / rates[between[c, 0]])
        count = self_contacts(chain, max(fastest_pair * reach, self_floor), probe)
        tables.work[0] += CONTACT_WORK * count
        for c in range(count):
            if contacts[c, 0] < self_floor:
                return False
            rate = _closing_rate(levers, span, shared, between[c, 0], between[c, 1], a, b)
            reach = min(reach, _safe_travel(contacts[c, 0]) / rate)
        if reach < 0.5 * (high - low):
            if tail + 2 - head > len(pending):
                return False  # It grazes something for so long that it is of no use.
            left, right = tail % len(pending), (tail + 1) % len(pending)
            pending[left, 0], pending[left, 1] = low, middle - reach
            pending[right, 0], pending[right, 1] = middle + reach, high
            tail += 2
    return True


@lean_kernel
def _safe_travel(distance: float) -> float:
    return max(distance, -0.2 * distance, TOUCH)


@lean_kernel
def _closing_rate(
    levers: Array, span: Indices, shared: Mask, g: int, h: int, a: Array, b: Array
) -> float:
    """Bound how much nearer two clusters come to each other between ``a`` and ``b``."""
    rate = 1e-12
    for j in range(len(a)):
        if not shared[span[g, 0], span[h, 0], j]:
            rate += (levers[g, j] + levers[h, j]) * abs(b[j] - a[j])
    return rate


@lean_kernel
def _mark_blocked(tables: Tables, points: Array, room: Array, blocked: Mask) -> None:
    """``room`` (K, 2) holds each point's clearance from obstacles and from the robot itself."""
    levers, last = tables.chain.levers, len(points) - 1
    most = most_own = -math.inf
    for k in range(last):
        most, most_own = max(most, room[k, 0]), max(most_own, room[k, 1])
        floor = min(most - 1e-9, TOUCH, max(room[last, 0] - 1e-9, 0.0))
        own = min(most_own - 1e-9, TOUCH, max(room[last, 1] - 1e-9, 0.0))
        travel = 0.0
        for g in range(len(levers)):
            moved = 0.0
            for j in range(points.shape[1]):
                moved += levers[g, j] * abs(points[k + 1, j] - points[k, j])
            travel = max(travel, moved)
        # Most segments are too short for anything to cover the distance that their ends have.
        doubtful = room[k, 0] + room[k + 1, 0] <= travel or tables.upright.limit < math.inf
        if len(tables.chain.pairs) > 0 and room[k, 1] + room[k + 1, 1] <= 2.0 * travel:
            doubtful = True
        blocked[k] = (
            min(room[k, 0], room[k + 1, 0]) < floor
            or min(room[k, 1], room[k + 1, 1]) < own
            or (doubtful and not segment_is_free(tables, points[k], points[k + 1], floor, own))
        )


@lean_kernel
def _measure_all(tables: Tables, points: Array, cap: float, self_cap: float, out: Array) -> None:
    chain, probe, caps = tables.chain, tables.probe, tables.scratch[2]
    for g in range(len(caps)):
        caps[g] = cap
    for k in range(len(points)):
        out[k, 0], out[k, 1] = cap, self_cap
        place(chain, points[k], probe)
        count = still_contacts(chain, tables.field, caps, probe)
        tables.work[0] += tables.query_work + CONTACT_WORK * count
        for c in range(count):
            out[k, 0] = min(out[k, 0], probe.contacts[c, 0])
        for c in range(self_contacts(chain, self_cap, probe)):
            out[k, 1] = min(out[k, 1], probe.contacts[c, 0])
