"""The time grid that all channels share, chosen from their headers alone."""

import math
import numbers
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from signals.errors import InputError
from signals.io.waveforms.segment import NANOSECONDS, Segment, describe_time, listed, to_datetime
from signals.io.waveforms.timestamps import parse_time

Moment = float | str | datetime
Channels = Mapping[tuple[str, str], list[Segment]]
"""The segments of each station and axis."""

SAME_RATE = 2e-6
"""Rates closer than this fraction are one rate, stored with different rounding."""

SAME_INSTANT = 0.002
"""Times closer than this fraction of a sample are one: under 0.4° of phase at Nyquist."""

MAX_RATE_RATIO = 100
MAX_SAMPLES = 10**9

UNEQUAL_SPANS = "The channels start or stop at different times."


class OutsideSpanError(InputError):
    """Nothing of a record lies between the start and the end that were asked for."""


@dataclass(frozen=True)
class Grid:
    """`count` instants, from `start_ns` on."""

    start_ns: int
    rate_hz: float
    count: int

    def index(self, time_ns: int) -> float:
        return (time_ns - self.start_ns) / NANOSECONDS * self.rate_hz

    def time_ns(self, index: float) -> int:
        return self.start_ns + round(index / self.rate_hz * NANOSECONDS)

    def part(self, piece: slice) -> "Grid":
        return Grid(self.time_ns(piece.start), self.rate_hz, piece.stop - piece.start)

    def step(self, rate_hz: float) -> float:
        """The samples at this rate from one instant to the next: exactly 1 at the same rate."""
        step = rate_hz / self.rate_hz
        return 1.0 if abs(step - 1) <= SAME_RATE else step


def common_grid(
    channels: Channels, start: Moment | None, end: Moment | None, notes: list[str]
) -> Grid:
    """The grid over the span that all channels share, cut to `start` and `end`.

    It has the slowest rate, and falls on the samples of as many channels as it can.
    """
    rate_hz = _common_rate(channels, notes)
    firsts = [min(own, key=lambda segment: segment.start_ns) for own in channels.values()]
    lasts = [max(own, key=lambda segment: segment.end_ns) for own in channels.values()]
    latest = Grid(max(segment.start_ns for segment in firsts), rate_hz, 0)
    anchors = [s.start_ns for s in firsts if latest.step(s.rate_hz) == 1] or [latest.start_ns]
    anchors.sort(reverse=True)
    phases = np.array([latest.index(anchor) for anchor in anchors])
    votes = [np.sum(np.abs((phases - phase + 0.5) % 1 - 0.5) < SAME_INSTANT) for phase in phases]
    lattice = Grid(anchors[int(np.argmax(votes))], rate_hz, 0)

    first = math.ceil(lattice.index(latest.start_ns) - SAME_INSTANT)
    ends = [lattice.index(s.start_ns) + (s.count - 1) / lattice.step(s.rate_hz) for s in lasts]
    count = math.floor(min(ends) + SAME_INSTANT) + 1 - first
    if count < 1:
        raise _no_overlap(firsts, lasts)
    whole = Grid(lattice.time_ns(first), rate_hz, count)
    spare = max(ends) - min(lattice.index(segment.start_ns) for segment in firsts) + 1 - count
    if spare > 2.5:
        notes.append(
            f"{UNEQUAL_SPANS} They share {count / rate_hz:g} s "
            f"from {describe_time(whole.start_ns)}, and {spare / rate_hz:g} s were left out."
        )
    grid = _cut(whole, start, end)
    if grid.count * len(channels) > MAX_SAMPLES:
        raise InputError(
            f"{len(channels)} channels of {grid.count / rate_hz:g} s are over {MAX_SAMPLES:,} "
            "samples. Choose a part with --start and --end."
        )
    return grid


def _common_rate(channels: Channels, notes: list[str]) -> float:
    segments = [segment for own in channels.values() for segment in own]
    rates = Counter(rate for own in channels.values() for rate in {s.rate_hz for s in own})
    if max(rates) > MAX_RATE_RATIO * min(rates):
        slowest = min(segments, key=lambda segment: segment.rate_hz)
        raise InputError(
            f"{slowest.source} is sampled at {min(rates):g} Hz, and others at {max(rates):g} Hz. "
            f"Leave out that file, or use --exclude {slowest.station}."
        )
    slow = [rate for rate in rates if rate < 1.01 * min(rates)]
    usual_hz = max(slow, key=lambda rate: (rates[rate], -len(repr(rate))))
    same = [rate for rate in rates if abs(rate / usual_hz - 1) <= SAME_RATE]
    rate_hz = min(same, key=lambda rate: (len(repr(rate)), -rates[rate]))
    if len(same) > 1:
        notes.append(f"Rates that differ only by rounding were all taken as {rate_hz:g} Hz.")
    for rate in sorted(rates.keys() - same):
        stations = listed([segment.station for segment in segments if segment.rate_hz == rate])
        notes.append(f"{stations} was resampled from {rate:.7g} Hz to {rate_hz:.7g} Hz.")
    return rate_hz


def _no_overlap(firsts: list[Segment], lasts: list[Segment]) -> InputError:
    spans: dict[str, list[str]] = {}
    for first, last in zip(firsts, lasts, strict=True):
        span = f"{describe_time(first.start_ns)} to {describe_time(last.end_ns)}"
        spans.setdefault(span, []).append(first.station)
    lines = "".join(f"\n  {listed(stations)}: {span}" for span, stations in sorted(spans.items()))
    return InputError(
        "The recordings do not overlap in time. Give only those that were made together, "
        "or leave stations out with --exclude. A deployment needs two stations that share a "
        f"minute.{lines}"
    )


def _cut(whole: Grid, start: Moment | None, end: Moment | None) -> Grid:
    first = 0.0 if start is None else _index(whole, start, "start")
    past_last = whole.count if end is None else min(_index(whole, end, "end"), whole.count)
    if not (-0.5 <= first < past_last and round(first) < round(past_last)):
        raise OutsideSpanError(
            f"Nothing lies between {first / whole.rate_hz:g} s and {past_last / whole.rate_hz:g} s."
            f" Choose a start and an end within the {whole.count / whole.rate_hz:g} s from "
            f"{describe_time(whole.start_ns)} that the recordings share."
        )
    return Grid(whole.time_ns(round(first)), whole.rate_hz, round(past_last) - round(first))


def _index(grid: Grid, moment: Moment, name: str) -> float:
    """Where seconds, a UTC time or a time of day fall. A time before the grid is its start."""
    if isinstance(moment, str | numbers.Real):
        with suppress(ValueError):
            return float(moment) * grid.rate_hz
    text = moment.isoformat() if isinstance(moment, datetime) else str(moment)
    if (time_ns := parse_time(text)) is None:
        raise InputError(
            f"The {name} {text!r} is neither seconds nor a UTC time. "
            "Write it like 420 or 2024-03-01T14:05:00."
        )
    if to_datetime(time_ns) is None:
        day_ns = 86400 * NANOSECONDS
        time_ns += grid.start_ns // day_ns * day_ns
        if time_ns < grid.start_ns and time_ns + day_ns <= grid.time_ns(grid.count):
            time_ns += day_ns
    elif to_datetime(grid.start_ns) is None:
        raise InputError(f"The recordings carry no date. Give the {name} in seconds.")
    return max(grid.index(time_ns), 0.0)
