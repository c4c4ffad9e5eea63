from dataclasses import replace

import numpy as np
import pytest
from geometry_msgs.msg import Point
from shape_msgs.msg import Mesh, MeshTriangle, Plane, SolidPrimitive

from pipc_ros import PipcError, Robot, Scene
from pipc_ros.nodes.messages.fields import read_pose, write_pose
from pipc_ros.nodes.moveit.objects import Objects, Permissions
from pipc_ros.nodes.moveit.shapes import read_thing

BALL = SolidPrimitive(type=SolidPrimitive.SPHERE, dimensions=[0.1])
ROD = SolidPrimitive(type=SolidPrimitive.CYLINDER, dimensions=[0.3, 0.01])
CONE = SolidPrimitive(type=SolidPrimitive.CONE, dimensions=[0.4, 0.1])
BOX = SolidPrimitive(type=SolidPrimitive.BOX, dimensions=[1, 1, 0.6])
SHEET = Mesh(
    vertices=[Point(x=-1.0, y=-1.0), Point(x=1.0, y=-1.0), Point(y=1.0)],
    triangles=[MeshTriangle(vertex_indices=[0, 1, 2])],
)
NOWHERE = write_pose((0, 0, 0))


def thing(shape, pose=NOWHERE, shape_poses=()):
    return read_thing("it", np.eye(4), pose, ([shape], shape_poses))


def centres(thing):
    return np.array([each.position for each in thing.obstacles()])


@pytest.fixture(scope="module")
def wam():
    return Robot.bundled("wam")


def test_the_objects_pose_comes_before_the_shapes():
    turned = write_pose((1, 0, 0), (0, 0, 1, 1))
    assert centres(thing(BALL, turned, [write_pose((0.5, 0, 0))]))[0] == pytest.approx([1, 0.5, 0])
    assert centres(thing(BALL, turned))[0] == pytest.approx([1, 0, 0])
    unset = write_pose((1, 0, 0), (0, 0, 0, 0))
    assert centres(thing(BALL, unset, [unset]))[0] == pytest.approx([2, 0, 0])


@pytest.mark.parametrize(
    ("shape", "top"),
    [
        (BALL, 0.1),
        (ROD, 0.15),
        (CONE, 0.2),
        (BOX, 0.3),
        (SHEET, 0),
        (Plane(coef=[0, 0, 2, -1]), 0.5),
    ],
)
def test_each_kind_of_shape(shape, top):
    scene = Scene(thing(shape, write_pose((0, 0, 1))).obstacles())
    assert scene.distance([(0, 0, 3)])[0][0] == pytest.approx(2 - top)


def test_add_append_move_and_remove(wam):
    objects = Objects(wam)
    objects.add("a", thing(BALL, shape_poses=[write_pose((1, 0, 0))]))
    objects.add("a", thing(BALL, write_pose((1, 1, 0))), append=True)
    objects.add("b", thing(BALL))
    objects.move("a", read_pose(write_pose((5, 0, 0))))
    assert centres(objects.things["a"]) == pytest.approx(np.array([(5, 0, 0), (5, 1, 0)]))
    objects.remove("a")
    with pytest.raises(PipcError, match="no object 'a'"):
        objects.move("a", np.eye(4))
    assert list(objects.things) == ["b"]
    objects.remove("")
    assert not objects.things


def test_a_rod_moves_with_the_hand_and_stays_where_it_is_put_down(wam):
    objects, here, there = Objects(wam), np.zeros(7), np.full(7, 0.5)
    tip = wam.tip_pose(here) @ (0, 0, 0.15, 1)
    objects.add("rod", thing(ROD, write_pose(tip[:3])))
    objects.pick_up("rod", "tool_link", wam.tip_pose(here), ["hand_link"])
    robot = objects.robot()
    rod = robot.sphere_centres(there)[np.array(robot.sphere_links) == "rod"]
    expected = (wam.tip_pose(there) @ (0, 0, 0.15, 1))[:3]
    assert rod.mean(axis=0) == pytest.approx(expected, abs=0.02)
    assert {pair[0] for pair in robot.skipped_pairs if pair[1] == "rod"} == {"hand_link"}

    objects.add("rod", replace(objects.things["rod"]))
    objects.remove("")
    with pytest.raises(PipcError, match="detach it first"):
        objects.add("rod", thing(BALL))
    assert objects.robot() is robot
    objects.put_down("rod", wam.tip_pose(there))
    assert not objects.robot().attached
    assert centres(objects.things["rod"])[0] == pytest.approx(expected)


def test_the_matrix_frees_pairs_of_links_and_objects(wam):
    objects, pair = Objects(wam), ("base_link", "hand_link")
    assert pair not in objects.robot().skipped_pairs
    objects.permissions = Permissions(
        {frozenset(pair): True, frozenset(("cloth", "hand_link")): False},
        {"cloth": True, "fog": True},
    )
    assert pair in objects.robot().skipped_pairs
    assert objects.may_touch("cloth")[1] == ["hand_link"]
    assert objects.may_touch("fog")[1] == objects.may_touch("wall")[0] == []
    objects.permissions = Permissions()
    assert pair not in objects.robot().skipped_pairs
