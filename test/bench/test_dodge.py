import dataclasses

import numpy as np
import pytest

from pipc_ros import Agent, Box, Config, Scene
from pipc_ros.bench import dodge
from pipc_ros.bench.agents import InsistentAgent
from pipc_ros.bench.dodge.balls import RADIUS, START_GAP, throw_balls
from pipc_ros.bench.dodge.fixed_path import FixedPath
from pipc_ros.bench.log import logged_episode
from pipc_ros.robot import Robot
from pipc_ros.sim import Mover, run_episode
from pipc_ros.world import Sphere


@pytest.fixture(scope="module")
def rehearsal():
    scenario = dataclasses.replace(dodge.to_and_fro("wam", Config.bundled("wam")), time_limit=6.0)
    return logged_episode(scenario, 0, Agent(scenario.robot, scenario.config))


def among(rehearsal, balls, watchful):
    scenario = dataclasses.replace(rehearsal.scenario, movers=balls)
    return run_episode(scenario, 0, FixedPath(rehearsal, watchful))


def test_the_fixed_path_repeats_the_rehearsal_when_nothing_is_near(rehearsal):
    result = among(rehearsal, [], watchful=True)
    assert result.outcome == "timeout"
    assert result.goals_reached == rehearsal.result.goals_reached == len(rehearsal.arrivals) >= 2


@pytest.mark.parametrize("seed", range(4))
def test_balls_start_clear_and_hit_an_arm_that_ignores_them(rehearsal, seed):
    robot, balls = rehearsal.scenario.robot, throw_balls(rehearsal, np.random.default_rng(seed))
    assert 1 <= len(balls) <= 3
    for ball in balls:
        assert 0.3 <= np.linalg.norm(ball.velocity) <= 1.0
        away = np.linalg.norm(
            robot.sphere_centres(rehearsal.scenario.start) - ball.shape.position, axis=1
        )
        assert (away - robot.sphere_radii - RADIUS).min() > START_GAP - 0.01
        assert among(rehearsal, [ball], watchful=False).reason.endswith(ball.shape.id)


def test_the_watchful_arm_stops_for_a_ball_that_rests_on_its_path(rehearsal):
    scenario = rehearsal.scenario
    balls = [Mover(Sphere(RADIUS, scenario.robot.tip_pose(scenario.goals[0])[:3, 3]))]
    assert among(rehearsal, balls, watchful=False).outcome == "collision"
    stopped = among(rehearsal, balls, watchful=True)
    assert (stopped.outcome, stopped.goals_reached) == ("timeout", 0)


def test_a_refused_goal_is_asked_for_again():
    agent = InsistentAgent(Robot.bundled("planar"), Config.bundled("planar"), 0)
    agent.observe(0.0, Scene([Box((1, 1, 1), (3, 0, 0))]))
    agent.set_goal([3.0, 0.0])
    agent.step(0.0, [0.0, 0.0], [0.0, 0.0])
    assert agent.status == "idle"
    agent.observe(0.01, Scene([]))
    agent.step(0.01, [0.0, 0.0], [0.0, 0.0])
    assert agent.status == "moving"
