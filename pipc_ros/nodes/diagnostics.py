"""A node's entry on /diagnostics."""

from collections.abc import Mapping

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from pipc_ros.nodes.base import Interval, Outlet, PipcNode
from pipc_ros.nodes.messages.fields import header
from pipc_ros.nodes.qos import QUEUED

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
_PERIOD = 1.0  # s


class Diagnostics:
    """Publishes one status, under the node's full name."""

    def __init__(self, node: PipcNode, hardware: str) -> None:
        self._node, self._hardware = node, hardware
        self._outlet = Outlet(node, DiagnosticArray, node.outer("diagnostics"), QUEUED)
        self._interval = Interval(_PERIOD)

    def due(self) -> bool:
        """Return True once a period."""
        return self._interval.due()

    def publish(self, level: bytes, text: str, figures: Mapping[str, object]) -> None:
        """Publish a level, a line of text, and figures by name."""
        values = [
            KeyValue(key=key, value=f"{value:.6g}" if isinstance(value, float) else str(value))
            for key, value in figures.items()
        ]
        name = self._node.get_fully_qualified_name()
        status = DiagnosticStatus(
            level=level, name=name, hardware_id=self._hardware, message=text, values=values
        )
        self._outlet.publish(DiagnosticArray(header=header(self._node.now()), status=[status]))
