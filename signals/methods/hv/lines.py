"""The narrow spectral lines of machinery, which smoothing would turn into peaks of H/V.

A resonance with damping ζ falls by √(1 + (δ / ζ)²) at a share δ from its frequency. A line is
whatever falls faster, on both sides, than the ground can.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import binary_closing, uniform_filter1d

from signals.arrays import Complexes, Floats
from signals.methods.hv.smoothing import Smoother
from signals.numerics.spool import runs

LEAST_DAMPING = np.array([[0.025], [0.0125], [0.0125]])
"""Of the sharpest resonance that is taken for the ground's, on the vertical and horizontals."""
LEAST_EFFECT = 1.25
"""A line that raises no smoothed spectrum by this factor is too weak to make a peak, and stays."""

_OFFSETS = (0.0, 0.015, 0.03, 0.06)
_LOBE_BINS = 3
_CHANCE = 2.6
"""Five standard deviations of a Rayleigh-distributed amplitude, over its mean."""
_LEAK = 5
"""A line leaks this many times further through the usual short taper than through Hann's."""


@dataclass(frozen=True)
class Line:
    """A line at `frequency_hz`, which fills `band_hz`: the bins from `first` to before `last`."""

    frequency_hz: float
    band_hz: tuple[float, float]
    first: int
    last: int


def tapered(spectra: Complexes) -> Floats:
    """The amplitudes that Hann's taper would have given. It leaks far less."""
    mixed = 2 * spectra
    mixed[..., 1:-1] -= spectra[..., 2:]
    mixed[..., 1:-1] -= spectra[..., :-2]
    return np.abs(mixed) / np.sqrt(6)


def find_lines(bins_hz: Floats, mean: Floats, count: int, smooth: Smoother) -> list[Line]:
    """The lines in `tapered` amplitudes, as components by bins, averaged over `count` windows."""
    bins, chance = np.arange(len(bins_hz)), 1 + _CHANCE / np.sqrt(count)
    level = uniform_filter1d(mean, _LOBE_BINS)
    raised = np.zeros(len(bins), dtype=bool)
    floor = np.full_like(mean, np.inf)
    for offset in _OFFSETS:
        reach = np.maximum(np.rint(offset * bins), _LOBE_BINS).astype(int)
        flank = np.maximum(*(level.take(bins + way * reach, 1, mode="clip") for way in (-1, 1)))
        natural = np.hypot(1, reach / np.maximum(bins, 1) / LEAST_DAMPING)
        raised |= (mean > chance * natural * flank).any(axis=0)
        floor = np.minimum(floor, flank)
    filled = np.zeros(len(bins), dtype=bool)
    for first, last in runs(raised):
        top = first + mean[:, first:last].sum(axis=0).argmax()
        away = np.maximum(np.abs(bins - top), 1.0)
        skirt = (mean > chance * floor[:, top, None]) & (away < _OFFSETS[-1] * top)
        leak = mean < mean[:, top, None] / away**3
        edges = np.flatnonzero(~((skirt | leak).any(axis=0) | raised | (away < _LOBE_BINS)))
        filled[edges[edges < top].max(initial=0) : edges[edges > top].min(initial=bins[-1]) + 1] = (
            True
        )
    spans = runs(binary_closing(filled, np.ones(_LOBE_BINS)))
    lines = [_line(bins_hz, mean, *span) for span in spans.tolist() if span[0] > 1]
    if not lines:
        return []
    bent = (smooth(mean) > LEAST_EFFECT * smooth(_bridged(mean.copy(), lines))).any(axis=0)
    return [line for line in lines if (bent & smooth.reaches(line.frequency_hz)).any()]


def without_lines(spectra: Complexes, lines: list[Line]) -> Floats:
    """Amplitudes in which each line gives way to the level beside it."""
    amplitudes = np.abs(spectra)
    if not lines:
        return amplitudes
    quiet = tapered(spectra)
    for line in lines:
        reach = _LEAK * (line.last - line.first)
        near = np.s_[..., max(line.first - reach, 1) : line.last + reach]
        amplitudes[near] = quiet[near]
    return _bridged(amplitudes, lines)


def _line(bins_hz: Floats, mean: Floats, first: int, last: int) -> Line:
    power = (mean[:, first:last] ** 2).sum(axis=0)
    band_hz = float(bins_hz[first]), float(bins_hz[last - 1])
    return Line(float(np.average(bins_hz[first:last], weights=power)), band_hz, first, last)


def _bridged(amplitudes: Floats, lines: list[Line]) -> Floats:
    """In place. The sides end at the next line, so that none is spread."""
    ends = [1, *(end for line in lines for end in (line.first, line.last)), amplitudes.shape[-1]]
    for (before, first), (last, after) in pairwise(zip(ends[::2], ends[1::2], strict=True)):
        side = max((last - first) // 2, _LOBE_BINS)
        below = amplitudes[..., max(first - side, before) : first].mean(axis=-1)
        above = amplitudes[..., last : min(last + side, after)].mean(axis=-1)
        amplitudes[..., first:last] = np.linspace(below, above, last - first, axis=-1)
    return amplitudes
