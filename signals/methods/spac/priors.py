"""What else may be in the coefficients, and how likely each thing is before the data are seen.

Each unknown is a short list of cases. A site keeps its case over a band of frequencies, so the
frequencies that can tell the cases apart speak for their neighbours, which often cannot.
"""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Floats
from signals.methods.spac.branches import independence

Each = TypeVar("Each")


class Unknowns(NamedTuple, Generic[Each]):
    """`blur` is a coherency decay together with a second wave: either can pass for the other."""

    misfit: Each
    anisotropy: Each
    blur: Each
    love_share: Each


class Cases(NamedTuple):
    """`band` is the logarithm of the ratio of frequencies over which a case usually lasts."""

    value: Floats
    chance: Floats
    band: float | Floats

    @classmethod
    def even(cls, values: ArrayLike, band: float = 1.0) -> "Cases":
        value = np.asarray(values, dtype=float)
        return cls(value, np.full(len(value), 1 / len(value)), band)

    def from_neighbours(self, evidence: Floats, frequency_hz: Floats) -> Floats:
        """The chance of each case at each frequency, from the `evidence` at all the others."""
        evidence = normalised(evidence).clip(1e-12) ** independence(frequency_hz)[:, None]
        changes = -np.expm1(-np.diff(np.log(frequency_hz))[:, None] / self.band)
        # They are carried upward and downward at once.
        evidence, changes = (np.stack([own, own[::-1]], axis=1) for own in (evidence, changes))
        beliefs = np.tile(self.chance, (len(evidence), 2, 1))
        fresh = normalised(changes * self.chance)
        for row, change in enumerate(changes):
            known = normalised(beliefs[row] * evidence[row])
            lost = change * known
            beliefs[row + 1] = known - lost + lost.sum(axis=1, keepdims=True) * fresh[row]
        return normalised(beliefs[:, 0] * beliefs[::-1, 1] / self.chance)


MISFIT = Cases.even(np.geomspace(0.008, 0.5, 9), band=0.5)
"""Of each pair alone, from uneven ground and unlike sensors."""
ANISOTROPY = Cases.even([0.025, 0.08, 0.18, 0.4, 0.9])
"""The size of the harmonics of power against direction, from all sides to a plane wave."""
LOVE_SHARE = Cases.even([0.15, 0.3, 0.42, 0.54, 0.66, 0.78, 0.89, 1.0], band=0.3)
"""Of the fundamental modes' horizontal power."""
HEARD = Cases.even([0, 1], band=0.5)
"""Whether there is a coherent wave at all."""
NOISE_MEAN = 0.15
"""Of the exponential prior on the share of power that no two sensors have in common."""

DECAYS, DECAY_CHANCES = np.array([0.0, 0.03, 0.07, 0.12]), (0.46, 0.31, 0.15, 0.08)
"""Of the coherency, per radian of path."""
RATIOS = np.array([0.0, 0.4, 0.55, 0.72])
"""A second wave's wavenumber over the fundamental's: 0 for crosstalk, or else a higher mode."""
CROSSTALK = {0.03: 0.06, 0.06: 0.04, 0.1: 0.025, 0.15: 0.015, 0.22: 0.01, 0.33: 0.006, 0.55: 0.006}
HIGHER_MODE = {0.07: 0.15, 0.16: 0.05, 0.3: 0.02, 0.5: 0.01}
"""Chances, by the second wave's share of the power. Horizontal motion has twice the modes."""


def unknowns(horizontal: bool) -> Unknowns[Cases]:
    """A `blur` is a row of its decay, its second wave's share, and that wave's place.

    The places count through the `RATIOS`; in horizontal motion three times, for both kinds of
    wave together, for Love waves and for Rayleigh waves.
    """
    places = [place for place in range(len(RATIOS) * (1 + 2 * horizontal)) if place % len(RATIOS)]
    seconds = {(share, 0): chance for share, chance in CROSSTALK.items()}
    for share, chance in HIGHER_MODE.items():
        seconds |= {(share, place): chance * (1 + horizontal) / len(places) for place in places}
    seconds[0, 0] = 1 - sum(seconds.values())
    value = np.array([(decay, *second) for decay in DECAYS for second in seconds])
    chances = np.outer(DECAY_CHANCES, list(seconds.values())).ravel()
    # A mode comes and goes with frequency. Crosstalk stays.
    blur = Cases(value, chances, np.where(value[:, 2] > 0, 0.4, 2.0))
    return Unknowns(MISFIT, ANISOTROPY, blur, LOVE_SHARE if horizontal else Cases.even([1]))


def each(values: Iterable[Each]) -> Unknowns[Each]:
    """One value for each unknown, in their order."""
    return Unknowns(*values)


def normalised(chances: Floats) -> Floats:
    return chances / chances.sum(axis=-1, keepdims=True)
