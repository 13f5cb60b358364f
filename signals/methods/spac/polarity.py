"""A sensor that is wired the wrong way round, as the coefficients show it."""

import numpy as np

from signals.coefficients import Coefficients

COHERENT = 0.15
"""The size of coefficients whose signs tell, if it is also well above their errors."""
DEEPEST = -0.5
"""Waves from all sides give no coefficient below this before their wavelength is short."""


def reversed_stations(measured: Coefficients) -> list[str]:
    """The stations that move against the others at the longest waves that the array hears.

    Their negative coefficients would pass for very short waves.
    """
    rho, stderr = (
        np.ma.masked_invalid(v[:, measured.sound]) for v in (measured.rho, measured.stderr)
    )
    names, ends = np.unique(np.ravel(measured.pairs), return_inverse=True)
    size, error = (np.sqrt((values**2).mean(axis=0)).filled(0) for values in (rho, stderr))
    common = np.flatnonzero(size > np.maximum(COHERENT, 4 * error))
    if len(names) < 3 or not common.size:
        return []
    longest, ends = rho[:, common[:3]].mean(axis=1).filled(0), ends.reshape(-1, 2)
    matrix = np.zeros((len(names), len(names)))
    matrix[*ends.T] = longest
    # The leading eigenvector splits the stations into two camps, if there are two.
    camp = np.linalg.eigh(matrix + matrix.T)[1][:, -1] > 0
    odd = camp if 2 * camp.sum() <= len(camp) else ~camp
    across = odd[ends].sum(axis=1) == 1
    if not across.any():
        return []
    # A far station may be opposed in earnest. A reversed one is, even by its nearest neighbour,
    # more than any wave could, or over a distance that others bridge in step.
    nearest = np.flatnonzero(across)[measured.distance_m[across].argmin()]
    bridged = longest[~across & (measured.distance_m >= 0.9 * measured.distance_m[nearest])]
    against = longest[nearest] < -COHERENT and (bridged > COHERENT).any()
    return names[odd].tolist() if against or longest[nearest] < DEEPEST else []
