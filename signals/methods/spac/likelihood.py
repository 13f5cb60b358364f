"""How well each wavenumber explains the coefficients at one frequency.

The model of a pair's coefficient is

    coherent share × (Bessel curve × decay, mixed with a second wave) + anisotropy + errors.

Real waves never come evenly from all sides, and an array of few azimuths cannot average that away.
So the patterns of anisotropy are taken as random, and are integrated out together with their size,
the noise, crosstalk, a higher mode, the decay and each pair's own misfit. Whatever an array cannot
tell from a change of velocity widens its likelihood.
"""

from typing import NamedTuple

import numpy as np

from signals.arrays import Floats, Integers
from signals.methods.spac.beliefs import Prior
from signals.methods.spac.integration import Mixtures, integrate
from signals.methods.spac.pairs import Pairs
from signals.methods.spac.priors import (
    ANISOTROPY,
    DECAYS,
    LOVE_SHARE,
    MISFIT,
    RATIOS,
    Unknowns,
    each,
    normalised,
    unknowns,
)
from signals.numerics.threads import in_threads

PATTERNS, SHARED_ERRORS = 16, 12
"""So many of the strongest are kept, of anisotropy and of the sampling errors' covariance."""
LOOSENESS = 0.3
"""The standard deviation of each higher mode's share, over the usual share of them all."""

_STRETCHES = 8
"""Of the grid of wavenumbers, whose terms are worked out side by side."""


class Rayleigh(NamedTuple):
    """The other fundamental in horizontal motion, at each frequency. `error` is a fraction."""

    wavenumber: Floats
    error: Floats


class Scores(NamedTuple):
    """For some wavenumbers: the log likelihood, and the mean coherent share.

    `sizes` is the chance of each misfit with each anisotropy. Those of the other unknowns follow.
    """

    log: Floats
    coherent_share: Floats
    sizes: Floats
    blur: Floats
    love_share: Floats

    def mean(self, log_weight: Floats) -> tuple[Unknowns[Floats], float]:
        """The chances of each unknown's cases, and the coherent share, over these wavenumbers."""
        weight = normalised(np.exp(log_weight - log_weight.max()))
        chances = self.sizes.sum(2), self.sizes.sum(1), self.blur, self.love_share
        return each(weight @ own for own in chances), float(weight @ self.coherent_share)


class Terms(NamedTuple):
    """One wave's parts, as wavenumbers by parts by rows.

    `slope` is against the log of the wavenumber, and `patterns` are those of anisotropy. `curves`
    has one for each decay, and `seconds` a second wave's for each of the `RATIOS`.
    """

    slope: Floats
    patterns: Floats
    curves: Floats
    seconds: Floats

    @classmethod
    def of(cls, pairs: Pairs, k: Floats, most: int, rayleigh: bool = False) -> "Terms":
        usual, second = DECAYS[1], np.outer(k, RATIOS)
        decay = pairs.decay(k, usual)[:, None]
        above, here, below = (pairs.curve(k * f, rayleigh)[:, None] for f in (1.005, 1, 0.995))
        return cls(
            (above - below) / 0.01 * decay,
            np.multiply(pairs.directional(k, most, rayleigh), decay, order="C"),
            here * pairs.decay(k[:, None], DECAYS[:, None]),
            pairs.curve(second, rayleigh) * pairs.decay(second, usual),
        )


class Model:
    """The waves that may explain some `pairs`, on a grid of wavenumbers.

    A mixture is a blur with a Love share: the sum of three `members` of the curves and seconds,
    by its `weights`.
    """

    def __init__(self, pairs: Pairs, log_k: Floats, rayleigh: Rayleigh | None) -> None:
        self.pairs, self.log_k, self.rayleigh = pairs, log_k, rayleigh
        self.cases = unknowns(horizontal=rayleigh is not None)
        blurs, shares = self.cases.blur.value, self.cases.love_share.value
        (decay, power, place), own = blurs.repeat(len(shares), 0).T, np.tile(shares, len(blurs))
        curve, other = DECAYS.searchsorted(decay), len(DECAYS) * (rayleigh is not None)
        members = curve, curve + other, len(DECAYS) + other + place
        self.members = np.column_stack(members).astype(np.int64)
        self.weights = np.column_stack([(1 - power) * own, (1 - power) * (1 - own), power])

        self._data = np.nan_to_num(pairs.rho)
        stretches = np.array_split(np.exp(log_k), _STRETCHES)
        parts = in_threads(lambda k: Terms.of(pairs, k, PATTERNS), stretches)
        self._own = Terms._make(map(np.concatenate, zip(*parts, strict=True)))
        if rayleigh:
            self._other = Terms.of(pairs, rayleigh.wavenumber, PATTERNS // 2, rayleigh=True)
        self._errors = in_threads(self._error_axes, range(pairs.rho.shape[1]))

    def terms(self, column: int, nodes: Integers) -> Terms:
        """At these nodes of the grid. In horizontal rows, the Rayleigh wave's follow the Love's."""
        own = Terms._make(part.take(nodes, axis=0) for part in self._own)
        if self.rayleigh is None:
            return own
        other = (np.broadcast_to(p[column], (len(nodes), *p.shape[1:])) for p in self._other)
        both = Terms._make(np.concatenate(parts, axis=1) for parts in zip(own, other, strict=True))
        together = sum(np.split(both.seconds, 2, axis=1)) / 2
        seconds = np.concatenate([together, both.seconds], axis=1)
        both.patterns[:] *= np.sqrt(0.5)
        return Terms(own.slope, both.patterns, both.curves, seconds)

    def given_errors(self, column: int) -> list[Floats]:
        """Covariances that no wavenumber changes: sampling, leakage, and the Rayleigh velocity."""
        leak, rayleigh = self.pairs.leak[:, column] / 3, np.zeros(len(self.pairs.rho))
        if self.rayleigh:
            rayleigh = self._other.slope[column, 0] * self.rayleigh.error[column] / 2
        leakage = np.outer(leak, leak) + np.mean(leak**2) * np.eye(len(leak))
        return [self.pairs.covariance(column), leakage, np.outer(rayleigh, rayleigh)]

    def _error_axes(self, column: int) -> tuple[Floats, Floats, Floats, Floats]:
        """Each row's weight, and the errors' main axes.

        Then, for each misfit: the variances on those axes and on the rest, and their log volume.
        """
        weight = np.isfinite(self.pairs.rho[:, column]) / self.pairs.leeway(column)
        given, axes = np.linalg.eigh(sum(self.given_errors(column)) * np.outer(weight, weight))
        given = given[::-1][: np.count_nonzero(weight)].clip(0)
        main = min(SHARED_ERRORS, len(given) - 1)
        variance = np.append(given[:main], given[main:].mean()) + MISFIT.value[:, None] ** 2
        volume = np.log(variance) @ np.append(np.ones(main), len(given) - main)
        return weight, axes[:, ::-1][:, :main].copy(), variance, volume

    def score(self, column: int, nodes: Integers, cell: float, prior: Prior) -> Scores:
        """Each node stands for the wavenumbers within about `cell` of it."""
        terms = self.terms(column, nodes)
        # The cases of a second wave are coarse. Where there is one, its size and shape are loose.
        looseness = np.full(terms.seconds.shape[1], LOOSENESS * prior.higher_modes)
        looseness[:: len(RATIOS)] = looseness[: len(RATIOS) * (self.rayleigh is not None)] = 0
        looseness[0] = prior.crosstalk / 5 + 0.005
        loose = (terms.seconds - terms.curves[:, 1:2])[:, looseness > 0]
        fixed = np.concatenate([cell * terms.slope, looseness[looseness > 0, None] * loose], axis=1)
        return self._integrated(column, terms._replace(slope=fixed), prior)

    def nothing(self, column: int) -> float:
        """The log likelihood that there is no wave; in horizontal rows, no Love wave."""
        terms = Terms._make(0 * part[:1] for part in self._own)
        chances = each(cases.chance for cases in self.cases)
        if self.rayleigh:
            other = Terms._make(part[[column]] for part in self._other)
            twice = np.tile(other.curves, (1, 2, 1)), np.tile(other.seconds, (1, 3, 1))
            terms = Terms(terms.slope, other.patterns, *twice)
            chances = chances._replace(love_share=1.0 * (LOVE_SHARE.value == 1))
        else:
            terms = terms._replace(patterns=terms.patterns[:, :0])
        return self._integrated(column, terms, Prior(chances)).log[0]

    def _integrated(self, column: int, terms: Terms, prior: Prior) -> Scores:
        weight, axes, variance, volume = self._errors[column]
        data = self._data[None, None, :, column].repeat(len(terms.curves), axis=0)
        weighted = np.concatenate([*terms, data], axis=1)
        weighted *= weight
        mixtures = _thinned(np.outer(prior.chances.blur, prior.chances.love_share), 600, 3)
        tried, fixed = np.flatnonzero(mixtures), terms.slope.shape[1]
        sizes = _thinned(np.outer(prior.chances.misfit, prior.chances.anisotropy), 24, 2)
        with np.errstate(divide="ignore"):
            log_sizes = np.log(sizes) - volume[:, None] / 2
        log, coherent_share, sizes, by_tried = integrate(
            weighted @ weighted.mT,
            axes.T @ weighted.mT,
            variance,
            log_sizes,
            ANISOTROPY.value,
            fixed,
            fixed + terms.patterns.shape[1],
            Mixtures(self.members[tried], self.weights[tried], np.log(mixtures.flat[tried])),
            prior.noise,
        )
        blurs, shares = map(_summed, [by_tried] * 2, np.nonzero(mixtures), mixtures.shape)
        return Scores(log, coherent_share, sizes, blurs, shares)


def _summed(chances: Floats, cases: Integers, count: int) -> Floats:
    """Add up the columns that belong to each of `count` cases."""
    places = np.arange(len(chances))[:, None] * count + cases
    sums = np.bincount(places.ravel(), chances.ravel(), len(chances) * count)
    return np.asarray(sums, float).reshape(-1, count)


def _thinned(chances: Floats, most: int, step: int) -> Floats:
    """Data that leave over `most` cases open hardly tell neighbouring ones apart.

    Of the less likely cases, one in every `step` then stands for the others.
    """
    if np.count_nonzero(chances) <= most:
        return chances
    lattice = np.indices(chances.shape).sum(axis=0) % step == 0
    return np.where(chances > 2 / most, chances, step * chances * lattice)
