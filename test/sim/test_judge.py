import numpy as np
import pytest
import trimesh

from pipc_ros import Box, Cylinder, OccupancyGrid, Robot, Scene, Sphere
from pipc_ros.sim import Physics, make_judge
from pipc_ros.sim.coal_judge import CoalJudge
from pipc_ros.sim.disc_judge import DiscJudge
from pipc_ros.sim.mujoco_model import build_model
from pipc_ros.sim.mujoco_plant import MujocoJudge
from pipc_ros.sim.separation import raise_bounds
from pipc_ros.sim.solids import obstacle_solids
from pipc_ros.world import Cone, Mesh, Plane
from pipc_ros.world.pose import yaw_quaternion

NOTHING = np.zeros((0, 3))


def coal(robot, still, moving=()):
    return CoalJudge(robot, obstacle_solids(still), obstacle_solids(moving))


@pytest.mark.parametrize("name", ["wam", "pr2"])
def test_mujoco_and_coal_agree(demos, name):
    robot, scene, rng = demos[name].robot, demos[name].scene, np.random.default_rng(0)
    still, moving = obstacle_solids(scene), obstacle_solids([Sphere(0.1, (5, 5, 5))])
    first = CoalJudge(robot, still, moving)
    second = MujocoJudge(robot, build_model(robot, still, moving, Physics()), still, moving)
    touches = []
    for _ in range(40):
        q = np.clip(demos[name].start + rng.normal(0, 0.6, 7), robot.lower, robot.upper)
        ball = rng.uniform(-1, 1, (1, 3))
        expected, found = first.clearance(q, ball), second.clearance(q, ball)
        assert max(found, 0) == pytest.approx(max(expected, 0), abs=1e-4)
        assert bool(first.contact) == bool(second.contact)
        touches.append(bool(first.contact))
    assert 5 < sum(touches) < 35


@pytest.mark.parametrize("name", ["wam", "odd"])
def test_skipping_pairs_changes_no_verdict(demos, odd_robot, name):
    robot = odd_robot if name == "odd" else demos["wam"].robot
    still, ball = [Box((0.6, 0.02, 0.5), (0.7, 0.3, 0.3))], [Sphere(0.1)]
    lazy, rates = coal(robot, still, ball), np.random.default_rng(1).uniform(1, 3, robot.dof)
    touches = []
    for t in np.linspace(0, 5, 120):
        q = np.clip(2.5 * np.sin(rates * t), robot.lower, robot.upper)
        centre = np.array([[0.6 * np.cos(2 * t), 0.6 * np.sin(2 * t), 0.6]])
        fresh = coal(robot, still, ball)
        exact, found = fresh.clearance(q, centre), lazy.clearance(q, centre, below=0.05)
        assert min(max(found, 0), 0.05) == pytest.approx(min(max(exact, 0), 0.05), abs=1e-5)
        assert bool(lazy.contact) == bool(fresh.contact)
        touches.append(bool(fresh.contact))
    assert 0 < sum(touches) < len(touches)


@pytest.mark.parametrize("name", ["wam", "odd"])
def test_outlines_never_overstate_a_distance(demos, odd_robot, name):
    robot, rng = odd_robot if name == "odd" else demos["wam"].robot, np.random.default_rng(2)
    turned = (0.5, 0.1, -0.7, 0.5)
    still = [Box((0.6, 0.1, 0.3), (0.7, 0.3, 0.3), turned), Cone(0.2, 0.5, (-0.5, 0, 0.4), turned)]
    judge = coal(robot, still, [Sphere(0.1), Cylinder(0.1, 0.7, orientation=turned)])
    for _ in range(10):
        q = np.clip(rng.normal(0, 1.5, robot.dof), robot.lower, robot.upper)
        judge.clearance(q, rng.uniform(-1, 1, (2, 3)))
        bounds = np.full(len(judge._pairs), -np.inf)
        raise_bounds(bounds, judge._pairs, judge._outlines, judge._poses, 0.0)
        exact = np.array([judge._distance(a, b, np.inf) for a, b in judge._pairs.tolist()])
        assert (bounds <= np.maximum(exact, 0.0) + 1e-6).all()
        assert np.median(bounds / exact) > 0.8


def test_few_distances_are_measured_along_a_smooth_motion(demos, monkeypatch):
    scenario, measured = demos["wam"], []
    judge = coal(scenario.robot, scenario.scene)
    judge.clearance(scenario.start, NOTHING)
    distance = judge._distance
    monkeypatch.setattr(judge, "_distance", lambda *a: measured.append(a) or distance(*a))
    for step in range(200):
        judge.clearance(scenario.start - [0, step / 400, 0, 0, 0, 0, 0], NOTHING)
    assert 0 < len(measured) < 200 * len(judge._pairs) / 100


def test_the_arm_is_judged_against_itself(wam):
    judge = make_judge(wam, Scene())
    assert judge.clearance(np.zeros(7), NOTHING) == np.inf
    assert not judge.contact
    judge.clearance(np.array([0, 1.9, 0, 2.6, 0, 0, 0]), NOTHING)
    assert "base_link touched" in judge.contact


def test_the_closed_form_agrees_with_coal(disc):
    rng = np.random.default_rng(0)
    still = [
        Box((2, 0.5, 1), (2, 1, 0.7), yaw_quaternion(0.6)),
        Cylinder(0.4, 1, (-2, 1, -0.6)),
        Sphere(0.6, (0, -2, 0.4)),
        OccupancyGrid(rng.random((9, 12)) < 0.1, 0.2, (-1, 2, 0), yaw_quaternion(0.4)),
    ]
    moving = [Box((1, 1, 1), (9, 9, 9), yaw_quaternion(1.0))]
    closed, general = make_judge(disc, Scene(still), moving), coal(disc, still, moving)
    assert isinstance(closed, DiscJudge)
    for q in rng.uniform(-4, 5, (200, 2)):
        centre = rng.uniform(-4, 4, (1, 3)) * (1, 1, 0.3)
        expected = max(general.clearance(q, centre), 0)
        assert max(closed.clearance(q, centre), 0) == pytest.approx(expected, abs=1e-5)
        assert bool(closed.contact) == bool(general.contact)
        assert min(max(closed.clearance(q, centre, 0.3), 0), 0.3) == pytest.approx(
            min(expected, 0.3), abs=1e-5
        )


def test_the_edge_of_a_map_is_a_wall_only_if_asked(disc):
    free, middle, far_off = np.zeros((40, 60), bool), np.array([3.0, 1.5]), np.array([-50.0, 1.0])
    open_map = make_judge(disc, Scene([OccupancyGrid(free, 0.1)]))
    walled = make_judge(disc, Scene([OccupancyGrid(free, 0.1, off_map_is_obstacle=True)]))
    assert open_map.clearance(far_off, NOTHING) == np.inf
    assert walled.clearance(middle, NOTHING) == pytest.approx(1.0)
    assert walled.clearance(far_off, NOTHING) < 0


@pytest.mark.parametrize(
    ("obstacle", "expected"),
    [
        (Plane((0, -2, 0, 6)), 2.5),
        (Cone(0.5, 2.0, (0, 0, -2.5)), 1.0),
        (Box((1, 1, 1), (2, 0, 0), (0, np.sin(np.pi / 8), 0, np.cos(np.pi / 8))), 1.5 - 0.5**0.5),
    ],
)
def test_other_shapes_go_to_coal(disc, obstacle, expected):
    judge = make_judge(disc, Scene([obstacle]))
    assert judge.clearance(np.zeros(2), NOTHING) == pytest.approx(expected, abs=1e-5)


def test_a_mesh_is_not_taken_for_its_hull(disc):
    ring = trimesh.creation.annulus(2, 3, 1, sections=128)
    judge = make_judge(disc, Scene([Mesh(ring.vertices, ring.faces, (1, 0, 0), id="ring")]))
    assert judge.clearance(np.array([1.0, 0.0]), NOTHING) == pytest.approx(1.5, abs=1e-3)
    judge.clearance(np.array([2.6, 0.0]), NOTHING, below=0.0)
    assert judge.contact == "base_link touched ring"


def test_a_real_robots_meshes_give_their_own_distance(test_data):
    robot = Robot.from_urdf(
        test_data / "robots/panda/panda.urdf", test_data / "robots/panda/panda.srdf"
    )
    q = np.array([0, -0.785, 0, -2.356, 0, 1.571, 0.785])
    poses = robot.link_poses(q)
    heights = [
        (trimesh.load(shape.path, force="mesh").vertices @ pose[2, :3] + pose[2, 3]).max()
        for link, shapes in robot.collision_shapes.items()
        for shape in shapes
        for pose in [poses[link] @ shape.pose]
    ]
    judge = make_judge(robot, Scene([Box((4, 4, 0.2), (0, 0, 1.1))]))
    assert judge.clearance(q, NOTHING) == pytest.approx(1.0 - max(heights), abs=1e-5)
    assert not judge.contact
