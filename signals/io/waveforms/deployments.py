"""Which stations recorded together, where a site was measured with one array after another."""

from collections import defaultdict

from signals.io.waveforms.segment import NANOSECONDS, Segment

SHORTEST_S = 60
"""A shorter pause is a gap in one array's record, and a shorter overlap is no array."""


def split_arrays(segments: list[Segment], *, moved: bool = False) -> list[list[Segment]]:
    """The segments of each largest set of stations that ran at one time, in order of time.

    The same stations after a pause are the same array, unless they were `moved`.
    """
    arrays: list[tuple[frozenset[str], int, int]] = []
    running: set[str] = set()
    since = None
    for time_ns, starts, station in sorted(_switches(segments)):
        if starts:
            running.add(station)
            since = time_ns
            continue
        if since is not None and time_ns - since >= SHORTEST_S * NANOSECONDS and len(running) > 1:
            if arrays and arrays[-1][0] == running and not moved:
                since = arrays.pop()[1]
            arrays.append((frozenset(running), since, time_ns))
        running.discard(station)
        since = None
    if len(arrays) < 2:
        return [segments]
    return [
        [s for s in segments if s.station in stations and s.start_ns < last and s.end_ns > first]
        for stations, first, last in arrays
    ]


def _switches(segments: list[Segment]) -> list[tuple[int, bool, str]]:
    """When each station starts and stops."""
    spans: dict[str, list[list[int]]] = defaultdict(list)
    for segment in sorted(segments, key=lambda segment: segment.start_ns):
        own = spans[segment.station]
        if own and segment.start_ns < own[-1][1] + SHORTEST_S * NANOSECONDS:
            own[-1][1] = max(own[-1][1], segment.end_ns)
        else:
            own.append([segment.start_ns, segment.end_ns])
    return [
        switch
        for station, own in spans.items()
        for first, last in own
        for switch in ((first, True, station), (last, False, station))
    ]
