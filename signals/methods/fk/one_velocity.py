"""How well waves of one velocity, from any directions, explain the coherency.

Waves from several directions merge into one peak that lies nearer to zero than any of them, and
so seems too fast. The coherency still holds their true wavenumber: it is a sum of plane waves on
one circle, of sensor noise and of a common mode, with powers that are not negative.
"""

from collections.abc import Sequence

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
_LOG_STEP = 0.03
_DIRECTIONS_PER_CYCLE, _FEWEST_DIRECTIONS = 16, 36


def against_fit(
    bands: Sequence[Band], layout: Layout, limits: Limits, wavelength_m: Floats
) -> tuple[Floats, Floats, Floats]:
    """Compare a peak's wavelength in each band with the fit, which follows one branch through all.

    Returns the fraction by which the peak is faster, the fit's relative standard error, and the
    chance that the peak is another wave altogether.
    """
    frequency_hz, samples = np.array([(band.frequency_hz, band.samples) for band in bands]).T
    coherency = np.array([band.coherency for band in bands])
    first, last = np.log(np.divide(_SEARCH, [limits.longest_m, limits.shortest_m]))
    log_k = np.arange(first, last, _LOG_STEP)
    misfit = np.array([_misfits(layout, coherency, k) for k in np.exp(log_k)])
    # Where the ground departs from the model by more than chance, the misfit sets the error.
    variance = np.maximum(misfit.min(axis=0) / len(layout.pairs), 1 / (2 * samples))
    cost = (misfit - misfit.min(axis=0)) / (2 * variance)
    cost[-1] = np.minimum(cost[-1], UNLIKELY)
    cost += UNLIKELY * (log_k[:, None] + np.log(SOFT_GROUND_M_S / frequency_hz)).clip(0) ** 2

    too_fast = log_k[:, None] + np.log(wavelength_m)
    chance = follow(-cost, _LOG_STEP, frequency_hz) * (abs(too_fast) < np.log(SAME_WAVE))
    weight = chance / np.maximum(chance.sum(axis=0), np.finfo(float).tiny)
    mean = (weight * too_fast).sum(axis=0)
    spread = np.sqrt((weight * (too_fast - mean) ** 2).sum(axis=0) + _LOG_STEP**2 / 12)
    return mean, spread, 1 - chance.sum(axis=0)


def _misfits(layout: Layout, coherency: Complexes, wavenumber_per_m: float) -> Floats:
    """The least sum of squares over pairs at each frequency, by the normal equations."""
    cycles, stations = wavenumber_per_m * layout.distance_m.max(), len(layout.stations)
    count = max(_FEWEST_DIRECTIONS, int(_DIRECTIONS_PER_CYCLE * cycles))
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    circle = wavenumber_per_m * np.column_stack([np.sin(angles), np.cos(angles)])
    waves = steering(layout, np.vstack([[0, 0], circle]))
    # The first unknown is the common mode, and the last the noise, whose matrix is the identity.
    gram = np.pad(abs(waves.conj() @ waves.T) ** 2, (0, 1), constant_values=stations) / 2
    # A common mode is as unlikely as a misfit of its size in one pair.
    gram[0, 0] += 1
    beams = ((waves.conj() @ coherency) * waves).sum(axis=-1).real
    beams = np.pad(beams, ((0, 0), (0, 1)), constant_values=stations) / 2
    upper = cholesky(gram + 1e-8 * gram[0, 0] * np.eye(len(gram)))
    targets = solve_triangular(upper, beams.T, trans="T").T
    powers = np.array([nnls(upper, target, maxiter=50 * len(gram))[0] for target in targets])
    return (abs(coherency) ** 2).sum(axis=(1, 2)) / 2 - (powers * beams).sum(axis=1)
