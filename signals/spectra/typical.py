"""Spectra in time."""

from collections.abc import Callable

import numpy as np

from signals.arrays import Floats
from signals.record import longest_span

_WINDOW_S = 40.0
_WINDOWS = 9


def typical_spectra(
    read: Callable[[int, int], Floats], spans: list[tuple[int, int]], rate_hz: float
) -> tuple[Floats, Floats]:
    """Frequencies, and each trace's mean square in each, from a few windows through the record.

    `read(first, last)` gives traces by samples. The louder half of each trace's windows is left
    out, so that transients do not count.
    """
    longest = longest_span(spans)
    length = _fast_length(max(min(round(_WINDOW_S * rate_hz), longest // 4), 8))
    starts = [start for first, last in spans for start in range(first, last - length + 1, length)]
    chosen = np.unique(np.linspace(0, len(starts) - 1, _WINDOWS).astype(int))
    windows = np.stack([read(starts[i], starts[i] + length) for i in chosen], axis=1)
    windows -= windows.mean(axis=2, keepdims=True)
    taper = np.hanning(length)
    windows *= taper * np.sqrt(2 / (length * taper @ taper))
    spectra = np.fft.rfft(windows)
    power = spectra.real**2 + spectra.imag**2
    loudness = power.sum(axis=2, keepdims=True)
    quiet = loudness <= np.median(loudness, axis=1, keepdims=True)
    frequency_hz = np.fft.rfftfreq(length, 1 / rate_hz).astype(float)
    return frequency_hz, (power * quiet).sum(axis=1) / quiet.sum(axis=1)


def _fast_length(most: int) -> int:
    """The longest with no prime factor over 5. Importing SciPy's takes longer than a count."""
    return next(length for length in range(most, 0, -1) if 30 ** most.bit_length() % length == 0)
