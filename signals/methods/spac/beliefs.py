"""What the frequencies have found of a site, and so what each may expect."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from signals.arrays import Booleans, Floats
from signals.methods.spac.branches import independence
from signals.methods.spac.priors import (
    DECAYS,
    NOISE_MEAN,
    RATIOS,
    Cases,
    Unknowns,
    each,
    normalised,
)

OPEN_MIND = 0.1
"""The chance that a frequency's second wave is nothing like its neighbours'."""

_HOPELESS = 0.003
"""Time is not spent on a case that is less likely than the best by this factor."""


class Prior(NamedTuple):
    """At one frequency: the chances of each unknown's cases, and the usual shares of power."""

    chances: Unknowns[Floats]
    noise: float = NOISE_MEAN
    crosstalk: float = 0.0
    higher_modes: float = 0.0


class Beliefs:
    """`chances` holds, for each unknown, an array of frequencies by its `cases`."""

    def __init__(self, cases: Unknowns[Cases], frequency_hz: Floats) -> None:
        self.cases, self._frequency_hz, count = cases, frequency_hz, len(frequency_hz)
        self.chances = each(np.tile(own.chance, (count, 1)) for own in cases)
        self.coherent_share = np.full(count, 1 - NOISE_MEAN)
        self._evidence = each(map(np.ones_like, self.chances))
        self._usual = np.tile([NOISE_MEAN, 0, 0], (count, 1))
        # To find the branch, every other size will do, and no higher mode.
        misfit, anisotropy, blur, _ = self._priors = each(map(np.copy, self.chances))
        misfit[:, ::2] = anisotropy[:, 1::2] = blur[:, cases.blur.value[:, 2] > 0] = 0
        self._first = True

    def at(self, column: int) -> Prior:
        chances = each(normalised(prior[column]) for prior in self._priors)
        return Prior(chances, *self._usual[column])

    def learn(self, found: Sequence[tuple[Unknowns[Floats], float]], silent: Floats) -> None:
        """Take each frequency's chances and coherent share, and its chance of hearing no wave."""
        self.chances = each(map(np.array, zip(*(c for c, _ in found), strict=True)))
        self.coherent_share = np.array([share for _, share in found])
        for cases, chance, prior, evidence in zip(
            self.cases, self.chances, self._priors, self._evidence, strict=True
        ):
            np.divide(chance, normalised(prior), out=evidence, where=prior > 0)
            if self._first and cases is not self.cases.blur:
                every, tried = np.arange(prior.shape[1]), np.flatnonzero(prior[0])
                evidence[:] = [np.interp(every, tried, row[tried]) for row in evidence]
            # A frequency that is silent, or merely odd, must not rule a case out for the others.
            mute = np.maximum(silent, OPEN_MIND / 3)[:, None]
            says = (1 - mute) * evidence + mute
            prior[:] = cases.from_neighbours(says, self._frequency_hz)
            hope = prior * np.sqrt(evidence + 0.01)
            prior *= hope > _HOPELESS * hope.max(axis=1, keepdims=True)
        by_decay = self._priors.blur.reshape(len(silent), len(DECAYS), -1)
        seconds = normalised(self.cases.blur.chance[: by_decay.shape[2]])
        by_decay += OPEN_MIND * (by_decay.sum(axis=2, keepdims=True) * seconds - by_decay)

        log_hz = np.log(self._frequency_hz)
        near = np.exp(-abs(log_hz - log_hz[:, None]) / 0.2) * independence(self._frequency_hz)
        # Noise spans decades, so its mean is geometric.
        shares = np.log(1.003 - self.coherent_share), self.crosstalk, self.higher_modes
        self._usual = normalised(near) @ np.column_stack(shares)
        self._usual[:, 0] = np.exp(self._usual[:, 0]) + NOISE_MEAN / 20
        self._first = False

    @property
    def mean(self) -> Unknowns[Floats]:
        """Of each unknown, at each frequency."""
        pairs = zip(self.chances, self.cases, strict=True)
        return each(chance @ cases.value for chance, cases in pairs)

    @property
    def crosstalk(self) -> Floats:
        """The common-mode fraction that is to be expected."""
        _, share, place = self.cases.blur.value.T
        return self.chances.blur @ (share * (place == 0))

    def shown_crosstalk(self, telling: Booleans) -> Floats:
        """The common-mode fraction where there is more likely one than not, and else zero.

        Long waves cannot show it, so they take it from the first frequency that is `telling`.
        """
        _, share, place = self.cases.blur.value.T
        chance = self.chances.blur @ ((share > 0) & (place == 0))
        shown = self.crosstalk / np.where(chance > 0.5, chance, np.inf)
        return shown[np.maximum(np.arange(len(shown)), telling.argmax())]

    @property
    def higher_modes(self) -> Floats:
        """Their share of the power."""
        return self.mean.blur[:, 1] - self.crosstalk

    @property
    def love_share(self) -> Floats:
        """Of the coherent horizontal power, in all modes."""
        _, share, place = self.cases.blur.value.T
        loves = (place > 0) * np.array([0.5, 1, 0])[place.astype(int) // len(RATIOS)]
        return (1 - self.mean.blur[:, 1]) * self.mean.love_share + self.chances.blur @ (
            share * loves
        )
