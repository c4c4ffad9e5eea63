import json

import pytest

from pipc_ros.cli import main


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--trials", "0"], "--trials must be at least 1"),
        (["--first-seed", "-1"], "--first-seed must be at least 0"),
        (["--set", "obstacles.margin"], "NAME=VALUE"),
        (["--set", "obstacles.margins=1"], "obstacles.margin"),
        (["--only", "method=best"], "there are pipc"),
        (["--only", "method=no-seeds", "--only", "obstacles=10"], "no trial meets"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(arguments, message, tmp_path, capsys):
    assert main(["bench", "crowd", "--out", str(tmp_path / "out"), *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_slice_of_the_paper_gives_tables_plots_and_one_json_object(tmp_path, capsys):
    cell = ["--only", "reading=short", "--only", "q_x=0.07", "--only", "obstacles=10"]
    common = ["--trials", "1", "--first-seed", "0", "--jobs", "1", "--out", str(tmp_path)]
    assert main(["bench", "paper", *cell, *common, "--json"]) == 0

    success, fit, paired = json.loads(capsys.readouterr().out)["tables"]
    (line,) = success["rows"]
    assert line["MDP-CL"]["successes"] == 1
    assert (line["paper's MDP-CL"], line["paper's POMDP-OL"]) == (0.95, 0.875)
    assert (fit["rows"][0]["trials"], paired["rows"][0]["pairs"]) == (4, 2)
    assert (tmp_path / "table1_short.png").read_bytes().startswith(b"\x89PNG")
    trials = json.loads((tmp_path / "results.json").read_text())["trials"]
    assert len({trial["path_length"] for trial in trials}) == 4
