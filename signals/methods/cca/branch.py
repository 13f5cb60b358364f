"""Following the ratio from long wavelengths down to its first zero."""

import numpy as np

from signals.arrays import Booleans, Floats
from signals.methods.grading import TOLERANCE

LONG_RK = 1.0
"""Waves are long if they read below this, and the ring's mean holds over half of the power."""
SHORT_RK = 1.7
"""Noise alone reads about 1.43, so only waves that near the zero read above this."""

_RUN = 3
_TURN_RK = 1.2


def first_branch(rk: Floats, zeroth: Floats, *, bridge: bool) -> slice:
    """The rows of a grid from the first long waves to the dip after them. It may be empty.

    `rk` is read from the measured ratio, and `zeroth` is G0 over one sensor's power. A hole in the
    spectrum also makes a dip, but a shallow one with long waves after it, which `bridge` passes.
    """
    long = (rk < LONG_RK) & (zeroth > 0.5)
    starts = np.flatnonzero(np.convolve(long, np.ones(_RUN))[_RUN - 1 :] == _RUN)
    if not starts.size:
        return slice(0, 0)
    first = descent = int(starts[0])
    short = first + np.flatnonzero(rk[first:] > SHORT_RK)
    if bridge and short.size:
        descent = int(starts[starts < short[0]][-1])
    rk = np.nan_to_num(rk[descent:])
    highest = np.maximum.accumulate(rk)
    turns = np.flatnonzero((highest > _TURN_RK) & (rk < (1 - TOLERANCE / 2) * highest))
    past = turns[0] if turns.size else len(rk)
    return slice(first, descent + int(rk[:past].argmax()) + 1)


def out_of_order(frequency_hz: Floats, rk: Floats, witnesses: Booleans) -> Booleans:
    """Where some witness at a lower frequency has a clearly larger rk, or one above a smaller.

    One mode's wavenumber must rise with frequency.
    """
    above = np.sign(frequency_hz[:, None] - frequency_hz[witnesses])
    return (above * np.log(rk[witnesses] / rk[:, None])).max(axis=1, initial=0) > TOLERANCE / 2
