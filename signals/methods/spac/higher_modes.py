"""Higher modes, which pull the fit of one velocity upward.

By Aki's Eq. 60, independent waves add their Bessel curves, each with a share of power that cannot
be negative. In the horizontal motion higher modes are common, and are taken out. In the vertical
they are only looked for.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls
from scipy.special import expit

from signals.arrays import Floats
from signals.methods.frequency_grid import INDEPENDENT_BAND
from signals.methods.spac.likelihood import DECAYS, LEAST_ERROR, Pairs

RATIOS = np.array([0.2, 0.35, 0.5, 0.6, 0.7])
"""The wavenumbers that are tried, as fractions of the fundamental's."""

_LOVE_TRIALS = np.exp(np.linspace(-0.2, 0.2, 21))
_LOG_TRIALS = np.concatenate([[-9, -2.5, -2], np.arange(-1.6, 0.5, 0.02)])
"""The first is in effect a signal that all stations share."""
_LARGEST_SHARE = 0.8


class HigherModes(NamedTuple):
    """At each frequency: their part of each row's coefficient, their share, and its Love part."""

    rho: Floats
    share: Floats
    love_share: Floats


def higher_modes(pairs: Pairs, frequency_hz: Floats, love: Floats, rayleigh: Floats) -> HigherModes:
    """Find them beside fundamentals near these wavenumbers, weighted by their chance."""
    fits = [_fit(pairs, *row) for row in zip(pairs.rho.T, love, rayleigh, strict=True)]
    rho, shares, gain = (np.array(part) for part in zip(*fits, strict=True))
    # Schwarz's criterion for one more wave of each kind, each with a velocity and a share. The rows
    # are products of far fewer sensors' signals, and neighbouring frequencies count as one witness.
    sensors = 1 + np.sqrt(1 + 4 * len(pairs.rho))
    near = abs(np.log(frequency_hz / frequency_hz[:, None])) < INDEPENDENT_BAND
    chance = expit(sensors * (near @ gain) / near.sum(axis=1) - 2 * np.log(sensors))
    chance *= shares.sum(axis=1) < _LARGEST_SHARE
    return HigherModes(
        chance * rho.T, chance * shares.sum(axis=1), chance * shares[:, ::2].sum(axis=1)
    )


def _fit(pairs: Pairs, rho: Floats, love: float, rayleigh: float) -> tuple[Floats, Floats, float]:
    """The faster waves' coefficients and shares, and how far the log of the misfit falls."""
    scale = np.append(1, RATIOS)
    k = np.stack(
        np.broadcast_arrays(np.outer(love * _LOVE_TRIALS, scale), rayleigh * scale), axis=-1
    )
    whole = np.stack([pairs.curve(k[..., 0]), pairs.curve(k[..., 1], rayleigh=True)], axis=2)
    # Each basis has the two fundamentals, then a Love and a Rayleigh curve for each ratio.
    bases = np.concatenate([whole * pairs.decay(k, fading) for fading in DECAYS])
    bases = bases.reshape(len(bases), -1, len(rho))
    plain = min(nnls(basis[:2].T, rho)[1] for basis in bases)
    (shares, misfit), basis = min(((nnls(b.T, rho), b) for b in bases), key=lambda fit: fit[0][1])
    floor = LEAST_ERROR * np.sqrt(len(rho))
    return shares[2:] @ basis[2:], shares[2:], np.log(max(plain, floor) / max(misfit, floor))


def mode_shift(pairs: Pairs, frequency_hz: Floats, wavenumber: Floats) -> Floats:
    """For vertical rows: the log of the factor by which a second, faster wave hides a slower one.

    Where two modes share the power, a fit of one lands between them. The shift is zero unless two
    waves explain the pairs clearly better than one of about this `wavenumber`.
    """
    sensors = (1 + np.sqrt(1 + 8 * len(pairs.rho))) / 2
    floors = pairs.error * np.sqrt(len(pairs.rho)) / 2
    shifts = np.zeros(len(wavenumber))
    for column, rho in enumerate(pairs.rho.T):
        k = wavenumber[column] * np.exp(_LOG_TRIALS)
        curves = pairs.curve(k) * pairs.decay(k, DECAYS[:, None])
        gram, pull = curves @ curves.swapaxes(1, 2), (curves @ rho)[..., None]
        own = gram.diagonal(axis1=1, axis2=2)[..., None].clip(1e-12)
        one = (pull.clip(0) ** 2 / own).max()
        # The shares of every two waves, by least squares: `slow` along rows, `fast` along columns.
        other, its_pull = own.swapaxes(1, 2), pull.swapaxes(1, 2)
        slow = (pull * other - its_pull * gram) / (own * other - gram**2).clip(1e-12)
        fast = slow.swapaxes(1, 2)
        apart = _LOG_TRIALS[:, None] - _LOG_TRIALS > -np.log(RATIOS[-1]) - 0.1
        sound = apart & (np.minimum(slow, fast) > 0.15) & (slow + fast < 1.05)
        two = np.where(sound, slow * pull + fast * its_pull, 0)
        best = np.unravel_index(two.argmax(), two.shape)
        plain, mixed = (max(rho @ rho - fit, floors[column] ** 2) for fit in (one, two[best]))
        if sensors * np.log(plain / mixed) / 2 > np.log(sensors):
            shifts[column] = max(_LOG_TRIALS[best[1]], 0)
    # A mixture does not begin abruptly.
    near = abs(np.log(frequency_hz / frequency_hz[:, None])) < INDEPENDENT_BAND / 2
    return (near * shifts).max(axis=1)
