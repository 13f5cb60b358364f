"""Recordings as columns of text, with a station or a component in each."""

import re
from pathlib import Path

import numpy as np

from signals.arrays import Floats
from signals.errors import InputError
from signals.io.tables.cells import is_number, is_time, words
from signals.io.tables.table import Table, parse_table, read_table
from signals.io.waveforms.channels import axis_of
from signals.io.waveforms.segment import NANOSECONDS, Segment, listed
from signals.io.waveforms.timestamps import clock_times, even_stretches, parse_time

_TIME = (
    "time|times|timestamp|datetime|date|utc|epoch|elapsed|zeit|temps|tiempo|tempo|時刻|時間|日時"
)
_HEADINGS = f"{_TIME}|t|seconds?|secs?|samples?|index|z|n|e|ud|ns|ew|vertical|north|east"
_COUNTER = re.compile(r"(sample|record|row|scan)s?( no| number| index)?|index|no|number|i|")
_HOUSEKEEPING = re.compile(r"\b(temp|temperature|battery|batt|humidity|status|flags?|sats?)\b")
_OTHER_TABLE = re.compile(
    r"\b(freq|frequency|period|slowness|station|lat|latitude|easting|thickness|depth|azimuth)\b"
)
_SECONDS = {
    "ms|msec|millis|milliseconds?": 1e-3,
    "us|μs|usec|micros|microseconds?": 1e-6,
    "ns|nanoseconds?": 1e-9,
    "s|secs?|seconds?": 1.0,
    "min|minutes?": 60.0,
}
_NAMED_AXES = ["east", "north", "vertical"]
_NUMBERED_AXES = ["first", "second", "vertical"]
_MIN_UNTIMED_ROWS = 100


def looks_like_recording(head: str, path: Path, *, timed_only: bool) -> bool:
    """Whether the beginning of a text file is a logger's table, and not some other table."""
    try:
        table = parse_table(head.rpartition("\n")[0], path, _HEADINGS)
    except InputError:
        return False
    labels = [words(label) for label in table.header]
    if any(map(_OTHER_TABLE.search, labels)):
        return False
    times = _time_columns(table)
    motion = [i for i in _motion_columns(table, times) if i in table.value_columns]
    if not motion or (not labels and len(table.value_columns) < table.width):
        return False
    if times and len(table) > 1:
        stamps = (" ".join(table.cells(i)[row] for i in times) for row in (0, -1))
        first_ns, last_ns = (parse_time(stamp) if ":" in stamp else None for stamp in stamps)
        if first_ns is None or last_ns is None:
            return bool(labels) or len(table) >= _MIN_UNTIMED_ROWS
        return last_ns - first_ns < (len(table) - 1) * NANOSECONDS / 2
    return not timed_only and len(table) * table.width >= 2 * _MIN_UNTIMED_ROWS


def read_logger(path: Path, rate_hz: float | None) -> list[Segment]:
    """The segments of a table. `rate_hz` serves where no column gives the time."""
    table = read_table(path, _HEADINGS)
    times = _time_columns(table)
    if not table.header and not times and table.width > 1 and _counts_up(table):
        times = [0]
    columns = _motion_columns(table, times)
    if not columns or any(_OTHER_TABLE.search(words(label)) for label in table.header):
        raise InputError(f"{path} is a table, but not of ground motion. Name only recordings.")
    samples = table.numbers(columns, blanks=True)
    notes = []
    if timing := _timing(table, times, rate_hz):
        origin_ns, times_s = timing
        found_hz, stretches = even_stretches(table, times_s, rate_hz)
        if rate_hz and abs(found_hz / rate_hz - 1) > 1e-4:
            notes.append(f"The time column gives {found_hz:g} Hz, which overrules --rate.")
    else:
        found_hz, stretches = _stated_rate(table, rate_hz), [(slice(0, len(table)), 0.0)]
        origin_ns = _stated_start(table)
    if not timing and not origin_ns:
        notes.append("Text files without times were taken to start at the same instant.")
    unused = [x for i, x in enumerate(table.header) if x and i not in (*times, *columns)]
    if unused:
        notes.append(f"Column {listed(unused)} was left out, as it holds no ground motion.")
    return [
        Segment(
            str(path),
            index * len(stretches) + part,
            origin_ns + round(start_s * NANOSECONDS),
            float(found_hz),
            rows.stop - rows.start,
            station,
            channel,
            notes=tuple(notes),
            samples=samples[index, rows].copy(),
        )
        for index, (station, channel) in enumerate(_names(table, columns))
        for part, (rows, start_s) in enumerate(stretches)
    ]


def _time_columns(table: Table) -> list[int]:
    """The columns of dates and clock times, or else the first that the header calls time."""
    row = table.row(len(table) // 2)
    if stamps := [i for i, cell in enumerate(row) if is_time(cell)]:
        whole = [i for i in stamps if ":" in row[i] and not re.match(r"\d+:", row[i])]
        if ":" in " ".join(row[i] for i in stamps) or "T" in row[stamps[0]]:
            return whole[:1] or stamps[:2]
    pattern = rf"\b({_TIME})\b|^(t|t [mμun]?s|t sec|s|secs?|seconds?|ms|millis|micros)$"
    labels = enumerate(map(words, table.header))
    return [i for i, label in labels if re.search(pattern, label) and i not in stamps][:1]


def _motion_columns(table: Table, times: list[int]) -> list[int]:
    def holds_motion(column: int) -> bool:
        if not table.header:
            return True
        label = words(table.header[column])
        if _COUNTER.fullmatch(label) and _counts_up(table, column):
            return False
        if _HOUSEKEEPING.search(label) or re.search(rf"\b({_TIME})\b", label):
            return False
        return column in table.value_columns or any(map(is_number, table.cells(column)))

    columns = [i for i in range(table.width) if i not in times and holds_motion(i)]
    labels = {i: _bare(table.header[i]) for i in columns} if table.header else {}
    axes = {i: axis for i, label in labels.items() if (axis := axis_of(label))}
    one_sensor = sorted(axes.values()) in (_NAMED_AXES, _NUMBERED_AXES)
    return list(axes) if one_sensor and "W" not in labels.values() else columns


def _bare(label: str) -> str:
    """A heading without its unit."""
    return re.sub(r"(?i)\s*[(\[].*|[_ ](counts?|[mnuc]?m[_/ ]s|mv)$", "", label)


def _counts_up(table: Table, column: int = 0) -> bool:
    """Whether a column rises in nearly even steps, as no ground motion does."""
    if column not in table.value_columns or len(table) < 3:
        return False
    steps = np.diff(table.part(0, 1000).numbers([column], blanks=True)[0])
    usual = np.median(steps[np.isfinite(steps)]) if np.isfinite(steps).any() else 0
    return bool(usual > 0 and np.mean(np.abs(steps - usual) <= 0.55 * usual) > 0.9)


def _timing(table: Table, columns: list[int], rate_hz: float | None) -> tuple[int, Floats] | None:
    """The first row's time in nanoseconds and each row's seconds after it, if they are told."""
    if not columns:
        return None
    if any(map(is_time, table.row(len(table) // 2)[columns[0] : columns[0] + 1])):
        return clock_times(table, columns)
    values = table.numbers(columns)[0]
    unit_s = table.unit(columns[0], _SECONDS)
    step = float(np.median(np.diff(values))) if len(values) > 1 else 0.0
    if unit_s is None and step >= 1:
        if not rate_hz:
            raise InputError(
                f"{table.path}: the time rises in steps of {step:g}, in no stated unit. "
                "Name the column time_s or time_ms, or give --rate."
            )
        nearest = min(_SECONDS.values(), key=lambda unit: abs(np.log(unit * step * rate_hz)))
        unit_s = nearest if abs(nearest * step * rate_hz - 1) < 0.01 else 1 / rate_hz
    unit_s = unit_s or 1.0
    return round(values[0] * unit_s * 1e6) * 1000, (values - values[0]) * unit_s


def _stated(table: Table, key: str) -> str:
    """The value after a key in the lines above the table."""
    pattern = re.compile(rf"(?i)^\W*({key})(\s*[(\[](hz|utc)[)\]]|_hz)?\s*[:=,;\s]+(?P<value>.*)")
    found = (pattern.match(line.replace('"', "")) for line in table.preamble)
    return next((match["value"].strip(" \t,;") for match in found if match), "")


def _stated_rate(table: Table, rate_hz: float | None) -> float:
    if rate_hz:
        return rate_hz
    stated = _stated(table, r"sampl(e|ing)[ _]?(rate|freq|frequency)|rate|fs|サンプリング周波数")
    number = re.fullmatch(r"(?i)(\d+(\.\d+|,\d\d?)?)\s*(hz|sps)?", stated)
    if not number or not float(number[1].replace(",", ".")):
        raise InputError(f"{table.path} has no time column. Give its sampling rate with --rate.")
    return float(number[1].replace(",", "."))


def _stated_start(table: Table) -> int:
    return parse_time(_stated(table, r"start[ _]?time|start|開始時刻")) or 0


def _names(table: Table, columns: list[int]) -> list[tuple[str, str]]:
    """The station and the channel of each column. Either is empty where it is not told."""
    if not table.header:
        return [(str(i + 1) if len(columns) > 1 else "", "") for i in range(len(columns))]
    labels = [_bare(table.header[column]) for column in columns]
    if len(set(labels)) < len(labels) or (len(labels) > 1 and "" in labels):
        raise InputError(
            f"{table.path}: the columns {listed(labels)} need a different name each. Rename them."
        )
    endings = [re.fullmatch(r"(?:(.*)[._ :-])?([^._ :-]*)", label) for label in labels]
    for pairs in (
        [("", label) for label in labels],
        [(ending[1] or "", ending[2]) for ending in endings if ending],
    ):
        axes = {axis_of(channel) for _, channel in pairs}
        if "" not in axes and ("vertical" in axes or axes == {"north", "east"}):
            return pairs
    if len(labels) == 1:
        is_name = re.search(r"\d", labels[0]) and not words(labels[0]).startswith("ch")
        return [(labels[0] if is_name else "", "")]
    return [(label, "") for label in labels]
