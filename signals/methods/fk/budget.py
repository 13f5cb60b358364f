"""From the picks to a velocity at each frequency, and its error budget."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, chdtrc

from signals.arrays import Booleans, Floats
from signals.dispersion import INTERVAL_SIGMAS, DispersionCurve
from signals.layout import Layout
from signals.methods.fk.one_velocity import against_fit
from signals.methods.fk.picks import Band, Picks
from signals.methods.fk.response import Limits
from signals.methods.frequency_grid import INDEPENDENT_BAND
from signals.methods.grading import FALLEN, SCATTER, Budget, Term, bias, either_way, fallen, graded
from signals.spectra.leakage import LEAKAGE

CLUSTER = 1.25
"""Picks within this factor of one velocity agree."""
LEAST_AGREEMENT = 1 / 3
"""Of the blocks. Noise alone can make a smaller group agree."""
ZERO_SLOWNESS = 0.25
"""Of kmin. A peak nearer to zero is a common mode, or a wave from below."""
HIGHER_MODES = 0.015
"""The standard error by which a higher mode, too weak for a peak of its own, speeds the wave.

Horizontal motion has the higher modes of both waves, and twice the error.
"""
PHASE_ERROR_RAD = 0.05
"""Of each station, from its sensor and its ground. At kmin, a wave's phases spread by about 1."""
ALIAS_RISK = 0.1
"""The least chance that a peak above kmax is an alias."""

KMIN = "near or below kmin: use a wider array"
ALONE = "no neighbouring frequency is answered: it may be an alias"

_MAD_TO_SIGMA, _MEDIAN_ERROR = 1.4826, 1.2533


class Peak(NamedTuple):
    """The median of the highest picks that agree, with their spreads and mean direction.

    `scatter` is its relative standard error, and `stray` the chance that too few blocks agree.
    """

    velocity_m_s: float = np.nan
    scatter: float = np.nan
    stray: float = np.nan
    velocity_spread_m_s: float = np.nan
    back_azimuth_deg: float = np.nan
    back_azimuth_spread_deg: float = np.nan


def typical_peak(picks: Picks, limits: Limits) -> Peak:
    """Picks at zero slowness or at the edge of the search are no waves, and are left out.

    The direction's spread is the angular deviation: 0° from one side, and 81° from all.
    """
    wavenumber, highest = picks.wavenumber_per_m, picks.rank == 1
    edge = limits.reach_per_m * (1 - 2 / (limits.points - 1))
    inside = highest & (ZERO_SLOWNESS / limits.longest_m < wavenumber) & (wavenumber < edge)
    if not inside.any():
        return Peak()
    agreed = np.flatnonzero(inside)[_cluster(picks.velocity_m_s[inside])]
    median = np.median(velocity := picks.velocity_m_s[agreed])
    spread = _MAD_TO_SIGMA * np.median(abs(velocity - median))
    scatter = _MEDIAN_ERROR * spread / median / np.sqrt(len(agreed))
    stray = betainc(len(agreed), highest.sum() - len(agreed) + 1, LEAST_AGREEMENT)
    mean = np.exp(1j * np.radians(picks.back_azimuth_deg[agreed])).mean()
    deviation = np.degrees(np.sqrt(2 * max(1 - abs(mean), 0)))
    return Peak(median, scatter, stray, spread, np.degrees(np.angle(mean)) % 360, deviation)


def error_budget(
    bands: Sequence[Band],
    peaks: Sequence[Peak],
    layout: Layout,
    limits: Limits,
    faults: Sequence[str],
    horizontal: bool = False,
    rayleigh: DispersionCurve | None = None,
) -> Budget:
    """Hold each peak against waves of one velocity, fitted to the coherency along the curve.

    Merged peaks read fast. The fit needs no peaks, but reads slow where the coherency decays with
    distance. So where they clearly differ, the velocity is halfway, and its interval reaches both.
    Given the `rayleigh` curve, the bands are of horizontal motion, and the peaks are Love waves.
    """
    frequency_hz = np.array([band.frequency_hz for band in bands])
    picked, scatter, stray = np.array([peak[:3] for peak in peaks]).T
    wavelength_m = picked / frequency_hz
    wave, rayleigh_m = ("love", _wavelength_m(rayleigh)) if rayleigh else ("rayleigh", None)
    too_fast, spread, astray = against_fit(bands, layout, limits, wavelength_m, rayleigh_m)
    shift = too_fast / 2 * too_fast**2 / (too_fast**2 + spread**2)
    gaps = np.array([too_fast - shift, shift]) / INTERVAL_SIGMAS
    phases = wavelength_m / limits.longest_m * PHASE_ERROR_RAD / np.sqrt(len(layout.stations))
    leaky = [typical_peak(band.leaky or band.picks, limits).velocity_m_s for band in bands]
    terms = {
        SCATTER: either_way(scatter),
        "peaks merge in the array response: use a wider array": Term(*gaps.clip(0)),
        "noise or side lobes make the peak read slow": Term(*(-gaps[::-1]).clip(0)),
        "the coherency allows other velocities: use more stations": either_way(spread),
        KMIN: either_way(phases),
        "higher modes would read fast": bias(HIGHER_MODES * (1 + horizontal)),
        LEAKAGE: either_way(abs(np.log(leaky / picked))),
    }
    long, short = wavelength_m > limits.longest_m, wavelength_m < limits.shortest_m
    risks: dict[str, ArrayLike] = {
        "the stations agree no better than by chance": [_by_chance(band) for band in bands],
        "the picks scatter, or lie at zero slowness or the edge of the search": stray,
        KMIN: long * astray,
        "above kmax: set the stations closer": short * np.maximum(astray, ALIAS_RISK),
        "the peak is off the curve: an alias, or a common mode": ~(long | short) * astray,
    }
    budget = Budget(wave, frequency_hz, picked * np.exp(-shift), terms, risks, faults)
    usable = graded(budget).usable
    apart = abs(np.log(frequency_hz[:, None] / frequency_hz[usable])) / INDEPENDENT_BAND
    alone = usable & ~((apart > 1 / 2) & (apart < 2)).any(axis=1)
    left = fallen(frequency_hz, budget.velocity_m_s, usable & ~alone & ~long)
    return replace(budget, risks=risks | {FALLEN: left, ALONE: alone})


def _wavelength_m(curve: DispersionCurve) -> Floats:
    """Through the good and rough rows, and level past their ends; failing those, the guesses."""
    if not curve.usable.any():
        return curve.velocity_m_s / curve.frequency_hz
    known = curve.usable_part()
    through = DispersionCurve.from_points(known.frequency_hz, known.velocity_m_s)
    return through.velocity_at(curve.frequency_hz) / curve.frequency_hz


def _by_chance(band: Band) -> float:
    """How often noise is as coherent. Under a Hann taper, about half of the samples are free."""
    squares = abs(band.coherency[np.triu_indices(len(band.coherency), 1)]) ** 2
    return float(chdtrc(2 * len(squares), band.samples * squares.sum()))


def _cluster(velocity_m_s: Floats) -> Booleans:
    """The largest group that agrees, centred on its own median."""
    logs, width = np.log(velocity_m_s), np.log(CLUSTER)
    members = abs(logs - logs[:, None]) <= width
    group = members[members.sum(axis=1).argmax()]
    for _ in range(3):
        group = abs(logs - np.median(logs[group])) <= width
    return group
