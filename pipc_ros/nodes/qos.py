"""Qualities of service, and a subscription that suits whatever publishes."""

from collections.abc import Callable
from typing import Any

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

LATEST = QoSProfile(depth=1)
QUEUED = QoSProfile(depth=10)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Best effort matches every publisher. The depth is for robots that share one joint_states.
STREAM = QoSProfile(depth=20, reliability=ReliabilityPolicy.BEST_EFFORT)
# The next one is milliseconds away, so acknowledging each would only cost time.
FLEETING = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)

_Kind = tuple[ReliabilityPolicy, DurabilityPolicy]
_USUAL: _Kind = (ReliabilityPolicy.RELIABLE, DurabilityPolicy.VOLATILE)


class MatchingSubscription:
    """Receives from latched, volatile and best-effort publishers alike.

    No one profile does: a best-effort reader loses large clouds and misses latched maps, and a
    reliable or latched one never connects to the others. So there is a reader for each kind of
    publisher on the topic, and with several kinds a message may arrive twice.

    What is latched is not asked for until the first :meth:`refresh`. It is safe with its publisher,
    whereas in the queue of a node that is still compiling, another's stream would push it out.
    """

    def __init__(
        self, node: Node, kind: type, topic: str, callback: Callable[[Any], None], depth: int = 1
    ) -> None:
        self.topic = node.resolve_topic_name(topic)
        self._node = node
        self._arguments = (kind, topic, callback)
        self._depth = depth
        self._readers: dict[_Kind, Any] = {}
        self._keep({(reliability, DurabilityPolicy.VOLATILE) for reliability, _ in self._offered()})

    @property
    def latched(self) -> bool:
        """Whether there is a publisher that keeps its last message for late readers."""
        return any(kind[1] == DurabilityPolicy.TRANSIENT_LOCAL for kind in self._readers)

    def refresh(self) -> None:
        """Look who publishes now."""
        self._keep(self._offered())

    def _offered(self) -> set[_Kind]:
        profiles = (p.qos_profile for p in self._node.get_publishers_info_by_topic(self.topic))
        return {(p.reliability, p.durability) for p in profiles} or {_USUAL}

    def _keep(self, wanted: set[_Kind]) -> None:
        for reliability, durability in wanted - self._readers.keys():
            self._readers[reliability, durability] = self._node.create_subscription(
                *self._arguments,
                QoSProfile(depth=self._depth, reliability=reliability, durability=durability),
                # A publisher that does not suit this reader is no cause for a warning.
                event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
            )
        for kind in self._readers.keys() - wanted:
            self._node.destroy_subscription(self._readers.pop(kind))

    def close(self) -> None:
        """Stop receiving."""
        while self._readers:
            self._node.destroy_subscription(self._readers.popitem()[1])
