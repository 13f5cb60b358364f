"""A plane wave's velocity and direction, from pairs at two azimuths (Aki's Eqs. 57 and 58)."""

from typing import NamedTuple

import numpy as np

from signals.arrays import Floats
from signals.coefficients import Coefficients
from signals.errors import InputError

_LEAST_ANGLE_DEG = 10


class PlaneWave(NamedTuple):
    """One value for each frequency.

    `axis_deg` is from 0 to 180: a coefficient is the same for a wave and its reverse. `misfit` is
    the rms error of rho on the pairs after the first two, and NaN if there are none.
    """

    velocity_m_s: Floats
    axis_deg: Floats
    misfit: Floats


def plane_waves(
    measured: Coefficients, half_turns: tuple[int, int] = (0, 0)
) -> tuple[PlaneWave, PlaneWave]:
    """Find the two plane waves that give the coefficients of the first two pairs.

    A coefficient hides the sign of its phase, so two waves fit equally; further pairs tell them
    apart by `misfit`.

    Args:
        measured: The coefficients. The first two pairs must not be near parallel.
        half_turns: Aki's n: the whole half wavelengths along each of those two pairs.

    Returns:
        Two waves. At each frequency, each has a `velocity_m_s`, an `axis_deg` from 0 to 180°
        clockwise from north, and `misfit`, the rms error of rho on the further pairs.
    """
    azimuth = np.radians(measured.azimuth_deg)
    lags_m = measured.distance_m[:, None] * np.column_stack([np.sin(azimuth), np.cos(azimuth)])
    least_m2 = measured.distance_m[:2].prod() * np.sin(np.radians(_LEAST_ANGLE_DEG))
    if len(lags_m) < 2 or abs(np.linalg.det(lags_m[:2])) <= least_m2:
        raise InputError(
            f"A plane wave needs two pairs whose lines are over {_LEAST_ANGLE_DEG}° apart. "
            "Put two such pairs first."
        )
    turns = np.array(half_turns)[:, None]
    # Eq. 58 has n pi for the last term, which turns the sign of rho when n is odd.
    phase = (-1.0) ** turns * np.arccos(measured.rho[:2].clip(-1, 1)) + np.pi * (turns + turns % 2)

    def wave(sign: int) -> PlaneWave:
        wavenumber = np.linalg.solve(lags_m[:2], phase * [[1], [sign]])
        errors = np.cos(lags_m[2:] @ wavenumber) - measured.rho[2:]
        with np.errstate(divide="ignore", invalid="ignore"):
            return PlaneWave(
                2 * np.pi * measured.frequency_hz / np.hypot(*wavenumber),
                np.degrees(np.arctan2(*wavenumber)) % 180,
                np.sqrt((errors**2).sum(axis=0) / len(errors)),
            )

    return wave(1), wave(-1)
