"""A signal that all stations share: crosstalk, a logger's own noise, or waves from below.

It adds one constant to every pair's coefficient. At long wavelengths that looks just like a faster
wave. So it is measured where the waves are short, and taken to keep its share further down.
"""

import numpy as np

from signals.arrays import Booleans, Floats
from signals.methods.spac.likelihood import DECAYS, LEAST_ERROR, UNEVENNESS, Pairs

SHORT_PHASE = 5.0
"""Radians over the longest pair: past J0's first minimum, which no constant can imitate."""
LONG_PHASE = 2.0
"""Under this the wavelength is about three apertures or more, and all pairs look alike."""
LEAST_SHARE = 3 * LEAST_ERROR
"""A smaller share cannot be told from misfit."""
MOST_SHARE = 0.9
FEWEST_PAIRS = 10
"""Those of five stations. With fewer, waves from one side can raise every pair alike."""
ALLOWANCE = 1.5
"""Its effect counts half as much again, since its share at long wavelengths is a guess."""


def shared_share(
    pairs: Pairs, frequency_hz: Floats, wavenumber: Floats, sure: Booleans, rayleigh: Floats | None
) -> Floats:
    """Its share of the power at each ascending frequency, beside waves picked at `wavenumber`.

    The share is zero where none shows, and everywhere if the stations are too few to tell or
    the waves never get short.
    """
    phase = wavenumber * pairs.distance_m.max()
    # Wavenumbers grow with frequency. One that collapses has left the waves for the constant.
    resolved = np.where(sure & (phase > LONG_PHASE), phase / frequency_hz, 0)
    expected = frequency_hz * np.maximum.accumulate(resolved)
    short = sure & (phase > SHORT_PHASE)
    flat = phase < np.minimum(expected / 3, SHORT_PHASE)
    telling = np.flatnonzero(short | flat)
    if not telling.size or np.count_nonzero(pairs.turn >= 0) < FEWEST_PAIRS:
        return np.zeros(len(frequency_hz))
    found = np.median(pairs.rho, axis=0)
    for column in np.flatnonzero(short).tolist():
        other = None if rayleigh is None else rayleigh[[column]]
        found[column] = _constant(pairs, column, wavenumber[[column]], other)
    # The median over an octave that lies within the telling frequencies, and as near as may be.
    octave = np.log2(frequency_hz)
    lowest = octave[telling[0]]
    middles = octave.clip(lowest + 0.5, max(octave[telling[-1]] - 0.5, lowest + 0.5))
    offsets = abs(octave[telling] - middles[:, None])
    near = offsets <= np.maximum(offsets.min(axis=1, keepdims=True), 0.501)
    share = np.array([np.median(found[telling[row]]) for row in near])
    return np.where(share > LEAST_SHARE, share.clip(max=MOST_SHARE), 0)


def _constant(pairs: Pairs, column: int, wavenumber: Floats, rayleigh: Floats | None) -> float:
    """The constant that fits beside the waves, with random directional terms as in the fit."""
    fade = pairs.decay(wavenumber, DECAYS[1])
    fixed = [np.ones_like(fade), pairs.curve(wavenumber) * fade]
    if rayleigh is not None:
        fixed.append(pairs.curve(rayleigh, rayleigh=True) * pairs.decay(rayleigh, DECAYS[1]))
    terms = np.concatenate([*fixed, pairs.directional(wavenumber)[0] * fade])
    ridge = np.full(len(terms), (max(pairs.error[column], LEAST_SHARE) / UNEVENNESS[1]) ** 2)
    ridge[: len(fixed)] = 1e-9
    return float(np.linalg.solve(terms @ terms.T + np.diag(ridge), terms @ pairs.rho[:, column])[0])
