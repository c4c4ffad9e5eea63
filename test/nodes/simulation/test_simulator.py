"""All three nodes in closed loop over DDS. They take turns, so load changes nothing."""

import itertools
import json
import math
import os

import numpy as np
import pytest
import yaml
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import Twist, TwistStamped
from rclpy.parameter import Parameter
from rclpy.time import Time
from sensor_msgs.msg import JointState, LaserScan
from std_msgs.msg import Float64MultiArray, String
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from pipc_ros._paths import bundled
from pipc_ros.errors import ConfigError
from pipc_ros.nodes.bringup import remap_arguments
from pipc_ros.nodes.controller import ControllerNode
from pipc_ros.nodes.graph import simulation_graph
from pipc_ros.nodes.messages import link
from pipc_ros.nodes.messages.fields import duration, read_pose, seconds, write_pose
from pipc_ros.nodes.planner import PlannerNode
from pipc_ros.nodes.qos import LATCHED
from pipc_ros.nodes.simulation.mujoco import MujocoNode

NODES = {"simulator": MujocoNode, "planner": PlannerNode, "controller": ControllerNode}
# In each of these, the straight way to the goal collides.
ARM = {
    "robot": "wam",
    "parameters": "wam",
    "scene": "lab",
    "start": [1.58, 1.1, 0, 1.7, 0, -1.24, 1.57],
    "goals": [[0, 0.6, 0, 1.3, 0, -0.25, 1.57]],
    "arrival": {"distance": 0.02, "speed": 0.2},
}
BASE = {
    "robot": "planar",
    "parameters": "planar",
    "scene": [{"id": "crate", "box": [1, 1, 1], "position": [2, 0]}],
    "start": [0, 0],
    "goals": [[4, 0]],
    "arrival": {"distance": 0.15, "speed": 0.3},
}
_numbers = itertools.count()


class Graph:
    """What ``pipc sim`` would start, in a namespace of its own."""

    def __init__(self, watcher, file, params_file):
        self.watcher, self.nodes = watcher, {}
        self.prefix = f"/graph_{os.getpid()}_{next(_numbers)}"
        pace = {"simulation.real_time_factor": 10.0, "simulation.patience": 30.0}
        self.parameters = dict(simulation_graph(str(file), params_file, **pace))
        self.statuses = self.record(String, "pipc/status", LATCHED)

    def create(self, name):
        return NODES[name](
            cli_args=["--ros-args", *remap_arguments(self.prefix)],
            parameter_overrides=[Parameter(k, value=v) for k, v in self.parameters[name].items()],
        )

    def start(self, *names):
        for name in names or NODES:
            self.nodes[name] = self.create(name)
            for _ in range(30):
                self.spin()
        return self

    def record(self, kind, topic, *qos):
        return self.watcher.record(kind, f"{self.prefix}/{topic}", *qos)

    def publisher(self, kind, topic, *qos):
        return self.watcher.publisher(kind, f"{self.prefix}/{topic}", *qos)

    @property
    def sim(self):
        return self.nodes["simulator"]._sim

    @property
    def status(self):
        return self.statuses[-1].data if self.statuses else ""

    @property
    def speed(self):
        return np.linalg.norm(self.sim.velocities)

    def spin(self):
        for node in self.nodes.values():
            node.tick()
            for _ in range(3):
                node.spin_once(0.0)
        for _ in range(3):
            self.watcher.executor.spin_once(timeout_sec=0.0)

    def until(self, condition, *others):
        while not condition():
            assert self.sim.time < 120.0, (self.status, self.sim.result())
            for graph in (self, *others):
                graph.spin()

    def run(self, span):
        end = self.sim.time + span
        self.until(lambda: self.sim.time >= end)

    def arrives(self):
        self.until(lambda: self.sim.outcome)
        result = self.sim.result()
        assert result.reached and result.min_clearance > 0.0, (result, self.status)


@pytest.fixture
def make_graph(watcher, tmp_path):
    graphs = []

    def make(scenario, example=None):
        file = tmp_path / f"{len(graphs)}.yaml"
        file.write_text(json.dumps({"pipc_scenario": 1, **scenario}))
        example = example and str(bundled("config", "ros2_control", f"{example}.yaml"))
        graphs.append(Graph(watcher, file, example))
        return graphs[-1]

    yield make
    for graph in graphs:
        for node in graph.nodes.values():
            node.close()


MODES = [
    ("position", ARM, Float64MultiArray, "pipc/commands"),
    ("velocity", ARM, Float64MultiArray, "pipc/commands"),
    ("effort", ARM, Float64MultiArray, "pipc/commands"),
    ("trajectory", ARM, JointTrajectory, "pipc/joint_trajectory"),
    ("twist", BASE, Twist, "cmd_vel"),
    ("twist_stamped", BASE, TwistStamped, "cmd_vel"),
]


@pytest.mark.parametrize(
    ("case", "order"),
    list(zip(MODES, itertools.permutations(NODES), strict=True)),
    ids=[mode for mode, *_ in MODES],
)
def test_each_example_closes_the_loop_and_each_start_order_works(make_graph, case, order):
    mode, scenario, _, topic = case
    graph = make_graph(scenario, mode).start(*order)
    graph.arrives()
    node = graph.watcher.node
    (reader,) = node.get_subscriptions_info_by_topic(f"{graph.prefix}/{topic}")
    assert reader.node_name == "simulator"
    assert node.count_publishers(f"{graph.prefix}/odom") == (scenario is BASE)
    assert node.count_publishers(f"{graph.prefix}/joint_states") == (scenario is ARM)


@pytest.mark.parametrize(("mode", "kind", "topic"), [(m, k, t) for m, _, k, t in MODES[1::2]])
def test_the_drives_obey_their_own_topic_alone_and_drop_nonsense(make_graph, mode, kind, topic):
    graph = make_graph(BASE, mode).start("simulator")
    commands = graph.publisher(kind, topic)

    def command(x):
        if kind is Float64MultiArray:
            return kind(data=[x, 0.0])
        if kind is JointTrajectory:
            end = JointTrajectoryPoint(positions=[0.0, x], velocities=[0.0, 0.0])
            end.time_from_start = duration(1.0)
            return kind(joint_names=["y", "x"], points=[end])
        message = kind()
        message.twist.linear.x = x
        return message

    ones = [1.0, 1.0]
    other = JointState(name=["x", "y"], position=ones, velocity=ones, effort=ones)
    graph.publisher(JointState, "pipc/joint_command").publish(other)
    commands.publish(command(math.nan))
    graph.until(lambda: graph.nodes["simulator"].dropped)
    graph.run(0.1)
    assert not graph.sim.positions.any()

    commands.publish(command(0.5))
    graph.until(lambda: graph.speed > 0.1)
    graph.until(lambda: graph.speed == 0.0)  # the brakes, since no other command follows
    assert graph.sim.positions[0] > 0.0
    if kind is JointTrajectory:
        assert graph.sim.positions == pytest.approx([0.5, 0.0], abs=0.01)


@pytest.mark.parametrize(
    ("scenario", "example", "message"),
    [(ARM, "twist", "planar base"), (BASE | {"physics": {"engine": "ideal"}}, "effort", "mass")],
)
def test_a_mode_that_the_robot_cannot_take_is_refused(make_graph, scenario, example, message):
    with pytest.raises(ConfigError, match=message):
        make_graph(scenario, example)


def test_position_commands_that_come_in_bursts_do_not_shake_the_arm(make_graph):
    graph, rng = make_graph(ARM, "position").start(), np.random.default_rng(0)
    graph.until(lambda: graph.speed > 0.5)
    while not graph.sim.outcome:
        for _ in range(rng.integers(4)):  # the controller is kept waiting for up to three states
            graph.nodes["simulator"].tick()
        for _ in range(3):
            graph.nodes["controller"].spin_once(0.0)
        graph.spin()
    graph.arrives()
    assert graph.sim.result().path_length < 3.6


def test_without_its_planner_the_arm_stops_on_the_last_checked_path(make_graph):
    graph = make_graph(ARM)
    horizons = graph.record(JointTrajectory, "pipc/planned_horizon")
    graph.start().until(lambda: horizons and graph.speed > 1.5)
    graph.nodes.pop("planner").close()
    lost_at = graph.sim.positions.copy()
    graph.run(1.5)
    graph.until(lambda: graph.status == "stopped: the planner is silent")

    assert graph.speed < 0.05
    assert graph.sim.outcome is None and graph.sim.result().min_clearance > 0.0
    knots = np.array([point.positions for point in horizons[-1].points])
    path = np.linspace(knots[:-1], knots[1:], 20).reshape(-1, 7)
    # It brakes along a tangent, which the planner has checked as well as the curve.
    stray = np.linalg.norm(path - graph.sim.positions, axis=1).min()
    assert stray < 0.2 * np.linalg.norm(graph.sim.positions - lost_at)


def test_two_robots_in_two_namespaces_keep_apart(make_graph):
    left = make_graph(BASE).start()
    left.until(lambda: left.speed > 1.0)
    right = make_graph(BASE | {"scene": [], "goals": [[-2, 1]]}).start()
    left.until(lambda: left.sim.outcome and right.sim.outcome, right)
    assert left.sim.outcome == right.sim.outcome == "reached"
    assert not any(s.data.startswith("stopped") for s in left.statuses + right.statuses)


def test_malformed_messages_are_counted_and_the_journey_goes_on(make_graph, capfd):
    graph = make_graph(BASE, "velocity")
    reports = graph.record(DiagnosticArray, "diagnostics")
    graph.start().until(lambda: graph.speed > 0.5)
    for node, topic, message in [
        *[("controller", "joint_states", JointState(name=["x", "y"], position=[1.0]))] * 3,
        ("controller", f"pipc/{link.POLICY}", Float64MultiArray(data=[math.nan])),
        ("controller", f"pipc/{link.CONFIG}", String(data="{")),
        ("planner", f"pipc/{link.BELIEF}", link.write_array(0, np.zeros(3))),
        ("simulator", "pipc/commands", Float64MultiArray(data=[9.0])),
    ]:
        before = graph.nodes[node].dropped
        publisher = graph.publisher(type(message), topic, LATCHED)
        # A best-effort reader may not have matched yet, so the message is repeated.
        while graph.nodes[node].dropped == before:
            publisher.publish(message)
            graph.run(0.02)
    assert capfd.readouterr().err.count(f"a message on {graph.prefix}/joint_states") < 3
    graph.arrives()

    def latest(node):
        name = f"{graph.prefix}/pipc/{node}"
        entries = [entry for report in reports for entry in report.status if entry.name == name]
        return entries and {"level": entries[-1].level} | {
            p.key: p.value for p in entries[-1].values
        }

    reports.clear()
    graph.until(lambda: latest("controller") and latest("simulator"))
    controller, simulator = latest("controller"), latest("simulator")
    assert controller["level"] == simulator["level"] == DiagnosticStatus.OK
    assert controller["dropped messages"] == str(graph.nodes["controller"].dropped)
    assert 100 < float(controller["state rate [Hz]"]) < 251
    assert float(controller["median step time [ms]"]) > 0.0
    assert (simulator["goals reached"], simulator["contacts"]) == ("1", "0")


def test_a_stream_does_not_displace_what_was_latched_while_the_planner_compiles(make_graph):
    ball = {"id": "ball", "sphere": {"radius": 0.1}, "position": [0, 9], "velocity": [1, 0, 0]}
    graph = make_graph(BASE | {"moving": [ball], "goals": [[2, 0]]}).start("simulator")
    busy = graph.create("planner")
    graph.run(3.0)
    graph.nodes["planner"] = busy
    graph.start("controller").until(lambda: graph.sim.outcome)
    assert graph.sim.outcome == "refused"  # the goal is in the crate


def test_a_contact_is_counted_once(make_graph):
    ram = {"id": "ram", "box": [1, 1, 1], "position": [0, 1.5], "velocity": [0, -3, 0]}
    graph = make_graph(BASE | {"moving": [ram], "physics": {"engine": "ideal"}}).start("simulator")
    reports = graph.record(DiagnosticArray, "diagnostics")
    graph.publisher(JointState, "pipc/goal").publish(JointState(position=[0.0, 5.0]))
    graph.until(lambda: reports and reports[-1].status[0].message == "collision")
    (entry,) = reports[-1].status
    assert entry.level == DiagnosticStatus.ERROR
    assert {pair.key: pair.value for pair in entry.values}["contacts"] == "1"


def test_a_base_finds_its_way_by_its_scan(make_graph):
    graph = make_graph(BASE | {"sensors": [{"scan": {}}]})
    scans = graph.record(LaserScan, "scan")
    graph.start("simulator").until(lambda: scans)
    scan = scans[0]
    assert scan.header.frame_id == "base_link"
    assert scan.ranges[round(-scan.angle_min / scan.angle_increment)] == pytest.approx(
        1.5, abs=0.01
    )
    assert scan.ranges[0] == math.inf
    graph.start("planner", "controller").arrives()


def test_rviz_is_pointed_at_topics_that_the_nodes_use(make_graph):
    graph = make_graph(BASE).start()
    node = graph.watcher.node
    topics = set()
    for name in ("arm", "base"):
        view = yaml.safe_load(bundled("config", "rviz", f"{name}.rviz").read_text())
        for entry in (
            view["Visualization Manager"]["Displays"] + view["Visualization Manager"]["Tools"]
        ):
            topics |= {f"{graph.prefix}/{entry[key]['Value']}" for key in entry if "Topic" in key}
    assert len(topics) > 5
    graph.watcher.until(lambda: topics <= dict(node.get_topic_names_and_types()).keys(), 30.0)


def test_tf_has_every_link_where_it_truly_is(make_graph):
    tf2_ros = pytest.importorskip("tf2_ros", reason="tf2_ros is not installed")
    from tf2_msgs.msg import TFMessage

    graph = make_graph(ARM)
    graph.parameters["simulator"]["robot.frame"] = "map"
    moving, fixed = graph.record(TFMessage, "tf"), graph.record(TFMessage, "tf_static", LATCHED)
    graph.start("simulator").until(lambda: moving and fixed)
    buffer = tf2_ros.Buffer()
    for transform in fixed[0].transforms:
        buffer.set_transform_static(transform, "test")
    for transform in moving[0].transforms:
        buffer.set_transform(transform, "test")
    assert 0.0 < seconds(moving[0].transforms[0].header.stamp) <= graph.sim.time
    for name, pose in graph.sim.link_poses().items():
        found = buffer.lookup_transform("map", name, Time()).transform
        p, q = found.translation, found.rotation
        assert read_pose(write_pose((p.x, p.y, p.z), (q.x, q.y, q.z, q.w))) == pytest.approx(
            pose, abs=1e-9
        )
