"""Cross-spectral matrices of an array, in narrow bands, block by block."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from signals.arrays import Complexes, Floats, Integers
from signals.coefficients import Passband
from signals.errors import require_choice
from signals.limits import checked_pair_count, require_coefficients
from signals.spectra.windows import Windows

_FLANK, _FLANK_BINS, _GUARD_BINS = 0.25, 16, 2
"""A window's loudness is heard this far beyond a band, in fractions and at least in bins."""
_BURST = 10.0
"""Unless the band itself is this many times louder."""


class CrossSpectra(NamedTuple):
    """The mean of u u* over some windows, as frequencies by channels by channels.

    Channels run through the stations of one component, then of the next. `frequency_hz` is where
    the power of each band really lies, and `passband` how it is spread over the band's bins.
    """

    matrix: Complexes
    frequency_hz: Floats
    passband: Passband
    start_s: float
    windows: int


def band_bins(
    windows: Windows, frequencies_hz: Floats, half_width: float, least: int = 1
) -> Integers:
    """The first and past-last bin of each band, as rows; each reaches at least `least` bins."""
    centre = frequencies_hz * windows.window_s
    reach = np.maximum(half_width * centre, least)
    first = np.clip(np.floor(centre - reach) + 1, 1, windows.length // 2)
    past = np.clip(np.ceil(centre + reach), first + 1, windows.length // 2 + 1)
    return np.column_stack([first, past]).astype(np.int64)


def cross_spectra(
    windows: Windows,
    frequencies_hz: Floats,
    half_width: float,
    *,
    block: int | None = None,
    level: str = "stations",
) -> Iterator[CrossSpectra]:
    """Yield the matrices of each `block` windows, or of all. Windows left over join the last block.

    A band reaches `half_width` times its frequency to each side, with tapered weights. So that loud
    windows do not dominate, each is divided by its loudness: station by station, or with
    `level="array"` by one factor, which keeps the stations' amplitudes in proportion.
    """
    require_choice("level", level, ("stations", "array"))
    require_coefficients(checked_pair_count(len(windows.record.stations)), len(frequencies_hz))
    narrow = band_bins(windows, frequencies_hz, half_width)
    wide = band_bins(windows, frequencies_hz, half_width + _FLANK, _FLANK_BINS)
    bins = narrow[:, :1] + np.arange(np.diff(narrow).max())
    centre = frequencies_hz[:, None] * windows.window_s
    weights = (1 - ((bins - centre) / np.maximum(half_width * centre, 1)) ** 2).clip(1e-6)
    weights = np.where(bins < narrow[:, 1:], weights, 0)
    weights /= weights.sum(axis=1, keepdims=True)

    total, size = len(windows.starts), min(block or len(windows.starts), len(windows.starts))
    ends = [*range(size, total - size + 1, size), total]
    channels = len(windows.components) * len(windows.record.stations)
    batches = (_levelled(s, windows.components, narrow, wide, level) for s in windows.spectra())
    spectra, gains = next(batches)
    for first, last in zip([0, *ends], ends, strict=False):
        matrix = np.zeros((len(bins), channels, channels), complex)
        power, wanted = np.zeros(bins.shape), last - first
        while wanted:
            if not len(spectra):
                spectra, gains = next(batches)
            for band, (low, high) in enumerate(narrow):
                u = spectra[:wanted, :, low:high] * gains[:wanted, :, band, None]
                u *= np.sqrt(weights[band, : high - low])
                power[band, : high - low] += (u.real**2 + u.imag**2).sum(axis=(0, 1))
                u = u.swapaxes(0, 1).reshape(channels, -1)
                matrix[band] += u @ u.conj().T
            spectra, gains, wanted = spectra[wanted:], gains[wanted:], max(wanted - len(spectra), 0)
        power += np.finfo(float).tiny * (weights > 0)
        band_hz, share = bins / windows.window_s, power / power.sum(axis=1, keepdims=True)
        yield CrossSpectra(
            np.divide(matrix, last - first, out=matrix),
            (band_hz * share).sum(axis=1),
            Passband(band_hz, share),
            float(windows.start_s[first]),
            last - first,
        )


def _levelled(
    spectra: Complexes, components: tuple[str, ...], narrow: Integers, wide: Integers, level: str
) -> tuple[Complexes, Floats]:
    """The spectra as windows by channels by bins, and the gain of each in each band.

    Loudness is heard beside a band. Heard in it, it would cancel the swings of what the stations
    share, and so make long waves seem slow.
    """
    power = spectra.real**2 + spectra.imag**2
    loudness = np.empty((*power.shape[:-1], len(wide)))
    for band, ((low, high), (first, past)) in enumerate(zip(narrow, wide, strict=True)):
        flanks = (
            power[..., first : max(low - _GUARD_BINS, 0)],
            power[..., high + _GUARD_BINS : past],
        )
        beside = sum(f.sum(axis=-1) for f in flanks) / max(sum(f.shape[-1] for f in flanks), 1)
        loudness[..., band] = np.maximum(beside, power[..., low:high].mean(axis=-1) / _BURST)
    # One gain serves both horizontals, so that they can still be rotated.
    if horizontal := [axis for axis, name in enumerate(components) if name != "vertical"]:
        loudness[:, horizontal] = loudness[:, horizontal].mean(axis=1, keepdims=True)
    if level == "array":
        loudness[:] = loudness.mean(axis=2, keepdims=True)
    gains = 1 / np.sqrt(np.where(loudness > 0, loudness, np.inf))
    count = len(spectra)
    return spectra.reshape(count, -1, spectra.shape[-1]), gains.reshape(count, -1, len(wide))


def coherency(matrix: Complexes, pairs: Integers) -> Complexes:
    """The normalised cross-spectrum of pairs of channels, as pairs by frequencies."""
    power = np.einsum("fii->if", matrix).real
    a, b = pairs.T
    with np.errstate(invalid="ignore", divide="ignore"):
        return matrix[:, a, b].T / np.sqrt(power[a] * power[b])
