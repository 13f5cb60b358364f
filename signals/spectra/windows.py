"""A record cut into windows, without its gaps and transients. All spectral methods start here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from signals.arrays import Complexes, Floats, Integers
from signals.errors import InputError, require_positive, require_within
from signals.numerics.lanes import kernel
from signals.numerics.spool import Traces
from signals.record import Record, longest_span

TRANSIENT_LEVEL = 4.0
"""A window holds a transient if some trace's rms is this many times its median over windows."""

_BATCH_SAMPLES = 1_000_000


@dataclass(frozen=True, eq=False)
class Windows:
    """Windows of `length` samples from each of `starts`. `rejected` starts held transients.

    `taper_share` of each window is tapered by a cosine: 1 is Hann's window.
    """

    record: Record
    components: tuple[str, ...]
    length: int
    starts: Integers
    rejected: Integers
    taper_share: float

    @property
    def window_s(self) -> float:
        return self.length / self.record.rate_hz

    @property
    def start_s(self) -> Floats:
        return self.starts / self.record.rate_hz

    @property
    def frequency_hz(self) -> Floats:
        return scipy.fft.rfftfreq(self.length, 1 / self.record.rate_hz)

    @property
    def covered_s(self) -> float:
        """The time that lies in at least one window."""
        return (
            np.minimum(np.diff(self.starts), self.length).sum() + self.length
        ) / self.record.rate_hz

    @property
    def notes(self) -> list[str]:
        """What was left out, if anything."""
        rejected, motion = len(self.rejected), " and ".join(self.components)
        if not rejected:
            return []
        total = rejected + len(self.starts)
        return [f"{rejected} of {total} {motion} windows held transients and were left out."]

    def spectra(self, padded: int | None = None) -> Iterator[Complexes]:
        """Batches of detrended, tapered spectra, as windows by components by stations by bins.

        A squared modulus is a one-sided spectral density. Windows may be `padded` to more samples.
        """
        edge = np.minimum(np.arange(self.length), np.arange(self.length)[::-1]) / (self.length - 1)
        taper = np.sin(np.pi * np.minimum(edge / self.taper_share, 0.5)) ** 2
        taper *= np.sqrt(2 / (self.record.rate_hz * (taper**2).sum()))
        held = [self.record.component(name) for name in self.components]
        for samples in _batches(held, range(len(held[0])), self.starts, self.length):
            _detrend(samples.reshape(-1, self.length), taper)
            yield scipy.fft.rfft(samples, padded)


def cut_windows(
    record: Record,
    components: Sequence[str],
    window_s: float,
    *,
    overlap: float = 0.5,
    taper_share: float = 1.0,
    keep_all: bool = False,
) -> Windows:
    """Lay windows over the stretches without gaps, and reject up to half for their transients."""
    require_positive("The window's length", window_s)
    require_within("The overlap", overlap, 0, 0.95)
    require_within("The tapered share", taper_share, 1e-6, 1)
    spans, length = record.spans(*components), round(min(window_s * record.rate_hz, 1e15))
    longest = longest_span(spans)
    if not 8 <= length <= longest:
        raise InputError(
            f"A window of {window_s:g} s does not fit. Choose one from {8 / record.rate_hz:g} s "
            f"to the {longest / record.rate_hz:g} s of the longest stretch without a gap."
        )
    step = max(round(length * (1 - overlap)), 1)
    starts = np.concatenate([np.arange(first, last - length + 1, step) for first, last in spans])
    kept = np.ones(len(starts), dtype=bool)
    if not keep_all:
        excess = np.zeros(len(starts))
        for traces in map(record.component, components):
            for row in range(len(traces)):
                np.maximum(excess, _excess(traces, row, starts, length), out=excess)
        kept = excess <= max(TRANSIENT_LEVEL, np.median(excess))
    return Windows(record, tuple(components), length, starts[kept], starts[~kept], taper_share)


def _batches(held: list[Traces], rows: range, starts: Integers, length: int) -> Iterator[Floats]:
    """Fresh arrays of windows by components by stations by samples, each from one short stretch."""
    size = max(_BATCH_SAMPLES // (len(held) * len(rows) * length), 1)
    while len(starts):
        batch = starts[: starts[:size].searchsorted(starts[0] + size * length)]
        samples = np.empty((len(batch), len(held), len(rows), length))
        for axis, traces in enumerate(held):
            for place, row in enumerate(rows):
                stretch = traces[row, batch[0] : batch[-1] + length]
                samples[:, axis, place] = sliding_window_view(stretch, length)[batch - batch[0]]
        yield samples
        starts = starts[len(batch) :]


def _excess(traces: Traces, row: int, starts: Integers, length: int) -> Floats:
    """How many times its usual level one trace has in each window."""
    batches = _batches([traces], range(row, row + 1), starts, length)
    levels = np.concatenate([_levels(samples) for samples in batches])
    usual = np.median(levels, axis=0)
    return (levels / np.where(usual > 0, usual, np.inf)).max(axis=1)


def _levels(samples: Floats) -> Floats:
    """For each window, the rms of each trace and of its slope, which hears the high frequencies."""
    traces = samples.reshape(-1, samples.shape[-1])
    _detrend(traces, np.ones(traces.shape[1]))
    both = [np.einsum("ij,ij->i", part, part) for part in (traces, np.diff(traces))]
    return np.sqrt(np.transpose(both).reshape(len(samples), -1))


@kernel
def _detrend(traces: Floats, taper: Floats) -> None:
    """Take the straight line of least squares out of each trace, then taper it."""
    length = len(taper)
    middle = (length - 1) / 2
    for trace in traces:
        total = moment = 0.0
        for index in range(length):
            total += trace[index] - trace[0]
            moment += (trace[index] - trace[0]) * (index - middle)
        mean, slope = trace[0] + total / length, moment * 12 / (length * (length**2 - 1.0))
        for index in range(length):
            trace[index] = (trace[index] - mean - slope * (index - middle)) * taper[index]
