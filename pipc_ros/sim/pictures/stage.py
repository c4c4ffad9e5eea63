"""A view of a recording, with the tip's path, its goals and its planned horizons drawn over it."""

import bisect
import math
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba

from pipc_ros._arrays import Array
from pipc_ros.sim.pictures import palette
from pipc_ros.sim.pictures.views import FloorView, SpaceView, View
from pipc_ros.sim.recording import Plan, Recording

SIGMAS = 2
_PATH_POINTS = 1000
_ELLIPSES = 20  # at most, along one horizon
_NUDGE = 1e-6  # rad or m


class Stage:
    """Draws on ``axes``, which must have its final size.

    Attributes:
        artists: what :meth:`show` changes, from the back to the front.
    """

    def __init__(self, recording: Recording, axes: Axes) -> None:
        self._recording, self._robot = recording, recording.scenario.robot
        self._view: View = (FloorView if self._robot.is_planar else SpaceView)(recording, axes)
        last = len(recording.times) - 1
        self._steps = np.unique(np.linspace(0, last, _PATH_POINTS).astype(int))
        self._path = self._tips(recording.positions[self._steps])

        axes.set_autoscale_on(False)
        goals = self._view.project(recording.targets())
        (marks,) = axes.plot(*goals.T, "o", ms=9, mew=2, mfc="none", color=palette.GOAL, zorder=6)
        (self._line,) = axes.plot([], [], color=palette.PATH, linewidth=1.6, zorder=4)
        self._bands = PolyCollection([], color=to_rgba(palette.HORIZON, 0.16), lw=0, zorder=3)
        self._horizons = LineCollection([], color=palette.HORIZON, linewidth=1.6, zorder=5)
        axes.add_collection(self._bands, autolim=False)
        axes.add_collection(self._horizons, autolim=False)
        overlays = [self._bands, self._line, self._horizons, marks]
        self.artists: list[Artist] = [*self._view.artists, *overlays]

    def show(self, step: int) -> None:
        """Show one step of the recording, with the path so far and the plan then in force."""
        recording = self._recording
        self._view.show(step)
        now = self._tips(recording.positions[[step]])
        self._line.set_data(np.vstack([self._path[self._steps < step], now]).T)
        made = bisect.bisect(recording.plans, recording.times[step], key=lambda p: p.times[0])
        self._show_plans(recording.plans[max(made - 1, 0) : made])

    def show_all(self, step: int, plans: Sequence[Plan]) -> None:
        """Show the whole path and ``plans``, with the world as it was at ``step``."""
        for end in (0, -1):
            self._view.add_ghost(self._recording.positions[end])
        self._view.show(step)
        self._line.set_data(self._path.T)
        self._horizons.set(linewidth=1.0, alpha=0.8, zorder=3)
        self._show_plans(plans)

    def _show_plans(self, plans: Sequence[Plan]) -> None:
        self._horizons.set_segments([self._tips(plan.positions) for plan in plans])
        self._bands.set_verts(
            [
                self._ellipse(plan.positions[knot], plan.covariances[knot])
                for plan in plans
                for knot in range(0, len(plan.times), math.ceil(len(plan.times) / _ELLIPSES))
            ]
        )

    def _tips(self, positions: Array) -> Array:
        """Return where the tip is in the picture, (K, 2), for joint positions (K, d)."""
        return self._view.project(np.array([self._robot.tip_pose(q)[:3, 3] for q in positions]))

    def _ellipse(self, q: Array, covariance: Array) -> Array:
        """Return the outline of the tip's uncertainty in the picture: J Σ Jᵀ, to first order."""
        centre, *nudged = self._tips(np.vstack([q, q + _NUDGE * np.eye(len(q))]))
        jacobian = (np.array(nudged) - centre).T / _NUDGE
        variances, directions = np.linalg.eigh(jacobian @ covariance @ jacobian.T)
        angles = np.linspace(0, math.tau, 32, endpoint=False)
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        return centre + SIGMAS * (circle * np.sqrt(np.maximum(variances, 0))) @ directions.T
