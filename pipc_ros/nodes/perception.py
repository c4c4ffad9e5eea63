"""The planner's obstacle topics. Each is digested on a thread of its own, so no replan waits."""

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from nav_msgs.msg import OccupancyGrid
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from pipc_ros._arrays import Array
from pipc_ros._files import suggest
from pipc_ros.errors import ConfigError, SceneError
from pipc_ros.nodes.base import PipcNode
from pipc_ros.nodes.fields import seconds
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.grids import read_distances, read_occupancy
from pipc_ros.nodes.markers import MarkerSet
from pipc_ros.nodes.qos import MatchingSubscription
from pipc_ros.parameters import Config
from pipc_ros.world import Obstacle, Scene

Observe = Callable[[float, Scene, str], None]
"""``Planner.observe``, which any thread may call."""

_LATCH_DELAY = 3.0  # s that a latched publisher gets to hand over what it has
_TRUSTED_AGE = 1.0  # s


class Source:
    """One obstacle topic."""

    def __init__(
        self, node: PipcNode, frames: Frames, observe: Observe, kind: type, topic: str, depth: int
    ) -> None:
        self._node, self._frames, self._observe = node, frames, observe
        receive = node.guarded(topic, self._receive)
        self._subscription = MatchingSubscription(node, kind, topic, receive, depth)
        self._latched_since = math.inf
        self._worker = ThreadPoolExecutor(1)
        self._last_job: Future[None] | None = None
        self._run = node.guarded(topic, self._deliver)
        self.topic = self._subscription.topic
        self.delivered = False

    def refresh(self) -> None:
        """Look for publishers."""
        self._subscription.refresh()
        if self._subscription.latched:
            self._latched_since = min(self._latched_since, time.monotonic())

    def on_its_way(self) -> bool:
        """Return whether an observation is to be expected at any moment."""
        busy = self._last_job is not None and not self._last_job.done()
        return busy or 0.0 <= time.monotonic() - self._latched_since < _LATCH_DELAY

    def _receive(self, message: Any) -> None:
        raise NotImplementedError

    def _submit(self, job: Callable[[], None]) -> None:
        self._last_job = self._worker.submit(self._run, job)

    def _deliver(self, job: Callable[[], None]) -> None:
        job()
        self.delivered = True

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
        convert: Callable[[Any, Array], Obstacle],
    ) -> None:
        super().__init__(node, frames, observe, kind, topic, depth=1)
        self._convert = convert
        self._newest: tuple[float, Any, Array] | None = None

    def read_newest(self) -> None:
        """Convert the newest message, now or when the thread is free."""
        if self._newest is None:
            return
        if self._last_job:
            self._last_job.cancel()
        t, message, pose = self._newest
        self._submit(lambda: self._observe(t, Scene([self._convert(message, pose)]), self.topic))

    def _receive(self, message: Any) -> None:
        root_from_frame = self._frames.root_from(message.header)
        self._newest = self._time_of(message.header), message, root_from_frame
        self.read_newest()


class MarkerSource(Source):
    """Markers. They change a set, so none may be skipped; each namespace is tracked by itself."""

    def __init__(self, node: PipcNode, frames: Frames, observe: Observe, topic: str) -> None:
        super().__init__(node, frames, observe, MarkerArray, topic, depth=20)
        self._markers = MarkerSet(frames)
        self._times: dict[str, float] = {}

    def refresh(self) -> None:
        """Look for publishers, and for markers whose lifetime is over."""
        super().refresh()
        if expired := self._markers.expire(self._node.now()):
            self._report(expired)

    def _receive(self, message: MarkerArray) -> None:
        now, headers = self._node.now(), {}
        for marker in message.markers:
            try:
                headers.update(dict.fromkeys(self._markers.apply(marker, now), marker.header))
            except SceneError as error:
                self._node.warn(self.topic, f"dropped a marker on {self.topic}: {error}")
        self._times.update({namespace: self._time_of(h) for namespace, h in headers.items()})
        if headers or not message.markers:
            self._report(headers)

    def _report(self, namespaces: Iterable[str]) -> None:
        news = [
            (self._times[ns], self._markers.scene(ns), f"{self.topic} {ns}") for ns in namespaces
        ]

        def observe_all() -> None:
            for observation in news:
                self._observe(*observation)

        self._submit(observe_all)


class Perception:
    """All the sources. Each one's obstacles stand until that source replaces them."""

    def __init__(self, node: PipcNode, frames: Frames, observe: Observe, config: Config) -> None:
        self._config = config
        shared = node, frames, observe

        def grids(topic: str, static: bool) -> SnapshotSource:
            def convert(message: OccupancyGrid, pose: Array) -> Obstacle:
                return read_occupancy(message, pose, self._config, static)

            return SnapshotSource(*shared, OccupancyGrid, topic, convert)

        self._maps = {"map": grids(node.outer("map"), True), "local_map": grids("local_map", False)}
        self._sources: dict[str, Source] = {
            **self._maps,
            "sdf": SnapshotSource(*shared, PointCloud2, "sdf", read_distances),
            "obstacles": MarkerSource(*shared, "obstacles"),
        }
        for name in config["perception.required"]:
            if name not in self._sources:
                hint = suggest(name, self._sources)
                raise ConfigError(f"perception.required names the unknown source {name!r}{hint}")

    def refresh(self) -> None:
        """Do the sources' chores."""
        for source in self._sources.values():
            source.refresh()

    def reconfigure(self, config: Config) -> None:
        """Take new parameters, and read the maps again if they are concerned."""
        before, self._config = self._config.as_dict(), config
        if any(config[name] != value for name, value in before.items() if name.startswith("map.")):
            for source in self._maps.values():
                source.read_newest()

    def awaited(self) -> list[str]:
        """Return the topics whose first obstacles must be known before a goal is taken up."""
        required = self._config["perception.required"]
        return [
            source.topic
            for name, source in self._sources.items()
            if not source.delivered and (name in required or source.on_its_way())
        ]
