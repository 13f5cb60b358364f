"""From the words on the command line to records, frequencies and instruments."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from apparatus import Instrument, read_instrument
from experiments.output.console import warn
from experiments.output.publishing import RUN_FILE
from experiments.output.run import Run, recording
from signals import InputError, Layout, Record, diagnose, read_layout, read_record
from signals.errors import MAX_FREQUENCIES
from signals.io.coordinates import layout_from_headers
from signals.io.text import blaming
from signals.io.waveforms.recordings import find_files


def numbers(text: str, option: str) -> list[float]:
    """Read `4,5,6`, or `MIN:MAX:COUNT` on a logarithmic scale."""
    with suppress(ValueError):
        if ":" not in text:
            return [float(word) for word in text.split(",")]
        first, last, count = text.split(":")
        if 0 < float(first) <= float(last) < np.inf and 1 <= int(count) <= MAX_FREQUENCIES:
            return np.geomspace(float(first), float(last), int(count)).tolist()
    raise InputError(
        f"{option} {text} cannot be read. Give numbers like 4,5,6, or MIN:MAX:COUNT like 3:14:16, "
        f"with MIN above zero and COUNT up to {MAX_FREQUENCIES}."
    )


def frequencies(text: str | None) -> list[float] | None:
    return None if text is None else numbers(text, "--freq")


def machine(
    instrument: str | None,
    q: float | None = None,
    pulse_interval: float | None = None,
    seismometer: str | None = None,
    counting: str | None = None,
) -> Instrument:
    """The instrument of a file or preset, with the options that are given laid over it."""
    parts = read_instrument(instrument or "ideal")
    with blaming("--q"):
        parts = parts.tuned(q=q)
    with blaming("--pulse-interval"):
        parts = parts.tuned(pulse_interval_s=pulse_interval)
    if seismometer is not None:
        try:
            free_hz = None if seismometer.lower() == "none" else float(seismometer)
            parts = parts.changed("seismometer", frequency_hz=free_hz)
        except ValueError as error:
            raise InputError(
                f"--seismometer {seismometer} is no free frequency. Give one in Hz, or none."
            ) from error
    return replace(parts, counting=counting or parts.counting)


def existing(*files: str | Path | None) -> list[Path]:
    """Those of the options' values that name files."""
    return [Path(file) for file in files if file and Path(file).is_file()]


@dataclass(frozen=True)
class Field:
    """What was read, from which files and how, and what is wrong with it.

    `faults` are those of the `warnings` that the methods do not get round by themselves.
    """

    record: Record
    found_layout: Layout | None
    files: list[Path]
    settings: dict[str, Any]
    warnings: list[str]
    simulated: bool
    faults: tuple[str, ...] = ()

    @property
    def layout(self) -> Layout:
        if self.found_layout is None:
            raise InputError(
                "The stations' coordinates are needed. Give --coords a file with a line "
                "`name east north`, in metres, for each."
            )
        return self.found_layout

    @contextmanager
    def recording(
        self, out: Path, command: str, settings: dict[str, Any], notes: Sequence[str]
    ) -> Iterator[Run]:
        """A run on these files, with a method's own `settings` and `notes`."""
        with recording(out, command, self.files) as run:
            run.settings = self.settings | settings | {"simulated": self.simulated}
            run.warnings = [*self.warnings, *notes]
            yield run


def read_field(
    records: Sequence[str],
    coords: Path | None,
    *,
    motion: str | None = None,
    stations: Sequence[str] | None = None,
    **options: Any,
) -> Field:
    """Read and check the recordings, and print the warnings. `options` are `read_record`'s."""
    components = {"vertical": ("vertical",), "horizontal": ("vertical", "north", "east")}
    if motion is not None and motion not in components:
        raise InputError(f"--component must be vertical or horizontal, not {motion!r}.")
    if stations and len(stations) == 2:
        components["horizontal"] = ("north", "east")
    given = {name: value for name, value in options.items() if value is not None}
    files = find_files(records)
    layout = read_layout(coords) if coords else layout_from_headers(files)
    record = read_record(files, components=components.get(motion or ""), stations=stations, **given)
    return checked_field(record, layout, files, coords, options | {"records": list(records)})


def checked_field(
    record: Record,
    layout: Layout | None,
    files: list[Path],
    coords: Path | None,
    settings: dict[str, Any],
) -> Field:
    """Match the record with its layout, look for faults, and print the warnings."""
    if layout is not None:
        with blaming(coords or "The SAC headers"):
            layout = layout.select(record.stations)
    findings = diagnose(record, layout)
    warnings = [*record.notes, *(finding.message for finding in findings)]
    warn(warnings)
    settings = settings | {
        "coords": coords,
        "stations": record.stations,
        "record_start": record.start,
        "record_duration_s": record.duration_s,
        "record_rate_hz": record.rate_hz,
    }
    faults = tuple(found.message for found in findings if found.kind not in ("gap", "transient"))
    return Field(
        record, layout, files + existing(coords), settings, warnings, is_simulated(files[0]), faults
    )


def is_simulated(file: Path) -> bool:
    """Whether a run of aki57 made this file from a simulation."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        run = json.loads((file.parent / RUN_FILE).read_text(encoding="utf-8"))
        names = [*run["files"], *(Path(read["file"]).name for read in run["inputs"])]
        return bool(run["settings"]["simulated"] and file.name in names)
    return False
