"""A set of obstacles."""

import functools
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError
from pipc_ros.world.field import Field
from pipc_ros.world.packing import Packer
from pipc_ros.world.shapes import Obstacle


class Scene:
    """All that one source sees at one time, in the robot's root frame. Immutable and iterable."""

    def __init__(self, obstacles: Iterable[Obstacle] = ()) -> None:
        if not isinstance(obstacles, Iterable):
            raise SceneError(f"a Scene takes a list of obstacles, not a {type(obstacles).__name__}")
        self._obstacles = tuple(obstacles)
        for obstacle in self._obstacles:
            if not isinstance(obstacle, Obstacle):
                raise SceneError(f"a Scene holds obstacles, not a {type(obstacle).__name__}")

    @property
    def obstacles(self) -> tuple[Obstacle, ...]:
        """The obstacles, in the order given."""
        return self._obstacles

    def distance(self, points: ArrayLike) -> tuple[Array, Array]:
        """Return signed distances (K,) from points (K, 3) to the scene, and gradients (K, 3).

        A distance is negative inside an obstacle, and 10⁶ m in an empty scene.
        """
        return self._field.distance(points)

    @functools.cached_property
    def _field(self) -> Field:
        return Field(*Packer().pack(self._obstacles), np.zeros((len(self), 6)), len(self))

    def __iter__(self) -> Iterator[Obstacle]:
        return iter(self._obstacles)

    def __len__(self) -> int:
        return len(self._obstacles)

    def __repr__(self) -> str:
        return f"Scene({list(self._obstacles)!r})"
