"""Our side of the link, against MuJoCo and late messages."""

import dataclasses
from collections import deque

import numpy as np
import pytest

from pipc_ros.errors import SceneError
from pipc_ros.sim import Mover, Noise, Physics, Scenario, Simulation
from pipc_ros.sim.gazebo.simulation import STEERING_PERIOD, GazeboSimulation
from pipc_ros.world import Box, Scene, Sphere

PERIOD = 0.004


@pytest.mark.parametrize(("name", "payload"), [("wam", 0.0), ("wam", 1.0), ("pr2", 0.5)])
def test_the_brakes_stop_an_arm_and_hold_it_over_a_slow_link(demos, name, payload):
    physics = Physics(payload=payload)
    scenario = dataclasses.replace(demos[name], scene=Scene([]), noise=Noise(), physics=physics)
    arm, link = Simulation(scenario), GazeboSimulation(scenario, 0, "effort", PERIOD)
    arm.velocities[:] = -0.5
    link.follow(PERIOD, np.zeros(7), arm.velocities)
    sent = deque(maxlen=6)  # The oldest is 20 ms late.
    link.plant.send = lambda efforts: sent.append(efforts.copy())
    link.brake()
    for _ in range(750):
        arm.command("effort", sent[0])
        arm.advance(PERIOD)
        link.follow(arm.time + PERIOD, arm.positions - scenario.start, arm.velocities)
        link.plant.regulate()
    assert np.abs(arm.velocities).max() < 0.01
    assert np.abs(arm.positions - scenario.start).max() < 0.06


def test_the_judge_sweeps_the_gap_between_two_states(disc):
    post = Scene([Box((0.1, 0.1, 1), (2, 0, 0), id="post")])
    link = GazeboSimulation(Scenario(disc, np.zeros(2), [(4, 0)], post), 0, "effort", PERIOD)
    link.begin()
    link.follow(2.0, np.array([4.0, 0.0]), np.zeros(2))
    assert link.outcome == "collision"


def test_obstacles_are_sensed_where_they_are_reported_and_steered_along_their_courses(demos):
    link, twin = (
        GazeboSimulation(demos["planar"], 3, "effort", PERIOD),
        Simulation(demos["planar"], 3),
    )
    link.begin()
    start, travel, worst = link.traffic.positions.copy(), np.zeros(20), 0.0
    link.follow(1e-6, np.zeros(2), np.zeros(2))
    for _ in range(250):
        velocities = link.steer_traffic()
        travel += velocities * STEERING_PERIOD
        twin.advance(STEERING_PERIOD)
        link.follow_traffic(twin.time, travel.copy(), velocities)
        link.follow(twin.time, np.zeros(2), np.zeros(2))
        worst = max(worst, np.abs(link.traffic.positions - twin.traffic.positions).max())
    assert (link.traffic.positions - start)[:, :2].ravel() == pytest.approx(travel)
    assert np.abs(travel).max() > 3
    assert worst < 0.1


def test_what_gazebo_cannot_simulate_is_refused(disc, odd_robot):
    jumper = Mover(Sphere(0.1, (5, 0, 0), id="ball"), waypoints=[(1, 6, 0, 0)], repeat=True)
    plain = Scenario(disc, np.zeros(2), [(1, 0)])
    cases = {
        "engine is ideal": dataclasses.replace(plain, physics=Physics("ideal")),
        "ball.* cannot jump": dataclasses.replace(plain, movers=[jumper]),
        "slide mimic": Scenario(odd_robot, np.zeros(2), [(0.1, 0)]),
    }
    for reason, scenario in cases.items():
        with pytest.raises(SceneError, match=reason):
            GazeboSimulation(scenario, 0, "effort", PERIOD)
