"""Qualities of service, and a subscription that suits whatever publishes."""

from collections.abc import Callable, Hashable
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
_KEPT = DurabilityPolicy.TRANSIENT_LOCAL


class MatchingSubscription:
    """Receives from latched, volatile and best-effort publishers alike.

    No one profile does: a best-effort reader loses large clouds and misses latched maps, and a
    reliable or latched one never connects to the others. So there is a reader for each kind of
    publisher on the topic, and with several kinds a message may arrive twice.

    What is latched is not asked for until the first :meth:`refresh`. It is safe with its publisher,
    whereas in the queue of a node that is still compiling, another's stream would push it out.

    Jazzy's rclpy does not say who published a message, so ``sender`` tells by its content.
    """

    def __init__(
        self,
        node: Node,
        kind: type,
        topic: str,
        callback: Callable[[Any], None],
        depth: int = 1,
        sender: Callable[[Any], Hashable] = lambda _: None,
    ) -> None:
        self.topic = node.resolve_topic_name(topic)
        self._node, self._arguments, self._depth = node, (kind, topic), depth
        self._callback, self._sender = callback, sender
        self._latched_senders: set[Hashable] = set()
        self._readers: dict[_Kind, Any] = {}
        self._keep({(reliability, DurabilityPolicy.VOLATILE) for reliability, _ in self._offered()})

    @property
    def latched(self) -> bool:
        """Whether there is a publisher that keeps its last message for late readers."""
        return any(durability == _KEPT for _, durability in self._readers)

    def unheard(self) -> int:
        """Return how many of the latched publishers have not been heard from."""
        latched = sum(durability == _KEPT for _, durability in self._offered())
        return max(latched - len(self._latched_senders), 0)

    def refresh(self) -> None:
        """Look who publishes now."""
        self._keep(set(self._offered()))

    def _offered(self) -> list[_Kind]:
        profiles = (p.qos_profile for p in self._node.get_publishers_info_by_topic(self.topic))
        return [(p.reliability, p.durability) for p in profiles] or [_USUAL]

    def _on_latched(self, message: Any) -> None:
        self._latched_senders.add(self._sender(message))
        self._callback(message)

    def _keep(self, wanted: set[_Kind]) -> None:
        for reliability, durability in wanted - self._readers.keys():
            self._readers[reliability, durability] = self._node.create_subscription(
                *self._arguments,
                self._on_latched if durability == _KEPT else self._callback,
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
