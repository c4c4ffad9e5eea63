"""Bring stamped data into the frame in which the robot plans."""

import importlib.util
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.time import Time
from std_msgs.msg import Header

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError
from pipc_ros.nodes.base import PipcNode
from pipc_ros.nodes.body import Body
from pipc_ros.nodes.messages.fields import read_pose, seconds, write_pose

_DYNAMIC = QoSProfile(depth=100)
_STATIC = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_REWIND = 0.1  # s by which the clock goes back before the stored transforms are dropped


class Frames:
    """Places frames in the planning frame, which is the URDF's root link. Any thread may ask.

    With a ``node``, and where tf2_ros is installed, it knows what tf does. With a ``body``, it
    knows those of the robot's links that tf does not.
    """

    def __init__(self, root: str, node: PipcNode | None = None, body: Body | None = None) -> None:
        self.root = root
        self.patience = 0.3  # s for which a FrameQueue holds a message
        self.queues: list[FrameQueue] = []
        self._body = body
        self._buffer: Any = None
        if node and importlib.util.find_spec("tf2_ros"):
            self._listen(node)

    @property
    def has_tf(self) -> bool:
        """Whether it listens to tf."""
        return self._buffer is not None

    def root_from(self, header: Header) -> Array:
        """Return the (4, 4) pose of a header's frame at its stamp.

        No frame means the root, and no stamp the latest.
        """
        frame, t = header.frame_id.lstrip("/"), seconds(header.stamp)
        if frame in ("", self.root):
            return np.eye(4)
        if self.has_tf and self._buffer.can_transform(self.root, frame, Time()):
            return self._look_up(frame, header)
        if self._body and self._body.has_link(frame):
            return self._body.link_pose(frame, t)
        raise SceneError(
            f"frame {header.frame_id!r} is not the planning frame {self.root!r}"
            + (", and tf does not link the two" if self.has_tf else "")
        )

    def knows(self, header: Header) -> bool:
        """Return whether :meth:`root_from` has an answer."""
        try:
            self.root_from(header)
        except SceneError:
            return False
        return True

    def release(self) -> None:
        """Pass on the queued messages that need wait no longer."""
        for queue in self.queues:
            queue.release()

    def _look_up(self, frame: str, header: Header) -> Array:
        from tf2_ros import TransformException

        try:
            found = self._buffer.lookup_transform(self.root, frame, Time.from_msg(header.stamp))
        except TransformException as error:
            t = seconds(header.stamp)
            raise SceneError(f"tf cannot place frame {frame!r} at {t:.3f} s: {error}") from None
        p, q = found.transform.translation, found.transform.rotation
        return read_pose(write_pose((p.x, p.y, p.z), (q.x, q.y, q.z, q.w)))

    def _listen(self, node: PipcNode) -> None:
        # Unlike a TransformListener, this releases what waits as soon as its transform has come.
        from tf2_msgs.msg import TFMessage
        from tf2_ros import Buffer

        self._buffer = buffer = Buffer()
        last = node.now()

        def on_dynamic(message: TFMessage) -> None:
            nonlocal last
            before, last = last, node.now()
            if last < before - _REWIND:
                buffer.clear()
            for transform in message.transforms:
                buffer.set_transform(transform, "tf")
            self.release()

        def on_static(message: TFMessage) -> None:
            for transform in message.transforms:
                buffer.set_transform_static(transform, "tf")
            self.release()

        node.listen(TFMessage, "/tf", on_dynamic, _DYNAMIC)
        node.listen(TFMessage, "/tf_static", on_static, _STATIC)


class FrameQueue:
    """Holds messages, in order, until their frames can be placed: data often overtakes its tf.

    After ``frames.patience`` a message is passed on all the same, to be refused with the reason.
    """

    def __init__(self, frames: Frames, receive: Callable[[Any], None]) -> None:
        self._frames, self._receive = frames, receive
        self._waiting: deque[tuple[float, Any, Sequence[Header]]] = deque()
        frames.queues.append(self)

    def __len__(self) -> int:
        return len(self._waiting)

    def put(self, message: Any, headers: Sequence[Header]) -> None:
        """Pass ``message`` on once all of ``headers`` can be placed."""
        deadline = time.monotonic() + (self._frames.patience if self._frames.has_tf else 0.0)
        self._waiting.append((deadline, message, headers))
        self.release()

    def release(self) -> None:
        """Pass on those that need wait no longer."""
        while self._waiting:
            deadline, message, headers = self._waiting[0]
            if time.monotonic() < deadline and not all(map(self._frames.knows, headers)):
                return
            self._waiting.popleft()
            self._receive(message)

    def clear(self) -> None:
        """Forget those that wait."""
        self._waiting.clear()
