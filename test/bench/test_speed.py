import json
import re

import pytest

from pipc_ros.bench.options import Options
from pipc_ros.bench.speed import fields, memory, step
from pipc_ros.bench.speed.figure import Figure
from pipc_ros.cli import main
from pipc_ros.errors import PipcError


@pytest.mark.parametrize(
    ("bounds", "met"),
    [
        ({"median": 2.5, "p99": 3.5, "ratio": 1.9, "times": 0.6}, True),
        ({"median": 1.5, "ratio": 1.9}, False),
        ({"p99": 2.5}, False),
        ({"ratio": 2.1}, False),
        ({"times": 0.4}, False),
        ({"median": 2.5, "also": ("more", False)}, False),
    ],
)
def test_a_target_is_met_only_if_every_bound_holds(bounds, met):
    figure = Figure.of("work", "ms", [0.001, 0.002, 0.003]).beside("other", [0.004])
    assert figure.against(**bounds).met is met


def test_the_numpy_baseline_takes_the_controllers_actions(tmp_path):
    overrides = {"limits.enabled": False}
    (figure,) = step.measure(Options(tmp_path, quick=True, overrides=overrides))
    exact, working_ahead = map(float, re.findall(r"\de-\d+", figure.note))
    assert exact < 1e-6
    assert exact < working_ahead < 0.01


def test_each_node_of_a_demo_is_watched(tmp_path):
    pytest.importorskip("rclpy", reason="rclpy is not installed")
    figures = memory.measure(Options(tmp_path, quick=True))
    nodes = [figure.work.split()[-1] for figure in figures if figure.median > 0.0]
    assert nodes == ["simulator", "planner", "controller"]


def test_a_part_that_cannot_run_is_listed_and_the_rest_go_on(tmp_path, capsys, monkeypatch):
    def lacking(options):
        raise PipcError("something is absent")

    monkeypatch.setattr(fields, "measure", lacking)
    only = ["--only", "part=fields,step", "--quick", "--json", "--out", str(tmp_path)]
    assert main(["bench", "speed", *only]) == 0
    figures, problems = json.loads(capsys.readouterr().out)["tables"]
    assert [(row["part"], row["target"]) for row in figures["rows"]] == [("step", "median ≤ 50")]
    assert problems["rows"] == [{"part": "fields", "why": "something is absent"}]


def test_parts_are_not_run_side_by_side(tmp_path, capsys):
    assert main(["bench", "speed", "--jobs", "2", "--out", str(tmp_path)]) == 2
    assert "--jobs must be 1" in capsys.readouterr().err
