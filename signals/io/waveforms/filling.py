"""Files decoded into traces, a piece of time after another, so that few are in memory at once."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from signals.errors import InputError
from signals.io.waveforms.alignment import (
    FILLED,
    GAPPED,
    JOINED,
    STILL,
    chains,
    is_needed,
    lay_on_grid,
)
from signals.io.waveforms.grid import Channels, Grid
from signals.io.waveforms.naming import Loader
from signals.io.waveforms.segment import Segment, listed
from signals.numerics.spool import Spool, Traces, fits_memory, gaps, pieces

Key = tuple[str, str]
"""A station and a component."""


def fill_traces(
    channels: Channels, names: list[str], grid: Grid, load: Loader, notes: list[str]
) -> dict[str, Traces]:
    """The traces of each component, in memory if they fit. Each file is decoded once.

    The pieces are the same wherever the traces are kept, and so are the samples.
    """
    shape, small = (len(names), grid.count), fits_memory(len(channels) * grid.count)
    traces: dict[str, Traces] = {
        component: np.empty(shape) if small else Spool(*shape)
        for component in {component for _, component in channels}
    }
    fillers = {
        (name, component): _Filler(own, grid, traces[component], names.index(name))
        for (name, component), own in channels.items()
    }
    for group in _sharing_files(fillers):
        _fill([fillers[key] for key in group], grid, load)
    events = defaultdict(list)
    for (name, component), filler in fillers.items():
        for event in sorted(filler.finish()):
            events[event].append(name)
        if filler.missing == grid.count:
            raise InputError(
                f"Station {name} ({channels[name, component][0].source}) has no usable {component} "
                f"samples in the span that was read. Use --exclude {name}, or choose another "
                "--start and --end."
            )
    notes += [event.format(listed(stations)) for event, stations in events.items()]
    return traces


class _Filler:
    """One channel on its way into a row of traces."""

    def __init__(self, segments: list[Segment], grid: Grid, traces: Traces, row: int) -> None:
        self.segments = [segment for segment in segments if is_needed(segment, grid)]
        self._grid, self._traces, self._row = grid, traces, row
        self._chains = list(chains(self.segments))
        self._events = {JOINED} if len(self.segments) > 1 else set()
        self._still: list[slice] = []

    @property
    def missing(self) -> int:
        return int(np.diff(gaps(self._traces, self._row)).sum())

    def lay(self, piece: slice, loaded: Mapping[Segment, Segment]) -> None:
        self._traces[self._row, piece], events = lay_on_grid(
            self._chains, loaded, self._grid.part(piece)
        )
        self._events |= events - {STILL}
        self._still += [piece] * (STILL in events)

    def finish(self) -> set[str]:
        """The notes that apply. Pieces that stand still are gaps, unless the whole channel does."""
        if len(self._still) < len(pieces(self._grid.count)):
            for piece in self._still:
                self._traces[self._row, piece] = np.nan
                self._events.add(FILLED)
        return self._events | ({GAPPED} if self.missing else set())


def _sharing_files(fillers: Mapping[Key, _Filler]) -> list[list[Key]]:
    """The smallest groups of channels between which no file is shared."""
    groups: list[tuple[list[Key], set[str]]] = []
    for key, filler in fillers.items():
        keys, sources = [key], {segment.source for segment in filler.segments}
        for group in [group for group in groups if not group[1].isdisjoint(sources)]:
            groups.remove(group)
            keys, sources = group[0] + keys, group[1] | sources
        groups.append((keys, sources))
    return [keys for keys, _ in groups]


def _fill(fillers: list[_Filler], grid: Grid, load: Loader) -> None:
    """Decode a file when a piece first needs it, and drop each segment once it has been passed."""
    waiting = [segment for filler in fillers for segment in filler.segments]
    loaded: dict[Segment, Segment] = {}
    for piece in pieces(grid.count):
        part, rest = grid.part(piece), grid.part(slice(piece.start, grid.count))
        loaded = {header: full for header, full in loaded.items() if is_needed(header, rest)}
        sources = {segment.source for segment in waiting if is_needed(segment, part)}
        due = [segment for segment in waiting if segment.source in sources]
        waiting = [segment for segment in waiting if segment.source not in sources]
        loaded.update(zip(due, load(due), strict=True))
        for filler in fillers:
            filler.lay(piece, loaded)
