"""Bring stamped data into the frame in which the robot plans."""

import numpy as np
from std_msgs.msg import Header

from pipc_ros._arrays import Array
from pipc_ros.errors import SceneError


class Frames:
    """Knows the planning frame, which is the URDF's root link."""

    def __init__(self, root: str) -> None:
        self.root = root

    def root_from(self, header: Header) -> Array:
        """Return the (4, 4) pose of a header's frame at its stamp. No frame means the root."""
        if header.frame_id.lstrip("/") not in ("", self.root):
            raise SceneError(f"frame {header.frame_id!r} is not the planning frame {self.root!r}")
        return np.eye(4)
