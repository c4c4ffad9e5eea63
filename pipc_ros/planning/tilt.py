"""How far the tool leans from upright, for carrying a cup or a tray."""

import math
from typing import NamedTuple

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros._kernel import kernel, lean_kernel
from pipc_ros.robot import Robot
from pipc_ros.robot.kinematics import (
    COORDINATE,
    KIND,
    MULTIPLIER,
    PARENT,
    REVOLUTE,
    Chain,
    place_bodies,
)

# Routes and plans keep within this share of the limit. The rest is for noise and for braking.
PLANNED_SHARE = 0.8


class Upright(NamedTuple):
    """Keep the axis (x, y, z) of the tool's body within ``limit`` radians of the root's z."""

    x: float = 0.0
    y: float = 0.0
    z: float = 1.0
    limit: float = math.inf

    @classmethod
    def at(cls, robot: Robot, goal: Array, limit: float) -> "Upright":
        """Return the constraint on the axis that points up at ``goal``."""
        if limit == math.inf:
            return ANY_TILT
        x, y, z = robot.skeleton.frames(goal)[robot.chain.tip_body, 2, :3].tolist()
        return cls(x, y, z, limit)

    def tilts(self, chain: Chain, path: Array) -> tuple[Array, Array]:
        """Return the tilt (K,) at each point of ``path`` (K, d), and its gradient (K, d)."""
        angles, gradients = np.empty(len(path)), np.empty(path.shape)
        frames = np.empty((len(chain.tree), 3, 4))
        _measure(chain, self, np.ascontiguousarray(path), frames, angles, gradients)
        return angles, gradients

    def tilt(self, chain: Chain, q: Array) -> float:
        """Return the tilt at ``q``; 0 if there is no limit, and so no axis to speak of."""
        return float(self.tilts(chain, q[None])[0][0]) if self.limit < math.inf else 0.0


ANY_TILT = Upright()


@lean_kernel
def tool_tilt(chain: Chain, upright: Upright, frames: Array, row: Array) -> float:
    """Return the tilt with the bodies at ``frames``, and fill ``row`` (d,) with its gradient."""
    f, body = frames, chain.tip_body
    x = f[body, 0, 0] * upright.x + f[body, 0, 1] * upright.y + f[body, 0, 2] * upright.z
    y = f[body, 1, 0] * upright.x + f[body, 1, 1] * upright.y + f[body, 1, 2] * upright.z
    z = f[body, 2, 0] * upright.x + f[body, 2, 1] * upright.y + f[body, 2, 2] * upright.z
    sine = math.sqrt(x * x + y * y)
    # The tilt grows with rotation about up × axis. Upside down, any level direction rights it.
    nx, ny = (-y / sine, x / sine) if sine > 1e-12 else (1.0, 0.0)
    for j in range(len(row)):
        row[j] = 0.0
    while body > 0:
        if chain.tree[body, KIND] == REVOLUTE:
            rate = nx * f[body, 0, 2] + ny * f[body, 1, 2]
            row[chain.tree[body, COORDINATE]] += chain.joints[body, MULTIPLIER] * rate
        body = chain.tree[body, PARENT]
    return math.atan2(sine, z)


@lean_kernel
def tool_turn(chain: Chain, a: Array, b: Array) -> float:
    """Bound the angle through which the tool turns on the straight way from ``a`` to ``b``."""
    angle, body = 1e-12, chain.tip_body
    while body > 0:
        if chain.tree[body, KIND] == REVOLUTE:
            j = chain.tree[body, COORDINATE]
            angle += abs(chain.joints[body, MULTIPLIER] * (b[j] - a[j]))
        body = chain.tree[body, PARENT]
    return angle


@kernel
def _measure(
    chain: Chain, upright: Upright, path: Array, frames: Array, angles: Array, gradients: Array
) -> None:
    for k in range(len(path)):
        place_bodies(chain.joints, chain.tree, path[k], frames)
        angles[k] = tool_tilt(chain, upright, frames, gradients[k])
