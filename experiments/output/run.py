"""A run's files, which reach their folder whole or not at all."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from experiments.output.publishing import checksum, publish, scratch_in
from signals.errors import InputError
from signals.numerics.processes import side_by_side

FORMAT_VERSION = 1


def program_version() -> str:
    try:
        return version("aki57")
    except PackageNotFoundError:
        return "unknown"


class Run:
    """Collects one run's files in `folder`, and its `settings`, `warnings` and `results`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.settings: dict[str, Any] = {}
        self.warnings: list[str] = []
        self.results: dict[str, Any] = {}

    def write_table(self, name: str, columns: Mapping[str, Iterable[Any]]) -> None:
        """Write CSV from columns of equal length. An unknown number is an empty cell."""
        with (self.folder / name).open("w", encoding="utf-8", newline="") as file:
            _write_csv(file, columns)

    def write_pictures(self, pictures: Iterable[tuple[str, Any]]) -> None:
        """Save each named `Picture` as PNG."""
        side_by_side(partial(own.write_png, self.folder / f"{name}.png") for name, own in pictures)

    def write_text(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text, encoding="utf-8")


def csv_text(columns: Mapping[str, Iterable[Any]]) -> str:
    """What `Run.write_table` would write."""
    _write_csv(text := io.StringIO(), columns)
    return text.getvalue()


def _write_csv(file: TextIO, columns: Mapping[str, Iterable[Any]]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    plain = (own.tolist() if isinstance(own, np.ndarray) else own for own in columns.values())
    writer.writerows(map(_cell, row) for row in zip(*plain, strict=True))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}" if math.isfinite(value) else ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    # A spreadsheet would take such text for a formula.
    risky = isinstance(value, str) and value.lstrip(" ").startswith(
        ("=", "+", "-", "@", "\t", "\r")
    )
    return f"'{value}" if risky else "" if value is None else str(value)


@contextmanager
def recording(out: Path, command: str, inputs: Sequence[Path] = ()) -> Iterator[Run]:
    """Yield a `Run` that writes to a scratch folder, and move its files to `out` if all goes well.

    They replace those of the run that was there before. Inputs and other files are left alone.
    """
    try:
        with scratch_in(out) as folder:
            run = Run(folder)
            yield run
            description = {
                "format_version": FORMAT_VERSION,
                "program": "aki57",
                "program_version": program_version(),
                "command": command,
                "settings": run.settings,
                "inputs": [{"file": str(path), "sha256": checksum(path)} for path in inputs],
                "warnings": run.warnings,
                "results": run.results,
            }
            publish(folder, _plain(description), inputs)
    except OSError as error:
        raise InputError(
            f"Nothing could be written to {out}: {error.strerror or error}. Choose another --out."
        ) from error


def _plain(value: Any) -> Any:
    """The value in JSON's own types, with null for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float | None) else str(value)
