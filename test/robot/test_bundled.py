import mujoco
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

from pipc_ros.errors import RobotError
from pipc_ros.robot import Robot
from pipc_ros.sim.problems import problems

# From Pinocchio on jhu-lcsr/barrett_model and PR2/pr2_common: q, position, quaternion.
# fmt: off
TOOL_POSES = [
    ("wam", {}, [0] * 7, [0, 0, 1.256], [0, 0, 0, 1]),
    ("wam", {}, [-0.8, -1.7, 1.64, 1.29, 1.1, -0.106, 2.2],
     [-0.208508, 0.755514, 0.23609], [0.18553, 0.68699, 0.68749, 0.14481]),
    ("wam", {}, [0, 0.94, 0, 1.6, 0, -0.919, 1.55],
     [0.737508, 0, 0.40917], [0.50704, 0.51769, 0.4822, 0.49233]),
    ("pr2", {"torso_lift_joint": 0}, [0] * 7, [0.951, -0.188, 0.790675], [0, 0, 0, 1]),
    ("pr2", {}, [0.2855, -0.198, -3.2144, -1.0791, -2.0565, -1.1219, -0.6414],
     [0.766609, -0.121339, 0.788936], [-0.03851, 0.0183, -0.32134, 0.946]),
    ("pr2", {}, [-0.571, -0.3534, -1.7684, -1.5384, -2.7693, -1.5537, -1.4818],
     [0.689162, -0.306939, 1.040099], [-0.03847, 0.01826, -0.32135, 0.946]),
]
# fmt: on


@pytest.mark.parametrize(("name", "held", "q", "position", "quaternion"), TOOL_POSES)
def test_tool_poses_match_the_published_models(name, held, q, position, quaternion, robots):
    pose = robots(name).with_held_positions(held).tip_pose(q)
    assert_allclose(pose[:3, 3], position, atol=1e-6)
    assert_allclose(pose[:3, :3], Rotation.from_quat(quaternion).as_matrix(), atol=3e-5)


def test_the_disc(robots):
    disc = robots("planar")
    assert (disc.joint_names, disc.is_planar) == (("x", "y"), True)
    assert_allclose(disc.sphere_centres([300, -4]), [[300, -4, 0]])
    assert disc.sphere_radii.tolist() == [0.5]
    assert [*disc.velocity_limits, *disc.acceleration_limits] == [2.5, 2.5, 5, 5]
    assert not robots("wam").is_planar


def test_the_pr2_has_two_continuous_joints(robots):
    pr2 = robots("pr2")
    assert np.flatnonzero(pr2.continuous).tolist() == [4, 6]
    assert (np.isinf(pr2.lower) == pr2.continuous).all()


def points_of(shape, random):
    """Points of a primitive: inside it, and on its faces, edges and corners."""
    cube = random.uniform(-1.5, 1.5, (4000, 3)).clip(-1, 1)
    if shape.kind == "box":
        points = cube * shape.size / 2
    elif shape.kind == "sphere":
        points = cube / np.linalg.norm(cube, axis=1, keepdims=True).clip(1) * shape.size[0]
    else:
        cube[:, :2] /= np.linalg.norm(cube[:, :2], axis=1, keepdims=True).clip(1)
        points = cube * (shape.size[0], shape.size[0], shape.size[1] / 2)
    return points @ shape.pose[:3, :3].T + shape.pose[:3, 3]


@pytest.mark.parametrize("name", ["planar", "wam", "pr2"])
def test_spheres_cover_the_collision_geometry(name, robots, configurations):
    robot, random = robots(name), np.random.default_rng(0)
    (q,) = configurations(robot, 1)
    centres, poses = robot.sphere_centres(q), robot.link_poses(q)
    for link, shapes in robot.collision_shapes.items():
        own = np.array(robot.sphere_links) == link
        points = np.vstack([points_of(shape, random) for shape in shapes])
        points = points @ poses[link][:3, :3].T + poses[link][:3, 3]
        outside = (cdist(points, centres[own]) - robot.sphere_radii[own]).min(axis=1)
        assert outside.max() < 1e-9, link


@pytest.mark.parametrize("name", ["planar", "wam", "pr2"])
def test_mujoco_finds_the_same_masses(name, robots):
    robot = robots(name)
    model = mujoco.MjModel.from_xml_string(robot.urdf)
    for joint in robot.joint_names:
        link = robot.description.links[robot.description.joints[joint].child]
        assert model.body(link.name).mass[0] == pytest.approx(link.inertial.mass)


def test_an_unknown_name_gets_the_known_ones():
    with pytest.raises(RobotError, match="planar, wam, pr2"):
        Robot.bundled("ur5")


@pytest.mark.parametrize(("scene", "count"), [("lab", 24), ("industrial", 111)])
def test_the_ends_of_the_published_problems_are_free(scene, count, self_gap):
    scenarios = problems(scene)
    ends = {tuple(q): each for each in scenarios for q in (each.start, *each.goals)}
    assert len(scenarios) == count
    for q, scenario in ends.items():
        robot = scenario.robot
        distances, _ = scenario.scene.distance(robot.sphere_centres(q))
        assert min(*(distances - robot.sphere_radii), self_gap(robot, q)) > 0.002, scenario.name
