"""Occupancy grids and distance fields as messages."""

import math

import nav_msgs.msg
import numpy as np
from scipy.ndimage import distance_transform_edt
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Header

from pipc_ros._arrays import Array, Indices
from pipc_ros.errors import SceneError
from pipc_ros.nodes.messages.clouds import read_fields, write_cloud
from pipc_ros.nodes.messages.fields import packed, placement, read_pose, write_pose
from pipc_ros.parameters import Config
from pipc_ros.world import DistanceGrid, OccupancyGrid
from pipc_ros.world.grids import MAX_CELLS

_SAME_PLANE = 5e-4  # m: above float32's rounding of any coordinate, and below any real spacing
_OFF_LATTICE = 0.05  # of a spacing


def read_occupancy(
    message: nav_msgs.msg.OccupancyGrid, root_from_frame: Array, config: Config, static: bool
) -> OccupancyGrid:
    """Return a grid's obstacle. Only a ``static`` map has an outside: a local one just ends."""
    info = message.info
    if not message.data or len(message.data) != info.width * info.height:
        raise SceneError(f"a grid of {info.width} × {info.height} has {len(message.data)} cells")
    return OccupancyGrid.from_values(
        np.frombuffer(message.data, np.int8).reshape(info.height, info.width),
        float(str(np.float32(info.resolution))),  # 0.05, where the message has 0.0500000007
        **placement(root_from_frame @ read_pose(info.origin)),
        id="map" if static else "local map",
        threshold=config["map.occupied_threshold"],
        unknown_is_obstacle=config["map.unknown_is_obstacle"],
        off_map_is_obstacle=static and config["map.off_map_is_obstacle"],
        static=static,
    )


def write_occupancy(grid: OccupancyGrid, header: Header) -> nav_msgs.msg.OccupancyGrid:
    """Return a grid's message."""
    values = np.where(grid.blocked, 100, 0)
    if grid.unknown is not None:
        values[grid.unknown & ~grid.blocked] = -1
    message = nav_msgs.msg.OccupancyGrid(header=header, data=packed(values, "b"))
    message.info.height, message.info.width = values.shape
    message.info.resolution = grid.resolution
    message.info.origin = write_pose(grid.position, grid.orientation)
    return message


def read_distances(cloud: PointCloud2, root_from_frame: Array) -> DistanceGrid:
    """Return the field of a cloud whose points lie, in any order, on a regular lattice."""
    names = {field.name for field in cloud.fields}
    value = "intensity" if "intensity" in names and "distance" not in names else "distance"
    samples = read_fields(cloud, ("x", "y", "z", value))
    usable = np.isfinite(samples[:3]).all(axis=0) & ~np.isnan(samples[3])
    if not usable.any():
        raise SceneError("the distance field has no samples")
    if not usable.all():
        samples = samples[:, usable]
    indices, corner, spacing = zip(*map(_lattice, samples[:3], "xyz"), strict=True)
    shape = [int(index.max()) + 1 for index in indices]
    if math.prod(shape) > MAX_CELLS:
        raise SceneError(f"the points span {shape} cells, more than the limit of {MAX_CELLS:,}")
    distances = np.full(shape, np.nan, np.float32)
    distances[indices] = samples[3]
    if (holes := np.isnan(distances)).any():
        # As outside the grid, a part that was left out holds no further obstacles.
        gap, nearest = distance_transform_edt(holes, spacing, return_indices=True)
        distances = distances[tuple(nearest)] + gap
    frame_from_grid = np.eye(4)
    frame_from_grid[:3, 3] = corner
    where = placement(root_from_frame @ frame_from_grid)
    return DistanceGrid(distances, spacing, **where, id="distance field")


def write_distances(grid: DistanceGrid, header: Header) -> PointCloud2:
    """Return the cloud of a field that is aligned with the header's frame."""
    if abs(grid.orientation[3]) != 1.0:
        raise SceneError("a distance field that is turned cannot be sent as a cloud")
    spacing = np.broadcast_to(grid.resolution, 3)
    axes = [
        start + step * np.arange(count)
        for start, step, count in zip(grid.position, spacing, grid.distances.shape, strict=True)
    ]
    x, y, z = np.meshgrid(*axes, indexing="ij", copy=False)
    return write_cloud(header, {"x": x, "y": y, "z": z, "distance": grid.distances})


def _lattice(coordinates: Array, axis: str) -> tuple[Indices, float, float]:
    """Return each coordinate's index along an axis, the first plane, and the spacing."""
    planes = np.unique(coordinates)
    first, extent = float(planes[0]), float(planes[-1] - planes[0])
    if extent <= _SAME_PLANE:
        return np.zeros(len(coordinates), np.int64), first, 1.0
    gaps = np.diff(planes)
    gaps = gaps[gaps > _SAME_PLANE]
    if gaps.size and extent < MAX_CELLS * gaps.min():
        spacing = extent / np.rint(gaps / gaps.min()).sum()  # whole planes may be missing
        steps = (planes - first) / spacing
        if np.abs(steps - np.rint(steps)).max() <= _OFF_LATTICE:
            return np.rint((coordinates - first) / spacing).astype(np.int64), first, float(spacing)
    raise SceneError(f"the points are not evenly spaced along {axis}")
