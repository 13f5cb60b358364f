"""The cables from the field: which ground motion reaches which channel."""

import math
import zlib
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from apparatus.engines.schedule import BLOCK_S, Schedule
from signals.arrays import Floats, Integers
from signals.numerics.interpolation import REACH, interpolate
from signals.numerics.spool import Traces, pieces
from signals.record import Record
from signals.spectra.typical import typical_spectra


class Line(NamedTuple):
    """One seismometer: its channel (0 or 1), its station's row, and where it points if not up."""

    channel: int
    row: int
    azimuth_deg: float | None


def direction(azimuth_deg: float) -> tuple[float, float]:
    """Its north and east parts. Due east has no trace of north, which an amplifier could raise."""
    angle = math.radians(azimuth_deg)
    return round(math.cos(angle), 15), round(math.sin(angle), 15)


class Ground:
    """A record as the seismometers feel it: about its level of rest, and still in its gaps."""

    def __init__(self, record: Record, components: tuple[str, ...]) -> None:
        self.record = record
        self.spans = [span for span in record.spans(*components) if span[1] - span[0] > REACH]
        self._traces = [record.component(name) for name in components]
        self._edges = np.array(self.spans).reshape(-1, 2)
        block = max(round(BLOCK_S * record.rate_hz), 1)
        self._rest = [
            [_level_of_rest(traces, first, last, block) for traces in self._traces]
            for first, last in self.spans
        ]

    def read(self, lines: Sequence[Line], first: int, last: int) -> Floats:
        """Samples `first` to `last` of each line. They may lie outside the record."""
        samples = np.zeros((len(lines), last - first))
        for span in np.flatnonzero((self._edges[:, 0] < last) & (self._edges[:, 1] > first)):
            start, stop = max(first, self.spans[span][0]), min(last, self.spans[span][1])
            for (_, row, azimuth_deg), part in zip(
                lines, samples[:, start - first : stop - first], strict=True
            ):
                np.subtract(self._traces[0][row, start:stop], self._rest[span][0][row], out=part)
                if azimuth_deg is not None:
                    east = self._traces[1][row, start:stop] - self._rest[span][1][row]
                    northward, eastward = direction(azimuth_deg)
                    part *= northward
                    part += eastward * east
        return samples

    def motion(
        self, lines: Sequence[Line], time_s: Floats, output: Floats, column: int = 0
    ) -> None:
        """Write the motion of each line at these times, as `interpolate` does."""
        rate_hz = self.record.rate_hz
        first, last = int(time_s[0] * rate_hz) - REACH, int(time_s[-1] * rate_hz) + REACH + 2
        interpolate(self.read(lines, first, last), time_s * rate_hz - first, output, column)

    def spectra(self, lines: Sequence[Line]) -> tuple[Floats, Floats]:
        """Frequencies, and the power that each line typically has in each of them."""
        return typical_spectra(partial(self.read, lines), self.spans, self.record.rate_hz)


def _level_of_rest(traces: Traces, first: int, last: int, block: int) -> Floats:
    """The median of the means of a stretch's blocks, which a transient does not shift."""
    rows, block = len(traces), min(block, last - first)
    means = [
        traces[:, first + piece.start : first + piece.stop].reshape(rows, -1, block).mean(axis=2)
        for piece in pieces((last - first) // block * block, rows, block)
    ]
    return np.median(np.hstack(means), axis=1)


def lay_lines(
    pairs: Integers, azimuths_deg: Floats | None, matched: bool
) -> tuple[list[Line], Integers]:
    """The lines that the pairs of stations need, by channel, and the pairs as pairs of lines.

    If the channels are `matched`, the first serves for both.
    """
    ends = [
        [
            Line(0 if matched else end, row, None if azimuths_deg is None else azimuths_deg[index])
            for end, row in enumerate(pair)
        ]
        for index, pair in enumerate(pairs.tolist())
    ]
    lines = sorted({line for pair in ends for line in pair})
    number = {line: index for index, line in enumerate(lines)}
    return lines, np.array([[number[line] for line in pair] for pair in ends])


def by_channel(lines: Sequence[Line]) -> list[tuple[int, int]]:
    """The stretches `(first, past_last)` of lines that share a channel."""
    split = sum(line.channel == 0 for line in lines)
    return [(0, split)] + [(split, len(lines))] * (split < len(lines))


def usual_rms(ground: Ground, lines: Sequence[Line], schedule: Schedule) -> Floats:
    """The usual level at the seismometers of lines that share a channel."""
    network = schedule.instrument.channels[lines[0].channel].seismometer.network()
    frequency_hz, power = ground.spectra(lines)
    heard = power * abs(network.response(frequency_hz)) ** 2 if network else power
    return np.sqrt(heard.sum(axis=1))


def noise_seed(ground: Ground, line: Line, schedule: Schedule) -> list[int]:
    """Of a line's amplifier, whichever other lines are counted with it."""
    name = f"{ground.record.stations[line.row]} {line.azimuth_deg}"
    return [schedule.instrument.seed, line.channel, zlib.crc32(name.encode())]
