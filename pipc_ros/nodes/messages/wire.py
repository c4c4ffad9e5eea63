"""JointState messages as the bytes that DDS carries, which spares rclpy's conversions.

Those take longer than a control step. A driver's messages differ from one another only in their
stamps and numbers, so rclpy handles the first, and its layout then serves for the rest. Bytes that
are not in that layout, or not in plain little-endian CDR, always go through rclpy.
"""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import JointState

from pipc_ros._arrays import Array
from pipc_ros.nodes.messages.fields import header, packed, seconds, split_time

_CDR = b"\x00\x01"  # the first two of four bytes that say how the rest is encoded
_START = 4  # A field is aligned to its own size, counted from here.
_STAMP = struct.Struct("<iI")
_MAX_LAYOUTS = 16


class Joints(NamedTuple):
    """What the controller reads of a JointState."""

    time: float  # 0 if it has no stamp
    name: Sequence[str]
    position: Sequence[float]
    velocity: Sequence[float]


class _Layout:
    """Where the numbers lie in each message with the frame, names and array lengths of a sample."""

    def __init__(self, sample: JointState) -> None:
        self.names = tuple(sample.name)
        self._format = f"<2s2x{_STAMP.size}x"
        self._expected: tuple[bytes | int, ...] = (_CDR,)
        self._add_text(sample.header.frame_id)
        self._add_count(len(sample.name))
        for name in sample.name:
            self._add_text(name)
        self.position = self._add_numbers(len(sample.position))
        self.velocity = self._add_numbers(len(sample.velocity))
        self.effort = self._add_numbers(len(sample.effort))
        self._fixed = struct.Struct(self._format)
        self._positions = struct.Struct(f"<{len(sample.position)}d")
        self._velocities = struct.Struct(f"<{len(sample.velocity)}d")

    def fits(self, data: bytes) -> bool:
        """Return whether a message has this layout. Padding may hold anything."""
        return len(data) >= self._fixed.size and self._fixed.unpack_from(data) == self._expected

    def read(self, data: bytes) -> Joints:
        """Return the content of a message that fits."""
        sec, nanosec = _STAMP.unpack_from(data, _START)
        positions = self._positions.unpack_from(data, self.position.start)
        velocities = self._velocities.unpack_from(data, self.velocity.start)
        return Joints(sec + nanosec / 1e9, self.names, positions, velocities)

    def _align(self, size: int) -> int:
        self._format += f"{(_START - struct.calcsize(self._format)) % size}x"
        return struct.calcsize(self._format)

    def _add_count(self, count: int) -> None:
        self._align(4)
        self._format += "I"
        self._expected += (count,)

    def _add_text(self, text: str) -> None:
        encoded = text.encode() + b"\0"
        self._add_count(len(encoded))
        self._format += f"{len(encoded)}s"
        self._expected += (encoded,)

    def _add_numbers(self, count: int) -> slice:
        self._add_count(count)
        first = self._align(8 if count else 1)
        self._format += f"{8 * count}x"
        return slice(first, first + 8 * count)


class JointReader:
    """Reads the messages of a raw subscription, from any number of drivers."""

    def __init__(self) -> None:
        self._layouts: list[_Layout] = []

    def read(self, data: bytes) -> Joints:
        """Return a message's content, or raise what rclpy does if it is no JointState."""
        for layout in self._layouts:
            if layout.fits(data):
                return layout.read(data)
        message = deserialize_message(data, JointState)
        if (layout := _Layout(message)).fits(data):
            self._layouts = [layout, *self._layouts][:_MAX_LAYOUTS]
        stamp = seconds(message.header.stamp)
        return Joints(stamp, message.name, message.position, message.velocity)


class JointWriter:
    """Writes messages for the same joints, with efforts or without."""

    def __init__(self, names: Sequence[str], efforts: bool) -> None:
        zeros = [0.0] * len(names)
        sample = JointState(
            name=names, position=zeros, velocity=zeros, effort=zeros if efforts else []
        )
        self._layout, data = _Layout(sample), serialize_message(sample)
        self._data = memoryview(bytearray(data)) if self._layout.fits(data) else None

    def write(
        self, t: float, position: Array, velocity: Array, effort: Array
    ) -> bytes | JointState:
        """Return what a publisher of JointState takes."""
        layout, data = self._layout, self._data
        if data is None:
            q, v, tau = packed(position), packed(velocity), packed(effort)
            return JointState(
                header=header(t), name=layout.names, position=q, velocity=v, effort=tau
            )
        _STAMP.pack_into(data, _START, *split_time(t))
        data[layout.position] = position.tobytes()
        data[layout.velocity] = velocity.tobytes()
        data[layout.effort] = effort.tobytes()
        return data.tobytes()
