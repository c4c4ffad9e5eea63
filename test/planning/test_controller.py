import numpy as np
import pytest

from pipc_ros import Agent, Config, PipcError
from pipc_ros.planning.controller import Controller
from pipc_ros.planning.planner import Planner
from pipc_ros.planning.policy import Belief, Policy

BENT = np.array([0.0, 0.5, 0.0, 1.0, 0.0, 0.0, 0.0])
PR2_START = np.array([-0.6, 0.0, 0.0, -1.0, 3.1, -0.5, 20.0])


def run(controller, t, q, v, steps):
    for step in range(steps):
        u = controller.step(t + 0.01 * step, q, v)
        q, v = q + 0.01 * v + 5e-5 * u, v + 0.01 * u
    return q, v


def planned(robot, config, q, goal):
    planner, controller = Planner(robot, config), Controller(robot, config)
    planner.set_goal(goal)
    controller.measure(0.0, q, 0 * q)
    return controller, planner.plan(controller.belief)


@pytest.mark.parametrize("preset", ["wam", "paper_wam"])
def test_a_push_between_replans_is_corrected_only_in_closed_loop(wam, preset):
    def drift(closed_loop):
        changes = {"control.closed_loop": closed_loop, "safety.commit_time": 1.2}
        config = Config.bundled(preset).replace({**changes, "noise.disturbance_density": 0})
        ends = []
        for push in (0.0, 0.2):
            controller, policy = planned(wam, config, BENT, BENT + 0.3)
            controller.adopt(policy)
            q, v = run(controller, 0.0, BENT, 0 * BENT, 10)
            ends.append(run(controller, 0.1, q, v + push * np.eye(7)[0], 100)[0])
        return np.linalg.norm(ends[1] - ends[0])

    assert drift(closed_loop=False) == pytest.approx(0.2, abs=0.01)
    assert drift(closed_loop=True) < 0.03


def test_a_policy_that_runs_out_ends_at_rest_and_holds(wam):
    controller, policy = planned(wam, Config(), BENT, BENT + 1.0)
    controller.adopt(policy)
    q, v = run(controller, 0.0, BENT, 0 * BENT, 20)
    assert controller.following
    assert np.abs(v).max() > 0.5
    rest, v = run(controller, 0.2, q, v, 100)
    assert not controller.following
    assert np.abs(v).max() < 1e-3
    q, v = run(controller, 1.2, rest, v + 0.3, 200)
    np.testing.assert_allclose(q, rest, atol=1e-3)


def test_a_late_policy_is_caught_up_with(wam):
    config = Config().replace({"safety.commit_time": 1.4})
    controller, policy = planned(wam, config, BENT, BENT + 0.3)
    q, v = run(controller, 0.0, BENT, 0 * BENT, 6)
    controller.adopt(Policy.from_array(policy.to_array()))
    q, v = run(controller, 0.06, q, v, 120)
    np.testing.assert_allclose(q, BENT + 0.3, atol=2e-3)


def test_a_policy_from_before_a_halt_is_ignored(wam):
    controller, policy = planned(wam, Config(), BENT, BENT + 1.0)
    controller.halt()
    controller.step(0.01, BENT, 0 * BENT)
    controller.adopt(policy)
    assert not controller.following


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data[:-1],
        lambda data: data[:2],
        lambda data: np.concatenate([[2.0], data[1:]]),
        lambda data: np.concatenate([data[:-1], [np.nan]]),
        lambda data: np.concatenate([[1.0, -7.0], data[2:]]),
    ],
)
def test_spoilt_messages_are_refused(wam, spoil):
    controller, policy = planned(wam, Config(), BENT, BENT + 1.0)
    np.testing.assert_array_equal(Belief.from_array(controller.belief.to_array()).position, BENT)
    for message in (policy, controller.belief):
        with pytest.raises(PipcError):
            type(message).from_array(spoil(message.to_array()))


@pytest.mark.parametrize("velocity", [None, np.full(7, np.nan)])
def test_position_alone_is_enough(wam, drive, velocity):
    agent = Agent(wam)
    agent.set_goal(BENT + 0.5)
    motion = drive(agent, BENT).run(4, until="reached", sense=lambda q, v: (q, velocity))
    assert agent.status == "reached"
    np.testing.assert_allclose(motion.q, BENT + 0.5, atol=0.01)


def test_continuous_joints_go_the_short_way_whatever_the_encoder_does(pr2, drive):
    def wrapped(q, v):
        q = q.copy()
        q[4] = (q[4] + np.pi) % (2 * np.pi) - np.pi
        return q, v

    agent = Agent(pr2)
    agent.set_goal([-0.6, 0.0, 0.0, -1.0, -3.1, -0.5, 1.0])
    motion = drive(agent, PR2_START).run(3, until="reached", sense=wrapped)
    assert agent.status == "reached"
    np.testing.assert_allclose(motion.q[[4, 6]], [2 * np.pi - 3.1, 6 * np.pi + 1], atol=0.01)


def test_a_reading_just_past_a_limit_moves_inward_and_a_far_one_is_refused(wam, drive):
    agent, start = Agent(wam), BENT + (2.6 + 1e-6) * np.eye(7)[0]
    agent.set_goal(BENT)
    motion = drive(agent, start).run(0.5)
    assert motion.positions[:, 0].max() <= start[0]
    assert motion.q[0] < 2.4
    with pytest.raises(PipcError, match=rf"{wam.joint_names[0]}, 2.9, is past its limit of 2.6"):
        agent.step(0.5, start + 0.3 * np.eye(7)[0], motion.v)
    assert agent.status == "stopped"
    assert np.abs(motion.run(1.5).v).max() < 1e-3


def test_a_steady_disturbance_beyond_the_acceleration_limit_is_cancelled(wam, drive):
    agent = Agent(wam)
    agent.set_goal(BENT + 0.3)
    motion = drive(agent, BENT).run(4, bias=np.array([0, 3.0, 0, -6.0, 0, 25.0, 0]))
    np.testing.assert_allclose(motion.q, BENT + 0.3, atol=1e-3)
