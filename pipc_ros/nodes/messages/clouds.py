"""The fields of a PointCloud2 as arrays."""

from collections.abc import Mapping, Sequence

import numpy as np
from sensor_msgs.msg import PointCloud2, PointField
from std_msgs.msg import Header

from pipc_ros._arrays import Array, Array32
from pipc_ros.errors import SceneError
from pipc_ros.nodes.messages.fields import packed

_TYPES = {
    PointField.INT8: "i1",
    PointField.UINT8: "u1",
    PointField.INT16: "i2",
    PointField.UINT16: "u2",
    PointField.INT32: "i4",
    PointField.UINT32: "u4",
    PointField.FLOAT32: "f4",
    PointField.FLOAT64: "f8",
}


def read_fields(cloud: PointCloud2, names: Sequence[str]) -> Array:
    """Return the named fields (len(names), points), wherever they lie among others and padding."""
    fields = {field.name: field for field in cloud.fields}
    packed_row = cloud.width * cloud.point_step
    row_step = max(cloud.row_step, packed_row)  # some publishers leave it at 0
    needed = (cloud.height - 1) * row_step + packed_row
    if len(cloud.data) < needed:
        raise SceneError(f"{cloud.width} × {cloud.height} points in only {len(cloud.data)} bytes")
    columns = []
    for name in names:
        if name not in fields:
            raise SceneError(f"the cloud has no field {name!r}, only {', '.join(fields)}")
        field = fields[name]
        if field.datatype not in _TYPES:
            raise SceneError(f"field {name!r} has the unknown type {field.datatype}")
        kind = np.dtype((">" if cloud.is_bigendian else "<") + _TYPES[field.datatype])
        if field.offset + kind.itemsize > cloud.point_step:
            raise SceneError(f"field {name!r} lies outside a point of {cloud.point_step} bytes")
        shape, strides = (cloud.height, cloud.width), (row_step, cloud.point_step)
        offset = field.offset if cloud.width * cloud.height else 0
        columns.append(np.ndarray(shape, kind, cloud.data, offset, strides).ravel())
    return np.array(columns, dtype=float)


def write_cloud(header: Header, columns: Mapping[str, Array | Array32]) -> PointCloud2:
    """Return a cloud with one float32 field for each column."""
    points = np.stack([column.astype("<f4").ravel() for column in columns.values()], axis=1)
    return PointCloud2(
        header=header,
        height=1,
        width=len(points),
        fields=[
            PointField(name=name, offset=4 * index, datatype=PointField.FLOAT32, count=1)
            for index, name in enumerate(columns)
        ],
        point_step=4 * len(columns),
        row_step=points.nbytes,
        data=packed(points.view(np.uint8), "B"),
        is_dense=True,
    )
