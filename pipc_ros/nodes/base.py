"""What the three nodes have in common."""

import time
from collections.abc import Callable
from typing import Any

import rclpy.executors
from rclpy.duration import Duration
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile

from pipc_ros.errors import PipcError
from pipc_ros.nodes.graph import NAMESPACE, outer_topic

try:
    # It takes half the CPU of the classic executor, and its latency has a far shorter tail.
    from rclpy.experimental import EventsExecutor as Executor
except ImportError:
    Executor = rclpy.executors.SingleThreadedExecutor

_REPEAT_WARNINGS_AFTER = 5.0  # s


class Interval:
    """Says when a period of real time has passed. Chores go on while /clock is paused."""

    def __init__(self, period: float) -> None:
        self._period = period
        self._next = 0.0

    def due(self) -> bool:
        """Return True at the first call, and then once a period."""
        if (now := time.monotonic()) < self._next:
            return False
        self._next = now + self._period
        return True


class Outlet:
    """A publisher whose failure to send does not end the node.

    On a busy machine Fast DDS now and then gives up on a write, and rclpy raises.
    """

    def __init__(self, node: "PipcNode", kind: type, topic: str, qos: QoSProfile) -> None:
        self._node = node
        self._publisher: Publisher = node.create_publisher(kind, topic, qos)

    @property
    def listeners(self) -> int:
        """The number of subscriptions that it reaches."""
        return self._publisher.get_subscription_count()

    def publish(self, message: Any) -> None:
        """Send a message, trying twice."""
        for _ in range(2):
            try:
                self._publisher.publish(message)
            except rclpy_implementation.RCLError as error:
                topic = self._publisher.topic_name
                self._node.warn(topic, f"a write to {topic} failed: {explain(error)}")
            else:
                return

    def flush(self) -> None:
        """Give the last message a moment to be received."""
        self._publisher.wait_for_all_acked(Duration(seconds=0.2))


class PipcNode(Node):
    """A node with one thread, in which callbacks take turns with :meth:`tick`."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(
            name,
            namespace=NAMESPACE,
            automatically_declare_parameters_from_overrides=True,  # see settings.take_overrides
            **options,
        )
        self.exit_status: int | None = None
        self.dropped = 0  # malformed messages
        self._warnings: dict[str, Interval] = {}
        self._executor = Executor(context=self.context)
        self._executor.add_node(self)

    def tick(self) -> float:
        """Do what is due, and return how many seconds may pass before the next call."""
        raise NotImplementedError

    def wind_down(self) -> None:
        """Do what must be done before the process ends."""

    def spin_once(self, timeout: float) -> None:
        """Handle what has arrived, waiting at most ``timeout`` seconds for it."""
        self._executor.spin_once(timeout_sec=max(timeout, 0.0))

    def after_callbacks(self, task: Callable[[], None]) -> None:
        """Run ``task`` once the messages that are already waiting have been handled."""
        self._executor.create_task(task)

    def close(self) -> None:
        """Leave the graph."""
        self._executor.shutdown()
        self.destroy_node()

    def now(self) -> float:
        """Return ROS time in seconds."""
        # Clock.now() would wrap this in an object that takes several times as long to make.
        return self.get_clock().handle.get_now().nanoseconds / 1e9

    def outer(self, topic: str) -> str:
        """Return the name of one of the robot's own topics, such as ``joint_states``."""
        return outer_topic(self.get_namespace(), topic)

    def warn(self, subject: str, text: str) -> None:
        """Log a warning, unless there was one on the same subject a moment ago."""
        if self._warnings.setdefault(subject, Interval(_REPEAT_WARNINGS_AFTER)).due():
            self.get_logger().warning(text)

    def listen(
        self,
        kind: type,
        topic: str,
        callback: Callable[[Any], None],
        qos: QoSProfile,
        raw: bool = False,
    ) -> None:
        """Subscribe. A message on which ``callback`` raises is dropped with a warning."""
        self.create_subscription(kind, topic, self.guarded(topic, callback), qos, raw=raw)

    def guarded(self, topic: str, callback: Callable[[Any], None]) -> Callable[[Any], None]:
        """Wrap a callback, so that no message can end the node."""
        topic = self.resolve_topic_name(topic)

        def receive(message: Any) -> None:
            try:
                callback(message)
            except Exception as error:
                self.dropped += 1
                self.warn(topic, f"dropped a message on {topic}: {explain(error)}")

        return receive


def explain(error: BaseException) -> str:
    """Return one line for an error, with its type unless it is one of ours."""
    text = " ".join(str(error).split())
    return text if isinstance(error, PipcError) else f"{type(error).__name__}: {text}"
