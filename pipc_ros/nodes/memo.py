"""What a restarted planner needs to go on. The controller keeps it, without reading it."""

import json
from typing import Any, NamedTuple

import numpy as np
from std_msgs.msg import String

from pipc_ros.errors import StateError
from pipc_ros.nodes.base import Outlet, PipcNode
from pipc_ros.nodes.messages.link import FORMAT
from pipc_ros.nodes.qos import LATCHED

WRITTEN = "planner_memo"  # planner to controller, latched
KEPT = "kept_memo"  # and back


class Memo(NamedTuple):
    """The target in force during the controller's ``epoch``, and the sources that had spoken."""

    epoch: int | None
    target: Any  # a Goal's, or None
    sources: list[str]


def keep_memo(controller: PipcNode) -> None:
    """Have the controller offer the planner's last memo to the next planner."""
    controller.listen(String, WRITTEN, Outlet(controller, String, KEPT, LATCHED).publish, LATCHED)


def write_memo(memo: Memo) -> String:
    """Return a memo's message."""
    return String(data=json.dumps({"format": FORMAT, **memo._asdict()}, default=np.ndarray.tolist))


def read_memo(message: String) -> Memo:
    """Undo :func:`write_memo`."""
    content = json.loads(message.data)
    if content["format"] != FORMAT:
        raise StateError(f"its format is not {FORMAT}")
    return Memo(content["epoch"], content["target"], list(content["sources"]))
