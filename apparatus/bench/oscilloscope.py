"""How f0 and Q are read off the oscilloscope. Nothing here knows a setting of the machine."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from apparatus.bench.rig import Screen

_LAGS = 5
"""Points of the input trace that may act on one point of the output."""


def flat_topped(screen: Screen) -> bool:
    """Whether the output dwells at its greatest height, as it does when it clips."""
    top = abs(screen.output_v) == abs(screen.output_v).max()
    return bool((top[1:] & top[:-1]).any())


def ellipse(screen: Screen, frequency_hz: float) -> complex:
    """A Lissajous figure as one number: its height over its width, and its opening as a phase."""
    turn = np.hanning(len(screen.time_s)) * np.exp(-2j * np.pi * frequency_hz * screen.time_s)
    return complex((screen.output_v @ turn) / (screen.input_v @ turn))


def resonance_hz(frequencies_hz: Sequence[float], ellipses: Sequence[complex]) -> float:
    """The f0 of the second-order circuit that draws these figures, three or more; or NaN.

    If r1 = r2, that is where the figure closes to a line. If not, it closes a little to one side.
    """
    unit_hz = float(np.median(frequencies_hz))
    p, h = 1j * np.array(frequencies_hz) / unit_hz, np.array(ellipses)
    # h (p² + a1 p + a0) = b2 p² + b1 p + b0
    terms, target = np.column_stack([-h, -h * p, p**0, p, p**2]), h * p**2
    a0 = np.linalg.lstsq(np.vstack([terms.real, terms.imag]), np.r_[target.real, target.imag])[0][0]
    return unit_hz * float(np.sqrt(a0)) if a0 > 0 else np.nan


def ringing(screen: Screen) -> tuple[float, float]:
    """The f0 and the loss, 1/Q, of a decay; NaN if it is none. One that grows has a loss below 0.

    Each point is fitted to the two before it and to the input trace. So the amplifier's noise and
    hum, which keep the resonator going, do not pass for a slower decay.
    """
    inputs, outputs = (sliding_window_view(v, _LAGS) for v in (screen.input_v, screen.output_v))
    terms = np.column_stack([outputs[:, -2], outputs[:, -3], inputs])
    last, before = np.linalg.lstsq(terms, outputs[:, -1])[0][:2]
    roots = np.roots([1, -last, -before]).astype(complex)
    if not (roots.real > 0).all():
        return np.nan, np.nan
    poles = np.log(roots) / (screen.time_s[1] - screen.time_s[0])
    if (square := poles.prod().real) <= 0:
        return np.nan, np.nan
    return float(np.sqrt(square) / (2 * np.pi)), float(-poles.sum().real / np.sqrt(square))
