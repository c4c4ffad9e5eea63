import pytest
from shape_msgs.msg import SolidPrimitive

from pipc_ros.nodes.messages.fields import header, packed, write_pose
from pipc_ros.nodes.qos import LATCHED

msgs = pytest.importorskip("moveit_msgs.msg", reason="moveit_msgs is not installed")
srvs = pytest.importorskip("moveit_msgs.srv")
Object = msgs.CollisionObject

# At 0.1 m, the one cell from the origin to (0.1, 0.1, 0.1).
ONE_CELL = b"\x00\xc0" + b"\x03\x00" * 14 + b"\x02\x00"


def ball(name, x, y=0, frame="world", **fields):
    sphere = SolidPrimitive(type=SolidPrimitive.SPHERE, dimensions=[0.1])
    pose = write_pose((x, y, 0))
    return Object(id=name, header=header(0, frame), pose=pose, primitives=[sphere], **fields)


def test_the_scene_is_asked_for_and_then_followed(make_rig):
    rig = make_rig(nodes=["controller"], parameters={"perception.required": ["planning_scene"]})
    first = msgs.PlanningScene()
    first.world.collision_objects = [ball("early", 9), ball("lost", 8, frame="moon")]
    tree = first.world.octomap.octomap
    tree.id, tree.binary, tree.resolution = "OcTree", True, 0.1
    tree.data = packed(memoryview(ONE_CELL).cast("b"), "b")
    first.world.octomap.origin = write_pose((0, 7, 0))
    answer = srvs.GetPlanningScene.Response(scene=first)
    rig.node.create_service(
        srvs.GetPlanningScene, f"{rig.prefix}/get_planning_scene", lambda *_: answer
    )
    rig.start("planner")
    planner = rig.get_ready().nodes["planner"]._planner

    def places():
        planner.world.field(rig.t)
        return {each.id: round(each.position[0], 1) for each in planner.world.obstacles}

    assert places().keys() == {"early", "octomap"}
    assert planner.world.field(rig.t).distance([(0.05, 7.05, 0.05)])[0][0] < 0.0

    objects = rig.publisher(Object, f"{rig.prefix}/collision_object")
    scenes = rig.publisher(msgs.PlanningScene, f"{rig.prefix}/monitored_planning_scene")
    grasps = rig.publisher(msgs.AttachedCollisionObject, f"{rig.prefix}/attached_collision_object")
    objects.publish(ball("cup", 3, 2))
    objects.publish(Object(id="early", operation=Object.MOVE, pose=write_pose((20, 0, 0))))
    rig.run_until(lambda: places().get("early") == 20 and "cup" in places())

    grasps.publish(msgs.AttachedCollisionObject(link_name="base_link", object=Object(id="cup")))
    rig.run_until(lambda: planner.robot.attached == ("cup",) and "cup" not in places())
    rig.send_goal([3.0, 2.0])
    rig.run_until(lambda: rig.status == "reached")
    grasps.publish(msgs.AttachedCollisionObject(object=Object(operation=Object.REMOVE)))
    rig.run_until(lambda: not planner.robot.attached and "cup" in places())
    assert places()["cup"] == pytest.approx(4.0, abs=0.15)

    diff = msgs.PlanningScene(is_diff=True)
    gift = msgs.AttachedCollisionObject(link_name="base_link", object=ball("gift", 4))
    diff.robot_state.attached_collision_objects = [gift]
    diff.allowed_collision_matrix.default_entry_names = ["early"]
    diff.allowed_collision_matrix.default_entry_values = [True]
    diff.world.collision_objects = [Object(id="cup", operation=Object.REMOVE), ball("new", 6)]
    scenes.publish(diff)
    rig.run_until(lambda: places().keys() == {"new", "octomap"})
    rig.run_until(lambda: planner.robot.attached == ("gift",))
    carried = planner.robot.sphere_centres(rig.q)[planner.robot.sphere_links.index("gift")]
    assert carried == pytest.approx([4, 0, 0], abs=0.15)
    scenes.publish(msgs.PlanningScene())
    rig.run_until(lambda: not places() and not planner.robot.attached)


def test_a_latched_scene_is_waited_for(make_rig, monkeypatch):
    monkeypatch.setattr("pipc_ros.nodes.sources._FIRST_DELAY", 300.0)
    rig = make_rig().get_ready()
    topic = f"{rig.prefix}/planning_scene"
    scenes = rig.publisher(msgs.PlanningScene, topic, LATCHED)
    rig.until(rig.nodes["planner"]._perception.awaited, patience=30.0)
    rig.send_goal([5.0, 2.0])
    rig.run_until(lambda: rig.status != "idle")
    assert rig.status == f"idle: a goal waits for {topic}"
    scene = msgs.PlanningScene()
    scene.world.collision_objects = [ball("vase", 5, 2)]
    scenes.publish(scene)
    rig.run_until(lambda: "waits" not in rig.status)
    assert "goal refused" in rig.status
