"""Every significant peak of one station's H/V, and whether it is the ground's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import hadamard
from scipy.special import stdtrit

from signals.arrays import Floats
from signals.methods.hv.curve import HvCurve
from signals.methods.hv.lines import Line
from signals.methods.hv.sesame import (
    FLANKS,
    LEAST_HEIGHT,
    MIN_CYCLES,
    PeakTest,
    peaks_hz,
    sesame_tests,
    value_at_peak,
)

_HALF_POWER = np.sqrt(2)
_STANDARD_ERRORS = 3.0
_LEAST_FALL = np.log(1.1)
"""However many windows agree, a smaller rise is a ripple."""
_NEAR = 1.5
_BLOCKS = 31
_SMOOTHING_SHIFT = 0.015
"""About how far the usual smoothing moves a peak whose sides differ."""


@dataclass(frozen=True)
class HvPeak:
    """A peak of height `hv` at `frequency_hz`, with a 90% interval from `low_hz` to `high_hz`.

    For its SESAME `tests`, the windows' peaks are sought between the troughs that part it from
    others. `note` says why it may not be the ground's, and is empty if it is.
    """

    frequency_hz: float
    low_hz: float
    high_hz: float
    hv: float
    tests: tuple[PeakTest, ...]
    note: str

    @property
    def reliable(self) -> bool:
        """Whether all three tests of reliability hold."""
        return sum(test.passed for test in self.tests if test.group == "reliable") == 3

    @property
    def clear(self) -> bool:
        """Whether it is the ground's, and five tests of clarity hold."""
        return not self.note and sum(t.passed for t in self.tests if t.group == "clear") >= 5


def cut_off(f0_hz: float, tests: tuple[PeakTest, ...], band_hz: tuple[float, float]) -> bool:
    """Whether the band ends within an octave of a peak, before it has fallen by half."""
    near = f0_hz < 2 * band_hz[0], f0_hz > band_hz[1] / 2
    flanks = [test for test in tests if test.name in FLANKS]
    return any(close and not test.passed for close, test in zip(near, flanks, strict=False))


def find_peaks(
    curve: HvCurve, ratios: Floats, vertical: Floats, window_s: float
) -> list[tuple[HvPeak, slice]]:
    """The peaks from the lowest up, each with the rows of the curve that are its own.

    `ratios` are the windows' H/V, and `vertical` is their mean vertical spectrum.
    """
    if len(ratios) < 2:
        return []
    hz, level = curve.frequency_hz, np.log(curve.hv)
    error = np.log(curve.hv_high / curve.hv) / np.sqrt(len(ratios))
    rises = (level[1:-1] > level[:-2] + 1e-12) & (level[1:-1] >= level[2:])
    summits = 1 + np.flatnonzero(rises & (curve.hv[1:-1] > LEAST_HEIGHT))
    tops = [top for top in summits.tolist() if _significant(hz, level, error, vertical, top)]
    owns = [_own_rows(hz, level, top, tops) for top in tops]
    return [
        (
            _peak(curve, ratios, window_s, rows, _why_not_ground(curve, vertical, window_s, top)),
            rows,
        )
        for top, rows in zip(tops, owns, strict=True)
    ]


def beside_lines(peak: HvPeak, lines: Sequence[Line]) -> HvPeak:
    """The top of a peak may lie in the band that a line beside it has hidden."""
    for low_hz, high_hz in (line.band_hz for line in lines):
        reach_hz = high_hz - low_hz
        if low_hz - reach_hz < peak.frequency_hz < high_hz + reach_hz:
            peak = replace(
                peak, low_hz=min(peak.low_hz, low_hz), high_hz=max(peak.high_hz, high_hz)
            )
    return peak


def _slopes(level: Floats, top: int) -> tuple[int, int]:
    """The rows, first and past the last, over which nothing is higher than `top`."""
    higher = np.flatnonzero(level > level[top])
    return higher[higher < top].max(initial=-1) + 1, higher[higher > top].min(initial=len(level))


def _trough(level: Floats, first: int, last: int) -> int:
    return first + int(np.nanargmin(level[first:last]))


def _dips(hz: Floats, spectrum: Floats, top: int) -> bool:
    """Whether a spectrum has a trough here, as Rayleigh waves' vertical has at a resonance."""
    sides = np.interp([hz[top] / _NEAR, hz[top] * _NEAR], hz, spectrum)
    return bool(sides.min() > _HALF_POWER * spectrum[top])


def _significant(hz: Floats, level: Floats, error: Floats, vertical: Floats, top: int) -> bool:
    """Whether the curve falls by more than chance on both sides, before it rises higher.

    Tilt can fill in the lower side, so a trough of the vertical motion may stand for that fall.
    """
    first, last = _slopes(level, top)
    below, above = (
        level[top] - level[row] > max(_STANDARD_ERRORS * np.hypot(*error[[top, row]]), _LEAST_FALL)
        for row in (_trough(level, first, top + 1), _trough(level, top, last))
    )
    return above and (below or (hz[first] < hz[top] / _NEAR and _dips(hz, vertical, top)))


def _own_rows(hz: Floats, level: Floats, top: int, tops: list[int]) -> slice:
    """To the trough before the next peak or anything higher; and two octaves at most."""
    first, last = _slopes(level, top)
    first = max([first, *(other for other in tops if other < top)])
    last = min([last, *(other for other in tops if other > top)])
    first = first and _trough(level, first, top)
    last = last if last == len(level) else _trough(level, top, last) + 1
    return slice(max(first, hz.searchsorted(hz[top] / 4)), min(last, hz.searchsorted(4 * hz[top])))


def _peak(curve: HvCurve, ratios: Floats, window_s: float, rows: slice, note: str) -> HvPeak:
    hz = curve.frequency_hz[rows]
    f0_hz = float(peaks_hz(hz, curve.hv[None, rows])[0])
    curve = replace(curve, f0_hz=f0_hz)
    tests = sesame_tests(curve, peaks_hz(hz, ratios[:, rows]), window_s, rows)
    factor = float(np.exp(np.hypot(_half_width(hz, ratios[:, rows], f0_hz), _SMOOTHING_SHIFT)))
    if cut_off(f0_hz, tests, (curve.frequency_hz[0], curve.frequency_hz[-1])):
        note = "cut off by the end of the band"
    height = value_at_peak(curve, curve.hv)
    return HvPeak(f0_hz, f0_hz / factor, f0_hz * factor, height, tests, note)


def _why_not_ground(curve: HvCurve, vertical: Floats, window_s: float, top: int) -> str:
    hz, height = curve.frequency_hz, curve.hv[top]
    if hz[top] * window_s < MIN_CYCLES:
        return f"under {MIN_CYCLES} cycles in a window"
    last = min(_slopes(curve.hv, top)[1], hz.searchsorted(4 * hz[top]))
    if np.nanmin(curve.hv[top:last]) > max(height / 2, min(LEAST_HEIGHT, height / _HALF_POWER)):
        return "no trough follows it, as with sensor noise or the shoulder of another peak"
    filled = np.nanmin(curve.hv[: top + 1]) > max(height / _HALF_POWER, LEAST_HEIGHT)
    if filled and not _dips(hz, vertical, top):
        return "H/V stays high below it, as with wind or tilt"
    return ""


def _half_width(hz: Floats, ratios: Floats, f0_hz: float) -> float:
    """Of the 90% interval of log f0. Balanced halves of the record scatter as its mean does."""
    parts = np.array_split(np.log(ratios), min(len(ratios), _BLOCKS))
    blocks = np.array([part.mean(axis=0) for part in parts])
    signs = hadamard(_BLOCKS + 1)[:, 1 : len(blocks) + 1]
    mean = blocks.mean(axis=0)
    shifts = signs @ (blocks - mean) / np.sqrt(len(blocks) * (len(blocks) - 1))
    misses = np.log(peaks_hz(hz, np.exp(np.vstack([mean + shifts, mean - shifts]))) / f0_hz)
    return float(stdtrit(len(blocks) - 1, 0.95) * np.sqrt(np.nanmean(misses**2)))
