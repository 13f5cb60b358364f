"""Which way each channel points."""

import re
from collections import defaultdict
from dataclasses import replace

from signals.errors import InputError
from signals.io.tables.cells import words
from signals.io.waveforms.segment import Segment, listed

_WORDS = {
    "vertical": r"z|v|u|u ?d[12]?|up( down)?|vert(ical)?|上下(動|成分)?",
    "north": r"n|n ?s[12]?|north( south)?|南北(動|成分)?",
    "east": r"e|e ?w[12]?|east( west)?|東西(動|成分)?",
    "first": r"1|h1|y|r|l|radial|longitudinal",
    "second": r"2|h2|x|t|transverse",
}
_SEED = re.compile(r"[fgdceshbmlvu][hlnpg]([zne123xyrt])")
_OLDER_CODE = re.compile(r"[a-z]{1,2}(z)|[esbhla][0-9]?([zne])")
_SEED_HOUSEKEEPING = re.compile(r"[lvuar][cdekm][0-9a-z]|[hb]d[fhio]|log|ace|ocf|soh")


def axis_of(channel: str) -> str:
    """The axis that a channel's name tells, or an empty string."""
    name = words(channel)
    if seed := _SEED.fullmatch(name) or _OLDER_CODE.fullmatch(name):
        name = seed[seed.lastindex or 0]
    return next((axis for axis, pattern in _WORDS.items() if re.fullmatch(pattern, name)), "")


def is_housekeeping(channel: str) -> bool:
    """Whether a SEED code is that of a clock, a voltage, a mass position or the like."""
    return _SEED_HOUSEKEEPING.fullmatch(channel.lower()) is not None


def assign_axes(segments: list[Segment], notes: list[str]) -> list[Segment]:
    """The segments of named stations, with one channel on each axis."""
    stations = defaultdict(list)
    for segment in segments:
        stations[segment.station].append(segment)
    assigned, assumed, unused = [], [], []
    for station, own in stations.items():
        axes = _axes(own)
        if len(axes) == 1 and not any(axes.values()):
            axes = dict.fromkeys(axes, "vertical")
            assumed.append(station)
        for axis in dict.fromkeys(axes.values()):
            rivals = [segment for segment in own if axes[segment.channel] == axis]
            kept = _best_channel(rivals) if axis else []
            assigned += [replace(segment, axis=axis) for segment in kept]
            unused += [segment.channel for segment in set(rivals) - set(kept)]
    if assumed:
        notes.append(f"The one channel of {listed(assumed)} was taken to be vertical.")
    if unused:
        notes.append(f"Channel {listed(sorted(unused))} was left out, as it is not needed.")
    return assigned


def _axes(own: list[Segment]) -> dict[str, str]:
    """The axis of each channel of one station."""
    axes = {segment.channel: axis_of(segment.channel) for segment in own}
    if "vertical" in axes.values():
        return axes
    upright = {segment.channel for segment in own if segment.tilt_deg in (0, 180)}
    if len(upright) == 1 and axes[min(upright)] not in ("north", "east"):
        level = sorted(axes.keys() - upright)
        if not {"north", "east"} & set(axes.values()):
            axes.update(zip(level, ("first", "second"), strict=False))
        return axes | dict.fromkeys(upright, "vertical")
    if len(axes) == 1:
        return dict.fromkeys(axes, "") if words(own[0].channel) in ("1", "ch1") else axes
    if not all(axes.values()) and not {"north", "east"} <= set(axes.values()):
        raise InputError(
            f"{own[0].source}: nothing says which of the channels {listed(sorted(axes))} of "
            f"station {own[0].station} is vertical. Name them Z, N and E, or Z, 1 and 2."
        )
    return axes


def _best_channel(rivals: list[Segment]) -> list[Segment]:
    """Of channels on one axis, a seismometer's before an accelerometer's, then the fastest."""

    def merit(segment: Segment) -> tuple[bool, float, str]:
        return segment.channel[1:2].upper() != "N", segment.rate_hz, segment.channel

    best = max(rivals, key=merit).channel
    kept = [segment for segment in rivals if segment.channel == best]
    first_ns = min(segment.start_ns for segment in kept)
    last_ns = max(segment.end_ns for segment in kept)
    renamed = [s for s in rivals if s.end_ns <= first_ns or s.start_ns >= last_ns]
    return kept + [segment for segment in renamed if segment.rate_hz == kept[0].rate_hz]
