import dataclasses
import json

import numpy as np
import pytest

from pipc_ros import Box, Scene, Sphere
from pipc_ros.sim import (
    Arrival,
    Crowd,
    Mover,
    Noise,
    Physics,
    PoseGoal,
    Result,
    Scenario,
    Simulation,
    run_episode,
)

IDEAL = Physics("ideal")


def test_the_figures_of_a_known_motion(disc, homing):
    post = Scene([Box((1, 1, 1), (2, 1.25, 0))])
    scenario = Scenario(disc, [0, 0], [[4, 0], [4, -3]], post, physics=IDEAL)
    result = run_episode(scenario, agent=homing(), record=True)
    assert (result.outcome, result.goals_reached) == ("reached", 2)
    assert result.path_length == pytest.approx(7, abs=0.03)
    assert result.min_clearance == pytest.approx(0.25, abs=1e-3)
    assert result.recording.times[-1] == result.time
    assert result.recording.clearances.min() == pytest.approx(0.25)
    np.testing.assert_allclose(result.recording.positions[-1], [4, -3], atol=0.01)


@pytest.mark.parametrize("engine", ["ideal", "mujoco"])
@pytest.mark.parametrize("command", ["effort", "velocity", "position"])
def test_every_plant_and_command_mode_closes_the_loop(demos, homing, engine, command):
    robot, start = demos["wam"].robot, demos["wam"].start
    scenario = Scenario(robot, start, [start - 0.2], physics=Physics(engine, command), time_limit=3)
    assert run_episode(scenario, agent=homing()).reached


def test_passing_through_the_goal_is_arrival_only_at_any_speed(disc):
    outcomes = []
    for speed in (0.05, np.inf):
        arrival = Arrival(0.1, speed)
        simulation = Simulation(Scenario(disc, [0, 0], [[1, 0]], arrival=arrival, time_limit=2))
        simulation.command("velocity", [1, 0])
        simulation.advance(2.0)
        outcomes.append(simulation.outcome)
    assert outcomes == ["timeout", "reached"]


def test_a_continuous_joint_arrives_on_any_turn(odd_robot):
    assert Simulation(Scenario(odd_robot, [0, 1], [[0, 1 + 4 * np.pi]])).outcome == "reached"


@pytest.mark.parametrize(
    ("goal", "outcome"),
    [
        (PoseGoal((0, 0.004, 1.256)), "reached"),
        (PoseGoal((0, 0.006, 1.256)), "timeout"),
        (PoseGoal((0, 0, 1.256), (0, 0, np.sin(0.25), np.cos(0.25))), "reached"),
        (PoseGoal((0, 0, 1.256), (0, 0, 0, 1)), "timeout"),
        (PoseGoal((0, 0, 1.256), (0, 0, 0, 1), 0.005, (0.02, 0.02, np.pi)), "reached"),
    ],
)
def test_a_pose_goal_is_judged_at_the_tip(wam, goal, outcome):
    upright = [0, 0, 0, 0, 0, 0, 0.5]
    simulation = Simulation(Scenario(wam, upright, [goal], physics=IDEAL, time_limit=0.01))
    simulation.advance(0.01)
    assert simulation.outcome == outcome


def test_a_joint_past_its_limit_ends_the_episode(wam, homing):
    scenario = Scenario(wam, np.zeros(7), [[0, 0, 0, -1.2, 0, 0, 0]], physics=IDEAL)
    result = run_episode(scenario, agent=homing())
    assert result.outcome == "limit"
    assert wam.joint_names[3] in result.reason


def test_a_long_step_does_not_jump_over_a_sheet(disc):
    sheet = Scene([Box((0.001, 9, 1), (5, 0, 0), id="sheet")])
    simulation = Simulation(Scenario(disc, [0, 0], [[20, 0]], sheet, physics=IDEAL))
    simulation.command("velocity", [10, 0])
    simulation.advance(1.0)
    assert simulation.result().reason == "base_link touched sheet"
    assert simulation.result().time == pytest.approx(0.46, abs=0.011)


@pytest.mark.parametrize("engine", ["ideal", "mujoco"])
def test_harm_after_arrival_counts_until_a_new_goal(wam, engine):
    ball = Mover(Sphere(0.1, (1, 0, 0.7), id="ball"), velocity=(-1, 0, 0))
    scenario = Scenario(wam, np.zeros(7), [np.zeros(7)], movers=[ball], physics=Physics(engine))
    simulation = Simulation(scenario, waiting=True)
    simulation.advance(2.0)
    assert (simulation.outcome, simulation.traffic.positions[0, 0]) == (None, 1)
    simulation.begin()
    assert simulation.outcome == "reached"
    simulation.advance(2.0)
    assert simulation.outcome == "collision"
    assert simulation.result().time == pytest.approx(0.85, abs=0.03)
    simulation.set_goal(np.zeros(7))
    simulation.advance(0.01)
    assert simulation.outcome == "reached"


def test_variants_of_one_seed_meet_the_same_obstacles_and_noise(disc, homing):
    def run(noise, gain, seed=3):
        crowd = [Crowd(5, lower=(10, 10))]
        scenario = Scenario(disc, [0, 0], [[5, 0]], movers=crowd, noise=noise, physics=IDEAL)
        agent, scenario = homing(gain), dataclasses.replace(scenario, time_limit=0.5)
        recording = run_episode(scenario, seed, agent, record=True).recording
        kicks = np.diff(recording.velocities, axis=0) - recording.controls[:-1] * 0.005
        return recording.centres, kicks, np.array(agent.readings)[:, :2] - recording.positions[:-1]

    base, exact, calm = run(Noise(0.1, 0.01), 1), run(Noise(0.1), 2), run(Noise(0, 0.01), 3)
    np.testing.assert_array_equal(base[0], exact[0])
    np.testing.assert_allclose(base[1], exact[1], atol=1e-12)
    np.testing.assert_allclose(base[2], calm[2], atol=1e-12)
    for mine, other in zip(base, run(Noise(0.1, 0.01), 1, seed=4), strict=True):
        assert not np.allclose(mine, other)


def test_a_goal_that_the_planner_refuses_is_an_outcome(disc):
    crate = Scene([Box((1, 1, 1), (3, 0, 0), id="crate")])
    result = run_episode(Scenario(disc, [0, 0], [[3, 0]], crate, physics=IDEAL))
    assert result.outcome == "refused"
    assert "crate" in result.reason


def test_a_result_survives_strict_json():
    result = Result("timeout", 2.0, 1.5, np.inf, "why", 1)
    assert Result.from_dict(json.loads(json.dumps(result.as_dict(), allow_nan=False))) == result
