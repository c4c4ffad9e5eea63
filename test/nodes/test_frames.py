import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, TransformStamped
from nav_msgs.msg import OccupancyGrid
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from pipc_ros import Sphere, world
from pipc_ros.nodes.messages.fields import header, write_pose
from pipc_ros.nodes.messages.grids import write_occupancy
from pipc_ros.nodes.messages.markers import write_marker
from pipc_ros.nodes.qos import LATCHED

pytest.importorskip("tf2_ros", reason="tf2_ros is not installed")
TFMessage = pytest.importorskip("tf2_msgs.msg", reason="tf2_msgs is not installed").TFMessage


def transform(t, frame, x, yaw=0.0):
    message = TransformStamped(header=header(t, "world"), child_frame_id=frame)
    message.transform.translation.x = float(x)
    message.transform.rotation.z, message.transform.rotation.w = np.sin(yaw / 2), np.cos(yaw / 2)
    return TFMessage(transforms=[message])


@pytest.fixture
def rig(make_rig):
    rig = make_rig(parameters={"perception.transform_timeout": 10.0}).get_ready()
    rig.tf = rig.publisher(TFMessage, "/tf")
    rig.field = lambda: rig.nodes["planner"]._planner.world.field(rig.t)
    return rig


def test_a_still_ball_seen_from_a_moving_sensor_stands_still_and_is_avoided(rig):
    markers, began = rig.publisher(MarkerArray, f"{rig.prefix}/pipc/obstacles"), rig.t
    centre, gaps = np.array([4.0, 2.1]), []

    def camera(t):
        return 3.0 * (t - began), 2.0 * (t - began)  # x and yaw

    def look():
        """Each sighting comes 50 ms before its transform, and between two samples of tf."""
        x, yaw = camera(t := rig.t + 0.045)
        seen = complex(centre[0] - x, centre[1]) * np.exp(-1j * yaw)
        ball = Sphere(0.5, (seen.real, seen.imag, 0))
        markers.publish(MarkerArray(markers=[write_marker(ball, header(t, "camera"), "ball", 0)]))
        for _ in range(5):
            rig.tf.publish(transform(rig.t, "camera", *camera(rig.t)))
            rig.step()
            gaps.append(np.linalg.norm(rig.q - centre))

    while not len(rig.field().table):
        assert rig.t < began + 30.0
        look()
    rig.send_goal([6.0, 2.0])
    while rig.status != "reached":
        assert rig.t < began + 40.0
        look()
        field = rig.field()
        assert field.still == 1
        assert field.bounds[0, :2] == pytest.approx(centre, abs=1e-4)
    assert min(gaps) > 1.0


def test_a_map_follows_its_frame_whatever_its_stamp(rig):
    grid = write_occupancy(world.OccupancyGrid(np.ones((4, 4), bool), 0.1), header(1.0, "map"))
    rig.node.create_publisher(OccupancyGrid, f"{rig.prefix}/map", LATCHED).publish(grid)
    for x in (8.0, 9.0):
        rig.step()
        rig.tf.publish(transform(rig.t, "map", x))
        rig.until(lambda x=x: rig.field().distance([(x + 0.2, 0.2, 0)])[0][0] < 0.0)


def test_a_goal_that_waits_for_its_transform_does_not_outlive_a_stop(rig):
    poses = rig.publisher(PoseStamped, f"{rig.prefix}/goal_pose")
    goal = PoseStamped(header=header(rig.t, "dock"), pose=write_pose((0, 2, 0)))
    poses.publish(goal)
    rig.until(lambda: len(rig.nodes["planner"]._poses))
    rig.call(Trigger, f"{rig.prefix}/pipc/stop")
    rig.tf.publish(transform(rig.t, "dock", 2.5))
    rig.run(0.3)
    assert rig.status == "stopped"
    poses.publish(goal)
    rig.run_until(lambda: rig.status == "reached")
    assert rig.q == pytest.approx([2.5, 2.0], abs=0.15)


def test_a_goal_waits_for_latched_markers_that_wait_for_their_frame(rig, monkeypatch):
    monkeypatch.setattr("pipc_ros.nodes.sources._FIRST_DELAY", 300.0)
    topic = f"{rig.prefix}/pipc/obstacles"
    source = rig.nodes["planner"]._perception.sources["obstacles"]
    furniture = rig.publisher(MarkerArray, topic, LATCHED)
    rig.publisher(MarkerArray, topic, LATCHED).publish(MarkerArray())
    rig.run_until(lambda: source.heard)
    vase = write_marker(Sphere(0.5, (0, 2, 0)), header(0, "shelf"), "vase", 0)
    furniture.publish(MarkerArray(markers=[vase]))
    rig.until(lambda: not source._subscriptions[0].unheard())
    source.refresh()
    rig.send_goal([5.0, 2.0])
    rig.run(0.3)
    assert rig.status == f"idle: a goal waits for {topic}"
    rig.tf.publish(transform(rig.t, "shelf", 5.0))
    rig.run_until(lambda: "waits" not in rig.status)
    assert "goal refused" in rig.status
