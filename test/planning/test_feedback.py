import numpy as np
import pytest

from pipc_ros import Config
from pipc_ros.planning import feedback
from pipc_ros.planning.controller import Controller
from pipc_ros.planning.planner import Planner


def test_only_a_joint_near_its_limit_is_held_and_only_against_easing_off():
    knots = np.zeros((3, 9))
    knots[1:, 3:6] = 0.45, -0.45, 0.2

    def kept(age, action):
        action = np.array(action)
        feedback.keep_flat_out(knots, 0.1, np.full(3, 5.0), age, action)
        return action

    assert kept(0.05, [1.0, 1.0, -1.0]) == pytest.approx([4.0, -4.0, -1.0])
    assert kept(0.05, [4.9, -4.2, 3.0]) == pytest.approx([4.9, -4.2, 3.0])
    assert kept(0.15, [1.0, 1.0, -1.0]) == pytest.approx([1.0, 1.0, -1.0])


def test_noise_does_not_weaken_a_full_acceleration(planar, monkeypatch):
    config = Config.bundled("planar").replace({"noise.disturbance_density": 0.0})

    def mean_action():
        rng, actions = np.random.default_rng(0), []
        for _ in range(20):
            planner, controller = Planner(planar, config), Controller(planar, config)
            planner.set_goal([20.0, 0.0])
            q, v = np.zeros(2), np.zeros(2)
            for step in range(40):
                controller.measure(0.01 * step, q, v)
                if step % 5 == 0:
                    controller.adopt(planner.plan(controller.belief))
                u = controller.act()
                q, v = q + 0.01 * v + 5e-5 * u, v + 0.01 * u + rng.normal(0.0, 0.026, 2)
                actions += [u[0]] if step >= 10 else []
        return np.mean(actions)

    kept = mean_action()
    monkeypatch.setattr(feedback, "keep_flat_out", lambda *_: None)
    assert mean_action() < 4.6 < kept
