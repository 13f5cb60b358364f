"""How well each wavenumber explains the coefficients at each frequency.

The model of a pair's coefficient is

    (coherent share × Bessel curve + directional terms) × exp(-fading × phase) + misfit.

Real waves never come evenly from all sides. Power that varies as cos 2n(azimuth) adds a term in
J_2n to every pair at once, which an array of few azimuths cannot average away. These terms are
taken as random, and integrated out together with their size, the misfit's, the fading and the
coherent share. So a sparse or straight array gets the wide error that it deserves.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import jv, logsumexp

from signals.arrays import Booleans, Floats, Integers
from signals.coefficients import Coefficients
from signals.numerics.lanes import kernel
from signals.numerics.threads import in_threads

HARMONICS = 8
UNEVENNESS = np.geomspace(0.05, np.sqrt(0.5), 4)
"""Sizes of the directional terms, from nearly isotropic to a plane wave."""
MISFITS = 12
"""Sizes of the independent misfit, from half the coefficients' error to a plane wave's scatter."""
LEAST_ERROR = 0.01
"""No coefficient is taken to follow its model more closely than this."""
INCOHERENT_MEAN = 0.15
"""The mean of the exponential prior on the share of power that the stations do not share."""
DECAYS = np.array([0.01, 0.04, 0.08, 0.14])
"""Losses of coherence per radian of path, from a filter's width, damping and scattering."""
LOVE_SHARES = np.linspace(0.1, 1, 16)

_TABLE_STEP, _TABLE_END = 0.01, 200.0
_CHUNK = 30_000


class Pairs(NamedTuple):
    """The measurements to fit, one row for each pair and component.

    `turn` is 0 for vertical rows, 1 for radial ones and -1 for azimuthal ones.
    """

    distance_m: Floats
    azimuth_rad: Floats
    turn: Floats
    rho: Floats
    error: Floats

    @classmethod
    def of(cls, measured: Sequence[Coefficients]) -> "Pairs":
        """Stack components. Pairs that lack a frequency which most others have are left out."""
        turns = {"vertical": 0.0, "radial": 1.0, "azimuthal": -1.0}
        distance_m, azimuth_deg, rho, stderr = (
            np.concatenate([getattr(part, name) for part in measured])
            for name in ("distance_m", "azimuth_deg", "rho", "stderr")
        )
        turn = np.concatenate([np.full(len(p.pairs), turns[p.component]) for p in measured])
        known = np.isfinite(rho) & np.isfinite(stderr)
        usable = known.any(axis=1) & (distance_m > 0)
        common = known[usable].sum(axis=0) > usable.sum() / 2
        kept = usable & known[:, common].all(axis=1)
        error = np.sqrt((stderr[kept] ** 2).sum(axis=0) / max(kept.sum(), 1) + LEAST_ERROR**2)
        rho = np.where(common, rho[kept], np.nan)
        return cls(distance_m[kept], np.radians(azimuth_deg[kept]), turn[kept], rho, error)

    def without(self, rho: Floats, share: Floats) -> "Pairs":
        """What is left when a `share` of the power, which adds `rho` to the rows, is taken out."""
        return self._replace(rho=(self.rho - rho) / (1 - share), error=self.error / (1 - share))

    def curve(self, wavenumber: Floats, rayleigh: bool = False) -> Floats:
        """The isotropic coefficient, with a last axis of rows. Horizontal rows are Love waves'."""
        j0, j2 = _even_bessels(wavenumber[..., None] * self.distance_m, 2)
        return j0 + (-1 if rayleigh else 1) * self.turn * j2

    def decay(self, wavenumber: Floats, fading: float | Floats) -> Floats:
        """The coherence that is left over each row's distance, with a last axis of rows."""
        return np.exp(-(fading * wavenumber)[..., None] * self.distance_m)

    def directional(self, wavenumber: Floats) -> Floats:
        """The directional terms at unit unevenness, as wavenumbers by terms by rows."""
        j = _even_bessels(wavenumber[:, None] * self.distance_m, HARMONICS + 2)
        terms = j[1:-1] + self.turn * (j[:-2] + j[2:]) / 2
        # The first harmonic also changes the horizontal power by which a pair is normalised.
        terms[0] -= self.turn * (j[0] + self.turn * j[1]) / 2
        order = np.arange(1, HARMONICS + 1)[:, None, None]
        terms *= 2
        angle = 2 * order * self.azimuth_rad
        return np.concatenate([terms * np.cos(angle), terms * np.sin(angle)]).swapaxes(0, 1)


class Likelihood(NamedTuple):
    """Wavenumbers by frequencies. `log` is relative to there being no coherent wave at all."""

    log: Floats
    fading: Floats
    coherent_share: Floats
    love_share: Floats


def likelihood(
    pairs: Pairs, wavenumber: Floats, wanted: Booleans, rayleigh: Floats | None = None
) -> Likelihood:
    """Score the wavenumbers that are `wanted` at each frequency; the others score -inf.

    For horizontal rows, `rayleigh` is that wave's wavenumber at each frequency, and the score is
    relative to there being no Love wave.
    """
    rho, rows = pairs.rho, len(pairs.rho)
    shares = np.ones(1) if rayleigh is None else LOVE_SHARES
    variance = np.geomspace(pairs.error**2 / 4, 0.5, MISFITS).T.copy()
    results = np.zeros((3, len(DECAYS), *wanted.shape))
    results[0] = -np.inf

    data = np.ascontiguousarray(rho.T)
    others = [_other_wave(pairs, rayleigh, fading) for fading in DECAYS]
    fixed = [[(data**2).sum(1), (other * data).sum(1), (other**2).sum(1)] for other in others]

    def score(chunk: Integers) -> None:
        k, columns = wavenumber[chunk], np.flatnonzero(wanted[chunk].any(axis=0))
        band = slice(columns[0], columns[-1] + 1)
        # The curve rides as one more term, so that one product of matrices projects them all.
        whole = np.concatenate([pairs.directional(k), pairs.curve(k)[:, None]], axis=1)
        for index, fading in enumerate(DECAYS):
            terms = np.multiply(whole, pairs.decay(k, fading)[:, None], order="C")
            gram = terms @ terms.swapaxes(1, 2)
            on_data = _projected(terms, data[band])
            on_other = 0 * on_data if rayleigh is None else _projected(terms, others[index][band])
            strength, axes = np.linalg.eigh(gram[:, :-1, :-1])
            parts = np.stack(np.broadcast_arrays(on_data, gram[..., -1:], on_other))
            along, (dc, cc, co) = axes.swapaxes(1, 2) @ parts[:, :, :-1], parts[:, :, -1]
            dd, do, oo = (product[band] for product in fixed[index])
            products = np.stack(np.broadcast_arrays(dd, dc, do, cc, co, oo), axis=-1)
            results[:, index, chunk, band] = _integrate(
                products, along, strength.clip(0), variance[band], rows, shares, wanted[chunk, band]
            )

    needed = np.flatnonzero(wanted.any(axis=1))
    in_threads(score, np.array_split(needed, min(4 + len(needed) * rows // _CHUNK, len(needed))))
    log, coherent, love = results
    best = log.argmax(axis=0)[None]
    nothing = -((rho**2).sum(axis=0)[:, None] / variance + rows * np.log(variance)) / 2
    against = logsumexp(nothing, axis=1) + np.log(len(UNEVENNESS) * len(shares) * len(DECAYS))
    if rayleigh is not None:
        alone = likelihood(pairs._replace(turn=-pairs.turn), rayleigh, np.eye(len(rayleigh)) > 0)
        against += np.logaddexp(alone.log.diagonal(), 0)
    return Likelihood(
        np.logaddexp.reduce(log) - against,
        DECAYS[best[0]],
        *(np.take_along_axis(share, best, axis=0)[0] for share in (coherent, love)),
    )


def _other_wave(pairs: Pairs, rayleigh: Floats | None, fading: float) -> Floats:
    """What Rayleigh waves give horizontal rows, as frequencies by rows. Zero for verticals."""
    if rayleigh is None:
        return np.zeros((pairs.rho.shape[1], 1))
    return pairs.curve(rayleigh, rayleigh=True) * pairs.decay(rayleigh, fading)


def _projected(terms: Floats, vectors: Floats) -> Floats:
    """The product of each term with each vector, as wavenumbers by terms by vectors."""
    return (terms.reshape(-1, terms.shape[2]) @ vectors.T).reshape(*terms.shape[:2], -1)


@kernel
def _integrate(
    products: Floats,
    along: Floats,
    strength: Floats,
    variance: Floats,
    rows: int,
    shares: Floats,
    wanted: Booleans,
) -> Floats:
    """The log likelihood and the mean coherent and Love shares, over all sizes of the random parts.

    With d for the data, c for the curve and o for the other wave, `products` holds dd, dc, do, cc,
    co and oo, and `along` holds d, c and o along each principal directional term. Woodbury's
    identity takes those terms out.
    """
    results = np.zeros((3, *wanted.shape))
    for k, f in np.ndindex(wanted.shape):
        top, mass, coherent, love = -np.inf, 0.0, 0.0, 0.0
        for misfit in variance[f] if wanted[k, f] else variance[f, :0]:
            for unevenness in UNEVENNESS:
                dd, dc, do, cc, co, oo = products[k, f]
                ratio, volume = unevenness**2 / misfit, 1.0
                for term in range(strength.shape[1]):
                    d, c, o = along[0, k, term, f], along[1, k, term, f], along[2, k, term, f]
                    spread = 1 + ratio * strength[k, term]
                    weight = ratio / spread
                    dd, dc, do = dd - weight * d * d, dc - weight * d * c, do - weight * d * o
                    cc, co, oo = cc - weight * c * c, co - weight * c * o, oo - weight * o * o
                    volume *= spread
                base = -(dd / misfit + rows * np.log(misfit) + np.log(volume)) / 2
                for share in shares:
                    rest = 1 - share
                    pull = (share * dc + rest * do) / misfit
                    firm = max(
                        (share**2 * cc + 2 * share * rest * co + rest**2 * oo) / misfit, 1e-9
                    )
                    size = min(max((pull + 1 / INCOHERENT_MEAN) / firm, 0.0), 1.0)
                    score = base + size * (pull - size * firm / 2) - (1 - size) / INCOHERENT_MEAN
                    if score > top:
                        shrink, top = np.exp(top - score), score
                        mass, coherent, love = mass * shrink, coherent * shrink, love * shrink
                    if score > top - 20:
                        part = np.exp(score - top) / np.sqrt(
                            1 + firm * INCOHERENT_MEAN**2 / (2 * np.pi)
                        )
                        mass, coherent, love = (
                            mass + part,
                            coherent + part * size,
                            love + part * share,
                        )
        results[:, k, f] = top + np.log(mass), coherent / mass, love / mass
    return results


@cache
def _bessel_table() -> Floats:
    return jv(2 * np.arange(HARMONICS + 2)[:, None], np.arange(0, _TABLE_END, _TABLE_STEP))


def _even_bessels(phase: Floats, count: int) -> Floats:
    """J0, J2, ... along a new first axis. Past 30 wavelengths of path they are taken as 0."""
    table = _bessel_table()[:count]
    place = np.minimum(phase / _TABLE_STEP, table.shape[1] - 2)
    index = place.astype(int)
    low = table.take(index, axis=1)
    return (low + (place - index) * (table.take(index + 1, axis=1) - low)) * (phase < _TABLE_END)
