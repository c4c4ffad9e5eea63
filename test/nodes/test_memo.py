import numpy as np
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from pipc_ros import Box
from pipc_ros.nodes.messages.fields import header
from pipc_ros.nodes.messages.markers import write_marker


def test_a_restarted_planner_resumes_once_its_obstacles_are_back_but_not_after_a_stop(rig):
    topic = f"{rig.prefix}/pipc/obstacles"
    markers = rig.publisher(MarkerArray, topic)
    crate = MarkerArray(markers=[write_marker(Box((1, 1, 1), (9, 9, 0)), header(0), "crate", 0)])
    markers.publish(crate)
    rig.cruise().end("planner")
    rig.run(1.2)
    rig.until(lambda: rig.status == "stopped: the planner is silent")
    assert np.abs(rig.v).max() < 0.01

    rig.start("planner")
    rig.run_until(lambda: rig.status == f"idle: waiting for {topic}")
    rig.run(0.2)
    assert np.abs(rig.v).max() < 0.01
    rig.run_until(lambda: markers.publish(crate) or rig.v[0] > 1.0)

    rig.call(Trigger, f"{rig.prefix}/pipc/stop")
    rig.run(0.8)
    rig.end("planner")
    rig.start("planner")
    rig.run_until(lambda: markers.publish(crate) or rig.status == "idle")
    rig.run(0.3)
    assert rig.status == "idle"
