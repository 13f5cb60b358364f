"""A logger's column of times, as stretches of evenly spaced samples."""

import re
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

import numpy as np

from signals.arrays import Floats
from signals.io.tables.table import Table
from signals.io.waveforms.segment import NANOSECONDS, to_nanoseconds

_DAY_S = 86400


def parse_time(text: str) -> int | None:
    """Nanoseconds since 1970 of a date and time, or of a time of day. None if in doubt."""
    with suppress(ValueError):
        return to_nanoseconds(datetime.fromisoformat(text))
    text = re.sub(r"(?i)\s*(utc|gmt)$", "", text.strip())
    date = "1970-01-01"
    if parts := re.match(r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})[T ]*", text):
        year, month, day = int(parts[1]), int(parts[3]), int(parts[4])
        if len(parts[4]) == 4:
            year, day = day, year
            if month > 12:
                month, day = day, month
            elif parts[2] != "." and month != day <= 12:
                return None
        elif len(parts[1]) != 4:
            return None
        date, text = f"{year:04}-{month:02}-{day:02}", text[parts.end() :] or "00:00"
    with suppress(ValueError):
        clock = re.sub(r"^(?=\d:)", "0", text)
        return to_nanoseconds(datetime.fromisoformat(f"{date}T{clock}")) if ":" in clock else None
    return None


def clock_times(table: Table, columns: list[int]) -> tuple[int, Floats]:
    """The time of the first row in nanoseconds, and that of each row in seconds after it."""
    times_ns = []
    for index, row in enumerate(table.rows()):
        text = " ".join(row[column] for column in columns if column < len(row))
        if (time_ns := parse_time(text)) is None:
            raise table.fault(
                index,
                f"{text[:40]!r} is not a time, or its day and month could be swapped. "
                "Write times like 2024-03-01 14:05:00.010.",
            )
        times_ns.append(time_ns)
    times_s = np.array([(time_ns - times_ns[0]) / NANOSECONDS for time_ns in times_ns])
    if 0 <= times_ns[0] < _DAY_S * NANOSECONDS:
        times_s = np.unwrap(times_s, period=_DAY_S)
    return times_ns[0], times_s


def even_stretches(
    table: Table, times_s: Floats, rate_hz: float | None
) -> tuple[float, list[tuple[slice, float]]]:
    """The sampling rate, and the rows and starting time of each stretch between gaps.

    Times may be rounded. If they are too coarse to tell samples apart, `rate_hz` must fit them.
    """
    steps_s = np.diff(times_s)
    if not steps_s.size or steps_s.min() < 1e-9:
        if rate_hz and (steps_s >= 0).all():
            lag_s = np.arange(len(times_s)) / rate_hz - times_s
            if np.ptp(lag_s) <= min(steps_s[steps_s > 0], default=1.0):
                return rate_hz, [(slice(0, len(times_s)), -lag_s.min())]
        raise table.fault(
            int(np.argmax(steps_s < 1e-9)) + 1 if steps_s.size else 0,
            "the time does not advance. Put the rows in order, each once. "
            "If the times are only too coarse, give the right --rate.",
        )
    usual_s = np.quantile(steps_s, 0.5, method="lower")
    edges = [0, *(np.flatnonzero(steps_s > 1.6 * usual_s) + 1).tolist(), len(times_s)]
    stretches = [slice(first, last) for first, last in pairwise(edges)]
    rate_hz = _rate(times_s[max(stretches, key=lambda rows: rows.stop - rows.start)])
    starts = []
    for rows in stretches:
        starts_s = times_s[rows] - np.arange(rows.stop - rows.start) / rate_hz
        errors = np.abs(starts_s - starts_s.mean()) * rate_hz
        if errors.max() > 0.5:
            raise table.fault(
                rows.start + int(errors.argmax()),
                "the times are not evenly spaced. Resample the recording, or remove the time "
                "column and give --rate.",
            )
        starts.append(float(starts_s[0] if errors[0] < 0.002 else starts_s.mean()))
    return rate_hz, list(zip(stretches, starts, strict=True))


def _rate(times_s: Floats) -> float:
    """The roundest rate or interval that fits the times as well as their rounding allows."""
    index = np.arange(len(times_s))
    interval_s = float(np.polyfit(index, times_s, 1)[0])
    allowed_s = 1.2 * np.ptp(times_s - index * interval_s) + 1e-6 * interval_s
    for digits in range(1, 9):
        for rate_hz in (
            float(f"{1 / interval_s:.{digits}g}"),
            1 / float(f"{interval_s:.{digits}g}"),
        ):
            if np.ptp(times_s - index / rate_hz) <= allowed_s:
                return rate_hz
    return 1 / interval_s
