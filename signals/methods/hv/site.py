"""One f0 and one curve for a site, from the stations of an array."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from signals.arrays import Floats
from signals.errors import InputError
from signals.layout import Layout
from signals.methods.grading import TOLERANCE
from signals.methods.hv.curve import HvCurve
from signals.methods.hv.peaks import HvPeak
from signals.methods.hv.result import HvResult

_SAME_PEAK = np.sqrt(2)
"""Stations' peaks within this factor of one frequency are one peak."""
_SLOWEST_M_S = 100.0
"""Assumed. Stations within a quarter of such a wave's length of one another move alike."""
_MOST_HEIGHT_SCATTER = np.log(1.5)
_PLATEAU = 0.9
"""A peak that is not clear may lie wherever the curve keeps this share of its height."""


@dataclass(frozen=True)
class SitePeak:
    """A peak of median height `hv` that `stations` show, `clear` if reliable and clear at most.

    `low_hz` to `high_hz` is a 90% interval for a place within the array. `note` says why it is not
    taken for the ground's, and is empty if it is.
    """

    frequency_hz: float
    low_hz: float
    high_hz: float
    hv: float
    stations: tuple[str, ...]
    clear: bool
    note: str


@dataclass(frozen=True, eq=False)
class SiteHv:
    """A site's fundamental frequency `f0_hz`, with a 90% interval from `low_hz` to `high_hz`.

    `grade` is "good" (clear, and known within 10%), "rough" or "none", and `note` says why. With
    "none" the three frequencies are NaN. `curve` is the stations' median, with that f0, and `peaks`
    are all that any station shows, from the lowest up.
    """

    f0_hz: float
    low_hz: float
    high_hz: float
    grade: str
    note: str
    curve: HvCurve
    peaks: tuple[SitePeak, ...]


def site_hv(results: Sequence[HvResult], layout: Layout | None = None) -> SiteHv:
    """Judge the H/V of one array's stations together.

    f0 is the lowest peak that is the ground's at more than half of the sound stations. Wind, tilt
    and a sensor's noise or footing differ from one station to the next, and the ground does not.

    Args:
        results: What `hv` returned, for one station or more.
        layout: The stations' places. With it, stations that are too close to move differently must
            agree on a peak's height, and a lower peak at a few of them does not lower the grade.

    Returns:
        A `SiteHv`. Unless its grade is "none", `invert` takes its `curve` as `hv`.
    """
    if not results:
        raise InputError("Give the H/V of at least one station.")
    sound = [result for result in results if not result.fault]
    if not sound:
        curve = replace(results[0].curve, f0_hz=np.nan)
        return SiteHv(np.nan, np.nan, np.nan, "none", results[0].fault, curve, ())
    alike_hz = 0.0
    if layout and len(sound) > 1:
        across_m = layout.select([result.station for result in sound]).distance_m.max()
        alike_hz = _SLOWEST_M_S / (4 * max(across_m, 1.0))
    curve = _median_curve([result.searched or result.curve for result in sound])
    peaks = tuple(_site_peak(group, len(sound), curve, alike_hz) for group in _groups(sound))
    f0 = next((peak for peak in peaks if not peak.note), None)
    if f0 is None:
        return SiteHv(np.nan, np.nan, np.nan, "none", _why_none(peaks, curve), curve, peaks)
    lower = [
        peak.frequency_hz
        for result in sound
        for peak in result.peaks
        if peak.clear and peak.reliable
        if alike_hz < peak.frequency_hz < f0.frequency_hz / _SAME_PEAK
    ]
    grade, note = _graded(f0, len(sound), lower)
    curve = replace(curve, f0_hz=f0.frequency_hz)
    return SiteHv(f0.frequency_hz, f0.low_hz, f0.high_hz, grade, note, curve, peaks)


def _median_curve(curves: list[HvCurve]) -> HvCurve:
    """Its spread holds that of a station's windows, and that between the stations."""
    hz = max((curve.frequency_hz for curve in curves), key=lambda own: own[-1] / own[0])

    def stacked(name: str) -> np.ma.MaskedArray:
        rows = [np.interp(hz, c.frequency_hz, getattr(c, name), np.nan, np.nan) for c in curves]
        return np.ma.masked_invalid(np.log(rows))

    level = stacked("hv")
    mean, within = (np.ma.median(v, 0).filled(np.nan) for v in (level, stacked("hv_high") - level))
    spread = np.hypot(within, level.std(axis=0).filled(np.nan))
    return HvCurve(hz, np.exp(mean), np.exp(mean - spread), np.exp(mean + spread), np.nan)


def _groups(results: list[HvResult]) -> list[dict[str, HvPeak]]:
    """The stations' peaks gathered into the site's, the most widely shared first."""
    left = [(result.station, peak) for result in results for peak in result.peaks]
    groups = []
    while left:
        place = np.log([peak.frequency_hz for _, peak in left])
        apart = np.abs(place[:, None] - place) / np.log(_SAME_PEAK)
        centre = np.where(apart < 1, 2 - apart, 0).sum(axis=1).argmax()
        near = [left[row] for row in np.argsort(-apart[centre]) if apart[centre, row] < 1]
        groups.append(group := dict(near))
        left = [(name, peak) for name, peak in left if group.get(name) is not peak]
    return sorted(groups, key=lambda group: np.median([p.frequency_hz for p in group.values()]))


def _site_peak(group: dict[str, HvPeak], count: int, curve: HvCurve, alike_hz: float) -> SitePeak:
    peaks = list(group.values())
    place, height = np.log([[peak.frequency_hz, peak.hv] for peak in peaks]).T
    hz = float(np.exp(np.median(place)))
    # The stations record the same waves, so their number does not lessen the error of each.
    own = np.median(
        [
            np.abs(np.log([peak.low_hz, peak.high_hz]) - at).max()
            for peak, at in zip(peaks, place, strict=True)
        ]
    )
    factor = np.exp(np.hypot(own, ndtri(0.95) * place.std(ddof=len(peaks) > 1)))
    low_hz, high_hz = hz / factor, hz * factor
    clear = 2 * sum(peak.reliable and peak.clear for peak in peaks) > len(peaks)
    doubts, note = [peak.note for peak in peaks if peak.note], ""
    if 2 * len(peaks) <= count:
        note = f"only {len(peaks)} of {count} stations show it"
    elif 2 * (len(peaks) - len(doubts)) <= count:
        note = max(doubts, key=doubts.count)
    elif hz < alike_hz and height.std() > _MOST_HEIGHT_SCATTER:
        note = "its height differs between stations that such long waves would move alike"
    elif not clear:
        first_hz, last_hz = _plateau_hz(curve, hz)
        low_hz, high_hz = min(low_hz, first_hz), max(high_hz, last_hz)
    median = float(np.exp(np.median(height)))
    return SitePeak(hz, float(low_hz), float(high_hz), median, tuple(sorted(group)), clear, note)


def _plateau_hz(curve: HvCurve, peak_hz: float) -> Floats:
    hz = curve.frequency_hz
    under = hz[curve.hv < _PLATEAU * np.interp(peak_hz, hz, curve.hv)]
    ends = under[under < peak_hz].max(initial=hz[0]), under[under > peak_hz].min(initial=hz[-1])
    return np.array(ends)


def _graded(f0: SitePeak, count: int, lower_hz: list[float]) -> tuple[str, str]:
    doubts = []
    if not f0.clear:
        doubts.append("it is not reliable and clear by SESAME's tests")
    if (width := np.sqrt(f0.high_hz / f0.low_hz) - 1) > TOLERANCE:
        doubts.append(f"it is placed only within {width:.0%}")
    if lower_hz:
        doubts.append(f"some stations have a clear peak lower down, at {min(lower_hz):.3g} Hz")
    seen = f"{len(f0.stations)} of {count} stations show" if count > 1 else "One station shows"
    if doubts:
        return "rough", f"{seen} this peak, but {', and '.join(doubts)}."
    return "good", f"{seen} this peak, and it is reliable and clear."


def _why_none(peaks: tuple[SitePeak, ...], curve: HvCurve) -> str:
    band = "from {:.3g} to {:.3g} Hz".format(*curve.frequency_hz[[0, -1]])
    if not peaks:
        return f"H/V has no significant peak {band}: there is no strong contrast within its reach."
    reasons = "; ".join(f"{peak.frequency_hz:.3g} Hz: {peak.note}" for peak in peaks)
    return f"No peak {band} can be taken for the whole site's ({reasons})."
