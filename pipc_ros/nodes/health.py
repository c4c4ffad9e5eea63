"""How well the planner keeps up, and how fresh its inputs are, for /diagnostics."""

from pipc_ros.nodes import diagnostics
from pipc_ros.nodes.base import PipcNode
from pipc_ros.nodes.perception import Perception
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.policy import Belief


class Health(diagnostics.Diagnostics):
    """Sums up the cycles since its last report."""

    def __init__(self, node: PipcNode, planner: Planner, perception: Perception) -> None:
        super().__init__(node, planner.robot.name)
        self._planner, self._perception = planner, perception
        self._since = node.now()
        self._solve_times: list[float] = []
        self._beliefs = self._missed = self._missed_before = 0

    def count_belief(self) -> None:
        """Note that a belief has come."""
        self._beliefs += 1

    def count_plan(self) -> None:
        """Note the plan just made. It misses its deadline if the next is due before it is done."""
        self._solve_times.append(self._planner.solve_time)
        self._missed += self._planner.solve_time > self._planner.config["horizon.replan_period"]

    def report(self, status: str, belief: Belief | None, failed: bool) -> None:
        """Publish, and begin the next period."""
        now, sources = self._node.now(), self._perception.sources
        elapsed, times = now - self._since, self._solve_times
        figures: dict[str, float] = {
            "missed deadlines": self._missed,
            "dropped messages": self._node.dropped,
        }
        if elapsed > 0.0:
            figures["belief rate [Hz]"] = self._beliefs / elapsed
            figures["replan rate [Hz]"] = len(times) / elapsed
        if times:
            figures["mean solve time [ms]"] = 1e3 * sum(times) / len(times)
            figures["longest solve time [ms]"] = 1e3 * max(times)
            figures["clearance [m]"] = self._planner.clearance
        if belief:
            figures["belief age [s]"] = max(now - belief.time, 0.0)
        for name, age in self._perception.ages().items():
            figures[f"{name} age [s]"] = age

        troubles = [f"{topic} is silent" for topic in self._perception.silent()]
        troubles += [f"{s.topic}: {s.trouble}" for s in sources.values() if s.trouble]
        if self._missed > self._missed_before:
            troubles.append("plans take longer than horizon.replan_period")
        level = diagnostics.WARN if troubles or status.startswith("blocked") else diagnostics.OK
        text = "; ".join([status, *(each for each in troubles if each not in status)])
        self.publish(diagnostics.ERROR if failed else level, text, figures)
        self._since, self._solve_times = now, []
        self._beliefs, self._missed_before = 0, self._missed
