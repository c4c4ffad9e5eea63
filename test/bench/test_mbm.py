import dataclasses

import numpy as np
import pytest

from pipc_ros.bench import mbm, mbm_planners
from pipc_ros.bench.mbm_problems import load_problem
from pipc_ros.bench.options import Options
from pipc_ros.errors import PipcError
from pipc_ros.sim import run_episode
from pipc_ros.world import Scene, Sphere


@pytest.fixture
def options(test_data, tmp_path):
    return Options(tmp_path, data=test_data)


def run(options, method, scene, problem):
    trial = {"method": method, "model": "spheres", "scene": scene, "problem": problem, "seed": 0}
    return trial | mbm.run_trial(trial, options)


def test_every_problem_is_a_trial_and_a_subset_is_spread_over_the_scenes(options):
    assert sum(trial["method"] == "route" for trial in mbm.trials(options)) == 700
    few = mbm.trials(dataclasses.replace(options, trials=2))
    assert {trial["problem"] for trial in few} == {1, 51}
    assert len({trial["scene"] for trial in few}) == 7


def test_a_problem_is_executed_and_an_invalid_one_is_left_out(options):
    rows = [run(options, "pipc", "cage", 1), run(options, "pipc", "table_pick", 41)]
    assert [row["outcome"] for row in rows] == ["reached", "invalid"]
    assert rows[0]["first_motion_ms"] > 0.0
    table = mbm.report(rows, options)[0]
    assert (table.rows[-1]["scene"], table.rows[-1]["problems"]) == ("all", 1)


@pytest.mark.parametrize("method", ["route", "ompl"])
def test_both_planners_find_a_free_path(options, method):
    if method == "ompl":
        pytest.importorskip("ompl")
    row = run(options, method, "bookshelf_thin", 1)
    assert row["outcome"] == "reached"
    assert mbm.report([row], options)[1].rows[0]["length, rad"] == row["path_length"]


def test_a_path_through_an_obstacle_is_judged_a_collision(options):
    scenario = load_problem(options, "cage", 1)
    line = np.array([scenario.start, scenario.goals[0]])
    assert mbm_planners._judged(scenario, line, 0.0)["outcome"] == "collision"


def test_missing_and_broken_data_are_named(tmp_path, monkeypatch):
    monkeypatch.delenv("PIPC_TEST_DATA", raising=False)
    with pytest.raises(PipcError, match="--data"):
        mbm.trials(Options(tmp_path))
    monkeypatch.setenv("PIPC_TEST_DATA", str(tmp_path))
    with pytest.raises(PipcError, match=r"panda_problems\.tar\.bz2, which is not in"):
        mbm.trials(Options(tmp_path))
    (tmp_path / "mbm").mkdir()
    (tmp_path / "mbm" / "panda_problems.tar.bz2").write_text("<html>")
    with pytest.raises(PipcError, match="not a whole tar archive"):
        mbm.trials(Options(tmp_path))


def test_a_goal_behind_a_ridge_in_the_narrowed_margins_is_reached(options):
    scenario = load_problem(options, "cage", 21, "meshes")
    beside = scenario.goals[0] + [0.0, -0.0143, 0.0, 0.0113, 0.0, -0.0029, 0.0]
    scenario = dataclasses.replace(scenario, start=beside, time_limit=1.0)
    assert run_episode(scenario).reached
    assert not run_episode(scenario.with_parameters(overrides={"seeds.count": 0})).reached


def test_ompl_is_not_left_waiting_for_a_goal_in_collision(options):
    pytest.importorskip("ompl")
    scenario = load_problem(options, "cage", 1)
    inside = dataclasses.replace(scenario, scene=Scene([Sphere(0.3, (0.0, 0.0, 0.5))]))
    assert mbm_planners.plan_ompl(inside, 0) == {"outcome": "refused"}
