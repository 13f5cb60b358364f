"""The closed forms of Aki's chapter 1. Equation numbers are his.

`phase` is always 2 pi × frequency × distance / velocity, in radians.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from signals.arrays import Floats
from signals.errors import InputError, require_choice

COMPONENTS = ("vertical", "radial", "azimuthal")


def isotropic(phase: ArrayLike, component: str = "vertical", love_share: ArrayLike = 1.0) -> Floats:
    """The coefficient of waves from all sides, or its average over azimuth (Eqs. 42, 63, 64).

    Args:
        phase: 2 pi × frequency × distance / velocity, in radians.
        component: "vertical", "radial" (along the pair) or "azimuthal" (across it).
        love_share: The fraction of the horizontal power that is polarised across its path.

    Returns:
        The coefficient at each phase. For vertical motion it is J0.
    """
    require_choice("The component", component, COMPONENTS)
    phase = np.asarray(phase, dtype=float)
    if component == "vertical":
        return scipy.special.j0(phase)
    nonzero = np.where(phase == 0, 1e-100, phase)
    j2 = 2 * scipy.special.j1(nonzero) / nonzero - scipy.special.j0(nonzero)
    sign = 1 if component == "radial" else -1
    return scipy.special.j0(phase) + sign * (2 * np.asarray(love_share) - 1) * j2


def plane_wave(phase: ArrayLike, angle_deg: ArrayLike = 0.0) -> Floats:
    """The coefficient of one plane wave (Eq. 57).

    Args:
        phase: 2 pi × frequency × distance / velocity, in radians.
        angle_deg: The angle between the wave's path and the pair, in degrees. At zero, the
            coefficient is that of one-dimensional waves (Eq. 21).

    Returns:
        cos(phase × cos(angle)), with the arguments broadcast together.
    """
    return np.cos(np.asarray(phase) * np.cos(np.radians(angle_deg)))


def unpolarised(phase: ArrayLike, dimensions: int = 2) -> Floats:
    """The coefficient of waves along a line (Eq. 21), or from all sides of a plane (Eq. 42).

    Args:
        phase: 2 pi × frequency × distance / velocity, in radians.
        dimensions: 1 for waves along a line, or 2 for waves from all sides of a plane.

    Returns:
        The cosine or J0 of each phase.
    """
    if dimensions not in (1, 2):
        raise InputError(f"Waves have 1 or 2 dimensions here, not {dimensions!r}.")
    return plane_wave(phase) if dimensions == 1 else isotropic(phase)


def mixture(
    frequency_hz: ArrayLike,
    distance_m: ArrayLike,
    velocities_m_s: ArrayLike,
    shares: ArrayLike,
    dimensions: int = 2,
) -> Floats:
    """The coefficient of unpolarised waves with several velocities (Eqs. 22, 60).

    Args:
        frequency_hz: The frequency, in Hz.
        distance_m: The distance between the stations, in metres.
        velocities_m_s: The phase velocity of each wave, in m/s.
        shares: Each wave's fraction of the power.
        dimensions: 1 for waves along a line, or 2 for waves from all sides of a plane.

    Returns:
        The coefficient, with frequency and distance broadcast together.
    """
    reach = 2 * np.pi * np.multiply(frequency_hz, distance_m)
    phase = np.divide.outer(reach, velocities_m_s)
    return unpolarised(phase, dimensions) @ np.asarray(shares, dtype=float)


def broadband(
    distance_m: ArrayLike,
    frequency_hz: Floats,
    velocity_m_s: ArrayLike,
    spectrum: Floats,
    dimensions: int = 2,
) -> Floats:
    """The coefficient of unfiltered waves (Eqs. 18, 39, 40).

    Args:
        distance_m: The distances between stations, in metres.
        frequency_hz: Ascending frequencies to integrate over, in Hz.
        velocity_m_s: The phase velocity in m/s: one, or one for each frequency.
        spectrum: The spectral density at each frequency, in any unit.
        dimensions: 1 for waves along a line, or 2 for waves from all sides of a plane.

    Returns:
        The coefficient at each distance.
    """
    phase = np.multiply.outer(distance_m, 2 * np.pi * frequency_hz / np.asarray(velocity_m_s))
    covariance = np.trapezoid(spectrum * unpolarised(phase, dimensions), frequency_hz)
    return np.asarray(covariance / np.trapezoid(spectrum, frequency_hz))


class Landmark(NamedTuple):
    """A `zero`, `minimum` or `maximum` of a Bessel curve: its phase, and the curve's value."""

    kind: str
    phase: float
    value: float


@cache
def landmarks(component: str = "vertical", love_share: float = 1.0) -> tuple[Landmark, ...]:
    """The zeros and extremes of `isotropic` up to a phase of 40 radians (Tables I and II).

    Args:
        component: "vertical", "radial" or "azimuthal".
        love_share: The fraction of the horizontal power that is polarised across its path.

    Returns:
        A `Landmark` for each, by ascending phase.
    """

    def curve(phase: ArrayLike) -> Floats:
        return isotropic(phase, component, love_share)

    def slope(phase: ArrayLike) -> Floats:
        return curve(np.add(phase, 1e-5)) - curve(np.subtract(phase, 1e-5))

    grid = np.arange(0.5, 40, 0.1)
    found = []
    for function in (curve, slope):
        for index in np.flatnonzero(np.diff(function(grid) > 0)):
            phase = scipy.optimize.brentq(function, grid[index], grid[index + 1])
            if function is curve:
                found.append(Landmark("zero", phase, 0.0))
            else:
                kind = "maximum" if slope(grid[index]) > 0 else "minimum"
                found.append(Landmark(kind, phase, float(curve(phase))))
    return tuple(sorted(found, key=lambda landmark: landmark.phase))
