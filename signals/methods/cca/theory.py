"""The spectral ratio of a perfect circle, and what a real one makes of it."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import j0, j1, jn_zeros

from signals.arrays import Complexes, Floats
from signals.methods.cca.circle import Circle

FIRST_ZERO = float(jn_zeros(0, 1)[0])
"""Of J0. Up to this product of radius and wavenumber, rk, the ratio falls steadily."""

_RK = np.geomspace(1e-4, FIRST_ZERO, 4000)


def ideal_ratio(rk: ArrayLike) -> Floats:
    """M of Eq. 23."""
    return (j0(rk) / j1(rk)) ** 2


def rk_from_ratio(ratio: ArrayLike) -> Floats:
    """The inverse of M, before its first zero."""
    return np.interp(np.arctan2(1, np.sqrt(ratio)), np.arctan2(j1(_RK), j0(_RK)), _RK)


def powers(circle: Circle, matrix: Floats) -> Floats:
    """G0 and G1 along a new first axis, from real cross-spectra with the ring's stations first."""
    count = len(circle.ring.stations)
    parts = ((circle.weights @ matrix[..., :count, :count]) * circle.weights).sum(axis=-1)
    return np.array([parts[..., 0], parts[..., 1] + parts[..., 2]])


def plane_waves(circle: Circle, rk: Floats, from_deg: Floats) -> Floats:
    """Real cross-spectra of unit plane waves at the stations' true places, by rk and direction."""
    motion = _motion(circle, rk, from_deg)
    if circle.centre is not None:
        motion = np.pad(motion, ((0, 0), (0, 0), (0, 1)), constant_values=1)
    return (motion[..., :, None] * motion[..., None, :].conj()).real


def plane_wave_powers(circle: Circle, rk: Floats, from_deg: Floats) -> Floats:
    """G0 and G1 of unit plane waves, as 2 by rk by directions."""
    parts = abs(_motion(circle, rk, from_deg) @ circle.weights.T) ** 2
    return np.array([parts[..., 0], parts[..., 1] + parts[..., 2]])


def predicted_ratio(
    circle: Circle,
    rk: Floats,
    *,
    from_deg: float = 0.0,
    half_width_deg: float | None = None,
    noise_ratio: float = 0.0,
) -> Floats:
    """Eqs. 39 to 45, summed over directions where the paper sums over orders.

    The power falls linearly to nothing `half_width_deg` from `from_deg`; None is isotropic.
    `noise_ratio` is the noise's power over the waves'.
    """
    side = (np.arange(60) + 0.5) / 30 - 1
    share = np.ones_like(side) if half_width_deg is None else 1 - abs(side)
    directions = from_deg + side * (180 if half_width_deg is None else half_width_deg)
    waves = plane_wave_powers(circle, rk, directions) @ (share / share.sum())
    zeroth, first = waves + noise_ratio * circle.noise_gains[:, None]
    return zeroth / first


def _motion(circle: Circle, rk: Floats, from_deg: Floats) -> Complexes:
    turn = np.radians(from_deg[:, None] - circle.azimuth_deg)
    ahead = np.cos(turn) * circle.distance_m(circle.ring) / circle.radius_m
    return np.exp(1j * rk[:, None, None] * ahead)
