"""Ground motion at several stations, on one time grid."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, Self

import numpy as np

from signals.errors import InputError, require_choice, require_positive
from signals.numerics.spool import Spool, Traces, gaps, runs, united

COMPONENTS = ("vertical", "north", "east")


@dataclass(frozen=True, eq=False)
class Record:
    """Aligned traces of ground velocity, in any one unit, sampled at `rate_hz`.

    Each component is an array of `stations` by samples, or None if it was not recorded. NaN marks a
    gap. `start` is the UTC time of the first sample, if known. `oriented` is false when `north` and
    `east` are only known to be at right angles. `notes` says what was done to the traces to align
    them.

    A long record that was read from files holds each component in a temporary file. Indexing reads
    a part of it, and `np.asarray` the whole.
    """

    stations: tuple[str, ...]
    rate_hz: float
    vertical: Traces | None = None
    north: Traces | None = None
    east: Traces | None = None
    start: datetime | None = None
    oriented: bool = True
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "stations", unique_names(self.stations))
        require_positive("The sampling rate", self.rate_hz)
        if not self.components:
            raise InputError("A record needs at least one of vertical, north and east.")
        for name in self.components:
            object.__setattr__(self, name, self._checked(name))
        if len({self.component(name).shape for name in self.components}) > 1:
            raise InputError("The components of a record must have the same number of samples.")

    def _checked(self, name: str) -> Traces:
        samples: Traces = getattr(self, name)
        try:
            if not isinstance(samples, Spool):
                samples = np.atleast_2d(np.ma.filled(np.ma.asarray(samples, dtype=float), np.nan))
        except (TypeError, ValueError) as error:
            raise InputError(
                f"The {name} traces must be numbers, in rows of one length."
            ) from error
        if samples.ndim != 2 or len(samples) != len(self.stations) or samples.size == 0:
            raise InputError(
                f"The {name} traces have shape {samples.shape}. Give one row of samples for "
                f"each of the {len(self.stations)} stations."
            )
        return samples

    @property
    def components(self) -> tuple[str, ...]:
        """The names of the components that the record holds."""
        return tuple(name for name in COMPONENTS if getattr(self, name) is not None)

    @property
    def sample_count(self) -> int:
        return self.component(self.components[0]).shape[1]

    @property
    def duration_s(self) -> float:
        return self.sample_count / self.rate_hz

    def component(self, name: str) -> Traces:
        """The traces of one component, stations by samples."""
        require_choice("The component", name, COMPONENTS)
        if (samples := getattr(self, name)) is None:
            raise InputError(
                f"The record has no {name} component, only {', '.join(self.components)}."
            )
        return samples

    def band_fault(self, frequency_hz: float) -> str:
        """Why the record cannot be trusted at a frequency, or an empty string."""
        return "above 0.8 of the Nyquist frequency" if frequency_hz > top_hz(self.rate_hz) else ""

    def require_oriented(self) -> None:
        """Refuse horizontals whose direction is not known."""
        if not self.oriented:
            raise InputError(
                "The horizontal channels are named 1 and 2, so their direction is not known. "
                "Give the azimuth of channel 1 with --azimuth."
            )

    def spans(self, *components: str) -> list[tuple[int, int]]:
        """The stretches `(first, past_last)` where no station has a gap in these components."""
        held = [self.component(name) for name in components or self.components]
        missing = united([gaps(traces, row) for traces in held for row in range(len(traces))])
        edges = [0, *missing.ravel().tolist(), self.sample_count]
        return [span for span in zip(edges[::2], edges[1::2], strict=True) if span[0] < span[1]]

    def select(self, stations: Sequence[str]) -> Self:
        """The record of these stations alone, in this order."""
        if unknown := [name for name in stations if name not in self.stations]:
            raise InputError(
                f"The record has no station {', '.join(unknown)}. "
                f"It has {', '.join(self.stations)}."
            )
        rows = [self.stations.index(name) for name in stations]
        return self._part(rows, slice(None), stations=tuple(stations))

    def between(self, start_s: float = 0.0, end_s: float | None = None) -> Self:
        """The part from `start_s` to `end_s`, both in seconds from the first sample."""
        end_s = self.duration_s if end_s is None else min(end_s, self.duration_s)
        if not 0 <= start_s <= end_s - 1 / self.rate_hz:
            raise InputError(
                f"Nothing lies between {start_s:g} s and {end_s:g} s. "
                f"Choose a start and an end within the record's {self.duration_s:g} s."
            )
        first, last = round(start_s * self.rate_hz), round(end_s * self.rate_hz)
        start = self.start and self.start + timedelta(seconds=first / self.rate_hz)
        return self._part(slice(None), slice(first, last), start=start)

    def to_stream(self) -> Any:
        """A copy as an ObsPy `Stream`, with a trace for each stretch without a gap.

        Channels end in Z, N and E, or in Z, 1 and 2 if the record is not `oriented`. A record
        without a `start` begins in 1970.
        """
        from obspy import Stream, Trace, UTCDateTime

        stream, start = Stream(), UTCDateTime(self.start or 0)
        for row, station in enumerate(self.stations):
            for name in self.components:
                samples = np.array(self.component(name)[row])
                header = {
                    "station": station,
                    "channel": channel_code(self, name),
                    "sampling_rate": self.rate_hz,
                }
                for first, last in runs(np.isfinite(samples)).tolist():
                    timed = header | {"starttime": start + first / self.rate_hz}
                    stream.append(Trace(samples[first:last], timed))
        return stream

    def _part(self, rows: list[int] | slice, times: slice, **changes: Any) -> Self:
        for name in self.components:
            held = self.component(name)
            changes[name] = held.part(rows, times) if isinstance(held, Spool) else held[rows, times]
        return replace(self, **changes)


def top_hz(rate_hz: float) -> float:
    """The highest frequency to trust: past 0.8 of Nyquist, anti-alias filters and ours droop."""
    return 0.4 * rate_hz


def longest_span(spans: Sequence[tuple[int, int]]) -> int:
    """The samples in the longest of `Record.spans`; zero if there is none."""
    return max((last - first for first, last in spans), default=0)


def channel_code(record: Record, component: str) -> str:
    """The SEED code of one of a record's components."""
    letter = ("ZNE" if record.oriented else "Z12")[COMPONENTS.index(component)]
    return f"{'H' if record.rate_hz >= 80 else 'B'}H{letter}"


def unique_names(stations: Sequence[str]) -> tuple[str, ...]:
    """Return the names as a tuple, if none stands twice."""
    names = tuple(str(name) for name in stations)
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"Station {', '.join(twice)} stands twice. Name each station once.")
    return names
