"""Several modes at one frequency, from the ratios of several circles (Eqs. 20 to 25)."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import j0, j1, softmax

from signals.arrays import Floats
from signals.errors import InputError, require_positive, require_within
from signals.methods.grading import STANDARD_ERRORS, TOLERANCE

_STARTS = 7


class Modes(NamedTuple):
    """Velocities from the slowest up, and their shares of the power.

    `misfit` is the rms of the ratios' logarithms. `valid` is false if that is more than their
    errors explain, or if other velocities would fit as well.
    """

    velocity_m_s: Floats
    share: Floats
    misfit: float
    valid: bool


def mixed_ratio(radius_m: Floats, wavenumber_rad_m: Floats, share: Floats) -> Floats:
    """Eq. 20, at each radius."""
    rk = np.outer(radius_m, wavenumber_rad_m)
    return (j0(rk) ** 2 @ share) / (j1(rk) ** 2 @ share)


def fit_modes(
    frequency_hz: float,
    radius_m: ArrayLike,
    ratio: ArrayLike,
    *,
    modes: int = 2,
    ratio_error: float = 0.05,
) -> Modes:
    """Fit the velocities of several modes to the CCA ratios of circles of several sizes.

    It minimises Eq. 25 of Cho et al. (2004), on logarithms so that the smallest circle does not
    dominate. The search starts from wavenumbers that put rk between 0.3 and 4 on the largest
    circle.

    Args:
        frequency_hz: The frequency of the ratios, in Hz.
        radius_m: The radius of each circle, in metres. N modes need 2 N - 1 radii or more.
        ratio: G0/G1 on each circle.
        modes: The number of modes: 1, 2 or 3.
        ratio_error: The fraction within which the ratios are free of noise and aliasing.

    Returns:
        The `Modes`: their velocities in m/s, and their shares of the power.
    """
    radii, ratios = (np.array(values, dtype=float, ndmin=1) for values in (radius_m, ratio))
    require_within("The number of modes", modes, 1, 3)
    for value in (frequency_hz, ratio_error, *radii.flat, *ratios.flat):
        require_positive("Each frequency, radius, ratio and error", value)
    if radii.shape != ratios.shape or len(np.unique(radii)) < 2 * modes - 1:
        raise InputError(
            f"{modes} modes need {2 * modes - 1} radii or more, with a ratio for each."
        )

    def unpacked(unknowns: Floats) -> tuple[Floats, Floats]:
        order = np.argsort(-unknowns[:modes])
        wavenumber = np.exp(unknowns[:modes]) / radii.max()
        return wavenumber[order], softmax(np.append(unknowns[modes:], 0))[order]

    def misfits(unknowns: Floats) -> Floats:
        return np.log(mixed_ratio(radii, *unpacked(unknowns)) / ratios) / ratio_error

    starts = combinations(np.log(np.geomspace(0.3, 4, _STARTS)), modes)
    fits = [least_squares(misfits, [*k, *[0] * (modes - 1)], bounds=(-6, 6)) for k in starts]
    best = min(fits, key=lambda fit: fit.cost)
    wavenumber, share = unpacked(best.x)
    rivals = [unpacked(f.x)[0] for f in fits if 2 * (f.cost - best.cost) < STANDARD_ERRORS**2]
    variance = np.linalg.inv(best.jac.T @ best.jac + 1e-6 * np.eye(len(best.x))).diagonal()
    doubt = max(
        abs(np.log(rivals / wavenumber)).max(), STANDARD_ERRORS * variance[:modes].max() ** 0.5
    )
    misfit = float(np.sqrt(np.mean(best.fun**2)))
    valid = bool(doubt <= TOLERANCE and misfit <= STANDARD_ERRORS)
    return Modes(2 * np.pi * frequency_hz / wavenumber, share, misfit * ratio_error, valid)
