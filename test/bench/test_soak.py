import json
import os
import subprocess
import sys

import pytest

from pipc_ros.cli import main


def test_a_short_soak_reports_goals_changes_and_each_nodes_memory(tmp_path):
    pytest.importorskip("rclpy", reason="rclpy is not installed")
    arguments = ["--only", "robot=wam", "--duration", "2", "--first-seed", "0", "--jobs", "1"]
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "pipc_ros",
            "bench",
            "soak",
            *arguments,
            "--out",
            tmp_path,
            "--json",
        ],
        env={"ROS_DOMAIN_ID": str(1 + os.getpid() % 100), **os.environ},
        stdout=subprocess.PIPE,
        check=True,
    )
    events, memory = json.loads(done.stdout)["tables"]
    (row,) = events["rows"]
    assert row["simulated [s]"] >= 2.0
    assert row["goals sent"] >= 1 and row["parameter changes"] >= 1
    assert (row["contacts"], row["crashes"]) == (0, "none")
    assert [line["node"] for line in memory["rows"]] == ["simulator", "planner", "controller"]
    assert all(50 < line["at the end [MB]"] < 5000 for line in memory["rows"])


@pytest.mark.parametrize(("suite", "duration"), [("soak", "0"), ("soak", "nan"), ("crowd", "5")])
def test_a_bad_duration_is_refused(suite, duration, tmp_path, capsys):
    assert main(["bench", suite, "--duration", duration, "--out", str(tmp_path)]) == 2
    assert "--duration" in capsys.readouterr().err
