"""The smoothed horizontal and vertical spectra of each window of one station."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from signals.arrays import Floats
from signals.methods.hv.smoothing import Smoother, Smoothing
from signals.record import COMPONENTS, Record
from signals.spectra.windows import cut_windows

HORIZONTALS = ("geometric", "quadratic")

_TAPER_SHARE = 0.1
_MAX_IMBALANCE = 20.0
"""No ground makes one component this many times another over most of the spectrum."""


@dataclass(frozen=True, eq=False)
class Spectra:
    """Amplitudes as windows by frequencies. `fault` says why they cannot be trusted, if so."""

    window_s: float
    start_s: Floats
    rejected_s: Floats
    horizontal: Floats
    vertical: Floats
    fault: str

    @classmethod
    def none(cls, window_s: float, frequency_count: int, fault: str) -> Self:
        empty = np.empty((0, frequency_count))
        return cls(window_s, np.empty(0), np.empty(0), empty, empty, fault)


def smoothed_spectra(
    record: Record,
    frequency_hz: Floats,
    window_s: float,
    smoothing: Smoothing,
    horizontal: str,
    keep_all: bool,
) -> Spectra:
    """Windows do not overlap. As in Geopsy, the horizontals are joined first, and then smoothed.

    A window in which a component does not move is always left out.
    """
    windows = cut_windows(
        record, COMPONENTS, window_s, overlap=0, taper_share=_TAPER_SHARE, keep_all=keep_all
    )
    smooth = Smoother(smoothing, windows.frequency_hz, frequency_hz)
    probes = np.geomspace(1, 0.8 * len(windows.frequency_hz), 64).astype(int)
    smoothed, probed = [], []
    for batch in windows.spectra():
        amplitudes = np.abs(batch[:, :, 0])
        up, north, east = amplitudes.transpose(1, 0, 2)
        power = north * east if horizontal == "geometric" else (north**2 + east**2) / 2
        smoothed.append(smooth(np.stack([np.sqrt(power), up])))
        probed.append(amplitudes[..., probes])
    levels = np.concatenate(probed)
    moving = levels.all(axis=(1, 2))
    level, up = np.concatenate(smoothed, axis=1)[:, moving]
    rejected_s = np.sort([*windows.rejected / record.rate_hz, *windows.start_s[~moving]])
    fault = _fault(levels[moving] if moving.any() else levels)
    return Spectra(windows.window_s, windows.start_s[moving], rejected_s, level, up, fault)


def _fault(levels: Floats) -> str:
    """Judge amplitudes, as windows by components by frequencies."""
    alive = levels.all(axis=(0, 2))
    if not alive.all():
        return f"The {COMPONENTS[alive.argmin()]} component does not move. Check its sensor."
    usual = np.median(np.log(levels / levels[:, :1]), axis=(0, 2))
    if (imbalance := np.exp(np.ptp(usual))) > _MAX_IMBALANCE:
        return (
            f"The {COMPONENTS[usual.argmin()]} component is {imbalance:.0f} times weaker than the "
            f"{COMPONENTS[usual.argmax()]}. Check their sensors and gains."
        )
    return ""
