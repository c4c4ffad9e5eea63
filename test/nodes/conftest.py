import itertools
import os
import time

import numpy as np
import pytest

try:
    import rclpy
    from nav_msgs.msg import Odometry
    from rclpy.node import Node
    from rclpy.parameter import Parameter
    from rclpy.signals import SignalHandlerOptions
    from rosgraph_msgs.msg import Clock
    from sensor_msgs.msg import JointState
    from std_msgs.msg import String

    from pipc_ros.errors import PipcError
    from pipc_ros.nodes.base import Executor
    from pipc_ros.nodes.controller import ControllerNode
    from pipc_ros.nodes.graph import LOCAL_DISCOVERY
    from pipc_ros.nodes.messages.fields import header, seconds, stamp
    from pipc_ros.nodes.planner import PlannerNode
    from pipc_ros.nodes.qos import LATCHED, QUEUED
    from pipc_ros.nodes.simulation.gazebo.programs import check_installed
except ModuleNotFoundError as error:
    if error.name != "rclpy":
        raise
    pytest.skip("rclpy is not installed", allow_module_level=True)

# Only a guard against hanging: a first run compiles kernels, perhaps on a busy machine.
PATIENCE = 300.0
_names = itertools.count()


@pytest.fixture(scope="session")
def ros():
    """rclpy on the local host. Child processes inherit the same domain."""
    with pytest.MonkeyPatch.context() as patch:
        for name, value in LOCAL_DISCOVERY.items():
            patch.setenv(name, value)
        patch.setenv("ROS_DOMAIN_ID", os.environ.get("ROS_DOMAIN_ID") or str(1 + os.getpid() % 100))
        rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
        yield
        rclpy.shutdown()


@pytest.fixture(scope="session")
def gazebo_installed():
    try:
        check_installed()
    except PipcError as error:
        pytest.skip(str(error))


class Watcher:
    """An outside program: it publishes, calls services, and keeps all that it hears."""

    def __init__(self):
        self.node = Node(f"watcher_{next(_names)}", start_parameter_services=False)
        self.executor = Executor()
        self.executor.add_node(self.node)
        self.statuses = []

    def close(self):
        self.executor.shutdown()
        self.node.destroy_node()

    def spin(self):
        # A spin handles one message, and a condition may take longer than they take to come.
        end = time.monotonic() + 0.05
        while time.monotonic() < end:
            self.executor.spin_once(timeout_sec=0.01)

    def until(self, condition, patience=PATIENCE):
        deadline = time.monotonic() + patience
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting; statuses: {self.statuses[-5:]}"
            self.spin()

    def record(self, kind, topic, qos=QUEUED):
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def watch_status(self, namespace=""):
        def note(message):
            self.statuses.append(message.data)

        self.node.create_subscription(String, f"{namespace}/pipc/status", note, LATCHED)

    @property
    def status(self):
        return self.statuses[-1] if self.statuses else ""

    def publisher(self, kind, topic, qos=QUEUED):
        """Return a publisher, once somebody listens."""
        publisher = self.node.create_publisher(kind, topic, qos)
        self.until(publisher.get_subscription_count)
        return publisher

    def call(self, kind, service, **fields):
        client = self.node.create_client(kind, service)
        self.until(client.service_is_ready)
        future = client.call_async(kind.Request(**fields))
        self.until(future.done)
        return future.result()


class Rig(Watcher):
    """The planner and the controller in this process, over DDS, with the test as their robot.

    The test owns the clock, and each step waits for its command, so load changes nothing.
    """

    PERIOD = 0.01

    def __init__(self, scenario, start, parameters):
        super().__init__()
        self.prefix = f"/rig_{os.getpid()}_{next(_names)}"
        self.parameters = {"scenario": scenario, "use_sim_time": True, **parameters}
        self.nodes = {}
        self.t, self.q = 250.0, np.array(start, float)
        self.v = np.zeros_like(self.q)
        self.commands = self.record(JointState, f"{self.prefix}/pipc/joint_command")
        self.clock = self.node.create_publisher(Clock, f"{self.prefix}/clock", QUEUED)
        self.watch_status(self.prefix)

    def start(self, *names):
        for name in names:
            remaps = ["-r", f"__ns:={self.prefix}/pipc", "-r", f"/clock:={self.prefix}/clock"]
            self.nodes[name] = {"planner": PlannerNode, "controller": ControllerNode}[name](
                cli_args=["--ros-args", *remaps],
                parameter_overrides=[Parameter(k, value=v) for k, v in self.parameters.items()],
            )
        self.robot = self.nodes[names[0]]._robot
        if "controller" in names:
            source = self.parameters.get("state.source", "joint_states")
            kind = Odometry if source == "odom" else JointState
            self.states = self.publisher(kind, f"{self.prefix}/{source}")
            self.until(lambda: self.node.count_publishers(f"{self.prefix}/pipc/joint_command"))

    def end(self, name):
        self.nodes.pop(name).close()

    def close(self):
        for name in list(self.nodes):
            self.end(name)
        super().close()

    def spin(self):
        for _ in range(3):
            for node in self.nodes.values():
                node.tick()
                node.spin_once(0.0)
            self.executor.spin_once(timeout_sec=0.0)

    def set_clock(self, t):
        self.t = t
        while any(abs(node.now() - t) > 1e-6 for node in self.nodes.values()):
            self.clock.publish(Clock(clock=stamp(t)))
            self.spin()

    def state_messages(self):
        """What the robot's driver sends. Tests replace this."""
        return [self.joint_state(self.robot.joint_names, self.q, self.v)]

    def joint_state(self, names, q, v=(), t=None):
        stamped = header(self.t if t is None else t)
        return JointState(header=stamped, name=names, position=list(q), velocity=list(v))

    def respond(self, command):
        """How the robot's drives act for one period. Tests replace this."""
        return np.array(command.velocity)

    def step(self, answered=True):
        velocity = self.respond(self.commands[-1]) if self.commands else self.v
        self.q, self.v = self.q + (self.v + velocity) / 2 * self.PERIOD, velocity
        self.set_clock(self.t + self.PERIOD)

        def has_answer():
            return self.commands and abs(seconds(self.commands[-1].header.stamp) - self.t) < 1e-4

        for message in self.state_messages():
            self.states.publish(message)
        for _ in range(3):
            self.spin()
        if answered:
            self.until(has_answer, patience=30.0)

    def run(self, duration, answered=True):
        for _ in range(round(duration / self.PERIOD)):
            self.step(answered)

    def run_until(self, condition, limit=30.0, answered=True):
        end = self.t + limit
        while not condition():
            assert self.t < end, f"not within {limit} s; statuses: {self.statuses[-5:]}"
            self.step(answered)

    def send_goal(self, q, names=None):
        if not hasattr(self, "goals"):
            self.goals = self.publisher(JointState, f"{self.prefix}/pipc/goal")
        self.goals.publish(self.joint_state(names or self.robot.joint_names, map(float, q)))

    def get_ready(self):
        self.run_until(lambda: self.commands, answered=False)
        self.run_until(lambda: self.status == "idle")
        return self

    def cruise(self, goal=(20.0, 2.0), speed=1.5):
        self.send_goal(goal)
        self.run_until(lambda: np.linalg.norm(self.v) > speed)
        return self


@pytest.fixture
def watcher(ros):
    watcher = Watcher()
    yield watcher
    watcher.close()


@pytest.fixture
def make_rig(ros):
    rigs = []

    def make(scenario="planar", start=(2, 2), parameters=None, nodes=("controller", "planner")):
        rigs.append(Rig(scenario, start, parameters or {}))
        rigs[-1].start(*nodes)
        return rigs[-1]

    yield make
    for rig in rigs:
        rig.close()


@pytest.fixture
def rig(make_rig):
    """The disc at rest at (2, 2) in an empty world, with both nodes ready."""
    return make_rig().get_ready()
