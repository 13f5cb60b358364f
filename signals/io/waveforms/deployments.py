"""Recordings that were made at different times, as a Record for each deployment."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from signals.errors import InputError
from signals.io.waveforms.assembly import choose_stations, flipped_channels
from signals.io.waveforms.clocks import SHORTEST_S, split_by_pauses, split_by_stations
from signals.io.waveforms.grid import UNEQUAL_SPANS, OutsideSpanError
from signals.io.waveforms.recordings import Archive
from signals.io.waveforms.segment import Segment, listed
from signals.record import Record

_QUICKEST_MOVE_S = 10


class Deployment(NamedTuple):
    """A `record`, the `files` that it came from, and its `place` among all that were found."""

    record: Record
    files: list[Path]
    place: int


def read_deployments(
    archives: Sequence[Archive],
    layouts: int = 1,
    *,
    stations: Sequence[str] | None = None,
    exclude: Sequence[str] = (),
    flip: Sequence[str] = (),
    **options: Any,
) -> tuple[list[Deployment], list[str]]:
    """The deployments, and notes on what is in none. The keywords are those of `read_record`.

    Each of several archives is one deployment, and a lone one is split by its clocks. With several
    `layouts`, stations kept their names when they moved, and there must be as many deployments.
    """
    everything = [segment for archive in archives for segment in archive.segments]
    names = choose_stations(everything, stations, exclude)
    flipped = flipped_channels(choose_stations(everything, None, ()), flip)
    groups = [(own, [s for s in own.segments if s.station in names]) for own in archives]
    notes = []
    if len(groups) == 1:
        archive, segments = groups[0]
        groups = [(archive, own) for own in _split(segments, layouts)]
        if layouts == 1 and len(split_by_pauses(segments, _QUICKEST_MOVE_S)) > len(groups):
            notes.append(
                "Pauses in the recordings were taken as gaps. If a sensor was moved in one and "
                "kept its name, give --coords once for each deployment, in order of time."
            )
    if layouts not in (1, len(groups)):
        raise InputError(
            f"--coords names {layouts} files, and the number of deployments is {len(groups)}. Give "
            "one file for all, or one for each in order. If the clocks cannot tell the deployments "
            "apart, give a folder or file for each, with --deployments."
        )

    found, outside = [], []
    for place, (archive, segments) in enumerate(groups):
        held = {segment.station for segment in segments}
        own = [name for name in names if name in held]
        if len(groups) > 1 and len(own) < min(len(archive.stations()), 2):
            notes.append(f"{archive.files[0]} and its deployment keep no pair, and were left out.")
            continue
        turned = [f"{name}:{component}" for name, component in flipped if name in held]
        try:
            record = archive.read(segments, stations=own, flip=turned, **options)
        except OutsideSpanError as error:
            outside.append(error)
            notes.append(f"A deployment of {listed(own)} lies outside --start and --end.")
            continue
        if len(archives) < len(groups):
            # What a fixed sensor recorded at other times serves the other deployments.
            told = tuple(note for note in record.notes if not note.startswith(UNEQUAL_SPANS))
            record = replace(record, notes=told)
        found.append(Deployment(record, sorted({Path(s.source) for s in segments}), place))
    if not found:
        raise outside[0] if outside else InputError("No deployment keeps two of these stations.")
    grouped = {segment.station for _, segments in groups for segment in segments}
    if alone := [name for name in names if name not in grouped]:
        notes.append(f"{listed(alone)} recorded with no other station, and was left out.")
    return found, notes


def _split(segments: list[Segment], layouts: int) -> list[list[Segment]]:
    if layouts == 1:
        return split_by_stations(segments)
    # A sensor can be moved in under a minute, or between one file and the next.
    splits = [split_by_pauses(segments, pause_s) for pause_s in (SHORTEST_S, _QUICKEST_MOVE_S, 0)]
    return next((split for split in splits if len(split) == layouts), splits[0])
