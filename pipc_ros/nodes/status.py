"""The status topic: a word, then ``: reason`` if there is one."""

from std_msgs.msg import String

from pipc_ros.nodes.base import Outlet, PipcNode
from pipc_ros.nodes.qos import LATCHED

TOPIC = "status"
WAITING = "idle: waiting for"  # how the status begins until the nodes are ready
NO_PLANNER = f"{WAITING} the planner"


class StatusPublisher:
    """Publishes changes of status, and logs them.

    It is the controller's, so that the status stays true when the planner is lost.
    """

    def __init__(self, node: PipcNode) -> None:
        self._publisher = Outlet(node, String, TOPIC, LATCHED)
        self._logger = node.get_logger()
        self._text = ""

    def publish(self, text: str) -> None:
        """Publish ``text`` if it is news."""
        if text != self._text:
            self._text = text
            self._publisher.publish(String(data=text))
            self._logger.info(text)
