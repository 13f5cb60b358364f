"""The faults that show in one station's traces."""

import math
from collections.abc import Iterator

import numpy as np

from signals.numerics.spool import gaps, united
from signals.quality.finding import Finding
from signals.quality.levels import block_ranges, extremes, piled_count
from signals.record import Record

TRANSIENT_RATIO = 100.0
"""A second whose range is this many times the usual one holds a transient."""


def own_faults(record: Record, row: int) -> Iterator[Finding]:
    """The faults that show in a station's traces alone, each kind once."""
    name, rate_hz = record.stations[row], record.rate_hz
    messages: dict[str, str] = {}
    loud_s: list[float] = []
    worst = 0.0
    block = min(max(round(rate_hz), 16), record.sample_count)
    for component in record.components:
        traces = record.component(component)
        ranges, ends = block_ranges(traces, row, block), extremes(traces, row)
        usual = np.median(ranges[np.isfinite(ranges)]) if np.isfinite(ranges).any() else None
        if usual == 0 or math.isnan(ends[0]):
            messages["dead"] = f"{name} is dead: its {component} is flat. Use --exclude {name}."
            continue
        if clipped := sum(piled_count(traces, row, end) for end in ends):
            messages["clipped"] = (
                f"{name} is clipped: {clipped} {component} samples sit at the limit of its "
                f"range. Avoid them with --start and --end, or use --exclude {name}."
            )
        if usual and (loud := np.flatnonzero(ranges > TRANSIENT_RATIO * usual)).size:
            loud_s += (loud * block / rate_hz).tolist()
            worst = max(worst, ranges[loud].max() / usual)
    if loud_s:
        first_s, last_s = min(loud_s), max(loud_s) + block / rate_hz
        messages["transient"] = (
            f"{name} has a transient {worst:.0f} times its usual level, between {first_s:.0f} s "
            f"and {last_s:.0f} s. {_cure(record, name, first_s, last_s)}"
        )
    missing = united([gaps(record.component(component), row) for component in record.components])
    if missing.size and "dead" not in messages:
        first_s, last_s = missing[0, 0] / rate_hz, missing[-1, 1] / rate_hz
        lost_s = np.diff(missing).sum() / rate_hz
        messages["gap"] = (
            f"{name} lacks {lost_s:g} s of samples between {first_s:g} s and "
            f"{last_s:g} s, which no station can then use. {_cure(record, name, first_s, last_s)}"
        )
    return (Finding(name, kind, message) for kind, message in messages.items())


def _cure(record: Record, name: str, first_s: float, last_s: float) -> str:
    """How to keep the longer side of a bad stretch, if that is most of the record."""
    if max(first_s, record.duration_s - last_s) < record.duration_s / 2:
        return f"If it matters, choose a part with --start and --end, or use --exclude {name}."
    if record.duration_s - last_s >= first_s:
        return f"To avoid it, use --start {math.ceil(last_s)} or --exclude {name}."
    return f"To avoid it, use --end {math.floor(first_s)} or --exclude {name}."
