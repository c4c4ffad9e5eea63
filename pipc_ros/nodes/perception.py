"""The planner's obstacle topics, turned into observations for the next cycle."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

from nav_msgs.msg import OccupancyGrid
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

from pipc_ros._arrays import Array
from pipc_ros._files import suggest
from pipc_ros.errors import ConfigError, SceneError
from pipc_ros.nodes.base import PipcNode, explain
from pipc_ros.nodes.fields import seconds
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.grids import read_distances, read_occupancy
from pipc_ros.nodes.markers import MarkerSet
from pipc_ros.nodes.qos import MatchingSubscription
from pipc_ros.parameters import Config
from pipc_ros.world import Obstacle, Scene

_LATCH_DELAY = 3.0  # s that a latched publisher gets to hand over what it has
_TRUSTED_AGE = 1.0  # s


class Observation(NamedTuple):
    """The arguments of ``Planner.observe``."""

    time: float
    scene: Scene
    source: str


class Source:
    """One obstacle topic."""

    def __init__(self, node: PipcNode, kind: type, topic: str, depth: int = 1) -> None:
        self._node = node
        receive = node.guarded(topic, self._receive)
        self._subscription = MatchingSubscription(node, kind, topic, receive, depth)
        self._latched_since = math.inf
        self.topic = self._subscription.topic
        self.delivered = False

    def refresh(self) -> None:
        """Look for publishers."""
        self._subscription.refresh()
        if self._subscription.latched:
            self._latched_since = min(self._latched_since, time.monotonic())

    def on_its_way(self) -> bool:
        """Return whether a first observation is to be expected at any moment."""
        return 0.0 <= time.monotonic() - self._latched_since < _LATCH_DELAY

    def collect(self) -> Iterator[Observation]:
        """Yield what is new."""
        raise NotImplementedError

    def _receive(self, message: Any) -> None:
        raise NotImplementedError

    def _time_of(self, header: Header) -> float:
        # A map's stamp may be from when it was made, or from another clock, or zero.
        t, now = seconds(header.stamp), self._node.now()
        return t if t and abs(t - now) < _TRUSTED_AGE else now


class SlowSource(Source):
    """A topic whose messages are converted on a thread of their own, so that no replan waits.

    Each message replaces the last, so of those that arrive meanwhile only the newest is converted.
    """

    def __init__(
        self,
        node: PipcNode,
        frames: Frames,
        kind: type,
        topic: str,
        convert: Callable[[Any, Array], Obstacle],
    ) -> None:
        super().__init__(node, kind, topic)
        self._frames, self._convert = frames, convert
        self._worker = ThreadPoolExecutor(1)
        self._running: Future[Observation] | None = None
        self._newest: tuple[float, Any, Array] | None = None
        self._unconverted = False

    def on_its_way(self) -> bool:
        """Return whether a first observation is to be expected at any moment."""
        return self._running is not None or super().on_its_way()

    def collect(self) -> Iterator[Observation]:
        """Yield the conversion that has finished, if one has."""
        if self._running and self._running.done():
            finished, self._running = self._running, None
            self._start()
            if error := finished.exception():
                self._node.warn(self.topic, f"dropped a message on {self.topic}: {explain(error)}")
            else:
                yield finished.result()

    def convert_again(self) -> None:
        """Convert the newest message, now or when the thread is free."""
        self._unconverted = True
        self._start()

    def _receive(self, message: Any) -> None:
        root_from_frame = self._frames.root_from(message.header)
        self._newest = self._time_of(message.header), message, root_from_frame
        self.convert_again()

    def _start(self) -> None:
        if self._newest and self._unconverted and not self._running:
            self._unconverted = False
            self._running = self._worker.submit(self._observe, *self._newest)

    def _observe(self, t: float, message: Any, root_from_frame: Array) -> Observation:
        return Observation(t, Scene([self._convert(message, root_from_frame)]), self.topic)


class MarkerSource(Source):
    """Markers. They change a set, so none may be skipped; each namespace is a source of its own."""

    def __init__(self, node: PipcNode, frames: Frames, topic: str) -> None:
        super().__init__(node, MarkerArray, topic, depth=20)
        self._markers = MarkerSet(frames)
        self._times: dict[str, float] = {}
        self._news: deque[Observation] = deque()

    def collect(self) -> Iterator[Observation]:
        """Yield every change since the last call, in order."""
        for namespace in self._markers.expire(self._node.now()):
            self._report(namespace)
        while self._news:
            yield self._news.popleft()

    def _receive(self, message: MarkerArray) -> None:
        now, times = self._node.now(), {}
        for marker in message.markers:
            try:
                affected = self._markers.apply(marker, now)
            except SceneError as error:
                self._node.warn(self.topic, f"dropped a marker on {self.topic}: {error}")
            else:
                times.update(dict.fromkeys(affected, marker.header))
        self._times.update({namespace: self._time_of(h) for namespace, h in times.items()})
        for namespace in times:
            self._report(namespace)
        self.delivered |= not message.markers

    def _report(self, namespace: str) -> None:
        scene = self._markers.scene(namespace)
        self._news.append(Observation(self._times[namespace], scene, f"{self.topic} {namespace}"))


class Perception:
    """All the sources. Each one's obstacles stand until that source replaces them."""

    def __init__(self, node: PipcNode, frames: Frames, config: Config) -> None:
        self._config = config

        def grids(topic: str, static: bool) -> SlowSource:
            def convert(message: OccupancyGrid, pose: Array) -> Obstacle:
                return read_occupancy(message, pose, self._config, static)

            return SlowSource(node, frames, OccupancyGrid, topic, convert)

        self._maps = {"map": grids(node.outer("map"), True), "local_map": grids("local_map", False)}
        self._sources: dict[str, Source] = {
            **self._maps,
            "sdf": SlowSource(node, frames, PointCloud2, "sdf", read_distances),
            "obstacles": MarkerSource(node, frames, "obstacles"),
        }
        self._latest: dict[str, Scene] = {}
        for name in config["perception.required"]:
            if name not in self._sources:
                hint = suggest(name, self._sources)
                raise ConfigError(f"perception.required names the unknown source {name!r}{hint}")

    def refresh(self) -> None:
        """Look for publishers."""
        for source in self._sources.values():
            source.refresh()

    def reconfigure(self, config: Config) -> None:
        """Take new parameters, and read the maps again if they are concerned."""
        before, self._config = self._config.as_dict(), config
        if any(config[name] != value for name, value in before.items() if name.startswith("map.")):
            for source in self._maps.values():
                source.convert_again()

    def collect(self) -> Iterator[Observation]:
        """Yield what has become known since the last call."""
        for source in self._sources.values():
            for observation in source.collect():
                source.delivered = True
                self._latest[observation.source] = observation.scene
                yield observation

    def recall(self, t: float) -> list[Observation]:
        """Return the last word of every source, for a planner that starts afresh at ``t``."""
        return [Observation(t, scene, source) for source, scene in self._latest.items()]

    def awaited(self) -> list[str]:
        """Return the topics whose first obstacles must be known before a goal is taken up."""
        required = self._config["perception.required"]
        return [
            source.topic
            for name, source in self._sources.items()
            if not source.delivered and (name in required or source.on_its_way())
        ]
