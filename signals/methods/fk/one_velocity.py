"""How well waves of one velocity, from any directions, explain the coherency.

Waves from several directions merge into one peak that lies nearer to zero than any of them, and
so seems too fast. The coherency still holds their true wavenumber: it is a sum of plane waves on
one circle, of sensor noise and of a common mode, with powers that are not negative.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from signals.arrays import Complexes, Floats
from signals.layout import Layout
from signals.methods.fk.picks import Band
from signals.methods.fk.response import Limits
from signals.methods.fk.spectrum import steering
from signals.methods.frequency_grid import SOFT_GROUND_M_S
from signals.methods.spac.branches import follow

SAME_WAVE = 1.5
"""A peak and the fit are one wave if their wavenumbers are within this factor."""
UNLIKELY = 5.0
"""The log-likelihood that it costs to be too short for the search, or far slower than soft soil."""

_SEARCH = 1 / 12, 2.0
"""From this multiple of kmin to this multiple of kmax."""
_LOG_STEP, _STRIDE = 0.03, 4
_SLOWEST_M_S = SOFT_GROUND_M_S / 2
_DIRECTIONS_PER_CYCLE, _FEWEST_DIRECTIONS = 16, 36


def against_fit(
    bands: Sequence[Band],
    layout: Layout,
    limits: Limits,
    wavelength_m: Floats,
    rayleigh_m: Floats | None = None,
) -> tuple[Floats, Floats, Floats]:
    """Compare a peak's wavelength in each band with the fit, which follows one branch through all.

    Returns the fraction by which the peak is faster, the fit's relative standard error, and the
    chance that the peak is another wave altogether. Given the Rayleigh wavelengths, the bands are
    of horizontal motion, and the peaks are Love waves.
    """
    frequency_hz, samples = np.array([(band.frequency_hz, band.samples) for band in bands]).T
    coherency = np.array([band.coherency for band in bands])
    first, last = np.log(np.divide(_SEARCH, [limits.longest_m, limits.shortest_m]))
    log_k = np.arange(first, last, _LOG_STEP)
    if rayleigh_m is None:
        misfit, pairs = _vertical_misfits(layout, coherency, np.exp(log_k)), len(layout.pairs)
    else:
        misfit = _love_misfits(layout, bands, np.exp(log_k), 1 / rayleigh_m)
        pairs = 2 * len(layout.pairs)
    # Where the ground departs from the model by more than chance, the misfit sets the error.
    variance = np.maximum(misfit.min(axis=0) / pairs, 1 / (2 * samples))
    cost = (misfit - misfit.min(axis=0)) / (2 * variance)
    cost[-1] = np.minimum(cost[-1], UNLIKELY)
    cost += UNLIKELY * (log_k[:, None] + np.log(SOFT_GROUND_M_S / frequency_hz)).clip(0) ** 2

    too_fast = log_k[:, None] + np.log(wavelength_m)
    chance = follow(-cost, _LOG_STEP, frequency_hz) * (abs(too_fast) < np.log(SAME_WAVE))
    weight = chance / np.maximum(chance.sum(axis=0), np.finfo(float).tiny)
    mean = (weight * too_fast).sum(axis=0)
    spread = np.sqrt((weight * (too_fast - mean) ** 2).sum(axis=0) + _LOG_STEP**2 / 12)
    return mean, spread, 1 - chance.sum(axis=0)


def circle(layout: Layout, wavenumber_per_m: float) -> tuple[Complexes, Floats]:
    """The phases of plane waves from all sides, and the (north, east) towards each one's source."""
    cycles = wavenumber_per_m * layout.distance_m.max()
    count = max(_FEWEST_DIRECTIONS, int(_DIRECTIONS_PER_CYCLE * cycles))
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    towards = np.column_stack([np.cos(angles), np.sin(angles)])
    return steering(layout, wavenumber_per_m * towards[:, ::-1]), towards


def normal_equations(
    waves: Complexes, common: Floats, coherency: Complexes
) -> tuple[Floats, Floats]:
    """For the powers of the `common` modes, the `waves` and the noise, at each frequency.

    A row of either holds the motion of each channel. The noise's matrix is the identity.
    """
    motions = np.vstack([common, waves])
    sizes, channels = (abs(motions) ** 2).sum(axis=1), motions.shape[1]
    gram = np.block([[abs(motions.conj() @ motions.T) ** 2, sizes[:, None]], [sizes, channels]]) / 2
    # A common mode is as unlikely as a misfit of its size in one pair.
    gram[np.diag_indices(len(common))] += 1
    beams = ((motions.conj() @ coherency) * motions).sum(axis=-1).real
    return gram, np.pad(beams, ((0, 0), (0, 1)), constant_values=channels) / 2


def least_powers(gram: Floats, beams: Floats) -> Floats:
    """The powers, none negative, that fit best at each frequency."""
    upper = cholesky(gram + 1e-8 * gram[0, 0] * np.eye(len(gram)), check_finite=False)
    targets = solve_triangular(upper, beams.T, trans="T", check_finite=False).T
    return np.array([nnls(upper, target, maxiter=50 * len(gram))[0] for target in targets])


def _misfits(waves: Complexes, common: Floats, coherency: Complexes) -> Floats:
    """The least sum of squares over pairs of channels at each frequency."""
    gram, beams = normal_equations(waves, common, coherency)
    explained = (least_powers(gram, beams) * beams).sum(axis=1)
    return (abs(coherency) ** 2).sum(axis=(1, 2)) / 2 - explained


def _vertical_misfits(layout: Layout, coherency: Complexes, wavenumbers_per_m: Floats) -> Floats:
    common = np.ones((1, len(layout.stations)))
    return np.array([_misfits(circle(layout, k)[0], common, coherency) for k in wavenumbers_per_m])


def _love_misfits(
    layout: Layout, bands: Sequence[Band], wavenumbers_per_m: Floats, rayleigh_per_m: Floats
) -> Floats:
    """Beside the Love waves, Rayleigh waves move along their path, at a wavenumber that is known.

    Away from its least, the misfit is interpolated between some of the wavenumbers. It is held
    level for waves far slower than any ground.
    """
    common = np.eye(2).repeat(len(layout.stations), axis=1)

    def horizontal(wavenumber_per_m: float, turn: Floats) -> Complexes:
        waves, towards = circle(layout, wavenumber_per_m)
        return ((towards @ turn)[:, :, None] * waves[:, None]).reshape(len(waves), -1)

    loves = [horizontal(k, np.array([[0.0, 1], [-1, 0]])) for k in wavenumbers_per_m]

    def column(band: Band, known_per_m: float) -> Floats:
        other = horizontal(known_per_m, np.eye(2)) if np.isfinite(known_per_m) else loves[0][:0]

        @cache
        def at(node: int) -> float:
            return float(_misfits(np.vstack([loves[node], other]), common, band.coherency[None])[0])

        nodes = max(int((wavenumbers_per_m < band.frequency_hz / _SLOWEST_M_S).sum()), 1)
        tried = {*range(0, nodes, _STRIDE), nodes - 1}
        best = min(tried, key=at)
        tried |= set(range(max(best - 2 * _STRIDE, 0), min(best + 2 * _STRIDE, nodes)))
        return np.interp(range(len(loves)), sorted(tried), [at(node) for node in sorted(tried)])

    return np.transpose(list(map(column, bands, rayleigh_per_m)))
