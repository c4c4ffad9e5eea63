"""Motion among obstacles, judged by geometry worked out here and not by the planner's."""

import numpy as np
import pytest

from pipc_ros import Agent, Box, Config, Scene
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.policy import Belief
from pipc_ros.planning.proximity import MOVING, STILL, Probe
from pipc_ros.planning.rebound import with_rebounds
from pipc_ros.planning.sweep import sweep
from pipc_ros.world import World


def wall(x0, y0, x1, y1, name=None):
    return Box((x1 - x0, y1 - y0, 2), ((x0 + x1) / 2, (y0 + y1) / 2, 0), id=name)


def heading_for(planar, goal, obstacles=(), changes=None):
    agent = Agent(planar, Config.bundled("planar").replace(changes or {}))
    agent.observe(0.0, Scene(obstacles))
    agent.set_goal(goal)
    return agent


def test_a_start_inside_an_obstacle_moves_out_and_says_so(planar, drive):
    box = wall(0.495, -2, 1.5, 2)
    agent = heading_for(planar, [4, 0], [box])
    motion = drive(agent, [0, 0]).run(0.02)
    assert "out of contact" in agent.reason
    motion.run(10, until="reached")
    assert agent.status == "reached"
    assert motion.gaps(box).min() >= -0.005 - 1e-6


def test_a_thin_wall_between_checked_states_is_not_run_through(planar, drive):
    # With the cost all but off, no route and no seeds, only the safety check can see it.
    changes = {"obstacles.std": 1.0, "obstacles.margin": 0.01, "horizon.interpolated_checks": 0}
    changes |= {"route.enabled": False, "goal.std": 0.1, "seeds.count": 0}
    sheet = wall(5, -30, 5.001, 30, "sheet")
    gaps = {}
    for checked in (False, True):
        agent = heading_for(planar, [10, 0], [sheet], {**changes, "safety.enabled": checked})
        gaps[checked] = drive(agent, [0, 0]).run(8).gaps(sheet).min()
    assert gaps[False] < -0.4 < 0 < gaps[True]
    assert agent.status == "blocked"
    assert "sheet" in agent.reason


def test_the_sweep_steps_over_nothing(planar):
    world = World()
    for t in (-0.1, -0.05, 0.0):
        dart = Box((0.01, 0.01, 1), (0, 6 * t - 3.3, 0), id="dart")
        world.observe(t, Scene([wall(5, -1, 5.001, 1), dart]))
    field = world.field(0.0)

    def worst(end):
        path, probe = np.array([[0.0, 0.0], end]), Probe.fitting(planar.chain, field)
        return sweep(planar.chain, field, probe, path, np.array([0, 1.0]), np.zeros(2), 0.3)[:, 0]

    assert worst([10.0, 0.0])[STILL] < 0 < worst([10.0, 0.0])[MOVING]
    assert worst([0.0, 0.0])[MOVING] < 0 < worst([0.0, 0.0])[STILL]


def test_a_swerve_from_a_wall_passes_the_check_though_a_straight_stop_would_not(planar):
    planner = Planner(planar, Config.bundled("planar"))
    planner.observe(0.0, Scene([wall(-20, -1, 20, 0)]))
    planner.set_goal([15.0, 0.55])
    policy = planner.plan(Belief(0.0, np.array([0, 0.77, 2.4, -1.5, 0, 5.0]), 1e-6 * np.eye(6)))
    assert policy.mean[:, 1].min() > 0.5 and not planner.reason


def test_a_dead_end_is_left_by_one_side(planar, drive):
    cup = [wall(4, -3, 4.2, 3), wall(0, 3, 4.2, 3.2), wall(0, -3.2, 4.2, -3)]
    agent = heading_for(planar, [8, 0], cup)
    motion = drive(agent, [2, 0]).run(15, until="reached")
    assert agent.status == "reached"
    assert min(motion.gaps(box).min() for box in cup) > 0.2
    y = motion.positions[:, 1]
    assert min(y.max(), -y.min()) < 0.1


def test_a_shut_door_blocks_until_it_opens(planar, drive):
    room = [wall(-3, -3, 3, -2.8), wall(-3, 2.8, 3, 3), wall(-3, -3, -2.8, 3)]
    door = wall(2.8, -3, 3, 3, "door")
    agent = heading_for(planar, [6, 0], [*room, door])
    motion = drive(agent, [0, 0]).run(3.2)
    assert agent.status == "blocked"
    assert agent.reason
    motion.run(6, scene=lambda t: Scene(room), until="reached")
    assert agent.status == "reached"


def test_a_speed_limit_on_the_norm_keeps_the_direction(planar, drive):
    agent = heading_for(planar, [4, 3], changes={"limits.max_speed": 1.0})
    motion = drive(agent, [0, 0]).run(10, until="reached")
    assert agent.status == "reached"
    assert 0.8 < np.linalg.norm(motion.velocities, axis=1).max() <= 1.0 + 1e-6
    assert np.abs(motion.positions @ [0.6, -0.8]).max() < 0.02


def test_a_robot_that_cannot_stop_within_the_horizon_goes_slowly_and_does_not_overshoot(
    planar, drive
):
    agent = heading_for(planar, [3, 0], changes={"limits.acceleration_scale": 0.05})
    motion = drive(agent, [0, 0]).run(15)
    assert agent.status == "reached"
    assert motion.velocities[:, 0].max() <= 0.25 * 1.5
    assert motion.positions[:, 0].max() < 3.005


def test_a_goal_two_millimetres_from_a_wall_is_reached_exactly(planar, drive):
    box = wall(3.502, -2, 4, 2)
    motion = drive(heading_for(planar, [3, 1], [box]), [0, 0]).run(5)
    np.testing.assert_allclose(motion.q, [3, 1], atol=2e-4)
    assert motion.gaps(box).min() > 0


def square_gap(motion, centre):
    outside = np.abs(motion.positions - [centre(t) for t in motion.times]) - 0.5
    return np.linalg.norm(np.maximum(outside, 0), axis=1).min() - 0.5


def test_prediction_avoids_a_fast_crossing_square_that_is_hit_without(planar, drive):
    def centre(t):
        return 5.0, 6.0 * (t - 2.6)

    gaps = {}
    for predict in (False, True):
        agent = heading_for(planar, [10, 0], changes={"prediction.enabled": predict})
        motion = drive(agent, [0, 0])
        motion.run(9, lambda t: Scene([Box((1, 1, 1), (*centre(t), 0), id="a")]), "reached")
        gaps[predict] = square_gap(motion, centre)
    assert gaps[False] < 0 < 0.1 < gaps[True]
    assert agent.status == "reached"


@pytest.mark.parametrize("offset", [0.0, 0.3])
def test_a_robot_at_its_goal_steps_aside_and_returns(planar, drive, offset):
    def centre(t):
        return 4.0 - 1.3 * t, offset

    agent = heading_for(planar, [0, 0])
    motion = drive(agent, [0, 0])
    motion.run(7, lambda t: Scene([Box((1, 1, 1), (*centre(t), 0), id="a")]))
    assert square_gap(motion, centre) > 0.05
    assert agent.status == "reached"


def test_a_square_is_expected_back_from_the_wall_it_is_heading_into():
    world = World()
    for t in (-0.1, -0.05, 0.0):
        square = Box((1, 1, 1), (3.5 + t, 0.5 * t, 0), id="a")
        world.observe(t, Scene([wall(4.5, -9, 5, 9), square]))
    field, names = with_rebounds(world.field(0.0), world.names, 2.0)
    assert names[1] == names[2]
    np.testing.assert_allclose(field.bounds[2, :2] + 2 * field.motion[2, :2], [2.5, 1], atol=0.05)
    assert field.distance([[2.5, 1, 0]], ahead=2.0)[0] < -0.4
    assert len(with_rebounds(world.field(0.0), world.names, 0.3)[1]) == 2
