import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

from pipc_ros import Agent, Box, GoalError, Mesh, Scene, Shape, Sphere

START = np.array([1.0, 0.6, 0.0, 1.5, 0.0, 0.3, 0.0])
GOAL = np.array([-1.0, 0.6, 0.3, 1.2, 0.2, 0.5, 0.4])


def pose_of(robot, q):
    pose = robot.tip_pose(q)
    return pose[:3, 3], Rotation.from_matrix(pose[:3, :3])


@pytest.mark.parametrize("oriented", [True, False])
def test_the_tool_goes_round_a_post_to_its_pose(wam, drive, oriented):
    position, rotation = pose_of(wam, GOAL)
    scene, agent = Scene([Box((0.1, 0.1, 1.6), (0.55, 0, 0))]), Agent(wam)
    agent.observe(0, scene)
    agent.set_pose_goal(position, rotation.as_quat() if oriented else None, position_tolerance=1e-3)
    motion = drive(agent, START).run(8, until="reached")
    assert agent.status == "reached"
    assert np.linalg.norm(pose_of(wam, motion.q)[0] - position) < 1.5e-3
    assert not oriented or (pose_of(wam, motion.q)[1] * rotation.inv()).magnitude() < 0.035
    for q in motion.positions[::3]:
        assert (scene.distance(wam.sphere_centres(q))[0] > wam.sphere_radii).all()


def test_a_solution_that_collides_is_passed_over(wam, drive):
    position, rotation = pose_of(wam, GOAL)
    elbow = Sphere(
        0.05, wam.link_poses(GOAL)[wam.description.joints[wam.joint_names[3]].child][:3, 3]
    )
    agent = Agent(wam)
    agent.observe(0, Scene([elbow]))
    with pytest.raises(GoalError, match="inside"):
        agent.set_goal(GOAL)
    agent.set_pose_goal(position, rotation.as_quat())
    drive(agent, START).run(8, until="reached")
    assert agent.status == "reached"


def test_a_target_that_moves_at_30_hz_is_followed(wam, drive):
    centre, rotation = pose_of(wam, START)
    agent, errors = Agent(wam), []
    motion = drive(agent, START)
    for frame in range(90):
        angle = 1.5 * 0.03 * frame
        target = centre + 0.08 * np.array([np.cos(angle) - 1, 0, np.sin(angle)])
        agent.set_pose_goal(target, rotation.as_quat())
        errors.append(np.linalg.norm(pose_of(wam, motion.run(0.03).q)[0] - target))
    assert max(errors) < 0.025


def test_an_unreachable_pose_is_refused_with_the_nearest_miss(wam):
    agent = Agent(wam)
    with pytest.raises(GoalError, match=r"nearest miss is \d+\.\d mm$") as refusal:
        agent.set_pose_goal((0, 0, 2.0))
    miss = float(str(refusal.value).split()[-2]) / 1e3
    assert miss == pytest.approx(2.0 - wam.tip_pose(np.zeros(7))[2, 3], abs=0.01)
    agent.observe(0, Scene([Sphere(0.2, (0.6, 0, 0.5), id="melon")]))
    with pytest.raises(GoalError, match=r"inside .*melon"):
        agent.set_pose_goal((0.6, 0, 0.5))
    assert agent.status == "idle"


def with_rod(robot):
    """A rod of 30 cm that points out of the hand."""
    pose = np.eye(4)
    pose[2, 3] = 0.25
    rod = Shape("cylinder", (0.01, 0.3), pose)
    return robot.with_attached("rod", "tool_link", [rod], touch_links=["hand_link"])


def rod_points(robot, q):
    pose = robot.tip_pose(q)
    return pose[:3, 3] + np.linspace(0.1, 0.4, 31)[:, None] * pose[:3, 2]


@pytest.mark.parametrize("attached", [True, False])
def test_a_rod_attached_under_way_clears_what_only_the_rod_would_hit(wam, drive, attached):
    ball = Scene([Sphere(0.08, rod_points(wam, (START + GOAL) / 2)[-5])])
    agent = Agent(wam)
    agent.observe(0, ball)
    agent.set_goal(GOAL)
    motion = drive(agent, START).run(0.1)
    if attached:
        agent.set_robot(with_rod(wam))
    motion.run(8, until="reached")
    assert agent.status == "reached"
    gap = min(ball.distance(rod_points(wam, q))[0].min() for q in motion.positions) - 0.01
    assert gap > 0.02 if attached else gap < 0.0


def test_a_goal_that_puts_the_rod_in_something_is_refused_until_it_is_detached(wam):
    agent, robot = Agent(wam), with_rod(wam)
    agent.observe(0, Scene([Sphere(0.05, rod_points(wam, GOAL)[-1], id="vase")]))
    agent.set_robot(robot)
    with pytest.raises(GoalError, match=r"rod is .* inside .*vase"):
        agent.set_goal(GOAL)
    agent.set_robot(robot.without_attached("rod"))
    agent.set_goal(GOAL)
    assert agent.status == "moving"


def test_the_arm_goes_round_a_mesh(wam, drive):
    post = trimesh.creation.box((0.1, 0.1, 1.6)).subdivide().subdivide()
    agent, same = Agent(wam), Scene([Box((0.1, 0.1, 1.6), (0.55, 0, 0))])
    agent.observe(0, Scene([Mesh(post.vertices, post.faces, (0.55, 0, 0))]))
    agent.set_goal(GOAL)
    motion = drive(agent, START).run(8, until="reached")
    assert agent.status == "reached"

    def gap(q):
        return (same.distance(wam.sphere_centres(q))[0] - wam.sphere_radii).min()

    assert gap((START + GOAL) / 2) < 0.0 < 0.02 < min(map(gap, motion.positions[::3]))
