"""Which stations recorded together, by their clocks."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from signals.io.waveforms.segment import NANOSECONDS, Segment

SHORTEST_S = 60
"""A shorter pause is a gap in a station's record, and a shorter overlap is no deployment."""


class _Stretch(NamedTuple):
    """A time in which no station starts or stops."""

    stations: frozenset[str]
    first_ns: int
    last_ns: int


def split_by_stations(segments: list[Segment]) -> list[list[Segment]]:
    """The segments of each deployment, in order of time, where a station's name is a place.

    Stations that all ran at one time are one deployment, whenever each began or paused.
    """
    stretches = _stretches(segments, SHORTEST_S)
    lengths: Counter[frozenset[str]] = Counter()
    for stations, first_ns, last_ns in stretches:
        lengths[stations] += last_ns - first_ns
    if frozenset(segment.station for segment in segments) in lengths:
        return [segments]
    kept: list[frozenset[str]] = []
    for stations, length_ns in lengths.most_common():
        # While sensors are moved one by one, old places briefly run beside new ones.
        if stations.difference(*kept) or 2 * length_ns >= max(lengths.values()):
            kept.append(stations)
    groups = [
        _during(segments, [stretch for stretch in stretches if stretch.stations == stations])
        for stations in lengths
        if stations in kept and not any(stations < other for other in kept)
    ]
    return groups if len(groups) > 1 else [segments]


def split_by_pauses(segments: list[Segment], pause_s: float = SHORTEST_S) -> list[list[Segment]]:
    """The same, where stations kept their names and were moved in pauses at least this long."""
    stretches = _stretches(segments, pause_s)
    return [
        _during(segments, [stretch])
        for stretch in stretches
        if not any(
            stretch.stations < other.stations
            and (stretch.first_ns == other.last_ns or stretch.last_ns == other.first_ns)
            for other in stretches
        )
    ] or [segments]


def _during(segments: list[Segment], stretches: list[_Stretch]) -> list[Segment]:
    return [
        segment
        for segment in segments
        if any(
            segment.station in stations and segment.start_ns < last and segment.end_ns > first
            for stations, first, last in stretches
        )
    ]


def _stretches(segments: list[Segment], pause_s: float) -> list[_Stretch]:
    """Those that are long enough and hold a pair, in order of time."""
    runs: dict[str, list[list[int]]] = defaultdict(list)
    for segment in sorted(segments, key=lambda segment: segment.start_ns):
        own = runs[segment.station]
        if own and segment.start_ns < own[-1][1] + pause_s * NANOSECONDS:
            own[-1][1] = max(own[-1][1], segment.end_ns)
        else:
            own.append([segment.start_ns, segment.end_ns])
    switches = sorted({time_ns for own in runs.values() for run in own for time_ns in run})
    stretches = (
        _Stretch(
            frozenset(name for name, own in runs.items() if any(a <= first < b for a, b in own)),
            first,
            last,
        )
        for first, last in pairwise(switches)
        if last - first >= SHORTEST_S * NANOSECONDS
    )
    return [stretch for stretch in stretches if len(stretch.stations) > 1]
