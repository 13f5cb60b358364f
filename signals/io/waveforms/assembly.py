"""From the segments of named stations to a Record."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from signals.errors import InputError, require_choice
from signals.io.waveforms.channels import assign_axes
from signals.io.waveforms.filling import fill_traces
from signals.io.waveforms.grid import Channels, Moment, common_grid
from signals.io.waveforms.naming import Loader
from signals.io.waveforms.segment import Segment, listed, to_datetime
from signals.layout import find_stations
from signals.numerics.spool import Traces, pieces
from signals.record import COMPONENTS, Record, unique_names

_NUMBERED = {"north": "first", "east": "second"}


def assemble(
    segments: list[Segment],
    load: Loader,
    notes: list[str],
    *,
    components: Sequence[str] | None,
    stations: Sequence[str] | None,
    exclude: Sequence[str],
    flip: Sequence[str],
    start: Moment | None,
    end: Moment | None,
    azimuth_deg: float | None,
) -> Record:
    """Choose channels and a span from the headers, then load and align only what is needed."""
    if azimuth_deg is not None and not math.isfinite(azimuth_deg):
        raise InputError(f"The azimuth must be a number of degrees, not {azimuth_deg}.")
    names = choose_stations(segments, stations, exclude)
    flipped = flipped_channels(choose_stations(segments, None, ()), flip)
    available = defaultdict(list)
    for segment in assign_axes([s for s in segments if s.station in names], notes):
        available[segment.station, segment.axis].append(segment)
    wanted = _components(available, names, components, notes)
    turns = {name: _azimuths(available, name, azimuth_deg) for name in names}
    turns = turns if set(wanted) - {"vertical"} else {}
    both = any(turn not in (None, (0, 90)) for turn in turns.values())
    read = [c for c in COMPONENTS if c in wanted or (both and c != "vertical")]
    _require(available, names, read)
    channels = {(name, c): _channel(available, name, c) for name in names for c in read}
    notes += [note for own in channels.values() for segment in own for note in segment.notes]

    grid = common_grid(channels, start, end, notes)
    traces = fill_traces(channels, names, grid, load, notes)
    for row, name in enumerate(names):
        if "vertical" in traces and channels[name, "vertical"][0].tilt_deg == 180:
            _reverse(traces["vertical"], row)
            notes.append("Verticals that point down, by their headers, were turned up.")
        for component in traces:
            if (name, component) in flipped:
                _reverse(traces[component], row)
        if (turn := turns.get(name)) and turn != (0, 90):
            _rotate(traces["north"], traces["east"], row, turn)
    notes += _orientation_notes(turns, azimuth_deg)
    if reversed_ := [name for name in names if any((name, c) in flipped for c in traces)]:
        notes.append(f"The polarity of {listed(reversed_)} was reversed, as asked.")
    kept = {component: traces[component] for component in wanted}
    return Record(
        tuple(names),
        grid.rate_hz,
        **kept,
        start=to_datetime(grid.start_ns),
        oriented=None not in turns.values(),
        notes=tuple(dict.fromkeys(notes)),
    )


def as_names(names: Sequence[str]) -> list[str]:
    """A list of names, also from a lone one."""
    return [names] if isinstance(names, str) else [str(name) for name in names]


def _natural_order(name: str) -> list[str]:
    return [re.sub(r"\d+", lambda number: number[0].zfill(20), name.casefold()), name]


def _matched(wanted: Sequence[str], known: list[str]) -> list[str]:
    wanted = as_names(wanted)
    rows = find_stations(wanted, known)
    if unknown := [name for name, row in zip(wanted, rows, strict=True) if row is None]:
        raise InputError(
            f"The recordings have no station {listed(unknown)}. Choose from {listed(known, 40)}."
        )
    return [known[row] for row in rows if row is not None]


def choose_stations(
    segments: list[Segment], stations: Sequence[str] | None, exclude: Sequence[str]
) -> list[str]:
    """The full names of these stations, or of all in their natural order, less those excluded."""
    known = sorted({segment.station for segment in segments}, key=_natural_order)
    excluded = _matched(exclude, known)
    asked = known if stations is None else unique_names(_matched(stations, known))
    if not (names := [name for name in asked if name not in excluded]):
        raise InputError(f"No station is left. Keep at least one of {listed(known)}.")
    return names


def flipped_channels(known: list[str], flip: Sequence[str]) -> set[tuple[str, str]]:
    """The stations and components meant by entries like `A` and `A:vertical`."""
    flipped = set()
    for entry in as_names(flip):
        name, _, component = entry.rpartition(":")
        one = component in COMPONENTS and name
        (station,) = _matched([name if one else entry], known)
        flipped |= {(station, each) for each in ([component] if one else COMPONENTS)}
    return flipped


def _channel(available: Channels, name: str, component: str) -> list[Segment]:
    """A station's segments for a component. Channels 1 and 2 stand in for north and east."""
    if component in _NUMBERED and not any((name, axis) in available for axis in _NUMBERED):
        component = _NUMBERED[component]
    return available.get((name, component), [])


def _require(available: Channels, names: list[str], components: Sequence[str]) -> None:
    for component in components:
        if lacking := [name for name in names if not _channel(available, name, component)]:
            raise InputError(
                f"Station {listed(lacking)} has no {component} component. "
                "Add its file, or leave the station out with --exclude."
            )


def _components(
    available: Channels, names: list[str], asked: Sequence[str] | None, notes: list[str]
) -> list[str]:
    """The components asked for, or else those that every station has."""
    if asked is not None:
        for component in as_names(asked) or [""]:
            require_choice("A component", component, COMPONENTS)
        return as_names(asked)
    lacking = {c: [name for name in names if not _channel(available, name, c)] for c in COMPONENTS}
    for component, without in lacking.items():
        if 0 < len(without) < len(names):
            notes.append(f"The {component} component was left out: {listed(without)} has none.")
    return [component for component, without in lacking.items() if not without] or ["vertical"]


def _azimuths(
    available: Channels, name: str, azimuth_deg: float | None
) -> tuple[float, float] | None:
    """Where a station's two horizontals point, if that is known."""
    channels = [_channel(available, name, component) for component in _NUMBERED]
    numbered = any(own and own[0].axis in _NUMBERED.values() for own in channels)
    if numbered and azimuth_deg is not None:
        return azimuth_deg, azimuth_deg + 90
    first, second = (own[0].azimuth_deg if own else None for own in channels)
    if first is not None and second is not None and abs((second - first) % 180 - 90) < 1:
        return first, second
    return None if numbered else (0, 90)


def _reverse(traces: Traces, row: int) -> None:
    for piece in pieces(traces.shape[1]):
        traces[row, piece] = -traces[row, piece]


def _rotate(first: Traces, second: Traces, row: int, azimuths_deg: tuple[float, float]) -> None:
    """Turn a station's two horizontals, in place, into north and east."""
    azimuths = np.radians(azimuths_deg)
    turn = np.linalg.inv(np.column_stack([np.cos(azimuths), np.sin(azimuths)]))
    for piece in pieces(first.shape[1]):
        both = np.stack([first[row, piece], second[row, piece]])
        first[row, piece], second[row, piece] = turn @ both


def _orientation_notes(
    turns: dict[str, tuple[float, float] | None], azimuth_deg: float | None
) -> list[str]:
    notes = []
    if turned := [name for name, turn in turns.items() if turn not in (None, (0, 90))]:
        notes.append(f"The horizontals of {listed(turned)} were rotated to north and east.")
    elif turns and azimuth_deg:
        notes.append("The azimuth was not used, as the horizontals are north and east already.")
    if unknown := [name for name, turn in turns.items() if turn is None]:
        notes.append(f"The azimuth of the horizontals of {listed(unknown)} is not known.")
    return notes
