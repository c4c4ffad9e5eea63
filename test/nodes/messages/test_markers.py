import numpy as np
import pytest
from visualization_msgs.msg import Marker

from pipc_ros import Box, Cylinder, Scene, Sphere
from pipc_ros.errors import SceneError
from pipc_ros.nodes.frames import Frames
from pipc_ros.nodes.messages.fields import duration, header
from pipc_ros.nodes.messages.markers import MarkerSet, read_marker, write_marker
from pipc_ros.world import Mesh

POSE = {"position": (0.3, -0.2, 0.1), "orientation": (0.1, 0.2, 0.3, 0.9)}
CORNERS = np.vstack([np.zeros(3), np.eye(3)])


def ball(namespace, number, frame="world"):
    return write_marker(Sphere(radius=0.1), header(0, frame), namespace, number)


@pytest.mark.parametrize(
    "shape",
    [
        Box(size=(0.2, 0.4, 0.6), **POSE),
        Sphere(radius=0.3, **POSE),
        Cylinder(radius=0.2, length=0.7, **POSE),
        Mesh(CORNERS, [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]], **POSE),
    ],
    ids=lambda shape: shape.label,
)
def test_a_shape_survives_the_wire(shape):
    received = read_marker(write_marker(shape, header(0), "a", 1), np.eye(4))
    points = np.random.default_rng(0).uniform(-1, 1, (200, 3))
    assert Scene([received]).distance(points)[0] == pytest.approx(
        Scene([shape]).distance(points)[0], abs=1e-6
    )


def test_an_all_zero_quaternion_is_no_rotation():
    marker = ball("a", 1)
    marker.pose.orientation.w = 0.0
    assert read_marker(marker, np.eye(4)).orientation == (0, 0, 0, 1)


def test_markers_are_kept_as_rviz_keeps_them():
    markers = MarkerSet(Frames("world"))

    def alive():
        return [shape.id for namespace in "ab" for shape in markers.scene(namespace)]

    brief = ball("a", 3)
    brief.lifetime = duration(1.0)
    for marker in (ball("a", 1), ball("a", 2), ball("a", 1), brief, ball("b", 1)):
        markers.apply(marker, now=10.0)
    assert (markers.expire(10.9), alive()) == (set(), ["a/1", "a/2", "a/3", "b/1"])
    assert (markers.expire(11.1), alive()) == ({"a"}, ["a/1", "a/2", "b/1"])
    markers.apply(Marker(ns="a", id=1, action=Marker.DELETE), 12.0)
    markers.apply(Marker(ns="b", action=Marker.DELETEALL), 12.0)
    assert alive() == ["a/2"]
    assert (markers.apply(Marker(action=Marker.DELETEALL), 12.0), alive()) == ({"a"}, [])


def test_a_foreign_frame_and_an_unknown_type_are_refused():
    markers = MarkerSet(Frames("world"))
    with pytest.raises(SceneError, match="frame 'camera' is not the planning frame 'world'"):
        markers.apply(ball("a", 1, "camera"), 0.0)
    with pytest.raises(SceneError, match="a/2 has type 4"):
        markers.apply(Marker(ns="a", id=2, type=Marker.LINE_STRIP), 0.0)
