import threading

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid
from sensor_msgs.msg import LaserScan, PointCloud2
from visualization_msgs.msg import MarkerArray

from pipc_ros.nodes.messages.clouds import write_cloud
from pipc_ros.nodes.messages.fields import header, packed, write_pose
from pipc_ros.nodes.messages.markers import write_marker
from pipc_ros.nodes.qos import LATCHED, QUEUED
from pipc_ros.world import Sphere


def test_several_sensors_at_once_and_one_that_goes_silent(make_rig):
    silence = {"perception.timeout": 0.3, "perception.stop_when_silent": True}
    rig = make_rig(parameters={**silence, "perception.watched": ["scan"]}).get_ready()
    reports = rig.record(DiagnosticArray, f"{rig.prefix}/diagnostics")
    pictures = rig.record(MarkerArray, f"{rig.prefix}/pipc/markers")
    scans = rig.publisher(LaserScan, f"{rig.prefix}/scan")
    clouds = rig.publisher(PointCloud2, f"{rig.prefix}/pipc/points")
    world = rig.nodes["planner"]._planner.world

    def gap(x, y):
        return world.field(rig.t).distance([(x, y, 0.0)])[0][0]

    def scan():
        """From the robot's own link, a wall along y = 5."""
        ranges = packed((5.0 - rig.q[1]) / np.sin(1.0 + 0.02 * np.arange(57)), "f")
        stamped = header(rig.t, "base_link")
        fan = {"angle_min": 1.0, "angle_increment": 0.02, "range_max": 9.0}
        scans.publish(LaserScan(header=stamped, ranges=ranges, **fan))

    own_and_other = {"x": np.array([2.2, 2.0]), "y": np.array([2.0, 0.8]), "z": np.zeros(2)}
    clouds.publish(write_cloud(header(rig.t), own_and_other))
    scan()
    rig.until(lambda: gap(2, 5) < 0.05 and gap(2, 0.8) < 0.05)
    assert gap(2.2, 2) > 0.8

    rig.send_goal([20.0, 2.0])
    rig.run_until(lambda: scan() or rig.v[0] > 1.0)
    rig.run(1.3)
    assert rig.status == f"stopped: {rig.prefix}/scan is silent"
    assert np.abs(rig.v).max() < 0.01

    def entries():
        return [s for report in reports for s in report.status if s.name.endswith("planner")]

    rig.until(lambda: entries() and entries()[-1].message == rig.status)
    assert entries()[-1].level == entries()[-1].ERROR
    figures = {pair.key: float(pair.value) for each in entries() for pair in each.values}
    assert figures["scan age [s]"] > 0.3
    assert figures["mean solve time [ms]"] > 0.0
    assert {"replan rate [Hz]", "missed deadlines", "clearance [m]"} <= figures.keys()
    assert "goal" in {marker.ns for marker in pictures[-1].markers}
    rig.run_until(lambda: scan() or rig.v[0] > 1.0)


def test_slow_map_work_delays_no_replan(rig, monkeypatch):
    begun, finish = threading.Event(), threading.Event()
    monkeypatch.setattr(
        "pipc_ros.nodes.perception.read_occupancy", lambda *_, **__: begun.set() or finish.wait(60)
    )
    maps = rig.publisher(OccupancyGrid, f"{rig.prefix}/map")
    rig.cruise()
    maps.publish(OccupancyGrid())
    rig.run_until(begun.is_set)
    rig.run(0.6)
    still_at_work = rig.nodes["planner"]._perception.jobs()
    finish.set()
    assert still_at_work
    assert rig.v[0] > 1.5


def test_a_goal_in_base_link_is_transformed_once(rig):
    poses = rig.publisher(PoseStamped, f"{rig.prefix}/goal_pose")
    poses.publish(PoseStamped(header=header(rig.t, "base_link"), pose=write_pose((0.5, 0, 0))))
    rig.run_until(lambda: rig.status == "reached")
    assert rig.q == pytest.approx([2.5, 2.0], abs=0.15)


def shapes(namespace, x, y):
    ball = Sphere(0.5, position=(x, y, 0.0))
    return MarkerArray(markers=[write_marker(ball, header(0.0), namespace, 0)])


@pytest.mark.parametrize("stream_qos", [QUEUED, LATCHED], ids=["volatile", "latched"])
def test_a_goal_waits_for_latched_markers_though_others_stream(make_rig, monkeypatch, stream_qos):
    monkeypatch.setattr("pipc_ros.nodes.sources._FIRST_DELAY", 300.0)
    rig = make_rig().get_ready()
    topic = f"{rig.prefix}/pipc/obstacles"
    furniture = rig.node.create_publisher(MarkerArray, topic, LATCHED)
    people = rig.publisher(MarkerArray, topic, stream_qos)
    source = rig.nodes["planner"]._perception.sources["obstacles"]
    rig.run_until(lambda: people.publish(shapes("people", 9, 9)) or source.heard)

    rig.send_goal([5.0, 2.0])
    rig.run_until(lambda: rig.status != "idle")
    assert rig.status == f"idle: a goal waits for {topic}"
    furniture.publish(shapes("furniture", 5, 2))
    rig.run_until(lambda: people.publish(shapes("people", 9, 9)) or "waits" not in rig.status)
    assert "goal refused" in rig.status


def test_a_latched_publisher_with_nothing_to_say_is_not_awaited_for_ever(make_rig, monkeypatch):
    monkeypatch.setattr("pipc_ros.nodes.sources._FIRST_DELAY", 300.0)
    rig = make_rig(parameters={"perception.required": ["obstacles"]})
    topic = f"{rig.prefix}/pipc/obstacles"
    rig.node.create_publisher(MarkerArray, topic, LATCHED)
    rig.publisher(MarkerArray, topic, LATCHED).publish(shapes("furniture", 9, 9))
    source = rig.nodes["planner"]._perception.sources["obstacles"]
    rig.run_until(lambda: source.heard is not None and rig.commands, answered=False)
    rig.run(0.2)
    assert rig.status == f"idle: waiting for {topic}"
    monkeypatch.setattr("pipc_ros.nodes.sources._FIRST_DELAY", 0.0)
    rig.get_ready().cruise()
