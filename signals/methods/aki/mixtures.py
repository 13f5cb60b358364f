"""Several velocities at one frequency, and the power of each (Aki's Eqs. 22 and 60)."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, nnls

from signals.arrays import Floats
from signals.errors import InputError, require_positive, require_within
from signals.theory import unpolarised

_STARTS = 8
_MOST_TRIALS = {1: 5000, 2: 300, 3: 70}
"""Trial wavenumbers, for each number of waves."""


class Mixture(NamedTuple):
    """The waves from slow to fast, and the rms error of rho that they leave."""

    velocity_m_s: Floats
    share: Floats
    misfit: float


def separate_velocities(
    distance_m: Floats,
    rho: Floats,
    frequency_hz: float,
    waves: int,
    slowest_m_s: float,
    dimensions: int = 2,
) -> Mixture:
    """Find the waves of different velocities whose mixture best gives the coefficients.

    Aki's 2 N - 1 distances for N waves are the fewest that will do, and may fit more than one
    mixture.

    Args:
        distance_m: The length of each pair, in metres.
        rho: The coefficient of each pair.
        frequency_hz: The frequency of the coefficients, in Hz.
        waves: The number of waves: 1, 2 or 3.
        slowest_m_s: The lowest velocity to try, in m/s.
        dimensions: 1 for waves along a line, or 2 for waves from all sides of a plane.

    Returns:
        The waves' `velocity_m_s` from slow to fast, their `share` of the power, and `misfit`, the
        rms error of rho that they leave.
    """
    require_within("The number of waves", waves, 1, len(_MOST_TRIALS))
    require_positive("The frequency", frequency_hz)
    require_positive("The slowest velocity", slowest_m_s)
    distance_m, rho = distance_m[np.isfinite(rho)], rho[np.isfinite(rho)]
    if len(np.unique(distance_m[distance_m > 0].round(3))) < 2 * waves - 1:
        raise InputError(f"{waves} waves need coefficients at {2 * waves - 1} distances or more.")
    highest = 2 * np.pi * frequency_hz / slowest_m_s
    steps = int(highest * distance_m.max()) + 2 * waves
    if steps > _MOST_TRIALS[waves]:
        raise InputError(
            f"{distance_m.max():g} m is too many wavelengths at {slowest_m_s:g} m/s to search. "
            "Raise the slowest velocity, or leave out the longest pairs."
        )

    def shared(wavenumbers: Floats) -> tuple[Floats, Floats]:
        """The best shares and their errors. A heavy row at no distance makes them add up to 1."""
        model = unpolarised(np.outer(distance_m, wavenumbers), dimensions)
        share = nnls(np.vstack([model, np.full(waves, 1e3)]), np.append(rho, 1e3))[0]
        return share, model @ share - rho

    def errors(wavenumbers: Floats) -> Floats:
        return shared(wavenumbers)[1]

    trials = map(np.array, combinations((np.arange(steps) + 0.5) * highest / steps, waves))
    starts = sorted(trials, key=lambda trial: float(np.linalg.norm(errors(trial))))[:_STARTS]
    fits = (least_squares(errors, start, bounds=(0, highest)) for start in starts)
    wavenumbers = np.sort(min(fits, key=lambda fit: fit.cost).x)[::-1]
    share, left = shared(wavenumbers)
    return Mixture(2 * np.pi * frequency_hz / wavenumbers, share, float(np.sqrt(np.mean(left**2))))
