"""Tables, and the files that a finished run leaves."""

import csv
import json
import os
import platform
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pipc_ros.bench.options import Options, Row
from pipc_ros.bench.runner import FORMAT_VERSION
from pipc_ros.bench.statistics import Rate

Cell = Rate | str | int | float | None


@dataclass(frozen=True)
class Table:
    """Rows of cells by column heading. A cell that is missing or ``None`` is drawn as a dash."""

    title: str
    rows: Sequence[dict[str, Cell]]
    note: str = ""

    def markdown(self) -> str:
        """Return the title, the table and the note."""
        columns = _columns(self.rows)
        cells = [columns, *([_text(row.get(name)) for name in columns] for row in self.rows)]
        widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * width for width in widths])
        lines = ["| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in cells]
        return "\n\n".join(filter(None, [f"### {self.title}", "\n".join(lines), self.note]))

    def as_dict(self) -> dict[str, Any]:
        """Return the same for JSON, unrounded."""
        rows = [{name: _plain(cell) for name, cell in row.items()} for row in self.rows]
        return {"title": self.title, "rows": rows, "note": self.note}


def save(
    suite: str, rows: list[Row], tables: list[Table], options: Options
) -> tuple[dict[str, Any], str]:
    """Write ``trials.csv``, ``results.json`` and ``results.md``; return the summary both ways."""
    tables = [table for table in tables if table.rows]
    cpu_time = sum(row["cpu_time"] for row in rows)
    summary = {
        "format_version": FORMAT_VERSION,
        "suite": suite,
        "overrides": dict(options.overrides),
        "hardware": hardware(),
        "cpu_time": round(cpu_time, 1),
        "tables": [table.as_dict() for table in tables],
    }
    footer = f"{len(rows)} trials in {cpu_time:.0f} s of CPU time. {summary['hardware']}."
    if options.overrides:
        footer += f" Parameters changed: {json.dumps(summary['overrides'])}."
    markdown = "\n\n".join([*(table.markdown() for table in tables), footer])

    (options.out / "results.md").write_text(markdown + "\n", encoding="utf-8")
    (options.out / "results.json").write_text(json.dumps(summary | {"trials": rows}, indent=1))
    with (options.out / "trials.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, ["format_version", *_columns(rows)])
        writer.writeheader()
        writer.writerows({"format_version": FORMAT_VERSION} | row for row in rows)
    return summary, markdown


def hardware() -> str:
    """Return one line on the processor and the software that timings depend on."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = models[0] if models else platform.machine()
    software = f"{platform.system()}, Python {platform.python_version()}, NumPy {np.__version__}"
    return f"{processor}, {os.cpu_count()} cores, {software}"


def _columns(rows: Sequence[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def _text(cell: Cell) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, float):
        return f"{cell:.0f}" if abs(cell) >= 100.0 else f"{cell:.3g}"
    return " ".join(str(cell).replace("|", "\\|").replace("<", "\\<").split())


def _plain(cell: Cell) -> object:
    if isinstance(cell, Rate):
        counts = {"successes": cell.successes, "trials": cell.trials}
        return counts | {"rate": cell.value, "interval": cell.interval}
    return cell
