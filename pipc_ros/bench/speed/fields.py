"""Distance fields from a large map and from a depth camera's cloud, beside SciPy's transform."""

import numpy as np
from scipy.ndimage import distance_transform_edt

from pipc_ros._arrays import Array, Mask
from pipc_ros.bench.options import Options
from pipc_ros.bench.speed.figure import Figure, stopwatch
from pipc_ros.world import OccupancyGrid, PointCloud

_CELL, _VOXEL = 0.05, 0.02  # m


def measure(options: Options) -> list[Figure]:
    """Time the whole of making each obstacle. SciPy is timed on the transform alone."""
    rng, count = np.random.default_rng(options.first_seed), options.count(15, 1)
    occupied, points = _building(rng, 2000), _room(rng, 300_000)
    free, empty = ~occupied, ~PointCloud(points, _VOXEL)._voxels
    grid, scipy_grid, cloud, scipy_cloud = stopwatch(
        count,
        lambda: OccupancyGrid(occupied, _CELL),
        lambda: distance_transform_edt(free, _CELL),
        lambda: PointCloud(points, _VOXEL),
        lambda: distance_transform_edt(empty, _VOXEL),
    )
    return [
        Figure.of("distance field, 2,000 × 2,000 map", "ms", grid, "SciPy's has no inside")
        .beside("scipy.ndimage", scipy_grid)
        .against(ratio=3),
        Figure.of("distance field, 300,000 points at 2 cm", "ms", cloud, f"{empty.size:,} voxels")
        .beside("scipy.ndimage", scipy_cloud)
        .against(p99=100),
    ]


def _building(rng: np.random.Generator, side: int) -> Mask:
    """Return a floor of rooms with doors and furniture, (side, side)."""
    along = np.arange(side)
    wall, door = along % 125 < 4, (along + 50) % 125 < 20
    occupied = (wall[:, None] & ~door) | (wall & ~door[:, None])
    for row, column, height, width in rng.integers(3, (side, side, 30, 30), (side, 4)):
        occupied[row : row + height, column : column + width] = True
    return occupied


def _room(rng: np.random.Generator, count: int) -> Array:
    """Return points (count, 3) on the floor and two walls of 3 × 3 × 2 m, and on a dozen balls."""
    size = np.array([3.0, 3.0, 2.0])
    points = rng.uniform(0.0, size, (count, 3))
    surface = rng.integers(4, size=count)
    for axis in range(3):
        points[surface == axis, axis] = 0.0
    outward = rng.normal(size=(np.count_nonzero(surface == 3), 3))
    centres = rng.choice(rng.uniform(0.3, size - 0.3, (12, 3)), len(outward))
    points[surface == 3] = centres + 0.2 * outward / np.linalg.norm(outward, axis=1)[:, None]
    return points + rng.normal(0.0, 0.003, points.shape)
