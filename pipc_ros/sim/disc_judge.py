"""Judge a round base among upright shapes and map cells, in closed form."""

import math
from collections.abc import Sequence

import numpy as np

from pipc_ros._arrays import Array, Mask
from pipc_ros._kernel import inline_kernel, kernel
from pipc_ros.robot import Robot
from pipc_ros.sim.solids import Solid, obstacle_solids, pose_of, robot_solids, solid_cells
from pipc_ros.world import Obstacle, OccupancyGrid

# An upright solid is a box, grown sideways by ROUND and then all round by BALL.
_X, _Y, _Z, _COS, _SIN, _HALF_X, _HALF_Y, _HALF_Z, _ROUND, _BALL = range(10)


class DiscJudge:
    """A :class:`~pipc_ros.sim.judge.Judge` for a base that is one sphere or upright cylinder."""

    def __init__(self, robot: Robot, still: Sequence[Obstacle], moving: Sequence[Obstacle]) -> None:
        self.contact = ""
        (body,) = robot_solids(robot)
        self._link = body.name
        self._disc = np.array(_row(body, robot.link_poses(np.zeros(2))[body.name] @ body.pose))
        solids = obstacle_solids(o for o in (*still, *moving) if not isinstance(o, OccupancyGrid))
        self._names = [solid.name for solid in solids]
        self._rows = np.array([_row(solid, solid.pose) for solid in solids]).reshape(-1, 10)
        self._maps = [
            (grid, cells, np.linalg.inv(pose_of(grid)) / grid.resolution)
            for grid in still
            if isinstance(grid, OccupancyGrid) and (cells := solid_cells(grid)).any()
        ]

    @staticmethod
    def suits(robot: Robot, obstacles: Sequence[Obstacle]) -> bool:
        """Say whether the closed form is exact for this robot and these obstacles."""
        own = robot_solids(robot)
        if not robot.is_planar or len(own) != 1 or own[0].kind not in ("sphere", "cylinder"):
            return False
        pose = robot.link_poses(np.zeros(2))[own[0].name] @ own[0].pose
        return (
            robot.skeleton.body_of[own[0].name] == 2
            and _upright(own[0].kind, pose)
            and all(
                _upright("box", pose_of(obstacle))
                if isinstance(obstacle, OccupancyGrid)
                else all(_upright(s.kind, s.pose) for s in obstacle_solids([obstacle]))
                for obstacle in obstacles
            )
        )

    def clearance(self, q: Array, centres: Array, below: float = math.inf) -> float:
        """See :meth:`~pipc_ros.sim.judge.Judge.clearance`."""
        least, nearest = _to_shapes(self._rows, centres, self._disc, q)
        name = self._names[nearest] if least <= 0 else ""
        for grid, cells, cells_from_root in self._maps:
            radius, step = self._disc[_ROUND] + self._disc[_BALL], grid.resolution
            x, y = cells_from_root[:2, :2] @ (q + self._disc[:2]) + cells_from_root[:2, 3]
            reach = (max(0.0, min(least, below)) + radius) / step + 1
            distance = _to_cells(cells, x + 1, y + 1, reach) * step - radius
            if distance < least:
                least, name = float(distance), grid.label
        self.contact = f"{self._link} touched {name}" if least <= 0 else ""
        return least


def _upright(kind: str, pose: Array) -> bool:
    return kind == "sphere" or (kind != "mesh" and abs(pose[2, 2]) > 1 - 1e-12)


def _row(solid: Solid, pose: Array) -> tuple[float, ...]:
    x, y, z = solid.half
    if solid.kind == "box":
        return (*pose[:3, 3], pose[0, 0], pose[1, 0], x, y, z, 0.0, 0.0)
    grown = (z, x, 0.0) if solid.kind == "cylinder" else (0.0, 0.0, x)
    return (*pose[:3, 3], 1.0, 0.0, 0.0, 0.0, *grown)


@inline_kernel
def _join(first: float, second: float) -> float:
    """Return the signed distance to a product of two sets, given that to each."""
    if first > 0 and second > 0:
        return math.sqrt(first * first + second * second)
    return max(first, second)


@kernel
def _to_shapes(rows: Array, centres: Array, disc: Array, q: Array) -> tuple[float, int]:
    """Return the least distance and its row. The last M rows are at ``centres`` (M, 3)."""
    least, nearest = math.inf, -1
    for i in range(len(rows)):
        x, y, z = rows[i, _X], rows[i, _Y], rows[i, _Z]
        m = i - len(rows) + len(centres)
        if m >= 0:
            x, y, z = centres[m, 0], centres[m, 1], centres[m, 2]
        x, y = q[0] + disc[_X] - x, q[1] + disc[_Y] - y
        along = abs(rows[i, _COS] * x + rows[i, _SIN] * y) - rows[i, _HALF_X]
        across = abs(rows[i, _COS] * y - rows[i, _SIN] * x) - rows[i, _HALF_Y]
        beside = _join(along, across) - rows[i, _ROUND] - disc[_ROUND]
        above = abs(disc[_Z] - z) - rows[i, _HALF_Z] - disc[_HALF_Z]
        distance = _join(beside, above) - rows[i, _BALL] - disc[_BALL]
        if distance < least:
            least, nearest = distance, i
    return least, nearest


@kernel
def _to_cells(cells: Mask, x: float, y: float, reach: float) -> float:
    """Return the distance in cells from (x, y) to the nearest true cell, or ``reach`` if less.

    The cells of the border go on outwards without end.
    """
    rows, columns = cells.shape
    if cells[0, 0]:
        x, y = min(max(x, 0.0), columns), min(max(y, 0.0), rows)
    least, half = reach, min(reach, 16.0)
    while True:  # A small window first, since most of the time something is near.
        for row in range(int(max(y - half, 0.0)), int(min(y + half + 1, rows))):
            for column in range(int(max(x - half, 0.0)), int(min(x + half + 1, columns))):
                if cells[row, column]:
                    dx, dy = abs(x - column - 0.5) - 0.5, abs(y - row - 0.5) - 0.5
                    least = min(least, max(_join(dx, dy), 0.0))
        if least <= half:
            return least
        half = min(least, 2 * half)
