import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from pipc_ros import Agent, Box, Config, GoalError, Scene, Sphere
from pipc_ros.inference import Horizon, NormalEquations, double_integrator
from pipc_ros.planning.costs.tilt import TiltCost
from pipc_ros.planning.tilt import Upright

# The hand is level at each, as if it held a cup. On the straight way to GOAL it turns over.
START = np.array([1.0, 0.5, 0.0, 1.9, 0.0, np.pi / 2 - 2.4, 0.0])
GOAL = np.array([-1.0, 0.5, 0.0, 1.9, -np.pi, 2.4 - np.pi / 2, np.pi - 1e-3]).clip(max=2.9)
ACROSS = START * [-1, 1, 1, 1, 1, 1, 1]
POST = Scene([Box((0.1, 0.1, 1.6), (0.55, 0, 0))])


def tilts(robot, goal, positions):
    axis = robot.tip_pose(goal)[2, :3]
    return np.arccos(np.clip([robot.tip_pose(q)[2, :3] @ axis for q in positions], -1, 1))


def carry(robot, drive, start, goal, max_tilt, scene=POST, seconds=15, config=None):
    agent = Agent(robot, config)
    agent.observe(0, scene)
    agent.set_goal(goal, max_tilt=max_tilt)
    motion = drive(agent, start).run(seconds, until="reached")
    for q in motion.positions[::3]:
        assert (scene.distance(robot.sphere_centres(q))[0] > robot.sphere_radii).all()
    return agent, tilts(robot, goal, motion.positions)


def test_without_a_limit_the_tool_leans_on_its_way_round_a_post(wam, drive):
    assert carry(wam, drive, START, ACROSS, None)[1].max() > 0.3


@pytest.mark.parametrize("max_tilt", [0.03, 0.2])
def test_with_a_limit_it_stays_upright(wam, drive, max_tilt):
    agent, angles = carry(wam, drive, START, ACROSS, max_tilt)
    assert agent.status == "reached"
    assert angles.max() <= max_tilt


def test_a_pose_goal_keeps_it_upright_too(wam, drive):
    agent, pose = Agent(wam), wam.tip_pose(ACROSS)
    agent.observe(0, POST)
    agent.set_pose_goal(pose[:3, 3], Rotation.from_matrix(pose[:3, :3]).as_quat(), max_tilt=0.1)
    motion = drive(agent, START).run(15, until="reached")
    assert agent.status == "reached"
    assert tilts(wam, ACROSS, motion.positions).max() <= 0.1


@pytest.mark.parametrize("roll", [0.5, 2.5])
def test_a_tool_that_leans_is_brought_upright_first_and_that_is_said(wam, drive, roll):
    start, agent = START + roll * np.eye(7)[6], Agent(wam)
    agent.observe(0, POST)
    agent.set_goal(ACROSS, max_tilt=0.1)
    motion = drive(agent, start).run(0.1)
    assert "past max_tilt" in agent.reason
    angles = tilts(wam, ACROSS, motion.run(15, until="reached").positions)
    righted = np.argmax(angles < 0.1)
    assert agent.status == "reached"
    assert angles.max() < roll + 0.01 and angles[righted:].max() <= 0.1
    assert motion.positions[righted, 0] > 0.5


def test_it_stays_upright_while_it_dodges(wam, drive):
    agent, hand = Agent(wam), wam.tip_pose(START)[:3, 3]
    agent.set_goal(START, max_tilt=0.05)

    def ball(t):
        return Scene([Sphere(0.1, hand + np.array([0.0, 0.0, 1.0 - 0.6 * t]), id="ball")])

    motion = drive(agent, START).run(3, ball)
    assert tilts(wam, START, motion.positions).max() <= 0.05
    for t, q in zip(motion.times[::3], motion.positions[::3], strict=True):
        assert (ball(t).distance(wam.sphere_centres(q))[0] > wam.sphere_radii).all()


def test_the_safety_check_alone_holds_the_limit(wam, drive, monkeypatch):
    monkeypatch.setattr(TiltCost, "linearize", lambda *_: 0.0)
    config = Config().replace({"route.enabled": False})
    agent, angles = carry(wam, drive, START, GOAL, 0.3, Scene([]), 3, config)
    assert angles.max() <= 0.3
    assert "would lean" in agent.reason


@pytest.mark.parametrize("max_tilt", [0.0, -1.0, 15, float("nan"), "level", True, (0.1,)])
def test_a_bad_limit_is_refused(wam, max_tilt):
    agent = Agent(wam)
    with pytest.raises(GoalError, match="max_tilt must be"):
        agent.set_goal(START, max_tilt=max_tilt)
    assert agent.status == "idle"


def test_a_position_alone_does_not_say_which_way_is_up(wam):
    with pytest.raises(GoalError, match="needs an orientation"):
        Agent(wam).set_pose_goal((0.5, 0, 0.5), max_tilt=0.1)


def test_the_costs_gradient_matches_finite_differences(wam):
    horizon = Horizon(double_integrator(7, 1.0, 1.0), 0.0, 0.1, 3)
    knots = np.random.default_rng(0).normal(np.append(START, np.zeros(14)), 0.3, (4, 21))
    cost, equations = (
        TiltCost(wam.chain, Upright.at(wam, START, 0.2), START),
        NormalEquations(horizon),
    )
    assert cost.linearize(horizon, knots, equations) > 0.0
    for step in 1e-6 * np.eye(knots.size).reshape(-1, 4, 21):
        up, down = (
            cost.linearize(horizon, knots + s, NormalEquations(horizon)) for s in (step, -step)
        )
        assert (equations.gradient * step).sum() == pytest.approx((up - down) / 2, abs=1e-8)
