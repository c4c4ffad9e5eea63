"""The simulator node with MuJoCo, or the ideal plant, as its physics."""

import time
from typing import Any

from pipc_ros.nodes import status
from pipc_ros.nodes.base import Interval
from pipc_ros.nodes.simulation.simulator import SimulatorNode
from pipc_ros.sim import Scenario, Simulation

_LONGEST_WAIT = 0.05  # s


class MujocoNode(SimulatorNode[Simulation]):
    """Steps the physics itself."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._viewer = None
        if self._values["view"]:
            self._viewer = self._closing.enter_context(self._sim.viewer())
        self._redraw = Interval(1 / 30)

    def tick(self) -> float:
        """Take a step, if it is time for one."""
        values, real = self._values, time.monotonic()
        period = 1.0 / values["simulation.rate"]
        if delay := self._delay(real, self._sim.time):
            return min(delay, _LONGEST_WAIT)
        speed = values["simulation.real_time_factor"]
        if self._scripted and self._status == status.NO_PLANNER:
            speed /= 10  # leaves the processor to a planner that is compiling
        self._pacer.stepped(real, period / speed)
        self._drives.update(period, values["simulation.command_timeout"])
        self._sim.advance(period)
        self._publish()
        self._judge()
        if self._diagnostics.due():
            self._diagnose()
        if self._viewer and self._redraw.due():
            self._viewer.sync()
            if not self._viewer.is_running():
                self._end_early("the viewer was closed", 0)
        return 0.0

    def _simulate(self, scenario: Scenario) -> Simulation:
        return Simulation(scenario, self._values["seed"], waiting=True)
