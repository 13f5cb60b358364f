"""S velocity against depth, straight from a dispersion curve. Both formulas are approximate."""

from typing import NamedTuple

import numpy as np
import scipy

from signals.arrays import Booleans, Floats
from signals.dispersion import DispersionCurve
from signals.errors import InputError, require_positive

TAKAHASHI_FACTOR = 1.11
"""As Aki prints it. Ray theory alone gives 1."""
RAYLEIGH_OVER_S = 0.92
"""In a uniform ground with a Poisson's ratio of a quarter."""

_STEPS = 100
_REVERSAL = 0.05
"""How far, beyond three standard errors, a velocity may lie from the best curve that only rises."""


class DepthProfile(NamedTuple):
    """The depth at which the ground has each S velocity."""

    depth_m: Floats
    vs_m_s: Floats

    @property
    def valid(self) -> Booleans:
        """False where the profile folds back, and so gives one depth several velocities."""
        deepest_before = np.maximum.accumulate(self.depth_m)
        shallowest_after = np.minimum.accumulate(self.depth_m[::-1])[::-1]
        return deepest_before == shallowest_after


def takahashi(curve: DispersionCurve, surface_m_s: float) -> DepthProfile:
    """Takahashi's formula for Vs against depth, in a ground that stiffens downward.

        z(V) = 1.11 / (4 pi) × integral of dT / sqrt(1 / c(T)² - 1 / V²), from 0 to where c = V

    1 / c² is taken as straight between the rows, and from `surface_m_s` at T = 0, as it is when the
    velocity has no gradient at the surface. Each piece then has a closed integral, the singular
    last one too. Rows that scatter out of order are pooled.

    Args:
        curve: A Love curve. Its good and rough rows are used.
        surface_m_s: Vs at the surface, in m/s. It must be below the curve's slowest velocity.

    Returns:
        The arrays `depth_m` and `vs_m_s`. A curve that is steeper than any such ground's gives a
        profile that folds back, and `valid` is false there.

    Raises:
        InputError: If the velocity rises with frequency.
    """
    period_s, squared = _rising(_usable_rows(curve, "love"), surface_m_s)
    vs_m_s = np.linspace(surface_m_s, squared[-1] ** -0.5, _STEPS + 1)
    roots = np.sqrt(np.maximum(squared - vs_m_s[:, None] ** -2.0, 0))
    integral = 2 * np.diff(roots) @ (np.diff(period_s) / np.diff(squared))
    return DepthProfile(TAKAHASHI_FACTOR / (4 * np.pi) * integral, vs_m_s)


def takahashi_curve(profile: DepthProfile, frequency_hz: Floats) -> DispersionCurve:
    """The Love curve that `takahashi` turns into this profile, which must start at the surface.

        T(c) = 8 / 1.11 × integral of sqrt(1 / v(z)² - 1 / c²) dz, down to where v = c

    Periods longer than that of the deepest velocity keep that velocity.
    """
    depth_m, vs_m_s = profile
    vertical_s_m = np.sqrt(np.maximum(vs_m_s**-2.0 - vs_m_s[:, None] ** -2.0, 0))
    period_s = 8 / TAKAHASHI_FACTOR * np.trapezoid(vertical_s_m, depth_m)
    velocity_m_s = np.interp(1 / frequency_hz, period_s, vs_m_s)
    return DispersionCurve.from_points(frequency_hz, velocity_m_s, "love")


def third_wavelength(curve: DispersionCurve) -> DepthProfile:
    """Estimate Vs as the Rayleigh velocity over 0.92, at a depth of a third of its wavelength.

    That velocity is a mean over the ground above, so it lags behind a ground that stiffens.

    Args:
        curve: A Rayleigh curve. Its good and rough rows are used.

    Returns:
        The arrays `depth_m` and `vs_m_s`, from the top down.
    """
    known = _usable_rows(curve, "rayleigh")
    depth_m = known.velocity_m_s / (3 * known.frequency_hz)
    order = np.argsort(depth_m)
    return DepthProfile(depth_m[order], known.velocity_m_s[order] / RAYLEIGH_OVER_S)


def _usable_rows(curve: DispersionCurve, wave: str) -> DispersionCurve:
    if curve.wave != wave or not curve.usable.any():
        raise InputError(
            f"This depth formula needs a {wave.title()} curve with a valid row, or a rough one."
        )
    return curve.usable_part()


def _rising(known: DispersionCurve, surface_m_s: float) -> tuple[Floats, Floats]:
    """Periods from zero up, and squared slownesses that fall strictly."""
    require_positive("The surface velocity", surface_m_s)
    period_s, velocity = 1 / known.frequency_hz[::-1], known.velocity_m_s[::-1]
    pooled = scipy.optimize.isotonic_regression(velocity)
    allowed = _REVERSAL * velocity + 3 * np.nan_to_num(known.stderr_m_s[::-1])
    if (abs(pooled.x - velocity) > allowed).any():
        raise InputError(
            "Takahashi's formula needs a velocity that falls with frequency, and this one rises. "
            "Invert the curve for layers."
        )
    starts = pooled.blocks[:-1]
    period_s, velocity = np.add.reduceat(period_s, starts) / pooled.weights, pooled.x[starts]
    if surface_m_s >= velocity[0]:
        raise InputError(
            f"The surface velocity must be below the curve's slowest, {velocity[0]:.4g} m/s, "
            f"not {surface_m_s:g}."
        )
    return np.append(0, period_s), np.append(surface_m_s, velocity) ** -2.0
