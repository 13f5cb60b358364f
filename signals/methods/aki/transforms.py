"""From coefficients against distance to spectra: Aki's cosine and Hankel transforms.

His integrals run to infinity. Here they fade out towards the longest distance R, under half a Hann
window, which blurs the result over about 2 pi / R in wavenumber.
"""

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Floats
from signals.dispersion import DispersionCurve
from signals.errors import InputError, checked_frequencies, require_positive
from signals.theory import unpolarised


def space_spectrum(
    distance_m: Floats, rho: Floats, wavenumber_rad_m: ArrayLike, dimensions: int = 2
) -> Floats:
    """Transform coefficients into a wavenumber spectrum (Eqs. 10 and 52, inverted).

    Args:
        distance_m: The length of each pair, in metres. Four or more must differ.
        rho: The coefficient of each pair.
        wavenumber_rad_m: The wavenumbers that are wanted, in radians per metre.
        dimensions: 1 for waves along a line, or 2 for waves from all sides of a plane.

    Returns:
        The share of power per rad/m at each wavenumber. It is NaN for waves shorter than twice the
        widest gap between the distances.
    """
    known = np.isfinite(rho) & (distance_m > 0)
    lags_m, group = np.unique(distance_m[known].round(6), return_inverse=True)
    if len(lags_m) < 4:
        raise InputError("A spectrum in space needs coefficients at four distances or more.")
    mean = np.append(1, np.bincount(group, rho[known]) / np.bincount(group))
    lags_m = np.append(0, lags_m)
    wavenumber = np.asarray(wavenumber_rad_m, dtype=float)
    phase = np.multiply.outer(wavenumber, lags_m)
    weight = 2 / np.pi if dimensions == 1 else phase
    faded = mean * np.cos(np.pi / 2 * lags_m / lags_m[-1]) ** 2
    density = np.trapezoid(faded * weight * unpolarised(phase, dimensions), lags_m)
    if dimensions == 2:
        # The trapezoid rule misses the integrand's slope at the origin (Euler and Maclaurin).
        density = density + wavenumber * lags_m[1] ** 2 / 12
    return np.where(wavenumber * np.diff(lags_m).max() <= np.pi, density, np.nan)


def velocity_distribution(
    distance_m: Floats,
    rho: Floats,
    frequency_hz: float,
    velocity_m_s: ArrayLike,
    dimensions: int = 2,
) -> Floats:
    """Transform coefficients at one frequency into a distribution of power over velocity.

    These are Eqs. 24 and 62, each with the factor of omega that the paper drops.

    Args:
        distance_m: The length of each pair, in metres. Four or more must differ.
        rho: The coefficient of each pair, filtered at `frequency_hz`.
        frequency_hz: The frequency of the coefficients, in Hz.
        velocity_m_s: The phase velocities that are wanted, in m/s.
        dimensions: 1 for waves along a line, or 2 for waves from all sides of a plane.

    Returns:
        The share of power per m/s at each velocity; NaN where `space_spectrum` is.
    """
    velocity = np.asarray(velocity_m_s, dtype=float)
    require_positive("The frequency", frequency_hz)
    require_positive("A velocity", float(velocity.min()))
    wavenumber = 2 * np.pi * frequency_hz / velocity
    return space_spectrum(distance_m, rho, wavenumber, dimensions) * wavenumber / velocity


def time_spectrum(
    distance_m: Floats,
    rho: Floats,
    frequencies_hz: ArrayLike,
    curve: DispersionCurve,
    dimensions: int = 2,
) -> Floats:
    """Transform unfiltered coefficients into a frequency spectrum (Eqs. 17, 38 and section 5).

    Args:
        distance_m: The length of each pair, in metres. Four or more must differ.
        rho: The unfiltered coefficient of each pair.
        frequencies_hz: The frequencies that are wanted, in Hz.
        curve: The phase velocity of the waves.
        dimensions: 1 for waves along a line, or 2 for waves from all sides of a plane.

    Returns:
        The share of power per Hz at each frequency. It is NaN where `space_spectrum` is, and where
        the wavenumber of `curve` does not rise with frequency.
    """
    nearby_hz = np.outer([0.999, 1, 1.001], checked_frequencies(frequencies_hz))
    below, wavenumber, above = 2 * np.pi * nearby_hz / curve.velocity_at(nearby_hz)
    slope = (above - below) / (nearby_hz[2] - nearby_hz[0])
    density = space_spectrum(distance_m, rho, wavenumber, dimensions) * slope
    return np.where(above > below * (1 + 1e-9), density, np.nan)
