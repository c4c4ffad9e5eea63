"""Run trials in parallel, keeping each result as it comes so that a run can be resumed."""

import hashlib
import json
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from joblib import Parallel, delayed, parallel_config
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from pipc_ros._paths import bundled
from pipc_ros.bench.options import Options, Row, Trial
from pipc_ros.errors import PipcError

FORMAT_VERSION = 1

TrialRunner = Callable[[Trial, Options], dict[str, Any]]


def run_trials(suite: str, run: TrialRunner, trials: list[Trial], options: Options) -> list[Row]:
    """Return a row for each trial, in order, running those that ``options.out`` lacks."""
    settings = {
        "format_version": FORMAT_VERSION,
        "suite": suite,
        "overrides": dict(options.overrides),
        "data": options.data and str(options.data.resolve()),
        "code": _code_digest(),
    }
    journal = Journal(options.out / "journal.jsonl", settings, options.fresh)
    missing = [trial for trial in trials if trial not in journal]
    progress = tqdm(desc=suite, total=len(trials), initial=len(trials) - len(missing), unit="trial")
    progress.mininterval = 0.1 if progress.fp.isatty() else 30.0
    with progress, threadpool_limits(1), parallel_config("loky", inner_max_num_threads=1):
        parallel = Parallel(options.jobs, return_as="generator_unordered", batch_size=1)
        for trial, figures in parallel(delayed(_timed)(run, trial, options) for trial in missing):
            journal.add(trial, figures)
            progress.update()
    return [trial | journal[trial] for trial in trials]


class Journal:
    """Finished trials on disk: a line of settings, then a line for each trial with its figures."""

    def __init__(self, path: Path, settings: dict[str, Any], fresh: bool) -> None:
        self._path = path
        self._figures: dict[str, dict[str, Any]] = {}
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            text = path.read_bytes() if path.exists() and not fresh else b""
            # An interrupt may have cut the last line short.
            whole = text[: text.rfind(b"\n") + 1]
            if whole:
                self._resume(whole.splitlines(), settings)
            with path.open("ab") as file:
                file.truncate(len(whole))
            if not whole:
                self._append(settings)
        except OSError as error:
            raise PipcError(f"cannot keep results in {path.parent}: {error.strerror}") from None

    def __contains__(self, trial: Trial) -> bool:
        return _key(trial) in self._figures

    def __getitem__(self, trial: Trial) -> dict[str, Any]:
        return self._figures[_key(trial)]

    def add(self, trial: Trial, figures: dict[str, Any]) -> None:
        """Keep the figures of one trial."""
        self._append([trial, figures])
        self._figures[_key(trial)] = figures

    def _append(self, entry: object) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(entry, allow_nan=False) + "\n")

    def _resume(self, lines: list[bytes], settings: dict[str, Any]) -> None:
        advice = "give another --out, or --fresh to discard them"
        try:
            earlier, *entries = map(json.loads, lines)
            changed = [name for name in settings if earlier[name] != settings[name]]
            self._figures = {_key(trial): dict(figures) for trial, figures in entries}
        except (ValueError, KeyError, TypeError):
            raise PipcError(f"{self._path} holds trials that cannot be read; {advice}") from None
        if changed:
            raise PipcError(f"{self._path} holds trials that differ in {changed[0]}; {advice}")


def _timed(run: TrialRunner, trial: Trial, options: Options) -> tuple[Trial, dict[str, Any]]:
    began = _cpu_time()
    figures = run(trial, options)
    return trial, figures | {"cpu_time": round(_cpu_time() - began, 4)}


def _cpu_time() -> float:
    """Return the CPU seconds of this process, and of the children that it has waited for."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _key(trial: Trial) -> str:
    return json.dumps(trial, sort_keys=True)


def _code_digest() -> str:
    """Return what changes when the source, a preset or a robot does."""
    digest = hashlib.sha256()
    for folder in (Path(__file__).parents[1], bundled("config"), bundled("urdf")):
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".yaml", ".urdf"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
