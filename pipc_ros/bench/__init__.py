"""Benchmarks and their baselines, behind ``pipc bench``. Internal.

A suite is a module named in :data:`~pipc_ros.bench.command.SUITES`, with three functions:

- ``trials(options) -> list[Trial]`` says what to run;
- ``run_trial(trial, options) -> dict`` runs one of those, perhaps in another process;
- ``report(rows, options) -> list[Table]`` sums up, each row being a trial with its figures.
"""

from pipc_ros.bench.command import add_arguments, run

__all__ = ["add_arguments", "run"]
