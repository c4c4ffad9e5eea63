"""Obstacle topics. Each is digested on a thread of its own, so that no replan waits."""

import math
import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError
from pipc_ros.nodes.base import PipcNode, explain
from pipc_ros.nodes.body import Body
from pipc_ros.nodes.frames import FrameQueue, Frames
from pipc_ros.nodes.messages.fields import seconds
from pipc_ros.nodes.messages.markers import MarkerSet
from pipc_ros.nodes.qos import MatchingSubscription
from pipc_ros.world import Obstacle, Scene

Observe = Callable[[float, Scene, str], None]
"""``Planner.observe``, which any thread may call."""

Convert = Callable[[Any, Array, float], Obstacle]
"""Makes an obstacle of a message, given the pose of its frame and its time."""

_FIRST_DELAY = 3.0  # s that a publisher gets to hand over what it has
_TRUSTED_AGE = 1.0  # s
_MAP_SHIFT, _MAP_TURN = 0.02, 0.003  # m and rad by which a map's frame moves before the map does


class Source:
    """One obstacle topic.

    Attributes:
        heard: the time at which a message was last put to use.
        delivered: whether the planner has had all that the source has to tell, at least once.
        trouble: why the last message was dropped, if it was.
    """

    def __init__(
        self, node: PipcNode, frames: Frames, observe: Observe, kind: type, topic: str, depth: int
    ) -> None:
        self._node, self._frames, self._observe = node, frames, observe
        self.topic = node.resolve_topic_name(topic)
        self.heard: float | None = None
        self.delivered = False
        self.trouble = ""
        self._expected_since = math.inf
        self._worker = ThreadPoolExecutor(1)
        self._last_job: Future[None] | None = None
        self._queue = FrameQueue(frames, lambda message: self._try(lambda: self._receive(message)))
        self._subscriptions: list[MatchingSubscription] = []
        self._subscribe(kind, topic, depth)

    def refresh(self) -> None:
        """Look for publishers."""
        for subscription in self._subscriptions:
            subscription.refresh()
        if self._about_to_speak():
            self._expected_since = min(self._expected_since, time.monotonic())

    def on_its_way(self) -> bool:
        """Return whether an observation is to be expected at any moment."""
        return bool(self.jobs()) or self._has_new_publisher()

    def jobs(self) -> list[Future[None]]:
        """Return the work that must end before all that has been received is known."""
        return [job for job in [self._last_job] if job and not job.done()]

    def _subscribe(self, kind: type, topic: str, depth: int) -> None:
        def put(message: Any) -> None:
            self._queue.put(message, self._headers(message))

        receive = self._node.guarded(topic, put)
        self._subscriptions.append(
            MatchingSubscription(self._node, kind, topic, receive, depth, self._sender)
        )

    def _sender(self, message: Any) -> Hashable:
        return None

    def _has_new_publisher(self) -> bool:
        return 0.0 <= time.monotonic() - self._expected_since < _FIRST_DELAY

    def _about_to_speak(self) -> bool:
        return any(subscription.latched for subscription in self._subscriptions)

    def _headers(self, message: Any) -> Sequence[Header]:
        return [message.header]

    def _receive(self, message: Any) -> None:
        raise NotImplementedError

    def _try(self, job: Callable[[], None]) -> None:
        try:
            job()
        except Exception as error:
            self._complain("a message", error)

    def _complain(self, what: str, error: Exception) -> None:
        self.trouble = explain(error)
        self._node.dropped += 1
        self._node.warn(self.topic, f"dropped {what} on {self.topic}: {self.trouble}")

    def _submit(self, job: Callable[[], None], t: float, whole: bool = True) -> None:
        def deliver() -> None:
            job()
            self.heard, self.delivered = t, self.delivered or whole

        self._last_job = self._worker.submit(self._try, deliver)

    def _time_of(self, header: Header) -> float:
        # A map's stamp may be from when it was made, or from another clock, or zero.
        t, now = seconds(header.stamp), self._node.now()
        return t if t and abs(t - now) < _TRUSTED_AGE else now


class SnapshotSource(Source):
    """A topic on which each message replaces the last, so that one not yet begun can be skipped."""

    def __init__(
        self,
        node: PipcNode,
        frames: Frames,
        observe: Observe,
        kind: type,
        topic: str,
        convert: Convert,
    ) -> None:
        super().__init__(node, frames, observe, kind, topic, depth=1)
        self._convert = convert
        self._newest: tuple[Any, Array, float] | None = None
        self._unplaced: Any = None

    def refresh(self) -> None:
        """Look for publishers, and try again with a message that may never be sent again."""
        super().refresh()
        if self._unplaced is not None and self._frames.knows(self._headers(self._unplaced)[0]):
            self._try(lambda: self._receive(self._unplaced))

    def read_newest(self) -> None:
        """Convert the newest message, now or when the thread is free."""
        if (newest := self._newest) is None:
            return
        if self._last_job:
            self._last_job.cancel()

        def observe() -> None:
            self._observe(newest[2], Scene([self._convert(*newest)]), self.topic)
            self.trouble = ""

        self._submit(observe, self._node.now())

    def _receive(self, message: Any) -> None:
        self._unplaced = message
        (header,) = self._headers(message)
        self._newest = message, self._frames.root_from(header), self._time_of(message.header)
        self._unplaced = None
        self.read_newest()


class MapSource(SnapshotSource):
    """A map. It stands still in its own frame, so it follows that frame whatever its stamp."""

    def refresh(self) -> None:
        """Look for publishers, and for a correction by the localisation."""
        super().refresh()
        if self._newest and self._unplaced is None and not self.jobs():
            message, before, _ = self._newest
            if self._frames.knows(header := self._headers(message)[0]):
                change = np.abs(self._frames.root_from(header) - before)
                if change[:3, 3].max() > _MAP_SHIFT or change[:3, :3].max() > _MAP_TURN:
                    self._try(lambda: self._receive(message))

    def _headers(self, message: Any) -> Sequence[Header]:
        return [Header(frame_id=message.header.frame_id)]


class SensorSource(SnapshotSource):
    """A sensor that may see the robot. It streams, so its first frame is worth waiting for."""

    def __init__(self, body: Body, *snapshot: Any) -> None:
        super().__init__(*snapshot)
        self._body = body
        self._early: Any = None  # a frame from before the robot's state was known

    def refresh(self) -> None:
        """Look for publishers, and for the robot's state."""
        super().refresh()
        if self._early is not None:
            self._try(lambda: self._receive(self._early))

    def on_its_way(self) -> bool:
        """Return whether an observation is to be expected at any moment."""
        return super().on_its_way() or self._early is not None

    def _receive(self, message: Any) -> None:
        self._early = None if self._body.belief else message
        if self._early is None:
            super()._receive(message)

    def _about_to_speak(self) -> bool:
        return self._node.count_publishers(self.topic) > 0


class MarkerSource(Source):
    """Markers. They change a set, so none may be skipped; each namespace is tracked by itself."""

    def __init__(self, node: PipcNode, frames: Frames, observe: Observe, topic: str) -> None:
        super().__init__(node, frames, observe, MarkerArray, topic, depth=20)
        self._markers = MarkerSet(frames)
        self._times: dict[str, float] = {}

    def refresh(self) -> None:
        """Look for publishers, for markers whose lifetime is over, and for the end of the wait."""
        super().refresh()
        expired = self._markers.expire(self._node.now())
        if expired or (self.heard is not None and not self.delivered):
            self._report(expired, self.heard or 0.0)

    def on_its_way(self) -> bool:
        """Return whether an observation, or the rest of one, is to be expected at any moment."""
        return super().on_its_way() or (self.heard is not None and not self.delivered)

    def _sender(self, message: MarkerArray) -> Hashable:
        return min((marker.ns for marker in message.markers), default="")

    def _is_whole(self) -> bool:
        """One publisher's stream must not send the robot off before another's furniture is in."""
        if self.delivered or time.monotonic() - self._expected_since >= _FIRST_DELAY:
            return True
        unplaced = self._about_to_speak() and len(self._queue) > 0
        return not unplaced and not any(each.unheard() for each in self._subscriptions)

    def _headers(self, message: MarkerArray) -> Sequence[Header]:
        headers = (marker.header for marker in message.markers)
        return list({(h.frame_id, seconds(h.stamp)): h for h in headers}.values())

    def _receive(self, message: MarkerArray) -> None:
        now, headers, self.trouble = self._node.now(), {}, ""
        for marker in message.markers:
            try:
                headers.update(dict.fromkeys(self._markers.apply(marker, now), marker.header))
            except SceneError as error:
                self._complain("a marker", error)
        self._times.update({namespace: self._time_of(h) for namespace, h in headers.items()})
        if headers or not message.markers:
            self._report(headers, now)

    def _report(self, namespaces: Iterable[str], heard: float) -> None:
        news = [
            (self._times[ns], self._markers.scene(ns), f"{self.topic} {ns}") for ns in namespaces
        ]

        def observe_all() -> None:
            for observation in news:
                self._observe(*observation)

        self._submit(observe_all, heard, self._is_whole())
