"""How well stations agree in phase, and how late each is."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from signals.arrays import Booleans, Complexes, Floats, Integers
from signals.numerics.spool import Traces

IN_PHASE = 0.7
"""Stations move together at a frequency where their phases agree this well."""

_NEIGHBOURS = 6
_WINDOW_S = 10.0
_MIN_WINDOWS, _MAX_WINDOWS = 16, 64
MIN_BINS = 3
_MAX_BINS = 256
_LAG_SEARCH_SAMPLES = 2**16
_PARTS = 9
_BANDS_PER_OCTAVE = 3
_FIRST_BIN = 4
"""Lower down, the taper spreads one spectral line over an octave."""


@dataclass(frozen=True)
class Agreement:
    """The mean cosine of the phase difference: frequencies by stations by stations.

    `windows` counts those that each two stations share. `sine` is positive where the first station
    leads, and `level` is each station's usual amplitude, as frequencies by stations.
    """

    frequencies_hz: Floats
    step_hz: float
    windows: Floats
    cosine: Floats
    coherence: Floats
    strength: Floats
    sine: Floats
    level: Floats

    @classmethod
    def of(cls, traces: Traces, rows: list[int], rate_hz: float) -> Self | None:
        """From windows spread over the record. Phases alone are immune to gains and transients."""
        total = traces.shape[1]
        length = min(round(_WINDOW_S * rate_hz), total // _MIN_WINDOWS)
        if length < 32:
            return None
        starts = np.linspace(0, total - length, min(total // length, _MAX_WINDOWS)).astype(int)
        taper = np.hanning(length - 1)
        bins = np.arange(2, min(length // 2 - 1, _MAX_BINS))
        spectra = np.empty((len(bins), len(rows), len(starts)), dtype=complex)
        for place, row in enumerate(rows):
            windows = np.array([traces[row, start : start + length] for start in starts])
            spectra[:, place] = np.fft.rfft(_changes(windows, whole=True) * taper).T[bins]
        size = np.abs(spectra)
        level = np.median(size.mean(axis=2), axis=1)
        excited = level > 1e-3 * level.max()
        phases = spectra[excited] * (1 / size[excited].clip(1e-300))
        present = phases.any(axis=0).astype(float)
        counts = present @ present.T
        mean = phases @ phases.conj().mT / np.maximum(counts, _MIN_WINDOWS / 2)
        strength = np.where(counts < _MIN_WINDOWS / 2, np.nan, np.abs(mean).sum(axis=0))
        step_hz = rate_hz / (length - 1)
        shared = present.all(axis=0)
        levels = np.median(size[excited][..., shared | ~shared.any()], axis=2)
        hz = bins[excited] * step_hz
        return cls(hz, step_hz, counts, mean.real, np.abs(mean), strength, mean.imag, levels)

    def octaves(self, values: Floats) -> Floats:
        """Means over thirds of an octave, and a last axis of the four that span each octave.

        `values` have a first axis of frequencies. A band that holds none is zero.
        """
        bins = self.frequencies_hz / self.step_hz
        band = np.floor(_BANDS_PER_OCTAVE * np.log2(bins / _FIRST_BIN) + 0.5)
        means = np.zeros((int(band.max(initial=_BANDS_PER_OCTAVE)) + 1, *values.shape[1:]))
        for number in np.unique(band[band >= 0]):
            means[int(number)] = values[band == number].mean(axis=0)
        return sliding_window_view(means, _BANDS_PER_OCTAVE + 1, axis=0)

    def with_neighbours(self, place: int, distances_m: Floats | None) -> tuple[Integers, Booleans]:
        """A station's neighbours, and the frequencies at which it ought to move with them."""
        nearness = -self.strength[place] if distances_m is None else distances_m[place]
        order = np.argsort(nearness, kind="stable")
        usable = (order != place) & np.isfinite(self.strength[place, order])
        neighbours = order[usable][:_NEIGHBOURS]
        if len(neighbours) < 2:
            return neighbours, np.zeros(len(self.cosine), dtype=bool)
        first, second = neighbours[np.array(np.triu_indices(len(neighbours), 1))]
        # At long wavelengths the loss of agreement grows as the square of the distance.
        remoteness = 1.5
        if distances_m is not None:
            apart_m = max(np.median(distances_m[first, second]), 1e-3)
            remoteness = max(np.median(distances_m[place, neighbours]) / apart_m, 1.0)
        loss = 1 - np.median(self.cosine[:, first, second], axis=1)
        # Past the first frequency that sets them against each other, they agree only by aliasing.
        opposed = (self.cosine[:, first, second] < -0.5).mean(axis=1) > 0.4
        aliased = np.logical_or.accumulate(opposed)
        return neighbours, (loss * remoteness**2 < 1 - IN_PHASE) & ~aliased

    def is_apart(self, place: int, neighbours: Integers, band: Booleans) -> bool:
        """Whether a station is incoherent with its neighbours, at whatever phase."""
        coherence = self.coherence[:, place][:, neighbours].mean(axis=1)
        return len(neighbours) > 2 and coherence[band].mean() < 0.3 and coherence.max() < IN_PHASE

    def score(self, place: int, neighbours: Integers, band: Booleans) -> float:
        """From 1 for a station that moves with its neighbours to -1 for one against them."""
        if band.sum() < MIN_BINS:
            return math.nan
        return float(np.median(self.cosine[:, place][band][:, neighbours].mean(axis=0)))


@dataclass(frozen=True)
class Delays:
    """How late a station and each of its neighbours are, against the neighbours as a whole.

    The station's lag `is_clear` if it agrees with them far better there than at none.
    """

    lags_s: Floats
    step_s: float
    is_clear: bool

    @classmethod
    def of(cls, traces: Traces, rows: list[int], rate_hz: float, band_hz: Floats) -> Self:
        length = min(traces.shape[1] - 1, _LAG_SEARCH_SAMPLES)
        first = (traces.shape[1] - length - 1) // 2
        changes = _changes(traces[rows, first : first + length + 1], whole=False)
        limits = 10 * np.abs(changes).mean(axis=1, keepdims=True)
        phases = _unit(np.fft.rfft(np.clip(changes, -limits, limits)))
        frequencies_hz = np.fft.rfftfreq(length, 1 / rate_hz)
        reach_hz = np.diff(band_hz).min() / 2
        nearest = np.searchsorted(band_hz, frequencies_hz - reach_hz).clip(max=len(band_hz) - 1)
        inside = np.abs(band_hz[nearest] - frequencies_hz) <= reach_hz
        others = phases[1:].sum(axis=0) - phases * (np.arange(len(rows)) > 0)[:, None]
        cross = inside * _unit(phases * others.conj())
        agreement = np.fft.irfft(cross, length) * length / (2 * inside.sum())
        lags = (agreement.argmax(axis=1) + length // 2) % length - length // 2
        peak, at_zero = agreement[0].max(), agreement[0, 0]
        # Two unrelated transients also match at some lag, but a clock is off throughout.
        own, theirs = np.fft.irfft(inside * _unit(np.array([phases[0], others[0]])), length)
        parts = np.array_split(np.array([own, np.roll(theirs, lags[0])]), _PARTS, axis=1)
        usual = np.median([a @ b / max(math.sqrt((a @ a) * (b @ b)), 1e-300) for a, b in parts])
        is_clear = max(0.2, at_zero + 0.2, 4 / math.sqrt(inside.sum())) < peak < 2 * usual
        return cls(lags / rate_hz, 1 / rate_hz, is_clear)


def _changes(samples: Floats, *, whole: bool) -> Floats:
    """Differences along the last axis, zero in gaps; with `whole`, in any row that has one."""
    with np.errstate(invalid="ignore"):
        changes = np.diff(samples)
    finite = np.isfinite(changes)
    return np.where(finite.all(axis=-1, keepdims=True) if whole else finite, changes, 0.0)


def _unit(spectra: Complexes) -> Complexes:
    return spectra / np.maximum(np.abs(spectra), 1e-300)
