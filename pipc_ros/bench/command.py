"""``pipc bench SUITE``. Nothing heavy is imported until a suite runs."""

import argparse
import importlib
import json
import sys
from pathlib import Path

import yaml

from pipc_ros.bench.options import FIRST_REPORTED_SEED, Options, select
from pipc_ros.errors import PipcError
from pipc_ros.parameters import Config

SUITES = {
    "paper": "the paper's Tables I and II, its plots, and how a replan scales",
    "crowd": "a disc crosses a room of moving squares",
    "dodge": "an arm works while balls fly at it",
    "mbm": "the MotionBenchMaker problems, executed",
    "scenes": "the published lab and industrial problems",
    "barn": "the BARN maps, known or scanned",
    "speed": "the time and memory that each part of the loop takes, beside baselines",
    "soak": "the ROS nodes for ten minutes, under random goals and parameter changes",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options that every suite takes."""
    add = parser.add_argument
    suites = "; ".join(f"{name}: {what}" for name, what in SUITES.items())
    add("suite", choices=SUITES, metavar="SUITE", help=suites)
    add("--quick", action="store_true", help="a few trials, to see that it works")
    add("--trials", type=int, metavar="N", help="trials in each cell")
    add(
        "--first-seed",
        type=int,
        default=FIRST_REPORTED_SEED,
        metavar="N",
        help="tune from 0; the default, %(default)s, is for reporting",
    )
    add(
        "--only",
        action="append",
        default=[],
        metavar="COLUMN=A,B",
        help="run only the trials with one of these values, as in method=pipc; repeatable",
    )
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="change a parameter")
    add("--duration", type=float, metavar="S", help="seconds that each trial of the soak lasts")
    add("--data", type=Path, metavar="DIR", help="the problems or maps, for suites that need them")
    add("--out", type=Path, metavar="DIR", help="folder for the results (default: results/SUITE)")
    add("--fresh", action="store_true", help="discard the trials in that folder, do not resume")
    add("--jobs", type=int, metavar="N", help="trials at a time (default: one for each core)")
    add("--json", action="store_true", help="print one JSON object in place of the tables")


def run(args: argparse.Namespace) -> int:
    """Run a suite, store its results and print its tables. Return the exit status."""
    from pipc_ros.bench.results import save
    from pipc_ros.bench.runner import run_trials

    options = _options(args)
    suite = importlib.import_module(f"pipc_ros.bench.{args.suite}")
    trials = select(suite.trials(options), options.only)
    rows = run_trials(args.suite, suite.run_trial, trials, options)
    summary, markdown = save(args.suite, rows, suite.report(rows, options), options)
    print(json.dumps(summary) if args.json else markdown)
    print(f"results are in {options.out}", file=sys.stderr)
    return 0


def _options(args: argparse.Namespace) -> Options:
    from joblib import cpu_count

    for name, least in (("trials", 1), ("jobs", 1), ("first_seed", 0)):
        if (value := getattr(args, name)) is not None and value < least:
            raise PipcError(f"--{name.replace('_', '-')} must be at least {least}, not {value}")
    if args.duration is not None and not (args.suite == "soak" and 0 < args.duration < 1e7):
        raise PipcError("--duration is for the soak, and must be a positive number of seconds")
    if args.suite == "speed" and (args.jobs or 1) > 1:
        raise PipcError("--jobs must be 1 for speed, whose parts would slow one another")
    overrides = {name: _value(text) for name, text in _assignments("--set", args.set)}
    Config().replace(overrides)  # Refuse a bad one before anything runs.
    only: dict[str, list[str]] = {}
    for name, values in _assignments("--only", args.only):
        only.setdefault(name, []).extend(values.split(","))
    return Options(
        out=args.out or Path("results", args.suite),
        jobs=args.jobs or (1 if args.suite == "speed" else cpu_count()),
        quick=args.quick,
        trials=args.trials,
        first_seed=args.first_seed,
        overrides=overrides,
        only=only,
        data=args.data,
        fresh=args.fresh,
        duration=args.duration,
    )


def _assignments(flag: str, arguments: list[str]) -> list[tuple[str, str]]:
    for argument in arguments:
        if "=" not in argument:
            raise PipcError(f"{flag} takes NAME=VALUE, not {argument!r}")
    return [(name, value) for name, _, value in (a.partition("=") for a in arguments)]


def _value(text: str) -> object:
    for parse in (int, float, yaml.safe_load):
        try:
            return parse(text)
        except (ValueError, yaml.YAMLError):
            continue
    return text
