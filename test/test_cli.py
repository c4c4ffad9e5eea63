import ctypes
import json
import os
import signal
import subprocess
import sys
import time

import pytest
from PIL import Image

from pipc_ros._paths import bundled
from pipc_ros.cli import main

SHORT = """\
pipc_scenario: 1
robot: planar
scene: {id: post, cylinder: {radius: 0.2, length: 1}, position: [1.5, 0.1]}
start: [0, 0]
goals: [[3, 0]]
noise: {process_density: 0.01}
physics: {engine: ideal}
control_period: 0.01
"""


@pytest.fixture
def pipc(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "short.yaml").write_text(SHORT)
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())


def test_run_prints_one_json_object_that_the_seed_decides(pipc):
    status, out, _ = pipc("run", "short.yaml", "--json", "--seed", 5)
    result = json.loads(out)
    assert (status, result["outcome"]) == (0, "reached")
    assert result["time"] > 1 and result["path_length"] > 3 and result["min_clearance"] > 0
    assert pipc("run", "short.yaml", "--json", "--seed", 5)[1] == out
    assert pipc("run", "short.yaml", "--json", "--seed", 6)[1] != out


def test_set_overrides_params_and_a_miss_is_status_one(pipc, tmp_path):
    (tmp_path / "short.yaml").write_text(SHORT + "time_limit: 4\n")
    (tmp_path / "slow.yaml").write_text("/**: {ros__parameters: {limits.velocity_scale: 0.1}}")
    status, out, _ = pipc("run", "short.yaml", "--params", "slow.yaml")
    assert (status, out.split()[0]) == (1, "timeout")
    faster = "--set", "limits.velocity_scale:=9e-1", "--set", "control.closed_loop=True"
    assert pipc("run", "short.yaml", "--params", "slow.yaml", *faster)[0] == 0


def test_a_report_and_an_animation_are_written(pipc, tmp_path):
    (tmp_path / "short.yaml").write_text(SHORT + "time_limit: 0.2\n")
    assert pipc("run", "short.yaml", "--report", "r.HTML", "--animate", "a.gif")[0] == 1
    assert "Solve times" in (tmp_path / "r.HTML").read_text(encoding="utf-8")
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "COMMAND"),
        (["run", "wan"], "did you mean 'wam'?"),
        (["run", "gone.yaml"], "gone.yaml: No such file"),
        (["run", "a\nb\x1b[2J.yaml"], r"a\nb\x1b[2J.yaml"),
        (["run", "short.yaml", "--seed", "-1"], "not a whole number"),
        (["run", "short.yaml", "--set", "obstacles.margin"], "NAME=VALUE"),
        (["run", "short.yaml", "--set", "obstacles.margin=wide"], "obstacles.margin"),
        (["run", "short.yaml", "--params", "short.yaml"], "ros__parameters"),
        (["run", "short.yaml", "--report", "short.yaml"], "must end in .html"),
        (["run", "short.yaml", "--animate", "gone/a.gif"], "folder does not exist"),
        (["sim", "short.yaml", "--set", "obstacles.margn=1"], "did you mean 'obstacles.margin'?"),
        (["check", "."], "not a regular file"),
        (["check", "robot.srdf"], "--srdf"),
        (["check", "short.yaml", "--tip", "hand"], "do not apply"),
    ],
)
def test_bad_input_is_one_line_and_status_two(pipc, arguments, message):
    status, out, err = pipc(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("file", "kind", "words"),
    [
        (bundled("urdf", "wam.urdf"), "robot", "elbow_pitch_joint"),
        (bundled("config", "paper_wam.yaml"), "parameters", "obstacles.margin: 0.1 (default"),
        (bundled("config", "scenes", "lab.yaml"), "scene", "16 × Box"),
        ("short.yaml", "scenario", "start: 0.803 m"),
        ("planar", "scenario", "crowd: count 9"),
    ],
)
def test_check_says_how_a_file_is_understood(pipc, file, kind, words):
    status, out, _ = pipc("check", file)
    assert status == 0
    assert words in out
    assert json.loads(pipc("check", file, "--json")[1]) == {
        "kind": kind,
        "description": out.splitlines(),
    }


def test_check_reads_other_peoples_maps_and_scenes(pipc, test_data):
    (floor,) = (test_data / "maps/ros1_rotated_negate").glob("*.yaml")
    assert "88 free, 56 occupied" in pipc("check", floor)[1]
    assert "old format" in pipc("check", test_data / "scenes/old_kallax.scene")[1]


def test_check_finds_a_goal_in_an_obstacle_and_a_blind_robot(pipc, tmp_path):
    (tmp_path / "in.yaml").write_text(SHORT.replace("[[3, 0]]", "[[3, 0], [1, 0]]"))
    assert pipc("check", "in.yaml") == (2, "", "pipc: in.yaml: goals[1]: base_link touched post\n")
    (tmp_path / "blind.yaml").write_text(SHORT + "sensors: [{markers: {sees: moving}}]")
    assert "no sensor reports the shapes" in pipc("check", "blind.yaml")[1]


def test_pose_goals_are_checked_and_reached(pipc, tmp_path):
    arm = "pipc_scenario: 1\nrobot: wam\nscene: lab\nstart: [0, 0, 0, 1.3, 0, 0, 0]\ngoals:\n"
    (tmp_path / "far.yaml").write_text(arm + "- position: [0, 0, 2]")
    status, _, err = pipc("check", "far.yaml")
    assert (status, "goals[0]: out of reach" in err) == (2, True)
    (tmp_path / "near.yaml").write_text(
        arm + "- {position: [0.55, 0, 0.8], rpy: [1.5708, 0, 1.5708]}"
    )
    assert "goals[0]: 0.1" in pipc("check", "near.yaml")[1]
    assert pipc("run", "near.yaml")[0] == 0


def test_check_draws_the_spheres(pipc, tmp_path):
    assert pipc("check", bundled("urdf", "planar.urdf"), "--draw", "s.png")[0] == 0
    with Image.open(tmp_path / "s.png") as image:
        left, middle = (image.getpixel((image.width * k // 6, image.height // 2)) for k in (1, 3))
    assert left[2] > left[0] + 50  # blue geometry
    assert middle[0] > middle[2] + 50  # orange spheres


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "pipc_ros", "run", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=bundled())
    assert "--report" in done.stdout
    assert "numpy" not in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_traceback(tmp_path, number):
    endless = tmp_path / "endless.yaml"
    endless.write_text(SHORT.replace("[[3, 0]]", "[[9000, 0]]") + "time_limit: 9000\n")
    with subprocess.Popen(
        [sys.executable, "-m", "pipc_ros", "run", os.fspath(endless), "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        cwd=bundled(),
    ) as process:
        try:
            assert "Running" in process.stderr.readline()
            process.send_signal(number)
            assert process.communicate(timeout=60) == ("", "pipc: interrupted\n")
            assert process.returncode == 130
        finally:
            process.kill()


def test_an_interrupt_that_a_callback_swallows_still_ends_the_run(pipc, monkeypatch):
    def episode(*arguments, **options):
        ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
        for _ in range(3000):
            time.sleep(0.01)

    monkeypatch.setattr("pipc_ros.sim.run_episode", episode)
    status, _, err = pipc("run", "short.yaml")
    assert status == 130
    assert err.splitlines()[1:] == ["pipc: interrupted"]
