"""The simulated robot's drives, behind the topics on which ros2_control would take commands."""

import bisect
import functools
from collections.abc import Sequence

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory

from pipc_ros._arrays import Array
from pipc_ros.errors import StateError
from pipc_ros.nodes.base import PipcNode
from pipc_ros.nodes.graph import command_mode, command_topic
from pipc_ros.nodes.messages.fields import seconds
from pipc_ros.nodes.qos import LATEST
from pipc_ros.sim import Simulation

_AT_REST = float(np.finfo(np.float32).eps)  # as joint_trajectory_controller has it
_HUGE = 1e9  # so that no interpolation overflows


class Spline:
    """Cubic pieces through ``states`` (K, 2, d), positions and velocities, at K rising times."""

    def __init__(self, times: Sequence[float], states: Array) -> None:
        self._times, self._states = times, states
        self.end = times[-1]

    def sample(self, t: float) -> Array:
        """Return the (2, d) state at ``t``. After the end that is the last one."""
        if t >= self.end:
            return self._states[-1]
        i = max(bisect.bisect_right(self._times, t) - 1, 0)
        h = self._times[i + 1] - self._times[i]
        s = (t - self._times[i]) / h
        blend, rate, r = s * s * (3 - 2 * s), 6 * s * (1 - s) / h, 1 - s
        weights = [
            [1 - blend, h * s * r * r, blend, -h * s * s * r],
            [-rate, r * (1 - 3 * s), rate, s * (3 * s - 2)],
        ]
        return weights @ self._states[i : i + 2].reshape(4, -1)


def read_trajectory(
    message: JointTrajectory, names: Sequence[str], now: float, state: Array
) -> Spline:
    """Return the way on from ``state`` (2, d), or refuse as joint_trajectory_controller does."""
    if sorted(message.joint_names) != sorted(names) or not message.points:
        raise StateError(f"a trajectory needs points for exactly {', '.join(names)}")
    points = message.points
    if any(not len(p.positions) == len(p.velocities) == len(names) for p in points):
        raise StateError("each point needs a position and a velocity for each joint")
    order = [message.joint_names.index(name) for name in names]
    states = np.array([(p.positions, p.velocities) for p in points])[:, :, order]
    start = seconds(message.header.stamp) or now
    times = [start + seconds(p.time_from_start) for p in points]
    if (np.diff(times) <= 0.0).any() or times[-1] <= now:
        raise StateError("a trajectory's times must rise, and end in the future")
    if not np.abs(states).max() < _HUGE or np.abs(states[-1, 1]).max() > _AT_REST:
        raise StateError("a trajectory must be finite, and end at rest")
    first = bisect.bisect_right(times, now)
    return Spline([now, *times[first:]], np.concatenate([[state], states[first:]]))


class Drives:
    """Obeys the topic of one ``command.mode``, and closes the brakes when that falls silent."""

    def __init__(self, node: PipcNode, sim: Simulation, mode: str) -> None:
        self._sim, self._logger = sim, node.get_logger()
        self._names = sim.scenario.robot.joint_names
        self._field = command_mode(sim.scenario) if mode == "joint_state" else None
        self._good_until: float | None = None
        self._spline: Spline | None = None
        topic = command_topic(node.get_namespace(), mode)
        if mode == "trajectory":
            node.listen(JointTrajectory, topic, self._on_trajectory, LATEST)
        elif mode == "twist":
            node.listen(Twist, topic, self._on_twist, LATEST)
        elif mode == "twist_stamped":
            node.listen(TwistStamped, topic, lambda m: self._on_twist(m.twist), LATEST)
        elif mode != "joint_state":
            forward = functools.partial(self._on_array, mode)
            node.listen(Float64MultiArray, topic, forward, LATEST)

    @property
    def powered(self) -> bool:
        """Whether the brakes are open."""
        return self._good_until is not None

    def on_joint_command(self, message: JointState) -> None:
        """Obey ``joint_command``, unless the mode has a topic of its own."""
        if self._field:
            values = dict(zip(message.name, getattr(message, self._field), strict=True))
            self._obey(self._field, [values[name] for name in self._names])

    def update(self, period: float, timeout: float) -> None:
        """Prepare for a step of ``period`` seconds."""
        sim = self._sim
        if self._good_until is not None and sim.time - self._good_until > timeout:
            self._logger.warning("commands have stopped; closing the brakes")
            sim.brake()
            self._good_until = self._spline = None
        if self._spline:
            sim.command("position", self._spline.sample(sim.time + period)[0])

    def _on_array(self, mode: str, message: Float64MultiArray) -> None:
        self._obey(mode, message.data)

    def _on_twist(self, twist: Twist) -> None:
        self._obey("velocity", (twist.linear.x, twist.linear.y))  # this base does not turn

    def _on_trajectory(self, message: JointTrajectory) -> None:
        sim = self._sim
        # From the last set point, and not from the state: interpolate_from_desired_state.
        spline = self._spline
        state = spline.sample(sim.time) if spline else np.array([sim.positions, sim.velocities])
        self._spline = read_trajectory(message, self._names, sim.time, state)
        self._good_until = self._spline.end

    def _obey(self, mode: str, values: Sequence[float]) -> None:
        self._sim.command(mode, values)
        self._good_until = self._sim.time
