"""What the user asked of a benchmark, and which trials that selects."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from pipc_ros._files import suggest
from pipc_ros.errors import PipcError

Trial = dict[str, Any]
"""Strings and numbers that, with the overrides and the data, say all that one run depends on."""

Row = dict[str, Any]
"""A trial together with the figures that it gave."""

# Parameters are tuned on seeds from 0 up, and results are reported on seeds from here up.
FIRST_REPORTED_SEED = 100_000


@dataclass(frozen=True)
class Options:
    """The command line of ``pipc bench``, parsed."""

    out: Path
    jobs: int = 1
    quick: bool = False
    trials: int | None = None
    first_seed: int = FIRST_REPORTED_SEED
    overrides: Mapping[str, Any] = field(default_factory=dict)
    only: Mapping[str, Sequence[str]] = field(default_factory=dict)
    data: Path | None = None
    fresh: bool = False
    duration: float | None = None

    def count(self, full: int, quick: int) -> int:
        """Return how many trials a cell has, given the suite's own numbers."""
        return self.trials or (quick if self.quick else full)

    def seeds(self, full: int, quick: int) -> range:
        """Return the seeds of a cell. Every cell has the same, so that methods can be paired."""
        return range(self.first_seed, self.first_seed + self.count(full, quick))


def grid(**axes: Sequence[Any]) -> list[Trial]:
    """Return every combination of the values, the last axis changing fastest."""
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def select(trials: list[Trial], only: Mapping[str, Sequence[str]]) -> list[Trial]:
    """Return the trials that have, for each name in ``only``, one of its values."""
    names = list(dict.fromkeys(name for trial in trials for name in trial))
    for name, wanted in only.items():
        if name not in names:
            raise PipcError(f"--only: no trial has {name!r}; they have {', '.join(names)}")
        known = list(dict.fromkeys(str(trial[name]) for trial in trials if name in trial))
        for value in wanted:
            if value not in known:
                hint = (
                    f"; there are {', '.join(known)}" if len(known) < 20 else suggest(value, known)
                )
                raise PipcError(f"--only: no trial has {name}={value}{hint}")
    chosen = [
        trial
        for trial in trials
        if all(name in trial and str(trial[name]) in wanted for name, wanted in only.items())
    ]
    if not chosen:
        raise PipcError("--only: no trial meets all of these at once")
    return chosen
