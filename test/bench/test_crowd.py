import dataclasses
import itertools

import numpy as np
import pytest

from pipc_ros._paths import bundled
from pipc_ros.bench import agents, crowd
from pipc_ros.bench.log import logged_episode
from pipc_ros.bench.options import Options, grid
from pipc_ros.sim import Mover, load_scenario, run_episode
from pipc_ros.world import Box

TRIAL = {"sensor": "markers", "state": "mdp", "method": "pipc", "obstacles": 10, "seed": 0}


@pytest.mark.parametrize("method", ["pipc", "paper"])
def test_a_method_crosses_an_empty_room_within_the_limits(method, tmp_path):
    figures = crowd.run_trial(TRIAL | {"method": method, "obstacles": 0}, Options(tmp_path))
    assert figures["outcome"] == "reached"
    assert figures["time"] > 25.8 / 2.5
    assert figures["peak_acceleration"] <= 5.0


def test_each_ablation_changes_one_parameter_and_is_paired_with_the_whole(tmp_path):
    options = Options(tmp_path, trials=1)
    whole = crowd.scenario_of(TRIAL, options).config.as_dict()
    ablations = [trial for trial in crowd.trials(options) if trial["method"].startswith("no-")]
    changes = [
        crowd.scenario_of(t, options).config.as_dict().items() - whole.items() for t in ablations
    ]
    assert [len(change) for change in changes] == [1] * 5
    assert len(set.union(*changes)) == 5

    lost = {"method": "no-seeds", "seed": 1}
    rows = [
        TRIAL
        | trial
        | {"outcome": "collision" if trial == lost else "reached", "peak_acceleration": 5}
        for trial in grid(method=["pipc", "no-seeds"], seed=range(3))
    ]
    (line,) = crowd.report(rows, options)[1].rows
    assert (line["lost"], line["won"], line["failures"]) == (1, 0, "1 collision")


def test_a_delayed_policy_arrives_when_its_solve_would_have_ended(tmp_path, monkeypatch):
    scenario = crowd.scenario_of(TRIAL | {"obstacles": 0}, Options(tmp_path))
    config = scenario.config.replace({"horizon.replan_period": 0.05})
    clock = itertools.count(step=0.075)  # Every solve takes 75 ms.
    monkeypatch.setattr(agents.time, "thread_time", lambda: next(clock))

    for delayed, first_motion, plans in ((False, 0, 4), (True, 8, 3)):
        agent = agents.TimedAgent(scenario.robot, config, 0, delayed)
        agent.set_goal(scenario.goals[0])
        actions = [agent.step(0.01 * k, scenario.start, np.zeros(2)) for k in range(20)]
        assert np.argmax(np.abs(actions).max(axis=1) > 1e-6) == first_motion
        assert len(agent.cycle_times) == plans


def test_mppi_steps_aside_for_a_square_that_comes_head_on(tmp_path):
    pytest.importorskip("pytorch_mppi", reason="pytorch-mppi is in the bench extra")
    from pipc_ros.bench.mppi import MppiAgent

    scenario = dataclasses.replace(
        crowd.scenario_of(TRIAL, Options(tmp_path)),
        start=np.array([5.0, 10.0]),
        goals=[np.array([13.0, 10.0])],
        movers=[Mover(Box((1, 1, 1), (12, 10, 0)), velocity=(-1, 0, 0))],
    )
    log = logged_episode(scenario, 0, MppiAgent(scenario.robot, scenario.config, 0))
    assert log.result.reached
    assert np.abs(log.controls).max() <= 5.0


def test_the_scenario_file_is_the_densest_room(tmp_path):
    stored = load_scenario(bundled("config", "scenarios", "crowd.yaml"))
    benched = crowd.scenario_of(TRIAL | {"obstacles": 50}, Options(tmp_path))
    assert (stored.arrival, stored.time_limit) == (benched.arrival, benched.time_limit)
    short = [dataclasses.replace(each, time_limit=3.0) for each in (stored, benched)]
    a, b = (run_episode(each, 0) for each in short)
    assert a.path_length > 1.0
    assert (a.path_length, a.min_clearance) == pytest.approx((b.path_length, b.min_clearance))
