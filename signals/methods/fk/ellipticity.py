"""The Rayleigh wave's ellipticity: its horizontal amplitude over its vertical one.

It is positive for retrograde motion, in which the ground at a crest moves back towards the source.
Waves of the measured velocity, from any directions, are fitted to the coherency of the verticals
with each other and with the horizontals. Love waves and horizontal noise have no part in either.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import j0

from signals.arrays import Complexes, Floats, Integers
from signals.dispersion import DispersionCurve
from signals.layout import Layout
from signals.methods.fk.one_velocity import circle, least_powers, normal_equations
from signals.methods.fk.picks import Band
from signals.methods.fk.response import Limits
from signals.methods.grading import SCATTER, Budget, either_way, graded
from signals.spectra.cross_spectra import band_bins
from signals.spectra.windows import Windows

GAIN_ERROR = 0.02
"""Assumed: of the horizontal channels against the vertical ones, at all stations alike."""
HIGHER_MODE, ITS_SPEED = 0.05, 1.7
"""Assumed: an unseen mode's share of the vertical power, and its velocity over the wave's."""
RESOLVED = 0.5
"""A faster wave is fitted too, if the array would take less than this of it for the slower."""

_LOUDNESS_BAND = 0.3
_SPEEDS = np.geomspace(1.25, 4, 11)
_MOST_MODES, _EXTREME = 2, 5.0
_NEAR = {"xatol": 5e-3}


class Ellipticity(NamedTuple):
    """A signed `ratio` for each row, with its 90% interval, graded as a velocity is."""

    ratio: Floats
    low: Floats
    high: Floats
    grade: tuple[str, ...]
    note: tuple[str, ...]


def in_proportion(windows: Windows, frequency_hz: Floats, half_width: float) -> Complexes:
    """The whole record's cross-spectra, with each station's three components kept in proportion.

    So that loud windows do not dominate, a station's is divided by its loudness about the band.
    """
    narrow, wide = (band_bins(windows, frequency_hz, w) for w in (half_width, _LOUDNESS_BAND))
    channels = len(windows.components) * len(windows.record.stations)
    total = np.zeros((len(frequency_hz), channels, channels), complex)
    for spectra in windows.spectra():
        for matrix, band, about in zip(total, narrow, wide, strict=True):
            loudness = (abs(spectra[..., slice(*about)]) ** 2).sum(axis=(1, 3), keepdims=True)
            motion = spectra[..., slice(*band)] / np.sqrt(np.where(loudness > 0, loudness, np.inf))
            motion = np.moveaxis(motion, 0, -1).reshape(channels, -1)
            matrix += motion @ motion.conj().T
    return total


def ellipticity(
    bands: Sequence[Band], layout: Layout, limits: Limits, curve: DispersionCurve, rows: Integers
) -> Ellipticity:
    """At these `rows` of the bands and of their Rayleigh `curve`."""
    curve, found = curve.take(rows), np.full((len(rows), 5), np.nan)
    for index in np.flatnonzero(curve.usable):
        velocities = curve.velocity_m_s[index], curve.stderr_m_s[index]
        found[index] = _measure(bands[rows[index]], layout, *velocities)
    ratio, sampling, stations, velocity, overlap = found.T
    terms = {
        SCATTER: either_way(sampling),
        "the stations disagree: uneven ground or unlike sensors": either_way(stations),
        "the Rayleigh velocity is not known well": either_way(velocity),
        "a higher mode may have another ellipticity": either_way(
            HIGHER_MODE * overlap * (1 + 1 / abs(ratio))
        ),
        "the components' gains may differ": either_way(GAIN_ERROR),
    }
    aliased = curve.velocity_m_s / curve.frequency_hz < limits.shortest_m
    risks = {
        "the Rayleigh velocity is rough": 0.1 * ~curve.valid,
        "above kmax, an alias may turn the wave's direction: set the stations closer": aliased,
    }
    faults = np.where(curve.usable, "", "no Rayleigh velocity").tolist()
    size = graded(Budget("rayleigh", curve.frequency_hz, abs(ratio), terms, risks, faults))
    low, high = np.sort(np.sign(ratio) * [size.low_m_s, size.high_m_s], axis=0)
    return Ellipticity(ratio, low, high, size.grade, size.note)


def _measure(band: Band, layout: Layout, velocity_m_s: float, error_m_s: float) -> Floats:
    """The ratio, three of its relative errors, and how much of a higher mode passes for it."""
    k, step = band.frequency_hz / velocity_m_s, np.exp(error_m_s / velocity_m_s)
    matrix = np.asarray(band.in_proportion)
    up, north, east = np.split(matrix.diagonal().real, 3)
    level = np.sqrt([up, (north + east) / 2, (north + east) / 2])
    coherency, amplitudes = matrix / np.outer(level, level), level[1] / level[0]
    resolved = [k / speed for speed in _SPEEDS if _overlap(layout, k, k / speed) < RESOLVED]
    tilt = _Fit(coherency, layout, [k]).best_tilt()
    faster_waves: list[float] = []
    for _ in resolved[:_MOST_MODES]:
        trials = [[*faster_waves, own] for own in resolved if own not in faster_waves]
        faster_waves = min(trials, key=lambda t: _Fit(coherency, layout, [k, *t]).at(tilt)[0])
    ratios, slower, faster = (
        amplitudes * _Fit(coherency, layout, [own, *faster_waves]).ratios()
        for own in (k, k * step, k / step)
    )
    errors = (
        amplitudes.mean() / np.sqrt(2 * band.samples),
        ratios.std(ddof=1) / np.sqrt(len(ratios)),
        abs((slower - faster).mean()) / 2,
    )
    ratio = ratios.mean()
    return np.array([ratio, *np.divide(errors, abs(ratio)), _overlap(layout, k, k / ITS_SPEED)])


def _overlap(layout: Layout, wavenumber_per_m: float, other_per_m: float) -> float:
    """How much of a wave from all sides the array takes for one of `wavenumber_per_m`."""
    own, other = (j0(2 * np.pi * k * layout.distance_m) for k in (wavenumber_per_m, other_per_m))
    return float(min(abs(own @ other) / (own @ own), 1))


class _Fit:
    """Waves of the first wavenumber, which share a ratio, and of any others, which need not.

    Ratios are in the units of the coherency. A tilt is a ratio's arctangent.
    """

    def __init__(
        self, coherency: Complexes, layout: Layout, wavenumbers_per_m: Sequence[float]
    ) -> None:
        count, circles = len(layout.stations), [circle(layout, k) for k in wavenumbers_per_m]
        self.own = len(circles[0][0])
        circles += circles[1:]
        self.waves, self.towards = (np.vstack(parts) for parts in zip(*circles, strict=True))
        # Two waves of opposite, extreme ratios add up to one of any ratio between.
        self.others = np.repeat([_EXTREME, -_EXTREME], (len(self.waves) - self.own) // 2)
        vertical = coherency[None, :count, :count]
        self.gram, self.beams = normal_equations(self.waves, np.ones((1, count)), vertical)
        # A retrograde wave moves towards its source by -i times the ratio times its upward motion.
        self.cross = 1j * coherency[count:, :count].reshape(2, count, count)
        heard = ((self.waves.conj() @ self.cross) * self.waves).sum(axis=-1).real
        self.heard = np.pad((heard * self.towards.T).sum(axis=0), 1)
        alike = abs(self.waves.conj() @ self.waves.T) ** 2
        self.radial = np.pad(alike * (self.towards @ self.towards.T), 1)

    def at(self, tilt: float) -> tuple[float, Floats]:
        """The misfit, less a constant, and the waves' powers."""
        ratios = np.pad(np.append(np.full(self.own, np.tan(tilt)), self.others), 1)
        target = self.beams + ratios * self.heard
        powers = least_powers(self.gram + np.outer(ratios, ratios) * self.radial, target)
        return -(powers * target).sum(), powers[0, 1:-1]

    def best_tilt(self) -> float:
        def misfit(tilt: float) -> float:
            return self.at(tilt)[0]

        bounds = min(np.linspace(-1.25, 1.25, 6), key=misfit) + np.array([-0.5, 0.5])
        return float(minimize_scalar(misfit, bounds=bounds.clip(-1.55, 1.55), options=_NEAR).x)

    def ratios(self) -> Floats:
        """Each station's, from its horizontals and all the verticals."""
        powers = self.at(self.best_tilt())[1] * np.append(np.ones(self.own), self.others)
        unit, rest = (
            (powers * self.towards.T)[:, None, rows] * self.waves[rows].T @ self.waves[rows].conj()
            for rows in (slice(self.own), slice(self.own, None))
        )
        along = ((self.cross - rest) * unit.conj()).real.sum(axis=(0, 2))
        with np.errstate(divide="ignore", invalid="ignore"):
            return along / (abs(unit) ** 2).sum(axis=(0, 2))
