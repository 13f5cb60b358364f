"""Following the ratio from long wavelengths down to its first zero."""

from typing import NamedTuple

import numpy as np

from signals.arrays import Booleans, Floats

LONG_RK, SHORT_RK = 1.0, 1.7
"""Noise alone reads about 1.43, so only coherent waves read below the one or above the other."""
FEWEST_LONG_ROWS = 3
ALIAS_SPAN = 3.0
"""Waves that read long within this factor of frequency above short ones are aliases."""
TURN_RK, TURN = 1.2, 0.05
"""Beyond this rk, a dip is past once rk over the root of frequency has fallen by this fraction."""


class Branch(NamedTuple):
    """The frequencies of the last long waves, which noise and aliasing harm least, and the dip."""

    anchor_hz: float = np.nan
    dip_hz: float = np.nan


def first_branch(frequency_hz: Floats, rk: Floats, zeroth: Floats) -> Branch:
    """Find it on a grid. `rk` is read from the ratio, and `zeroth` is G0 over a sensor's power.

    Past the first zero the ratio peaks again, but the ring's mean holds under half of the power.
    Noise makes dips too, but only as deep as its own ratio. So the descent is the one that leads
    to short waves, or else the one from the highest peak.
    """
    short = rk > SHORT_RK
    aliased = frequency_hz < ALIAS_SPAN * np.maximum.accumulate(short * frequency_hz)
    long, stretch = (rk < LONG_RK) & (zeroth > 0.5) & ~aliased, np.cumsum(short)
    enough = np.bincount(stretch, long) >= FEWEST_LONG_ROWS
    if not enough.any():
        return Branch()
    long &= stretch == enough.argmax()
    anchor = np.flatnonzero(long)[-1]
    if not short[anchor:].any():
        peak = np.where(long, rk, np.inf).argmin()
        anchor = peak + np.append(long[peak:], False).argmin() - 1
    growth = np.nan_to_num(rk / np.sqrt(frequency_hz))[anchor:]
    highest = np.maximum.accumulate(growth)
    turned = (growth < (1 - TURN) * highest) & (np.fmax.accumulate(rk[anchor:]) > TURN_RK)
    past = np.append(turned, True).argmax()
    return Branch(frequency_hz[anchor], frequency_hz[anchor + highest[:past].argmax()])


def rise(
    frequency_hz: Floats, log_velocity: Floats, error: Floats, on_grid: Booleans, anchor_hz: float
) -> Floats:
    """By how much each row is faster (or, if negative, slower) than normal dispersion allows.

    Velocity seldom rises with frequency. But noise makes long waves read slow, and whatever fills
    the dip makes short ones read fast. So each row is held against those between it and the
    anchor, as far as their `error` allows.
    """
    side = np.sign(frequency_hz - anchor_hz)[:, None]
    between = on_grid & ((frequency_hz - anchor_hz) * (frequency_hz[:, None] - frequency_hz) >= 0)
    excess = np.nan_to_num(side * (log_velocity[:, None] - log_velocity) - error)
    return side[:, 0] * np.where(between, excess, 0).max(axis=1, initial=0)
