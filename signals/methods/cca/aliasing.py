"""What a ring of few sensors reads, in each of many wavefields (Eq. 39).

That depends on where the waves come from. The two parts of α1 are the ground's two tilts, and the
anisotropy of their ellipse shows along which axis the waves mostly travel.
"""

import numpy as np

from signals.arrays import Complexes, Floats
from signals.methods.cca.circle import Circle
from signals.methods.cca.noise import noise_by_centre, ring_spectra, rk_without
from signals.methods.cca.theory import (
    FIRST_ZERO,
    plane_wave_powers,
    plane_waves,
    powers,
    rk_from_ratio,
)

ANISOTROPY_ERROR = 0.1
"""How well the measured anisotropy is matched by one of the wavefields that are tried."""
HIGHER_MODE_POWER, HIGHER_MODE_SPEED = 0.05, 1.7
"""A usual higher mode: its fraction of the power, and its velocity over the fundamental's."""

_RK = np.geomspace(0.01, FIRST_ZERO + 0.3, 200)
_FROM_DEG = np.arange(0, 180, 7.5)


def worst_aliasing(circle: Circle, rk: float) -> float:
    """The largest relative error of a plane wave's velocity. No mixture of them does worse."""
    read = rk_from_ratio(np.divide(*plane_wave_powers(circle, np.array([rk]), _FROM_DEG)))
    return float(abs(rk / read - 1).max())


def unaliased(circle: Circle, readings: Floats, coherency: Floats) -> tuple[Floats, Floats]:
    """The logarithm of the true rk behind each of the `readings`, and its standard error.

    They are the mean and the spread over wavefields, each weighted by how nearly it has the
    coherency's anisotropy. `readings` is variants by frequencies, and the first sets the weights.
    """
    waves, shares = plane_waves(circle, _RK, _FROM_DEG), _fields()
    spectra = ring_spectra(circle, waves) @ shares
    anisotropies = _stretch(circle, waves) @ shares / spectra[1]
    measured = _stretch(circle, coherency) * powers(circle, coherency)[1].clip(1e-12) ** -1.0
    true = np.array([_behind(readings, read) for read in _read(circle, spectra).T])
    distance = np.array(
        [
            abs(np.interp(own[0], np.log(_RK), anisotropy) - measured)
            for own, anisotropy in zip(true, anisotropies.T, strict=True)
        ]
    )
    weight = np.exp((distance.min(axis=0) ** 2 - distance**2) / (2 * ANISOTROPY_ERROR**2))
    weight /= weight.sum(axis=0)
    mean = (weight[:, None] * true).sum(axis=0)
    return mean, np.sqrt((weight * (true[:, 0] - mean[0]) ** 2).sum(axis=0))


def higher_mode_bias(circle: Circle, reading: Floats) -> Floats:
    """How much too fast a reading is, if the waves come from all sides with a higher mode."""
    first, higher = (
        ring_spectra(circle, plane_waves(circle, rk, _FROM_DEG)).mean(axis=-1)
        for rk in (_RK, _RK / HIGHER_MODE_SPEED)
    )
    mixed = first + HIGHER_MODE_POWER * (higher - first)
    return _behind(reading, _read(circle, mixed)) - _behind(reading, _read(circle, first))


def _read(circle: Circle, spectra: Floats) -> Floats:
    return rk_without(circle, spectra, noise_by_centre(circle, spectra))


def _behind(readings: Floats, read: Floats) -> Floats:
    """The logarithm of the first rk that gives each reading. One that none gives takes the last."""
    rising = np.diff(np.maximum.accumulate(read), prepend=0) > 0
    return np.interp(np.log(readings), np.log(read[rising]), np.log(_RK[rising]))


def _fields() -> Floats:
    """Shares of power by directions and fields: any two waves, and one over an even background."""
    single = np.eye(len(_FROM_DEG))
    a, b = np.triu_indices(len(single))
    backed = [part * single + (1 - part) / len(single) for part in (0.1, 0.3, 0.5, 0.7)]
    return np.hstack([(single[:, a] + single[:, b]) / 2, *backed])


def _stretch(circle: Circle, matrix: Floats) -> Complexes:
    """The mean of α1². Over G1 it is the anisotropy: 0 for waves from all sides, 1 from one."""
    tilt = circle.weights[1] + 1j * circle.weights[2]
    return np.einsum("i,...ij,j->...", tilt, matrix[..., : len(tilt), : len(tilt)], tilt)
