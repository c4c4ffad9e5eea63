"""The generated worlds, as Debian's sdformat reads them. It calls much valid that is not."""

import dataclasses
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh
import yaml
from scipy.spatial.transform import Rotation

from pipc_ros import Robot
from pipc_ros._paths import bundled
from pipc_ros.sim import Mover, Physics, Scenario
from pipc_ros.sim.gazebo.simulation import GazeboSimulation
from pipc_ros.sim.gazebo.world import write_world
from pipc_ros.world import Box, Cone, OccupancyGrid, Scene, Sphere

DEMOS = ["planar", "wam", "pr2"]


@pytest.fixture(scope="module")
def convert():
    for tool in filter(shutil.which, ("ign", "gz")):
        if subprocess.run([tool, "sdf", "--versions"], capture_output=True).stdout[:1].isdigit():
            break
    else:
        pytest.skip("sdformat is not installed; on Debian, ignition-tools and libsdformat-dev")

    def run(*arguments):
        done = subprocess.run([tool, "sdf", *arguments], capture_output=True, text=True, check=True)
        assert "Error" not in done.stderr, done.stderr
        return done.stdout

    def convert(file):
        assert run("--check", file) == "Valid.\n"
        return ElementTree.fromstring(run("--print", file))

    return convert


@pytest.fixture(scope="module")
def generate(convert, tmp_path_factory):
    def generate(scenario, mode="effort"):
        folder = tmp_path_factory.mktemp("world")
        write_world(GazeboSimulation(scenario, 0, mode, 0.004), folder, 250.0, 1.0)
        return convert(folder / "world.sdf").find("world"), folder

    return generate


@pytest.fixture(scope="module")
def worlds(generate, demos):
    return {name: generate(demos[name]) for name in DEMOS}


def model(world, name):
    return world.find(f"model[@name='{name}']")


def numbers(element, path):
    return np.array(element.findtext(path).split(), float)


def moving_joints(model):
    return {j.get("name"): j for j in model.findall("joint") if j.get("type") != "fixed"}


def mass(model, gravity=("true", "1", "false", "0")):
    links = [link for link in model.findall("link") if link.findtext("gravity", "true") in gravity]
    return sum(float(link.findtext("inertial/mass")) for link in links)


def systems(element):
    return [(p.get("filename"), p.get("name")) for p in element.findall("plugin")]


@pytest.mark.parametrize("name", DEMOS)
def test_joints_and_masses_are_those_that_sdformat_finds_in_the_urdf(convert, worlds, demos, name):
    scenario, ours = demos[name], model(worlds[name][0], "robot")
    theirs = convert(bundled("urdf", f"{name}.urdf")).find("model")
    assert mass(ours) == pytest.approx(mass(theirs), rel=1e-4)
    assert tuple(moving_joints(ours)) == scenario.robot.joint_names
    for i, (joint_name, joint) in enumerate(moving_joints(ours).items()):
        original = moving_joints(theirs)[joint_name]
        assert joint.get("type") == original.get("type")
        for path in ("axis/limit/lower", "axis/limit/upper"):
            shifted = numbers(joint, path) + scenario.start[i]
            assert shifted == pytest.approx(numbers(original, path), abs=1e-4, rel=1e-5)
        assert numbers(joint, "axis/limit/effort") == pytest.approx(scenario.robot.effort_limits[i])
        damping = float(original.findtext("axis/dynamics/damping", "0"))
        assert numbers(joint, "axis/dynamics/damping") == pytest.approx(damping)


@pytest.mark.parametrize("name", DEMOS)
def test_the_links_as_placed_need_the_torques_that_hold_the_start(worlds, demos, name):
    """This covers the start, the axes, the centres of mass, and the PR2's counterbalance."""
    scenario, robot = demos[name], model(worlds[name][0], "robot")
    # Debian's sdformat prints six digits, and would print angles for the quaternions.
    written = model(ElementTree.parse(worlds[name][1] / "world.sdf").find("world"), "robot")
    poses = {link.get("name"): numbers(link, "pose") for link in written.findall("link")}
    above = {joint.findtext("child"): joint for joint in robot.findall("joint")}
    torques = dict.fromkeys(moving_joints(robot), 0.0)
    for link in robot.findall("link"):
        pose, child = poses[link.get("name")], link.get("name")
        centre = pose[:3] + Rotation.from_quat(pose[3:]).apply(numbers(link, "inertial/pose")[:3])
        weighs = link.findtext("gravity") in ("true", "1")
        lift = np.array([0, 0, 9.81 * weighs * float(link.findtext("inertial/mass"))])
        while child != "world":
            joint, pose = above[child], poses[child]
            if joint.get("name") in torques:
                axis = Rotation.from_quat(pose[3:]).apply(numbers(joint, "axis/xyz"))
                slides = joint.get("type") == "prismatic"
                torques[joint.get("name")] += axis @ (
                    lift if slides else np.cross(centre - pose[:3], lift)
                )
            child = joint.findtext("parent")
    rest = np.zeros(scenario.robot.dof)
    expected = scenario.robot.dynamics().torques(scenario.start, rest, rest)
    assert list(torques.values()) == pytest.approx(expected, abs=1e-3)
    assert (np.abs(expected).max() > 10) == (name == "wam")


@pytest.mark.parametrize("name", DEMOS)
def test_each_joint_has_its_plugin_and_its_bridged_topic(worlds, demos, name):
    world, folder = worlds[name]
    assert systems(world) == [
        ("gz-sim-physics-system", "gz::sim::systems::Physics"),
        ("gz-sim-user-commands-system", "gz::sim::systems::UserCommands"),
        ("gz-sim-scene-broadcaster-system", "gz::sim::systems::SceneBroadcaster"),
    ]
    states = ("gz-sim-joint-state-publisher-system", "gz::sim::systems::JointStatePublisher")
    force = ("gz-sim-apply-joint-force-system", "gz::sim::systems::ApplyJointForce")
    servo = ("gz-sim-joint-controller-system", "gz::sim::systems::JointController")
    driven = [("robot", demos[name].robot.dof, force, "cmd_force")]
    driven += [("traffic", 20, servo, "cmd_vel")] * (name == "planar")
    expected = []
    for owner, count, drive, command in driven:
        joints = list(moving_joints(model(world, owner)))
        publisher, *drives = model(world, owner).findall("plugin")
        assert systems(model(world, owner)) == [states, *[drive] * count]
        assert [each.text for each in publisher.findall("joint_name")] == joints
        assert [each.findtext("joint_name") for each in drives] == joints
        topic = publisher.findtext("topic")
        expected.append((topic, "gz.msgs.Model", "sensor_msgs/msg/JointState", "GZ_TO_ROS"))
        for joint in joints:
            topic = f"/model/{owner}/joint/{joint}/{command}"
            expected.append((topic, "gz.msgs.Double", "std_msgs/msg/Float64", "ROS_TO_GZ"))
    bridged = yaml.safe_load((folder / "bridge.yaml").read_text())
    keys = ("gz_topic_name", "gz_type_name", "ros_type_name", "direction")
    assert [tuple(entry[key] for key in keys) for entry in bridged] == expected
    assert len({entry["ros_topic_name"] for entry in bridged}) == len(expected)


@pytest.mark.parametrize("name", DEMOS)
def test_the_scene_is_there_and_nothing_is_fetched(worlds, demos, name):
    world, folder = worlds[name]
    boxes = model(world, "scenery").findall("link/collision")
    assert len(boxes) == len(demos[name].scene.obstacles) > 0
    for box, obstacle in zip(boxes, demos[name].scene.obstacles, strict=True):
        assert numbers(box, "pose")[:3] == pytest.approx(obstacle.position, abs=1e-4)
        assert numbers(box, "geometry/box/size") == pytest.approx(obstacle.size, abs=1e-4)
    assert "<uri>" not in (folder / "world.sdf").read_text()


def test_a_payload_has_weight_on_a_counterbalanced_arm(generate, worlds, demos):
    scenario = dataclasses.replace(demos["pr2"], physics=Physics(payload=2.0, friction=0.01))
    loaded, bare = (model(w, "robot") for w, _ in (generate(scenario), worlds["pr2"]))
    assert mass(loaded, ("true", "1")) - mass(bare, ("true", "1")) == pytest.approx(2.0)
    assert numbers(moving_joints(loaded)["r_elbow_flex_joint"], "axis/dynamics/friction") == 0.3


def test_a_users_meshes_maps_and_odd_names(generate):
    odd = "<%= exit %> ü::\"' ]]>"
    text = bundled("urdf", "planar.urdf").read_text()
    text = text.replace('name="x"', 'name="&lt;%a b"').replace('name="y"', 'name="a/b"')
    cells = np.zeros((4, 4), bool)
    cells[1:3, 2] = True
    scene = Scene([Cone(0.5, 1.0, (3, 0, 0), id=odd), OccupancyGrid(cells, 1.0, (5, 5, 0))])
    movers = [
        Mover(Sphere(0.2, (0, 3, 0), id=f"{odd}!"), velocity=(0, 1, 1)),
        Mover(Box((1, 1, 1), (0, -3, 0), id="world")),
    ]
    scenario = Scenario(Robot.from_xml(text), np.zeros(2), [(1, 0)], scene, movers=movers)
    world, folder = generate(scenario, "velocity")
    assert list(moving_joints(model(world, "robot"))) == ["a_b", "a_b_2"]
    assert list(moving_joints(model(world, "traffic"))) == ["exit_y", "exit_z", "world_x"]
    assert systems(model(world, "robot"))[1][1] == "gz::sim::systems::JointController"
    assert b"%" not in (folder / "world.sdf").read_bytes()
    cone, *walls = model(world, "scenery").findall("link/collision/geometry")
    assert trimesh.load(folder / cone.findtext("mesh/uri")).extents == pytest.approx((1, 1, 1))
    assert [1, 2, 2] in [numbers(wall, "box/size").tolist() for wall in walls]
