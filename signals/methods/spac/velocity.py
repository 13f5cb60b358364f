"""From correlation coefficients to phase velocity, with an interval and a grade."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from signals.arrays import Floats, Integers
from signals.coefficients import MOST_LEAKAGE, Coefficients
from signals.dispersion import DispersionCurve, curve_table
from signals.errors import InputError
from signals.methods.frequency_grid import require_apart
from signals.methods.grading import Budget, graded
from signals.methods.spac.budget import budget
from signals.methods.spac.likelihood import Rayleigh
from signals.methods.spac.pairs import Pairs, coherency_decay
from signals.methods.spac.picking import pick_wavenumbers
from signals.numerics.threads import single_blas
from signals.tables import Columns, stacked
from signals.theory import isotropic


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
        return isotropic(phase, component, love_share) * coherency_decay(phase, own.fading)

    rho = wave(own.curve.velocity_m_s, 1)
    if component != "vertical" and (rayleigh := fits["rayleigh"].curve).usable.any():
        other = wave(_through_usable(rayleigh).velocity_at(own.curve.frequency_hz), 0)
        rho = own.love_share * rho + (1 - own.love_share) * other
    return own.coherent_share * rho


@single_blas()
def _fit(measured: Sequence[Coefficients], rayleigh: DispersionCurve | None) -> VelocityFit:
    frequency_hz, wave = measured[0].frequency_hz, "love" if rayleigh else "rayleigh"
    require_apart(measured[0].distance_m)
    faults = _faults(measured, rayleigh)
    sound, unknown = np.array(faults) == "", np.full(len(frequency_hz), np.nan)
    fit = VelocityFit(graded(Budget(wave, frequency_hz, unknown, {}, {}, faults)), *[unknown] * 4)
    if not sound.any():
        return fit
    hz, first, rows = np.unique(frequency_hz[sound], return_index=True, return_inverse=True)
    pairs = Pairs.of([part.take(np.flatnonzero(sound)[first]) for part in measured])
    picks = pick_wavenumbers(pairs, hz, _other_wave(rayleigh, hz) if rayleigh else None)

    def placed(found: Sequence[Any] | Floats, rest: Sequence[Any] | Floats = unknown) -> Any:
        values = np.array(rest, dtype=object)
        values[sound] = np.array(found, dtype=object)[rows]
        return tuple(values) if isinstance(rest, tuple) else np.array(values.tolist())

    curve, beliefs = graded(budget(picks, wave)), picks.beliefs
    within_array = curve.velocity_m_s / hz < pairs.distance_m.max()
    names = [item.name for item in fields(curve)[1:-1]]
    return VelocityFit(
        DispersionCurve(wave, *(placed(getattr(curve, n), getattr(fit.curve, n)) for n in names)),
        placed(beliefs.mean.blur[:, 0]),
        placed(beliefs.coherent_share),
        placed(beliefs.love_share) if rayleigh else unknown,
        placed(beliefs.shown_crosstalk(curve.usable & within_array)),
    )


def _other_wave(rayleigh: DispersionCurve, frequency_hz: Floats) -> Rayleigh:
    """Past its ends the curve is held level, and is that much less sure."""
    known = rayleigh.usable_part()
    error = np.interp(frequency_hz, known.frequency_hz, known.stderr_m_s / known.velocity_m_s)
    beyond = np.log(frequency_hz / frequency_hz.clip(*known.frequency_hz[[0, -1]]))
    wavenumber = 2 * np.pi * frequency_hz / _through_usable(rayleigh).velocity_at(frequency_hz)
    return Rayleigh(wavenumber, np.hypot(np.nan_to_num(error), beyond))


def _faults(measured: Sequence[Coefficients], rayleigh: DispersionCurve | None) -> list[str]:
    """For each frequency, why nothing can be fitted there, or an empty string."""
    apart, leaked = measured[0].distance_m > 0, measured[0].leaked_share

    def fault(column: int) -> str:
        if stated := next(filter(None, (part.faults[column] for part in measured)), ""):
            return stated
        if not all(np.isfinite((p.rho + p.stderr)[apart, column]).any() for p in measured):
            return "no signal"
        if rayleigh and not rayleigh.usable.any():
            return "no Rayleigh velocity to take out"
        if leaked[column] > MOST_LEAKAGE:
            return f"{leaked[column]:.0%} of the power leaks in from other frequencies"
        return ""

    return list(map(fault, range(len(leaked))))


def _through_usable(curve: DispersionCurve) -> DispersionCurve:
    """The good and the rough rows alike, to interpolate."""
    known = curve.usable_part()
    return DispersionCurve.from_points(known.frequency_hz, known.velocity_m_s)
