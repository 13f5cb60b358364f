"""What a command shows: tables on standard output, progress and warnings on standard error."""

import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box, progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from apparatus import Instrument
from signals.arrays import Floats
from signals.dispersion import DispersionCurve
from signals.layout import Layout
from signals.methods.frequency_grid import wavelength_limits_m
from signals.progress import Progress
from signals.record import Record


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"Note: {message}", file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal."""
    console = Console(stderr=True)
    with progress.Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(description, total=1)
        yield lambda fraction: bar.update(task, completed=fraction)


def show_table(headings: Sequence[str], rows: Iterable[Sequence[Any]], left: int = 0) -> None:
    """Print a table whose first `left` columns, and any `note`, are aligned left."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="left" if index < left or heading == "note" else "right")
    for row in rows:
        table.add_row(*(Text(str(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


def number(value: float, form: str) -> str:
    """A number for a table, or a dash if it is not known."""
    return format(value, form) if math.isfinite(value) else "-"


def show_curves(curves: Iterable[DispersionCurve]) -> None:
    rows = [
        (c.wave, f"{hz:.4g}", number(m_s, ".1f"), number(error, ".1f"), "yes" if ok else "no", note)
        for c in curves
        for hz, m_s, error, ok, note in zip(
            c.frequency_hz, c.velocity_m_s, c.stderr_m_s, c.valid, c.note, strict=True
        )
    ]
    show_table(("wave", "Hz", "m/s", "± m/s", "valid", "note"), rows, left=1)


def describe_record(record: Record) -> str:
    since = f" from {record.start:%Y-%m-%d %H:%M:%S} UTC" if record.start else ""
    return (
        f"{len(record.stations)} stations, {record.duration_s:g} s at {record.rate_hz:g} Hz{since}."
    )


def describe_machine(instrument: Instrument) -> str:
    free_hz, q = instrument.a.seismometer.frequency_hz, instrument.a.resonator.tuning(1.0)[1]
    return (
        f"{f'{free_hz:g} Hz' if free_hz else 'No'} seismometer, "
        f"{f'Q = {q:.3g}' if math.isfinite(q) else 'oscillating resonators'}, "
        f"a pulse every {instrument.pulse_generator.interval_s:g} s."
    )


def show_reach(layout: Layout | None, chosen_hz: Floats | None) -> None:
    """Print an array's limits, and the frequencies if they were chosen for the user."""
    if layout:
        shortest_m, longest_m = wavelength_limits_m(layout.distance_m)
        print(f"The array reaches wavelengths from {shortest_m:.3g} to {longest_m:.0f} m.")
    if chosen_hz is not None:
        low, high = chosen_hz[[0, -1]]
        print(f"Frequencies chosen from the array and the record: {low:.3g} to {high:.3g} Hz.")


def show_polarisation(summary: Mapping[str, Any]) -> None:
    sentences = {
        "love": "Love waves dominate the horizontal motion: it is polarised across its path.",
        "rayleigh": (
            "Rayleigh waves dominate the horizontal motion: it is polarised along its path."
        ),
        None: "Neither polarisation clearly dominates the horizontal motion.",
    }
    print(sentences[summary["ruling_wave"]])
    if "love_share" in summary:
        print(f"Where they are measured, Love waves hold {summary['love_share']:.0%} of its power.")
