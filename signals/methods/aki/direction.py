"""How the power is shared among directions (Aki's Eqs. 32 and 45).

Eq. 32 is a Fourier transform over all lags, and an array has only a few. So the shares are found
as the non-negative ones that, put into Eq. 31, best give the measured coefficients.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import nnls

from signals.arrays import Floats
from signals.coefficients import Coefficients
from signals.dispersion import DispersionCurve
from signals.errors import InputError, require_within
from signals.theory import plane_wave

_RAYS = 16
"""Plane waves that stand for one sector."""


class DirectionalPower(NamedTuple):
    """`share` is sectors by frequencies, and NaN where the data cannot tell the sectors apart.

    The sectors are centred on `axis_deg`, from 0 to 180: each holds a wave and its reverse. Shares
    that add up to less than 1 leave the rest to noise. `misfit` is the rms error of rho.
    """

    axis_deg: Floats
    share: Floats
    misfit: Floats


def power_by_direction(
    measured: Coefficients, curve: DispersionCurve, sectors: int = 6
) -> DirectionalPower:
    """Find how the power of waves with a known velocity is shared among directions.

    Args:
        measured: Vertical coefficients, or horizontal ones from `summed`.
        curve: The phase velocity of the waves.
        sectors: The number of sectors in 180°. Each holds a wave and its reverse.

    Returns:
        The sectors' centres `axis_deg`, in degrees clockwise from north; their `share` of the
        power, as sectors by frequencies, which is NaN where the data cannot tell them apart; and
        `misfit`, the rms error of rho at each frequency.
    """
    require_within("The number of sectors", sectors, 2, 180)
    if measured.component != "vertical":
        raise InputError("One horizontal component favours some directions. Give summed() of both.")
    axis_deg = np.arange(sectors) * 180 / sectors
    rays_deg = axis_deg[:, None] + ((np.arange(_RAYS) + 0.5) / _RAYS - 0.5) * 180 / sectors
    wavenumbers = 2 * np.pi * measured.frequency_hz / curve.velocity_at(measured.frequency_hz)
    share = np.full((sectors, len(wavenumbers)), np.nan)
    misfit = np.full(len(wavenumbers), np.nan)
    for column, wavenumber in enumerate(wavenumbers):
        known = np.isfinite(measured.rho[:, column])
        if measured.faults[column] or known.sum() < sectors:
            continue
        phase = wavenumber * measured.distance_m[known, None, None]
        model = plane_wave(phase, rays_deg - measured.azimuth_deg[known, None, None]).mean(axis=2)
        # The worst-seen mixture of sectors must be known to a quarter of the power.
        if np.linalg.svd(model)[1][-1] > 4 * measured.stderr[known, column].mean():
            share[:, column], residual = nnls(model, measured.rho[known, column])
            misfit[column] = residual / np.sqrt(known.sum())
    return DirectionalPower(axis_deg, share, misfit)


def summed(
    radial: Coefficients, azimuthal: Coefficients, radial_share: ArrayLike = 0.5
) -> Coefficients:
    """Add both horizontal components into one, which behaves as vertical motion does (Eq. 45).

    Args:
        radial: The coefficients along each pair.
        azimuthal: The coefficients across the same pairs, at the same frequencies.
        radial_share: The fraction of the horizontal power that lies along each pair: one number,
            one for each pair, or pairs by frequencies. Aki adds covariances, and a count gives
            none. It is a half if the waves come from all sides.

    Returns:
        `Coefficients` whose component is "vertical".
    """
    if radial.pairs != azimuthal.pairs or not np.array_equal(
        radial.frequency_hz, azimuthal.frequency_hz
    ):
        raise InputError("Count both components on the same pairs, at the same frequencies.")
    along = np.asarray(radial_share, dtype=float)
    along = along[:, None] if along.ndim == 1 else along
    return replace(
        radial,
        component="vertical",
        rho=along * radial.rho + (1 - along) * azimuthal.rho,
        stderr=np.hypot(along * radial.stderr, (1 - along) * azimuthal.stderr),
        faults=tuple(a or b for a, b in zip(radial.faults, azimuthal.faults, strict=True)),
    )
