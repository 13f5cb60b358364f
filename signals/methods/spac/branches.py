"""Follow one branch of the wavenumber from frequency to frequency.

A Bessel curve fits sparse pairs at many wavenumbers. But a wave's wavenumber grows smoothly with
frequency, so the frequencies at which it is plain vouch for their neighbours. This is a hidden
Markov chain over frequency, solved forward and backward.
"""

import math

import numpy as np

from signals.arrays import Floats
from signals.methods.frequency_grid import INDEPENDENT_BAND

SLOPE_MEDIAN, SLOPE_SPREAD = 1.3, 0.42
"""The log-normal prior on phase over group velocity, which is d log k / d log f."""
GUIDED_SLOPES = 0.65, 4.0
"""Beyond these, a guess has jumped, and says nothing of the slope."""
BENDING_BAND = 0.06
"""The slope may change anew within this fraction of the frequency."""
JUMP_CHANCE = 1e-4
"""The chance, in each independent band, that another wave with any wavenumber takes over."""

_FACTORS = np.exp(SLOPE_SPREAD * np.linspace(-3.5, 3.5, 281))
_WEIGHTS = np.exp(-(np.linspace(-3.5, 3.5, 281) ** 2) / 2)


def independence(frequency_hz: Floats) -> Floats:
    """The say of each ascending frequency, so that close ones together count as one."""
    gaps = np.diff(np.log(frequency_hz)) / INDEPENDENT_BAND
    reach = np.pad(np.minimum(gaps, 1), 1, constant_values=1)
    return (reach[1:] + reach[:-1]) / 2


def follow(
    log_likelihood: Floats, log_step: float, frequency_hz: Floats, guide: Floats | None = None
) -> Floats:
    """The chance of each wavenumber at each frequency, given all frequencies.

    `log_likelihood` is wavenumbers, `log_step` apart, by frequencies, which ascend. `guide` is an
    earlier guess at the wavenumber's logarithm: a curve that is steep at one frequency stays so.
    """
    gaps, weighted = np.diff(np.log(frequency_hz)), log_likelihood * independence(frequency_hz)
    evidence = np.exp(np.maximum(weighted - weighted.max(axis=0), -200)).T
    slopes, freedom = np.full(len(gaps), SLOPE_MEDIAN), 1.0
    if guide is not None:
        middles = gaps.cumsum() - gaps / 2
        near = np.exp(-(((middles - middles[:, None]) / INDEPENDENT_BAND) ** 2) / 2) * gaps
        slopes = near @ (np.diff(guide) / gaps).clip(*GUIDED_SLOPES) / near.sum(axis=1)
        freedom = np.sqrt(0.5)
    # Many small steps must bend as freely as one across `BENDING_BAND`.
    bends = freedom * np.sqrt(gaps * np.maximum(gaps, BENDING_BAND))
    steps = slopes[:, None] * (gaps[:, None] + bends[:, None] * (_FACTORS - 1)) / log_step
    moves = list(map(_moves, gaps, steps))
    from_below = _carry(evidence, moves)
    from_above = _carry(evidence[::-1, ::-1], moves[::-1])[::-1, ::-1]
    chance = (from_below * evidence * from_above).T
    return chance / chance.sum(axis=0)


def _moves(gap: float, steps: Floats) -> tuple[Floats, int, float]:
    """The chance of each move, how many nodes back the first one goes, and the chance of a jump."""
    back = max(-math.floor(steps[0]), 0)
    whole = (steps + back).astype(int)
    onward = _WEIGHTS * (steps + back - whole)
    moves = np.bincount(np.append(whole, whole + 1), np.append(_WEIGHTS - onward, onward))
    return moves / moves.sum(), back, JUMP_CHANCE * (gap / INDEPENDENT_BAND + 1e-3)


def _carry(evidence: Floats, all_moves: list[tuple[Floats, int, float]]) -> Floats:
    """What the frequencies before each one say about its wavenumber."""
    beliefs = np.ones_like(evidence)
    size = evidence.shape[1]
    for index, (moves, back, jump) in enumerate(all_moves):
        known = beliefs[index] * evidence[index]
        moved = np.convolve(known / known.sum(), moves)[back:]
        # What grows past the last wavenumber stays there, as too short to tell apart.
        moved[size - 1] = moved[size - 1 :].sum()
        beliefs[index + 1] = moved[:size] + jump / size
    return beliefs
