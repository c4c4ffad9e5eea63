import dataclasses

import mujoco
import numpy as np
import pytest

from pipc_ros import PipcError
from pipc_ros.sim import Noise, Physics, Scenario, Simulation
from pipc_ros.sim.linkage import Linkage
from pipc_ros.sim.mujoco_model import build_model

REACHING = np.array([0, 0.94, 0, 1.6, 0, -0.919, 1.55])


def alone(robot, start, **changes):
    return Simulation(Scenario(robot, start, [], **changes))


@pytest.fixture(params=["planar", "wam", "pr2", "odd"])
def posed(request, demos, odd_robot):
    if request.param == "odd":
        return odd_robot, np.array([0.3, 2.0])
    return demos[request.param].robot, demos[request.param].start


def test_links_are_where_the_planner_puts_them(posed):
    robot, q = posed
    linkage = Linkage(robot)
    linkage.place(q)
    for link, pose in robot.link_poses(q).items():
        body = linkage.data.body(linkage.body(link))
        np.testing.assert_allclose(body.xpos, pose[:3, 3], atol=1e-9)
        np.testing.assert_allclose(body.xmat.reshape(3, 3), pose[:3, :3], atol=1e-9)


def test_pinocchios_torques_give_the_acceleration_asked_for(posed):
    """Two independent dynamics agree on gravity, armature, damping, springs and mimic joints."""
    robot, start = posed
    simulation, torques = alone(robot, start), robot.dynamics().torques
    u = np.random.default_rng(0).uniform(-2, 2, robot.dof)
    for _ in range(500):
        simulation.command("effort", torques(simulation.positions, simulation.velocities, u))
        simulation.advance(0.0004)
    np.testing.assert_allclose(simulation.velocities, 0.2 * u, atol=0.03)


def test_the_model_weighs_what_mujocos_own_reading_of_the_urdf_does(wam):
    forces = []
    for model in (build_model(wam, [], [], Physics()), mujoco.MjModel.from_xml_string(wam.urdf)):
        data = mujoco.MjData(model)
        data.qpos, data.qvel = REACHING, np.linspace(-1, 1, 7)
        mujoco.mj_forward(model, data)
        forces.append(data.qfrc_bias - data.qfrc_passive)
    assert abs(forces[0][1]) > 20
    np.testing.assert_allclose(*forces, atol=1e-4)


def test_without_torque_the_wam_falls_and_the_counterbalanced_pr2_does_not(demos):
    moved = {}
    for name, start in (("wam", REACHING), ("pr2", demos["pr2"].start)):
        simulation = alone(demos[name].robot, start)
        simulation.command("effort", np.zeros(7))
        simulation.advance(0.2)
        moved[name] = np.abs(simulation.positions - start).max()
    assert moved["wam"] > 0.1
    assert moved["pr2"] < 1e-4


@pytest.mark.parametrize("mode", ["effort", "velocity", "position"])
def test_efforts_are_limited_in_every_mode(disc, mode):
    simulation = alone(disc, [0, 0])
    simulation.command(mode, [0, -1e5])
    simulation.advance(0.1)
    assert simulation.efforts[1] == -disc.effort_limits[1]
    mass = disc.description.links["base_link"].inertial.mass
    assert simulation.velocities[1] == pytest.approx(-0.1 * disc.effort_limits[1] / mass)


def test_a_payload_weighs_on_the_tip_and_drives_carry_it(wam):
    efforts, target = [], REACHING + 0.02
    for physics in (Physics(), Physics(payload=1.0), Physics(payload=1.0, friction=0.02)):
        simulation = alone(wam, REACHING, physics=physics)
        simulation.command("position", target)
        simulation.advance(0.4)
        np.testing.assert_allclose(simulation.positions, target, atol=1e-3)
        efforts.append(simulation.efforts[1])
    lever = np.hypot(*wam.tip_pose(target)[:2, 3])
    assert efforts[0] - efforts[1] == pytest.approx(9.81 * lever, rel=0.01)


def test_friction_takes_its_share_of_the_effort_limit(disc):
    simulation = alone(disc, [0, 0], physics=Physics(friction=0.1))
    simulation.command("effort", [0, 0.3 * disc.effort_limits[1]])
    simulation.advance(0.1)
    assert simulation.velocities[1] == pytest.approx(0.1 * 0.2 * disc.effort_limits[1] / 10, 0.02)


def test_an_obstacle_really_stops_the_arm(demos):
    scenario = dataclasses.replace(demos["wam"], sensors=(), noise=Noise())
    simulation = Simulation(scenario)
    simulation.command("velocity", [-1, 0, 0, 0, 0, 0, 0])
    simulation.advance(1.5)
    assert "cabinet_door_left" in simulation.result().reason
    assert simulation.positions[0] > scenario.start[0] - 1.2


def test_both_plants_meet_the_same_process_noise(disc):
    states = []
    for engine, mode in (("ideal", "acceleration"), ("mujoco", "effort")):
        simulation = alone(disc, [0, 0], noise=Noise(0.07), physics=Physics(engine))
        simulation.command(mode, [0, 0])
        simulation.advance(1.0)
        states.append(np.append(simulation.positions, simulation.velocities))
    assert np.abs(states[0]).max() > 0.01
    np.testing.assert_allclose(*states, atol=1e-9)


def test_diverging_physics_is_a_failure_and_leaves_no_log_file(disc, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    simulation = alone(disc, [1, 1], noise=Noise(1e30), limit_tolerance=np.inf)
    simulation.command("effort", [0, 0])
    simulation.advance(0.03)
    assert simulation.outcome == "failed"
    assert not list(tmp_path.iterdir())


def test_the_viewer_says_what_it_lacks(disc, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    with pytest.raises(PipcError, match="display"):
        alone(disc, [0, 0]).viewer()
    with pytest.raises(PipcError, match="ideal"):
        alone(disc, [0, 0], physics=Physics("ideal")).viewer()
