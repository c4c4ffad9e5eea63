import subprocess
import sys

import numpy as np
import pytest

from pipc_ros import Agent, Box, Config, PipcError, Scene
from pipc_ros.inference import Factor


def cruising(planar, drive, config=None, **options):
    agent = Agent(planar, config, **options)
    agent.set_goal([30, 0])
    motion = drive(agent, [0, 0]).run(1.5)
    assert motion.v[0] > 1.5
    return agent, motion


def test_the_package_imports_no_ros():
    code = "from pipc_ros import *; import sys; print([m for m in sys.modules if 'rclpy' in m])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_the_status_follows_the_episode(planar, drive):
    agent = Agent(planar)
    motion = drive(agent, [0, 0]).run(0.1)
    assert (agent.status, agent.policy, motion.q.tolist()) == ("idle", None, [0, 0])
    agent.set_goal([1, 1])
    assert agent.status == "moving"
    motion.run(3)
    assert agent.status == "reached"
    np.testing.assert_allclose(motion.q, [1, 1], atol=1e-3)


@pytest.mark.parametrize("preset", ["planar", "paper_planar"])
def test_a_goal_at_the_start_is_reached_without_moving(planar, drive, preset):
    agent = Agent(planar, Config.bundled(preset))
    agent.set_goal([1, 2])
    motion = drive(agent, [1, 2]).run(0.5)
    assert agent.status == "reached"
    np.testing.assert_allclose(motion.q, [1, 2], atol=1e-6)


@pytest.mark.parametrize("backend", ["auto", "gtsam"])
@pytest.mark.parametrize("closed_loop", [True, False])
@pytest.mark.parametrize("variance", [0.0, 0.01])
def test_the_papers_variants_steer_round_a_box(planar, drive, backend, closed_loop, variance):
    changes = {"control.closed_loop": closed_loop, "noise.measurement_variance": variance}
    agent = Agent(
        planar, Config.bundled("paper_planar").replace({**changes, "solver.backend": backend})
    )
    box, rng = Box((1, 1, 1), (4, 0.9, 0)), np.random.default_rng(0)
    agent.observe(0, Scene([box]))
    agent.set_goal([8, 0])
    noisy = lambda q, v: rng.normal([q, v], variance**0.5)  # noqa: E731
    motion = drive(agent, [0, 0]).run(10, until="reached", sense=noisy)
    assert agent.status == "reached"
    assert motion.gaps(box).min() > 0.5


def test_a_finite_horizon_keeps_its_end(planar, drive):
    changes = {"horizon.finite": True, "horizon.duration": 6.0}
    agent = Agent(planar, Config.bundled("paper_planar").replace(changes))
    agent.set_goal([3, 0])
    motion = drive(agent, [0, 0])
    for _ in range(5):
        motion.run(1)
        assert agent.policy.times[-1] == pytest.approx(6.0)
    assert np.linalg.norm(motion.run(3).q - [3, 0]) < 0.1


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ([1, 2, 3], "must be 2 numbers"),
        (["a", "b"], "must be 2 numbers"),
        ([0, np.nan], "goal of y is nan"),
        ([1e9, 0], "past its limit"),
        ([5, 0.9], "100.0 mm inside .*crate"),
    ],
)
def test_a_bad_goal_is_refused_and_the_last_one_stands(planar, drive, goal, message):
    agent = Agent(planar)
    agent.observe(0, Scene([Box((1, 1, 1), (5, 0, 0), id="crate")]))
    agent.set_goal([1, 0])
    with pytest.raises(PipcError, match=message):
        agent.set_goal(goal)
    np.testing.assert_allclose(drive(agent, [0, 0]).run(2).q, [1, 0], atol=0.01)


def test_a_stop_brakes_and_the_next_goal_works(planar, drive):
    agent, motion = cruising(planar, drive)
    agent.stop()
    assert np.abs(motion.run(1.2).v).max() < 1e-2
    assert agent.status == "stopped"
    agent.set_goal([0, 0])
    motion.run(6, until="reached")
    assert agent.status == "reached"


@pytest.mark.parametrize("jump", [-100.0, 60.0])
def test_a_jump_of_the_clock_stops_the_robot(planar, drive, jump):
    agent, motion = cruising(planar, drive)
    motion.time += jump
    assert np.abs(motion.run(1.2).v).max() < 1e-2
    assert agent.status == "stopped"
    assert "clock" in agent.reason


@pytest.mark.parametrize("slip", [-0.011, -0.01])
def test_a_tiny_step_back_or_a_pause_is_tolerated(planar, drive, slip):
    agent, motion = cruising(planar, drive)
    motion.time += slip
    assert motion.run(1).v[0] > 1.5
    assert agent.status == "moving"


@pytest.mark.parametrize("fault", ["nan", "raise"])
def test_a_failing_solver_ends_at_rest(planar, drive, fault):
    class Fuse(Factor):
        def linearize(self, horizon, knots, equations):
            if horizon.start < 1.6:
                return 0.0
            if fault == "raise":
                raise RuntimeError("blown")
            return np.nan

    agent, motion = cruising(planar, drive, factors=[Fuse()])
    if fault == "raise":
        with pytest.raises(RuntimeError):
            motion.run(0.5)
    assert np.abs(motion.run(2).v).max() < 1e-2
    assert agent.status == "stopped"


def test_a_weight_changed_at_cruising_speed_gives_no_jolt(planar, drive):
    agent, motion = cruising(planar, drive)
    agent.reconfigure(Config.bundled("planar").replace({"route.std": 0.02, "obstacles.std": 0.1}))
    assert np.abs(motion.run(0.5).actions[-50:]).max() < 0.2


@pytest.mark.parametrize("path", ["no_such_module:make", "builtins:repr", "builtins:dir"])
def test_bad_factor_imports_are_named(planar, path):
    with pytest.raises(PipcError, match=path):
        Agent(planar, Config().replace({"factors.imports": [path]}))
