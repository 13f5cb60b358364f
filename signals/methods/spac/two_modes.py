"""A higher mode, from two Bessel curves fitted to the vertical coefficients.

At each frequency, one wave and two are each weighed over their wavenumbers, powers and coherency
decay. Anisotropy, each pair's misfit and crosstalk are random, as in the fundamental's fit. So a
second wave counts only for what none of those explains.
"""

from typing import NamedTuple

import numpy as np
import scipy
from scipy.linalg import solve_triangular

from signals.arrays import Floats
from signals.coefficients import Coefficients
from signals.dispersion import DispersionCurve
from signals.methods.frequency_grid import INDEPENDENT_BAND
from signals.methods.spac.likelihood import PATTERNS
from signals.methods.spac.mode_curve import NEAREST, ModeCurve, resolved_mode
from signals.methods.spac.pairs import Pairs
from signals.methods.spac.priors import ANISOTROPY, DECAY_CHANCES, DECAYS, MISFIT, NOISE_MEAN
from signals.numerics.threads import in_threads

FEWEST_PAIRS = 10
"""Those of five stations. Two waves, noise and crosstalk can fit fewer whatever the ground."""
SHORTEST_APERTURE = 0.6
"""In wavelengths of the fundamental. A smaller array sees two waves as one."""
PRIOR_ODDS = 0.25
"""Of a second wave, before the data are seen."""
CROSSTALK = 0.1
"""The standard deviation of the constant that it adds."""

_OWN = np.exp(np.arange(-0.09, 0.33, 0.015))
_SECOND = np.exp(np.arange(-1.5, 0.1, 0.025))
"""The wavenumbers that are tried, over the fitted one, which a second wave makes too small."""
_BRANCH = 0.2


class _Waves(NamedTuple):
    """Two wavenumbers and their powers."""

    own: float
    second: float
    own_power: float
    second_power: float


def higher_modes(vertical: Coefficients, fundamental: DispersionCurve) -> tuple[ModeCurve, ...]:
    """The rows that resolve a higher Rayleigh mode, if any do.

    The coefficients and the `fundamental` that was fitted to them share ascending frequencies.
    """
    if len(vertical.pairs) < FEWEST_PAIRS or not fundamental.usable.any():
        return ()
    hz, pairs = vertical.frequency_hz, Pairs.of([vertical])
    wavenumber = 2 * np.pi * hz / fundamental.velocity_m_s
    spanned = wavenumber * pairs.distance_m.max() > 2 * np.pi * SHORTEST_APERTURE
    found = np.full((len(hz), 5), np.nan)
    columns = np.flatnonzero(fundamental.usable & spanned)
    # A mode must last over several bands, so one frequency in each shows where to look closer.
    bands = np.log(hz[columns]) // (1.5 * INDEPENDENT_BAND)
    first = columns[np.unique(bands, return_index=True)[1]]

    def look(column: int) -> None:
        known = pairs.take(np.flatnonzero(np.isfinite(pairs.rho[:, column])))
        if len(known.rho) >= FEWEST_PAIRS:
            found[column] = _second_wave(known, column, wavenumber[column])

    in_threads(look, first)
    apart = abs(np.log(hz[columns, None] / hz[found[:, 3] < 0.5]))
    in_threads(look, np.setdiff1d(columns[(apart < 2 * INDEPENDENT_BAND).any(axis=1)], first))
    second, error, share, absent, elsewhere = found.T
    risks = {"one wave may fit as well": absent, "another velocity fits too": elsewhere}
    return resolved_mode(hz, 2 * np.pi * hz / second, error, share, risks)


def _second_wave(pairs: Pairs, column: int, k: float) -> tuple[float, ...]:
    """Its wavenumber, relative error and share, and the chances of none and of another branch."""
    fit = _Fit(pairs, column, k)
    alone = fit.one_wave()
    # The patterns of anisotropy depend on the waves, so a first guess is made good once.
    log, waves = fit.two_waves(_Waves(k, k / 1.7, 0.7, 0.2))
    if scipy.special.logsumexp(log) < alone:
        return (np.nan,) * 5
    log, waves = fit.two_waves(waves)
    absent = scipy.special.expit(alone - scipy.special.logsumexp(log) - np.log(PRIOR_ODDS))
    chance, log_k = scipy.special.softmax(log), np.log(k * _SECOND)
    near = abs(log_k - log_k[chance.argmax()]) < _BRANCH
    near &= (log_k > log_k[1]) & (log_k < np.log(waves.own / NEAREST) - 0.025)
    if not chance[near].any():
        return (np.nan,) * 5
    mean = np.average(log_k[near], weights=chance[near])
    error = np.sqrt(np.average((log_k[near] - mean) ** 2, weights=chance[near]))
    share = waves.second_power / (waves.own_power + waves.second_power)
    return np.exp(mean), error, share, absent, 1 - chance[near].sum()


class _Fit:
    """The pairs at one frequency, and a last row at no distance, which holds the noise's prior."""

    def __init__(self, pairs: Pairs, column: int, k: float) -> None:
        self.pairs, self.k = pairs, k
        self.data = np.append(pairs.rho[:, column], 1 - NOISE_MEAN / 2)
        self.own, self.second = (self._curves(k * factors) for factors in (_OWN, _SECOND))
        leak, leeway = pairs.leak[:, column] / 3, pairs.leeway(column)
        given = pairs.covariance(column) + np.outer(leak, leak)
        misfits = np.array([np.diag((size * leeway) ** 2) for size in MISFIT.value[:-1:2]])
        self.errors = np.pad(given + misfits, ((0, 0), (0, 1), (0, 1))) + CROSSTALK**2
        self.errors[:, -1, -1] += (NOISE_MEAN / 2) ** 2

    def _curves(self, k: Floats) -> Floats:
        """As decays by wavenumbers by rows."""
        curves = self.pairs.curve(k) * self.pairs.decay(k, DECAYS[:, None, None])
        return np.pad(curves, ((0, 0), (0, 0), (0, 1)), constant_values=1)

    def _whitened(self, k: Floats, powers: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """For each case of the errors: the data, both waves' curves, and the log of its weight."""
        patterns = self.pairs.directional(k, PATTERNS) * self.pairs.decay(k, DECAYS[1])[:, None]
        uneven = np.pad(np.tensordot(powers**2, patterns.mT @ patterns, 1), (0, 1))
        cases = self.errors[:, None] + ANISOTROPY.value[:, None, None] ** 2 * uneven
        lower = np.linalg.cholesky(cases.reshape(-1, *uneven.shape))
        inverse = np.array([solve_triangular(m, np.eye(len(m)), lower=True) for m in lower])
        data = inverse @ self.data
        weight = np.log(np.einsum("cii->ci", inverse)).sum(axis=1) - (data**2).sum(axis=1) / 2
        own, second = (curves @ inverse.mT[:, None] for curves in (self.own, self.second))
        return data[:, None, :, None], own, second, weight[:, None] + np.log(DECAY_CHANCES)

    def one_wave(self) -> float:
        """The log evidence. A power's prior is even from 0 to 1."""
        data, own, _, weight = self._whitened(np.array([self.k]), np.array([0.9]))
        size, heard = (own**2).sum(axis=-1), (own @ data)[..., 0]
        log = weight[..., None] + (heard**2 / size + np.log(2 * np.pi / size)) / 2
        return float(scipy.special.logsumexp(log) - np.log(len(_OWN)))

    def two_waves(self, guess: _Waves) -> tuple[Floats, _Waves]:
        """The log evidence at each second wavenumber, and the likeliest waves."""
        data, own, second, weight = self._whitened(np.array(guess[:2]), np.array(guess[2:]))
        aa, bb = (own**2).sum(axis=-1)[..., None], (second**2).sum(axis=-1)[..., None, :]
        ab, ay, by = own @ second.mT, own @ data, (second @ data).mT
        volume = (aa * bb - ab**2).clip(1e-12)
        a, b = (bb * ay - ab * by) / volume, (aa * by - ab * ay) / volume
        log = weight[..., None, None] + (a * ay + b * by - np.log(volume)) / 2 + np.log(2 * np.pi)
        apart = _OWN[:, None] >= NEAREST * _SECOND
        log = np.where(apart & (a > 0) & (b > 0), log, -1e9) - np.log(apart.sum() / 2)
        best = np.unravel_index(log.argmax(), log.shape)
        waves = _Waves(self.k * _OWN[best[2]], self.k * _SECOND[best[3]], a[best], b[best])
        top = log.max()
        return np.log(np.exp(log - top).sum(axis=(0, 1, 2)).clip(1e-300)) + top, waves
