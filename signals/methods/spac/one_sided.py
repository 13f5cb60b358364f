"""The bias of Love velocities where the waves come from one side.

There a pair's radial or azimuthal motion can be nearly all of one kind of wave. The fit of Bessel
curves gives every pair the same mixture, and lands between the Love and the Rayleigh velocity.
Here both kinds are sums of plane waves from the same directions, and each row is normalised by
its own power. Multiplied out by that power, the model is linear in the directions' powers.
"""

import numpy as np
import scipy

from signals.arrays import Floats
from signals.methods.spac.pairs import Pairs

LEAST_MISFIT = 0.1
"""The rms by which coefficients must miss the Bessel curves, for the waves to be one-sided."""
MOST_LEFT = 1 / 3
"""The part of that misfit which plane waves may leave, if they are to be believed."""
APERTURES = (0.5, 3.0)
"""In wavelengths. A smaller array gives no Love velocity, and in a larger the kinds stand apart."""

_DIRECTIONS_RAD = np.radians(np.arange(0, 180, 6))
"""Opposite directions give the same coefficients."""
_LOG_TRIALS = np.arange(-0.2, 0.41, 0.05)
_LOVE_SHARES = (0.25, 0.5, 0.75)
_MOST_ROWS = 150


def one_sided_shift(pairs: Pairs, love: Floats, rayleigh: Floats) -> Floats:
    """At each frequency, by what fraction the Love velocity exceeds the plane waves' one.

    It is zero unless they explain the coefficients far better than waves from all sides.
    """
    shifts = np.zeros(len(love))
    aperture = love * pairs.distance_m.max() / (2 * np.pi)
    rows = np.arange(0, len(pairs.rho), -(-len(pairs.rho) // _MOST_ROWS))
    for column in np.flatnonzero((APERTURES[0] <= aperture) & (aperture < APERTURES[1])):
        some = pairs.take(rows[np.isfinite(pairs.rho[rows, column])])
        rho, k, other = some.rho[:, column], love[[column]], rayleigh[[column]]
        if not rho.size:
            continue
        even = scipy.optimize.nnls(
            np.concatenate([some.curve(k), some.curve(other, rayleigh=True)]).T, rho
        )[1]
        if even < LEAST_MISFIT * np.sqrt(len(rho)):
            continue
        coarse = _misfits(some, rho, k * np.exp(_LOG_TRIALS), other)
        trials = _LOG_TRIALS[coarse.argmin()] + np.arange(-3, 4) / 100
        fine = _misfits(some, rho, k * np.exp(trials), other)
        if fine.min() < MOST_LEFT * even:
            shifts[column] = trials[fine.argmin()]
    return shifts


def _misfits(pairs: Pairs, rho: Floats, love: Floats, rayleigh: Floats) -> Floats:
    """The least root sum of squares for each of the `love` wavenumbers."""
    cosine = np.cos(_DIRECTIONS_RAD[:, None] - pairs.azimuth_rad)
    along = np.where(pairs.turn > 0, cosine**2, 1 - cosine**2)

    def residual(wavenumber: Floats) -> Floats:
        phase = wavenumber[:, None, None] * pairs.distance_m * cosine
        return np.cos(phase) - rho

    loves, other = 2 * (1 - along) * residual(love), 2 * along * residual(rayleigh)[0]
    # The last power is of noise, and a heavy last equation holds the powers' sum at one.
    weight = 10 * np.sqrt(len(rho))
    target = np.append(np.zeros(len(rho)), weight)

    def misfit(waves: Floats) -> float:
        terms = np.vstack([waves, -rho])
        matrix = np.vstack([terms.T, np.full(len(terms), weight)])
        return float(scipy.optimize.nnls(matrix, target, maxiter=50 * len(terms))[1])

    return np.array([min(misfit(s * w + (1 - s) * other) for s in _LOVE_SHARES) for w in loves])
