"""From the picks to one row of the curve for each frequency, and whether to trust it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from signals.arrays import Booleans, Floats
from signals.layout import Layout
from signals.methods.fk.one_velocity import second_opinion
from signals.methods.fk.picks import Band
from signals.methods.fk.response import Limits

FEWEST_BLOCKS = 6
CLUSTER = 1.25
"""Picks within this factor of one velocity agree."""
MOST_BIAS = 0.08
LEAST_EXPLAINED = 0.6
MOST_RISE = 1.15
"""Over the slowest velocity at lower frequencies."""

_CHANCE_MARGIN = 4.0
_STRONG = 0.25
_LEAD_IN = 3
_LONG_RUN = 5
"""An alias does not pass for a dispersion curve over this many rows of the grid."""
_NEIGHBOURHOOD = 1.3
_MAD_TO_SIGMA, _MEDIAN_ERROR = 1.4826, 1.2533


class Row(NamedTuple):
    """`note` is empty if the row is valid. It is `clear` if the picks agree on a coherent wave."""

    velocity_m_s: float = np.nan
    stderr_m_s: float = np.nan
    velocity_spread_m_s: float = np.nan
    back_azimuth_deg: float = np.nan
    back_azimuth_spread_deg: float = np.nan
    note: str = ""
    clear: bool = False


def judge(band: Band, layout: Layout, limits: Limits) -> Row:
    """The median of the highest picks that agree, judged by this frequency alone."""
    picks, highest = band.picks, band.picks.rank == 1
    wavenumber = picks.wavenumber_per_m[highest]
    if len(wavenumber) < FEWEST_BLOCKS:
        return Row(note=f"under {FEWEST_BLOCKS} blocks of windows")
    if _agreement(band) < _CHANCE_MARGIN / band.samples:
        return Row(note="the stations agree no better than by chance")
    at_zero = wavenumber < 0.25 / limits.longest_m
    at_edge = wavenumber > limits.reach_per_m * (1 - 2 / (limits.points - 1))
    if (at_zero | at_edge).mean() > 0.5:
        place = "zero slowness" if at_zero.sum() > at_edge.sum() else "the grid's edge"
        return Row(note=f"the picks pile up at {place}")
    inside = np.flatnonzero(highest)[~at_zero & ~at_edge]
    agreed = inside[_cluster(picks.velocity_m_s[inside])]
    row = _statistics(picks.velocity_m_s[agreed], picks.back_azimuth_deg[agreed])
    if len(agreed) < len(wavenumber) / 2:
        return row._replace(note="the picks scatter: under half agree")
    wavelength_m = row.velocity_m_s / band.frequency_hz
    if wavelength_m > limits.longest_m:
        return row._replace(note="wavelength too long for the array")
    opinion = second_opinion(layout, band.coherency, band.samples, 1 / wavelength_m)
    if opinion.explained < LEAST_EXPLAINED:
        return row._replace(note="waves of one velocity do not explain the coherency")
    note = ""
    if wavelength_m < limits.shortest_m:
        note = "wavelength too short for the array"
    elif abs(opinion.bias) > MOST_BIAS:
        note = f"waves merge: the peak is too {'fast' if opinion.bias > 0 else 'slow'}"
    elif opinion.worst > MOST_BIAS:
        note = "the coherency allows other velocities"
    stderr = float(np.hypot(row.stderr_m_s, opinion.bias * row.velocity_m_s))
    return row._replace(stderr_m_s=stderr, note=note, clear=opinion.worst < CLUSTER - 1)


def follow(
    rows: Sequence[Row], bands: Sequence[Band], on_grid: Booleans, limits: Limits
) -> list[Row]:
    """Doubt the rows that the rest of the curve contradicts.

    An alias can be as sharp as a true wave. But it comes after the curve has reached the array's
    shortest wavelength, or after shorter waves than itself, or it is too fast, or it stands alone.
    Only the grid's rows testify. The frequencies must ascend.
    """
    frequency_hz = np.array([band.frequency_hz for band in bands])
    heard_per_m = on_grid * np.array([_strong_wavenumber_per_m(band) for band in bands])
    velocity = np.array([row.velocity_m_s for row in rows])
    clear = on_grid & [row.clear for row in rows]
    apart = abs(np.log(frequency_hz / frequency_hz[:, None]))
    change = np.log(velocity / velocity[:, None]) * np.sign(frequency_hz - frequency_hz[:, None])
    # From one row to a higher, the wavelength shortens, and no faster than the frequency's cube.
    smooth = (change < apart / 2 + 0.03) & (change > -2 * apart - 0.03)
    near = (apart > 0.05) & (apart < np.log(_NEIGHBOURHOOD))
    supported = (near & smooth & clear).any(axis=1)
    plunges = (
        near & clear & (change < -2 * apart - 0.03) & (frequency_hz > frequency_hz[:, None])
    ).any(axis=1)
    long_waves = (heard_per_m > 0) & (np.maximum.accumulate(heard_per_m) < 1 / limits.longest_m)
    grid_hz = np.flatnonzero(on_grid)
    links = (smooth & clear & clear[:, None])[grid_hz[:-1], grid_hz[1:]]
    long_run = np.diff(np.flatnonzero(np.r_[True, ~links, True])).max() >= _LONG_RUN

    def fault(index: int) -> str:
        hz = frequency_hz[index]
        slowest = velocity[clear & supported & (frequency_hz < hz)].min(initial=np.inf)
        if slowest / hz < limits.shortest_m and velocity[index] > slowest:
            return "aliased: lower frequencies reach the array's shortest wavelength"
        octave_below = (hz / 2 <= frequency_hz) & (frequency_hz < hz)
        if heard_per_m[octave_below].max(initial=0) > MOST_RISE * hz / velocity[index]:
            return "shorter waves at lower frequencies: an alias or a higher mode"
        if velocity[index] > MOST_RISE * slowest:
            return "faster than at lower frequencies: an alias or a higher mode"
        if plunges[index]:
            return "the curve plunges just above: modes mix, and the band is too wide"
        if not (long_run or long_waves[frequency_hz < hz].sum() >= _LEAD_IN):
            return "may be an alias: the curve is short, and no long waves lead up to it"
        return "" if supported[index] else "no neighbouring frequency bears it out"

    return [row._replace(note=row.note or fault(index)) for index, row in enumerate(rows)]


def _agreement(band: Band) -> float:
    """The mean squared coherency of the pairs."""
    return float(np.mean(abs(band.coherency[np.triu_indices(len(band.coherency), 1)]) ** 2))


def _strong_wavenumber_per_m(band: Band) -> float:
    """The median of all highest picks, or zero where noise may have placed them."""
    if _agreement(band) < max(_STRONG, _CHANCE_MARGIN / band.samples):
        return 0.0
    return float(np.median(band.picks.wavenumber_per_m[band.picks.rank == 1]))


def _cluster(velocity_m_s: Floats) -> Booleans:
    """The largest group that agrees, centred on its own median."""
    logs, width = np.log(velocity_m_s), np.log(CLUSTER)
    members = abs(logs - logs[:, None]) <= width
    group = members[members.sum(axis=1).argmax()]
    for _ in range(3):
        group = abs(logs - np.median(logs[group])) <= width
    return group


def _statistics(velocity_m_s: Floats, back_azimuth_deg: Floats) -> Row:
    """The direction's spread is the angular deviation: 0° from one side, and 81° from all."""
    median = np.median(velocity_m_s)
    spread = _MAD_TO_SIGMA * np.median(abs(velocity_m_s - median))
    mean = np.exp(1j * np.radians(back_azimuth_deg)).mean()
    deviation = np.degrees(np.sqrt(2 * max(1 - abs(mean), 0)))
    stderr = _MEDIAN_ERROR * spread / np.sqrt(len(velocity_m_s))
    return Row(median, stderr, spread, np.degrees(np.angle(mean)) % 360, deviation)
