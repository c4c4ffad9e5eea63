"""The recent views of one sensor."""

from collections import deque

import numpy as np

from pipc_ros._arrays import Array
from pipc_ros.world.prediction.views import View
from pipc_ros.world.scan import FREE

LAGS = (0.04, 0.09, 0.14, 0.23, 0.38, 0.58)  # s; the least ages of the views that are compared
MAX_LAG = 1.2  # s
_JUMP_SPAN = 1.5  # m over which things must shift at once for the sensor's pose to be blamed


class History:
    """Keeps as many views as are needed, at whatever rate they come."""

    def __init__(self) -> None:
        self._views: deque[tuple[float, View]] = deque()  # youngest first
        self._restless = False

    def add(self, t: float, view: View) -> list[tuple[float, View]]:
        """Remember the view, and return a few earlier ones with their ages, youngest first."""
        views = self._views
        if views and t < views[0][0] - LAGS[0]:
            views.clear()
        while views and t - views[-1][0] > MAX_LAG:
            views.pop()
        while len(views) > 3 and t - views[-2][0] >= LAGS[-1]:
            views.pop()
        earlier: list[tuple[float, View]] = []
        for then, old in views:
            if len(earlier) < len(LAGS) and t - then >= LAGS[len(earlier)]:
                earlier.append((t - then, old))
        if not views or t - views[0][0] >= LAGS[0]:
            views.appendleft((t, view))
        return earlier

    def restart_if_shifted(self, t: float, view: View, last: View, standing: Array) -> bool:
        """Forget the past if much that stood still has shifted, as when a pose is corrected.

        ``standing`` (K, 6) is the part of the view's surface that no track accounts for.
        """
        shifted = standing[last.states(standing) == FREE, :2]
        widely = len(shifted) > 0.05 * len(standing) and np.ptp(shifted, axis=0).max() > _JUMP_SPAN
        # If it goes on in the next frame, it is many things moving fast after all.
        jumped, self._restless = bool(widely) and not self._restless, bool(widely)
        if jumped:
            self._views = deque([(t, view)])
        return jumped
