"""The ``pipc`` command. Heavy modules are imported where they are used, so that --help is quick."""

import _thread
import argparse
import contextlib
import json
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from pipc_ros.errors import ConfigError, PipcError

if TYPE_CHECKING:
    from pipc_ros.sim import Result, Scenario

REACHED, NOT_REACHED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``pipc`` and return its exit status."""
    # The matrices are small: more threads only contend, and they make times uneven.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    arguments = list(sys.argv[1:] if argv is None else argv)
    try:
        with _interruptible():
            args = _parser(arguments[:1]).parse_args(arguments)
            status = args.handler(args)
        sys.stdout.flush()
        return int(status or 0)
    except PipcError as error:
        _say(f"pipc: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        _say("pipc: interrupted")
        return INTERRUPTED
    except BrokenPipeError:  # As after `| head`. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return NOT_REACHED


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """Turn Ctrl-C and SIGTERM into KeyboardInterrupt, wherever they land.

    Inside an import or one of LLVM's callbacks, it would be lost or become another error.
    """
    received: list[int] = []

    def interrupt(number: int, frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    def unraisable(event: Any) -> None:
        if isinstance(event.exc_value, KeyboardInterrupt):
            again = threading.Timer(0.05, _thread.interrupt_main)
            again.daemon = True
            again.start()
        else:
            report(event)

    previous = {n: signal.signal(n, interrupt) for n in (signal.SIGINT, signal.SIGTERM)}
    report, sys.unraisablehook = sys.unraisablehook, unraisable
    try:
        yield
    except Exception:
        if received:
            raise KeyboardInterrupt from None
        raise
    finally:
        sys.unraisablehook = report
        for number, handler in previous.items():
            signal.signal(number, handler)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise PipcError(f"{message}; see {self.prog} --help")


def _parser(command: list[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pipc",
        description="Reactive motion planning and control by probabilistic inference.",
        epilog="Exit status: 0 reached, 1 not reached, 2 bad input.",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(name: str, summary: str, handler: Any) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(handler=handler)
        return added

    sim = add("sim", "run a scenario on ROS 2: simulator, planner and controller", _sim)
    _add_episode_options(sim)
    sim.add_argument("--stay", action="store_true", help="keep the nodes up for more goals")
    sim.add_argument("--view", action="store_true", help="open MuJoCo's viewer")

    run = add("run", "run a scenario in lockstep without ROS, the same for the same seed", _run)
    _add_episode_options(run)
    run.add_argument("--report", metavar="FILE.html", type=Path, help="write a page of plots")
    run.add_argument("--animate", metavar="FILE.gif", type=Path, help="write an animation")

    check = add("check", "say how a file is understood, or what is wrong with it", _check)
    check.add_argument("file", metavar="FILE", help="a robot, map, scene, scenario or parameters")
    check.add_argument("--json", action="store_true", help="print one JSON object")
    robot = check.add_argument_group("for a robot")
    robot.add_argument("--srdf", metavar="FILE", help="its SRDF")
    robot.add_argument("--group", metavar="NAME", help="the SRDF group to move")
    robot.add_argument("--tip", metavar="LINK", help="the link at the end of the chain to move")
    robot.add_argument("--joint-limits", metavar="FILE", help="MoveIt's joint_limits.yaml")
    robot.add_argument(
        "--package-dir",
        metavar="DIR",
        action="append",
        dest="package_dirs",
        help="where to look for package:// paths; may be repeated",
    )
    robot.add_argument("--draw", metavar="FILE.png", type=Path, help="draw its collision spheres")

    bench = add("bench", "run a benchmark", _bench)
    if command == ["bench"]:
        from pipc_ros.bench import add_arguments

        add_arguments(bench)
    return parser


def _add_episode_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help="planar, wam, pr2 or a YAML file")
    parser.add_argument("--seed", type=_seed, default=0, help="of all that is random (default 0)")
    parser.add_argument("--params", metavar="FILE", help="a ROS 2 parameter file to apply")
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="set one parameter, after --params; may be repeated",
    )
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def _seed(text: str) -> int:
    if not text.isdecimal() or len(text) > 10 or int(text) >= 2**31:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to {2**31 - 1}")
    return int(text)


def _run(args: argparse.Namespace) -> int:
    _require_writable(args.report, "--report", ".html", ".htm")
    _require_writable(args.animate, "--animate", ".gif")
    with _stdout_kept_clean():
        from pipc_ros.sim import run_episode

        scenario = _scenario(args)
        engine = "in MuJoCo" if scenario.physics.engine == "mujoco" else "on the ideal plant"
        _say(f"Running {scenario.name} {engine}. A first run also compiles, for up to a minute.")
        result = run_episode(scenario, args.seed, record=bool(args.report or args.animate))
        if args.report:
            from pipc_ros.sim.pictures.report import write_report

            with _writing(args.report):
                write_report(result, args.report)
        if args.animate:
            from pipc_ros.sim.pictures.animation import write_animation

            with _writing(args.animate):
                write_animation(result, args.animate)
    return _conclude(result, args.json)


def _sim(args: argparse.Namespace) -> int:
    with _stdout_kept_clean(), tempfile.TemporaryDirectory(prefix="pipc-") as folder:
        import yaml

        from pipc_ros.nodes.bringup import run_simulation
        from pipc_ros.parameters.files import read_parameters

        _scenario(args)  # Bad input is refused before any process starts.
        params_file = None
        if changes := (read_parameters(args.params) if args.params else {}) | _overrides(args.set):
            params_file = str(Path(folder, "parameters.yaml"))
            Path(params_file).write_text(yaml.safe_dump({"/**": {"ros__parameters": changes}}))
        result = run_simulation(
            args.scenario, seed=args.seed, stay=args.stay, view=args.view, params_file=params_file
        )
    return _conclude(result, args.json)


def _check(args: argparse.Namespace) -> int:
    _require_writable(args.draw, "--draw", ".png", ".svg", ".pdf")
    names = ("srdf", "group", "tip", "joint_limits", "package_dirs")
    options = {name: value for name in names if (value := getattr(args, name)) is not None}
    with _stdout_kept_clean():
        from pipc_ros.sim.check import check_file

        finding = check_file(args.file, options)
        if args.draw:
            if finding.robot is None:
                raise PipcError(f"--draw needs a robot, and there is none in {args.file}")
            from pipc_ros.sim.pictures.spheres import write_spheres

            with _writing(args.draw):
                write_spheres(finding.robot, args.draw)
    summary = {"kind": finding.kind, "description": finding.text.splitlines()}
    _print(json.dumps(summary) if args.json else finding.text)
    return 0


def _bench(args: argparse.Namespace) -> int:
    from pipc_ros.bench import run

    return run(args)


def _scenario(args: argparse.Namespace) -> "Scenario":
    from pipc_ros.sim import load_scenario

    return load_scenario(args.scenario).with_parameters(args.params, _overrides(args.set))


def _overrides(settings: list[str]) -> dict[str, object]:
    """Return each NAME=VALUE, or ROS's NAME:=VALUE, with the value read as its parameter's type."""
    from pipc_ros.parameters import SCHEMA

    values: dict[str, object] = {}
    for setting in settings:
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise ConfigError(f"--set takes NAME=VALUE, not {setting!r}")
        name = name.removesuffix(":")
        values[name] = _typed(text, SCHEMA[name].default if name in SCHEMA else "")
    return values


def _typed(text: str, like: object) -> object:
    """Read ``text`` as the type of ``like``. What does not fit is left for Config to refuse."""
    if isinstance(like, bool):
        return {"true": True, "false": False}.get(text.lower(), text)
    if isinstance(like, tuple):
        items = [item.strip(" '\"") for item in text.strip("[]").split(",") if item.strip()]
        return [_typed(item, like[0] if like else "") for item in items]
    if isinstance(like, int | float):
        for number in (int, float):
            with contextlib.suppress(ValueError):
                return number(text)
    return text


def _conclude(result: "Result", as_json: bool) -> int:
    _print(json.dumps(result.as_dict()) if as_json else result.summary())
    return REACHED if result.reached else NOT_REACHED


def _require_writable(path: Path | None, option: str, *suffixes: str) -> None:
    """Refuse a hopeless output path before the work, not after it."""
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        raise PipcError(f"{option} {path}: the name must end in {' or '.join(suffixes)}")
    if not os.access(path.parent, os.W_OK):
        raise PipcError(f"{option} {path}: its folder does not exist or cannot be written to")


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    _say(f"Writing {path}")
    try:
        yield
    except OSError as error:
        raise PipcError(f"{path}: {error.strerror or error}") from None


def _stdout_kept_clean() -> contextlib.AbstractContextManager[object]:
    """Send what libraries and users' factors print to standard error, away from the result."""
    return contextlib.redirect_stdout(sys.stderr)


def _print(text: str) -> None:
    lines, encoding = "\n".join(map(_printable, text.split("\n"))), sys.stdout.encoding or "utf-8"
    print(lines.encode(encoding, "backslashreplace").decode(encoding))


def _say(line: str) -> None:
    print(_printable(line), file=sys.stderr, flush=True)


def _printable(line: str) -> str:
    """Spell out line breaks and terminal escapes, which a name in a user's file may hold."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
