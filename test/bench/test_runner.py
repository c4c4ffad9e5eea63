import csv
import dataclasses
import json
import os

import pytest

from pipc_ros.bench.options import Options, grid, select
from pipc_ros.bench.results import Table, save
from pipc_ros.bench.runner import run_trials
from pipc_ros.bench.statistics import Rate
from pipc_ros.errors import PipcError

TRIALS = grid(method=["a", "b"], seed=range(3))


class Squares:
    """A suite's run_trial that notes what it ran, and can be interrupted."""

    def __init__(self, interrupt_after=None):
        self.ran, self.interrupt_after = [], interrupt_after

    def __call__(self, trial, options):
        if len(self.ran) == self.interrupt_after:
            raise KeyboardInterrupt
        self.ran.append(trial)
        return {"square": trial["seed"] ** 2}


def test_an_interrupted_run_resumes_with_what_is_missing(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run_trials("s", Squares(interrupt_after=4), TRIALS, Options(tmp_path))
    with (tmp_path / "journal.jsonl").open("a") as journal:
        journal.write('[{"method": "b", "se')

    rest = Squares()
    rows = run_trials("s", rest, TRIALS, Options(tmp_path))
    assert rest.ran == TRIALS[4:]
    assert [row["square"] for row in rows] == [0, 1, 4, 0, 1, 4]
    assert run_trials("s", Squares(interrupt_after=0), TRIALS, Options(tmp_path)) == rows


def test_runs_with_other_parameters_are_not_mixed(tmp_path):
    run_trials("s", Squares(), TRIALS, Options(tmp_path))
    other = Options(tmp_path, overrides={"obstacles.margin": 0.2})
    with pytest.raises(PipcError, match=r"differ in overrides.*--fresh"):
        run_trials("s", Squares(), TRIALS, other)

    again = Squares()
    run_trials("s", again, TRIALS, dataclasses.replace(other, fresh=True))
    assert again.ran == TRIALS


def test_a_foreign_journal_is_refused_and_left_alone(tmp_path):
    (tmp_path / "journal.jsonl").write_text("my notes\n")
    with pytest.raises(PipcError, match="cannot be read"):
        run_trials("s", Squares(), TRIALS, Options(tmp_path))
    assert (tmp_path / "journal.jsonl").read_text() == "my notes\n"


def test_an_output_folder_that_is_a_file_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(PipcError, match="cannot keep results"):
        run_trials("s", Squares(), TRIALS, Options(tmp_path / "file"))


def test_parallel_trials_run_elsewhere_with_one_thread_and_come_back_in_order(tmp_path):
    def where(trial, options):
        return {"pid": os.getpid(), "threads": os.environ["OPENBLAS_NUM_THREADS"], "of": trial}

    rows = run_trials("s", where, TRIALS, Options(tmp_path, jobs=2))
    assert [row["of"] for row in rows] == TRIALS
    assert all(row["pid"] != os.getpid() and row["threads"] == "1" for row in rows)


def test_select_takes_any_value_of_every_column():
    assert select(TRIALS, {"method": ["b"], "seed": ["0", "2"]}) == [TRIALS[3], TRIALS[5]]
    with pytest.raises(PipcError, match="method=c; there are a, b"):
        select(TRIALS, {"method": ["c"]})
    with pytest.raises(PipcError, match="they have method, seed"):
        select(TRIALS, {"robot": ["wam"]})


def test_the_saved_files_hold_the_trials_and_the_tables(tmp_path):
    options = Options(tmp_path)
    rows = run_trials("s", Squares(), TRIALS, options)
    table = Table("T", [{"name": "a|b", "success": Rate(39, 40)}, {"name": "c", "time": 1.2345}])
    _, markdown = save("s", rows, [table, Table("Empty", [])], options)

    assert "| a\\|b | 0.975 (0.87–1.00) | –    |" in markdown
    assert "Empty" not in markdown
    stored = json.loads((tmp_path / "results.json").read_text())
    assert stored["format_version"] == 1
    assert stored["trials"] == rows
    assert stored["tables"][0]["rows"][0]["success"]["successes"] == 39
    with (tmp_path / "trials.csv").open() as file:
        assert [line["square"] for line in csv.DictReader(file)] == list("014014")
