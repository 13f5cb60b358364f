"""From correlation coefficients to phase velocity, with an error and a verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from signals.arrays import Floats, Integers
from signals.coefficients import MOST_LEAKAGE, Coefficients
from signals.dispersion import DispersionCurve, curve_table
from signals.errors import InputError
from signals.methods.frequency_grid import wavelength_limits_m
from signals.methods.spac.likelihood import Pairs
from signals.methods.spac.picking import Pick, pick_wavenumbers
from signals.methods.spac.polarity import reversed_stations
from signals.methods.spac.validity import verdicts
from signals.tables import Columns, stacked
from signals.theory import isotropic

STRAIGHT = 0.95
"""The mean resultant of the pairs' doubled azimuths in an array that is as good as a line."""


@dataclass(frozen=True, eq=False)
class VelocityFit:
    """A `curve`, and at each of its frequencies the shares of power in the model that fits.

    The Bessel curve is scaled by `coherent_share` × exp(-`fading` × phase), so `fading` is the
    coherency decay per radian. `love_share` is of the horizontal power, and NaN for vertical
    motion. `shared_share` is the common-mode fraction: that of a signal which all stations have.
    """

    curve: DispersionCurve
    fading: Floats
    coherent_share: Floats
    love_share: Floats
    shared_share: Floats

    @property
    def curves(self) -> dict[str, DispersionCurve]:
        """The curve by its wave, as every result has it."""
        return {self.curve.wave: self.curve}

    @property
    def table(self) -> Columns:
        """The columns of `dispersion.csv`."""
        return dispersion_table(self.curves, {self.curve.wave: self})

    def take(self, rows: Integers) -> Self:
        """The fit at some of its frequencies, by index."""
        return type(self)(
            self.curve.take(rows),
            self.fading[rows],
            self.coherent_share[rows],
            self.love_share[rows],
            self.shared_share[rows],
        )


def dispersion_table(
    curves: Mapping[str, DispersionCurve], fits: Mapping[str, VelocityFit]
) -> Columns:
    """With a Love fit among the `fits`, a column gives its share of the horizontal power."""
    if "love" not in fits:
        return stacked(curve.table for curve in curves.values())
    return stacked(
        curve_table(curve, love_share=np.where(curve.usable, fits[wave].love_share, np.nan))
        for wave, curve in curves.items()
    )


def fit_rayleigh(vertical: Coefficients) -> VelocityFit:
    """Fit J0 to all pairs at each frequency (Aki's Eq. 42).

    Args:
        vertical: Coefficients of vertical motion, from `count` or `spac`. Close frequencies that
            reach down to long wavelengths let the fit tell the branches apart.

    Returns:
        A `VelocityFit`, whose `curve` holds the Rayleigh velocities in m/s.
    """
    if vertical.component != "vertical":
        raise InputError(f"J0 fits vertical coefficients, not {vertical.component} ones.")
    return _fit([vertical], None)


def fit_love(
    radial: Coefficients, azimuthal: Coefficients, rayleigh: DispersionCurve
) -> VelocityFit:
    """Fit the Love velocity and its share of the horizontal power (Eqs. 63 and 64, mixed).

    Args:
        radial: The coefficients along each pair.
        azimuthal: The coefficients across each pair, at the same frequencies.
        rayleigh: The curve at whose velocity the rest of the power is taken to travel.

    Returns:
        A `VelocityFit`, whose `curve` holds the Love velocities in m/s.
    """
    alike = np.array_equal(radial.frequency_hz, azimuthal.frequency_hz)
    if (radial.component, azimuthal.component) != ("radial", "azimuthal") or not alike:
        raise InputError("Give radial, then azimuthal coefficients, at the same frequencies.")
    return _fit([radial, azimuthal], rayleigh)


def fit_waves(measured: Mapping[str, Coefficients]) -> dict[str, VelocityFit]:
    """The fits by wave that these components allow: Rayleigh, and Love if there are horizontals."""
    fits = {"rayleigh": fit_rayleigh(measured["vertical"])}
    if "radial" in measured:
        fits["love"] = fit_love(measured["radial"], measured["azimuthal"], fits["rayleigh"].curve)
    return fits


def fitted_rho(fits: Mapping[str, VelocityFit], component: str, distance_m: Floats) -> Floats:
    """The isotropic part of the model that was fitted, as distances by frequencies."""
    own = fits["rayleigh" if component == "vertical" else "love"]
    reach = 2 * np.pi * own.curve.frequency_hz * distance_m[:, None]

    def wave(velocity_m_s: Floats, love_share: float) -> Floats:
        phase = reach / velocity_m_s
        return isotropic(phase, component, love_share) * np.exp(-own.fading * phase)

    rho = wave(own.curve.velocity_m_s, 1)
    if component != "vertical" and (rayleigh := fits["rayleigh"].curve).valid.any():
        other = wave(_best_guess(rayleigh).velocity_at(own.curve.frequency_hz), 0)
        rho = own.love_share * rho + (1 - own.love_share) * other
    return own.coherent_share * rho


def _fit(measured: Sequence[Coefficients], rayleigh: DispersionCurve | None) -> VelocityFit:
    first, pairs, wave = measured[0], Pairs.of(measured), "love" if rayleigh else "rayleigh"
    frequency_hz, limits_m = first.frequency_hz, wavelength_limits_m(first.distance_m, wave)
    notes = _unusable(measured, pairs, rayleigh)
    used = np.array([i for i in np.argsort(frequency_hz) if not notes[i]], dtype=int)
    found = np.full((len(Pick._fields), len(frequency_hz)), np.nan)
    if used.size:
        pairs, hz = (
            pairs._replace(rho=pairs.rho[:, used], error=pairs.error[used]),
            frequency_hz[used],
        )
        other = None if rayleigh is None else 2 * np.pi * hz / _best_guess(rayleigh).velocity_at(hz)
        found[:, used] = pick_wavenumbers(pairs, hz, first.take(used).passband, other)
        stations = len({station for pair in first.pairs for station in pair})
        reasons = verdicts(Pick(*found[:, used]), hz, stations, limits_m, wave)
        if abs(np.exp(2j * pairs.azimuth_rad).mean()) > STRAIGHT:
            reasons = ["a straight array cannot tell velocity from direction"] * len(used)
        for column, reason in zip(used, reasons, strict=True):
            notes[column] = reason
    pick = Pick(*found)
    velocity = 2 * np.pi * frequency_hz / np.exp(pick.log_k)
    valid = np.array([not note for note in notes])
    for column in np.flatnonzero(valid & (pick.higher_share > 0.05)):
        notes[column] = f"{pick.higher_share[column]:.0%} of the power taken out as higher modes"
    stderr = velocity * np.hypot(pick.error, pick.too_fast - pick.leakage)
    curve = DispersionCurve(wave, frequency_hz, velocity, stderr, valid, tuple(notes))
    love_share = pick.love_share if rayleigh else np.full(len(valid), np.nan)
    return VelocityFit(curve, pick.fading, pick.coherent_share, love_share, pick.shared)


def _unusable(
    measured: Sequence[Coefficients], pairs: Pairs, rayleigh: DispersionCurve | None
) -> list[str]:
    """For each frequency, why it cannot be fitted at all, or an empty string."""
    notes = [
        next(filter(None, both), "") for both in zip(*(m.faults for m in measured), strict=True)
    ]
    if turned := reversed_stations(measured[0]):
        notes = [
            note or f"{', '.join(turned)} seems reversed: flip or exclude it" for note in notes
        ]
    leaked = measured[0].leaked_share
    rayleigh_top_hz = 1.1 * rayleigh.frequency_hz[rayleigh.valid].max(initial=0) if rayleigh else 0
    for column, note in enumerate(notes):
        if not len(pairs.rho) or np.isnan(pairs.rho[:, column]).any():
            note = note or "no signal"
        elif rayleigh and measured[0].frequency_hz[column] > rayleigh_top_hz:
            note = note or "no valid Rayleigh velocity to take out"
        elif leaked[column] > MOST_LEAKAGE:
            note = note or f"{leaked[column]:.0%} of the power leaks in from other frequencies"
        notes[column] = note
    return notes


def _best_guess(curve: DispersionCurve) -> DispersionCurve:
    """The curve with every row that has a velocity, up to the last valid one, taken as valid."""
    below = curve.frequency_hz <= curve.frequency_hz[curve.valid].max()
    return DispersionCurve.from_points(curve.frequency_hz[below], curve.velocity_m_s[below])
