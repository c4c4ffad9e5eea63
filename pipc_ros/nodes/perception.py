"""All of the planner's sources of obstacles, and which of them are missing or silent."""

from collections.abc import Collection, Mapping
from concurrent.futures import Future

from nav_msgs.msg import OccupancyGrid
from sensor_msgs.msg import LaserScan, PointCloud2

from pipc_ros._arrays import Array
from pipc_ros._files import suggest
from pipc_ros.errors import ConfigError
from pipc_ros.nodes.base import PipcNode
from pipc_ros.nodes.body import Body
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.messages.grids import read_distances, read_occupancy
from pipc_ros.nodes.messages.ranging import read_points, read_scan
from pipc_ros.nodes.sources import (
    MapSource,
    MarkerSource,
    Observe,
    SensorSource,
    SnapshotSource,
    Source,
)
from pipc_ros.parameters import Config
from pipc_ros.world import Obstacle


class Perception:
    """Each source's obstacles stand until that source replaces them."""

    def __init__(
        self,
        node: PipcNode,
        frames: Frames,
        body: Body,
        observe: Observe,
        config: Config,
        others: Mapping[str, Source],
    ) -> None:
        self._node, self._frames, self._body, self._config = node, frames, body, config
        shared = node, frames, observe
        self._maps = {
            "map": MapSource(*shared, OccupancyGrid, node.outer("map"), self._read_map),
            "local_map": SnapshotSource(*shared, OccupancyGrid, "local_map", self._read_local_map),
        }
        self.sources: dict[str, Source] = {
            **self._maps,
            "sdf": SnapshotSource(*shared, PointCloud2, "sdf", self._read_distances),
            "points": SensorSource(body, *shared, PointCloud2, "points", self._read_points),
            "scan": SensorSource(body, *shared, LaserScan, node.outer("scan"), self._read_scan),
            "obstacles": MarkerSource(*shared, "obstacles"),
            **others,
        }
        for parameter in ("perception.required", "perception.watched"):
            for name in config[parameter]:
                if name not in self.sources:
                    hint = suggest(name, self.sources)
                    raise ConfigError(f"{parameter} names the unknown source {name!r}{hint}")
        self.reconfigure(config)

    def refresh(self) -> None:
        """Do the sources' chores."""
        for source in self.sources.values():
            source.refresh()
        for topic in self.silent():
            self._node.warn(f"silent {topic}", f"{topic} is silent")

    def reconfigure(self, config: Config) -> None:
        """Take new parameters, and read the maps again if they are concerned."""
        before, self._config = self._config.as_dict(), config
        self._frames.patience = config["perception.transform_timeout"]
        if any(config[name] != value for name, value in before.items() if name.startswith("map.")):
            for source in self._maps.values():
                source.read_newest()

    def awaited(self, also: Collection[str] = ()) -> list[str]:
        """Return the topics whose first obstacles must be known before a goal is taken up."""
        required = (*self._config["perception.required"], *also)
        return [
            source.topic
            for name, source in self.sources.items()
            if not source.delivered and (name in required or source.on_its_way())
        ]

    def ages(self) -> dict[str, float]:
        """Return the seconds since each source that has ever spoken was last heard."""
        now = self._node.now()
        heard = {name: source.heard for name, source in self.sources.items()}
        return {name: abs(now - t) for name, t in heard.items() if t is not None}

    def silent(self) -> list[str]:
        """Return the watched topics that spoke once, and have said nothing usable for too long."""
        return [
            self.sources[name].topic
            for name, age in self.ages().items()
            if name in self._config["perception.watched"]
            and age > self._config["perception.timeout"]
        ]

    def jobs(self) -> list[Future[None]]:
        """Return the work that must end before all that has been received is known."""
        return [job for source in self.sources.values() for job in source.jobs()]

    def _read_map(self, message: OccupancyGrid, pose: Array, _: float) -> Obstacle:
        return read_occupancy(message, pose, self._config, static=True)

    def _read_local_map(self, message: OccupancyGrid, pose: Array, _: float) -> Obstacle:
        return read_occupancy(message, pose, self._config, static=False)

    def _read_distances(self, message: PointCloud2, pose: Array, _: float) -> Obstacle:
        return read_distances(message, pose)

    def _read_points(self, message: PointCloud2, pose: Array, t: float) -> Obstacle:
        return read_points(message, pose, self._spheres(t), self._config)

    def _read_scan(self, message: LaserScan, pose: Array, t: float) -> Obstacle:
        return read_scan(message, pose, self._spheres(t))

    def _spheres(self, t: float) -> Array:
        return self._body.spheres_at(t, self._config["perception.robot_padding"])
