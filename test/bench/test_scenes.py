import dataclasses

from pipc_ros.bench import scenes
from pipc_ros.bench.options import Options
from pipc_ros.bench.statistics import group
from pipc_ros.world import Scene, Sphere


def test_every_method_gets_all_the_published_problems(tmp_path):
    cells = group(scenes.trials(Options(tmp_path)), "scene", "method", "plant")
    assert [len(cell) for cell in cells.values()] == [24] * 3 + [111] * 3


def test_a_problem_with_an_end_in_collision_is_counted_apart(tmp_path, monkeypatch):
    options = Options(tmp_path)
    trial = scenes.trials(options)[0]
    rows = [trial | scenes.run_trial(trial, options)]
    scenario = scenes.scenario_of(trial, options)
    ball = Sphere(0.1, scenario.robot.tip_pose(scenario.start)[:3, 3])
    blocked = dataclasses.replace(scenario, scene=Scene([ball]))
    monkeypatch.setattr(scenes, "scenario_of", lambda *_: blocked)
    rows.append(trial | scenes.run_trial(trial, options))
    (row,) = scenes.report(rows, options)[0].rows
    assert (row["ends free"], row["not free"], row["success"].value) == (1, 1, 1.0)
