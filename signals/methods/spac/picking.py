"""Pick a wavenumber at each frequency, and say how sure it is."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_dilation

from signals.arrays import Booleans, Floats
from signals.coefficients import Passband
from signals.dispersion import DispersionCurve
from signals.methods.spac.branches import follow
from signals.methods.spac.common_mode import ALLOWANCE, shared_share
from signals.methods.spac.higher_modes import higher_modes, mode_shift
from signals.methods.spac.likelihood import Likelihood, Pairs, likelihood
from signals.methods.spac.one_sided import one_sided_shift

VELOCITY_LIMITS_M_S = (30.0, 6000.0)
LOG_STEP = 0.005
"""Between the wavenumbers that are tried."""
BRANCH_WIDTH = 0.15
"""Wavenumbers within this fraction of the pick are on its branch."""
LEAST_CHANCE = 0.95
"""That the wavenumber lies on the branch that was picked, for the pick to be sure."""
LEAST_ODDS = 3.0
"""Of a coherent wave against none."""

_COARSE = 4


class Pick(NamedTuple):
    """At each frequency: the log of the wavenumber, its error, and what speaks for it.

    `excess` is the share of the pairs' scatter that the coefficients' own errors do not explain.
    `leakage` is how far the filter's passband has shifted `log_k`. `higher_share` is the power
    that was taken out as higher modes, and `mode_shift` how far one that was left in may mislead.
    `shared` is the power common to all stations, and `shared_shift` how far that may mislead.
    `side_shift` is how far a Love wavenumber is off because the waves come from one side.
    """

    log_k: Floats
    error: Floats
    chance: Floats
    excess: Floats
    log_odds: Floats
    fading: Floats
    coherent_share: Floats
    love_share: Floats
    leakage: Floats
    higher_share: Floats
    mode_shift: Floats
    shared: Floats
    shared_shift: Floats
    side_shift: Floats

    @property
    def stands_out(self) -> Booleans:
        """Whether there is a coherent wave at all."""
        return self.log_odds >= np.log(LEAST_ODDS)

    @property
    def too_fast(self) -> Floats:
        """The largest of the shifts that make a wave seem fast."""
        return np.max([self.mode_shift, self.shared_shift, self.side_shift], axis=0)


def pick_wavenumbers(
    pairs: Pairs, frequency_hz: Floats, band: Passband | None, rayleigh: Floats | None
) -> Pick:
    """The frequencies ascend. For horizontal rows, `rayleigh` is that wave's wavenumber at each."""
    slowest, fastest = VELOCITY_LIMITS_M_S
    omega = 2 * np.pi * frequency_hz
    ends = np.log([omega[0] / fastest, omega[-1] / slowest]) / (_COARSE * LOG_STEP)
    log_k = LOG_STEP * np.arange(_COARSE * np.floor(ends[0]), _COARSE * np.ceil(ends[1]) + 1)
    velocity = omega / np.exp(log_k[:, None])
    allowed = (slowest <= velocity) & (velocity <= fastest)

    pick = _pick(pairs, frequency_hz, log_k, allowed, rayleigh)
    if rayleigh is None:
        pick = pick._replace(mode_shift=mode_shift(pairs, frequency_hz, np.exp(pick.log_k)))
    else:
        measured, faster = pairs, higher_modes(pairs, frequency_hz, np.exp(pick.log_k), rayleigh)
        if faster.share.max() > 0.02:
            pairs = pairs.without(faster.rho, faster.share)
            pick = _pick(pairs, frequency_hz, log_k, allowed, rayleigh)
            love_share = pick.love_share * (1 - faster.share) + faster.love_share
            pick = pick._replace(love_share=love_share, higher_share=faster.share)
        pick = pick._replace(side_shift=one_sided_shift(measured, np.exp(pick.log_k), rayleigh))
    heard = (pick.chance >= LEAST_CHANCE) & pick.stands_out
    if (shared := shared_share(pairs, frequency_hz, np.exp(pick.log_k), heard, rayleigh)).any():
        without = pairs.without(shared, shared)
        shift = _pick(without, frequency_hz, log_k, allowed, rayleigh).log_k - pick.log_k
        pick = pick._replace(shared=shared, shared_shift=ALLOWANCE * abs(shift) * (shared > 0))
    if band is None:
        return pick

    sure = pick.chance >= min(LEAST_CHANCE, pick.chance.max())
    guess = DispersionCurve.from_points(frequency_hz[sure], (omega / np.exp(pick.log_k))[sure])
    bands = zip(frequency_hz, band.frequency_hz, band.share, strict=True)
    mended = pairs._replace(rho=pairs.rho - np.transpose([_smear(pairs, guess, *b) for b in bands]))
    near = allowed & (abs(log_k[:, None] - pick.log_k) < 0.4)
    again = _pick(mended, frequency_hz, log_k, near, rayleigh)
    return pick._replace(leakage=pick.log_k - again.log_k)


def _smear(
    pairs: Pairs, curve: DispersionCurve, dial_hz: float, band_hz: Floats, share: Floats
) -> Floats:
    """What a filter's real passband adds to each row's coefficient, if the waves follow `curve`."""
    frequency_hz = np.append(band_hz, dial_hz)
    ideal = pairs.curve(2 * np.pi * frequency_hz / curve.velocity_at(frequency_hz))
    return share @ ideal[:-1] - ideal[-1]


def _pick(
    pairs: Pairs, frequency_hz: Floats, log_k: Floats, allowed: Booleans, rayleigh: Floats | None
) -> Pick:
    """At each frequency, the mean and spread of the likeliest hill of wavenumbers."""
    scores = _scores(pairs, np.exp(log_k), allowed, rayleigh)
    # Where there may be no wave at all, every wavenumber keeps that chance.
    evidence = np.where(allowed, np.logaddexp(scores.log, 0), -np.inf)
    rows = []
    for column, chance in enumerate(follow(evidence, LOG_STEP, frequency_hz).T):
        summit = int(chance.argmax())
        hill = _hill(np.log(chance.clip(1e-300)), summit)
        mean = np.average(log_k[hill], weights=chance[hill])
        spread = np.average((log_k[hill] - mean) ** 2, weights=chance[hill])
        on_branch = chance[abs(log_k - mean) <= BRANCH_WIDTH].sum()
        rows.append((mean, spread, on_branch, *(field[summit, column] for field in scores)))
    means, spreads, on_branches, log_odds, fading, coherent, love = np.transpose(rows)

    model = love[:, None] * pairs.curve(np.exp(means)) * pairs.decay(np.exp(means), fading)
    if rayleigh is not None:
        model += (1 - love[:, None]) * pairs.curve(rayleigh, True) * pairs.decay(rayleigh, fading)
    scatter = ((pairs.rho - coherent * model.T) ** 2).sum(axis=0) / max(len(pairs.rho) - 2, 1)
    excess = 1 - pairs.error**2 / np.maximum(scatter, pairs.error**2)
    # Fading with excess scatter is a spread of wavenumbers among paths, and few pairs sample few.
    error = np.sqrt(spreads + excess * fading**2 / len(pairs.rho) + LOG_STEP**2)
    later = np.zeros((6, len(means)))
    return Pick(means, error, on_branches, excess, log_odds, fading, coherent, love, *later)


def _scores(pairs: Pairs, k: Floats, allowed: Booleans, rayleigh: Floats | None) -> Likelihood:
    """Score every few wavenumbers, and those between only where a sharp peak may hide."""
    coarse = likelihood(pairs, k[::_COARSE], allowed[::_COARSE], rayleigh)
    log = np.logaddexp(coarse.log, 0)
    bend = -np.diff(
        np.where(allowed[::_COARSE], log, np.nan), 2, axis=0, prepend=np.nan, append=np.nan
    )
    sharp = binary_dilation((bend > 0.5) & (log > log.max(axis=0) - 20), np.ones((3, 1), bool))

    place = np.arange(len(k)) / _COARSE
    nearest = np.rint(place).astype(int)
    known = np.isfinite(coarse.log)
    smooth = [
        np.interp(place, np.flatnonzero(ok), row[ok])
        for ok, row in zip(known.T, coarse.log.T, strict=True)
    ]
    nearest_known = np.clip(
        nearest[:, None], known.argmax(0), len(known) - 1 - known[::-1].argmax(0)
    )
    fields = [np.transpose(smooth), *(np.take_along_axis(f, nearest_known, 0) for f in coarse[1:])]
    if (wanted := sharp[nearest] & allowed).any():
        fine = likelihood(pairs, k, wanted, rayleigh)
        fields = [np.where(wanted, new, old) for new, old in zip(fine, fields, strict=True)]
    return Likelihood(*fields)


def _hill(score: Floats, start: int) -> slice:
    """The hill that `start` lies on, out to the valleys that are 20 times lower."""
    valleys = 1 + np.flatnonzero((score[1:-1] < score[:-2]) & (score[1:-1] <= score[2:]))
    edges = [0, *valleys.tolist(), len(score)]
    left = int(np.searchsorted(edges, start, side="right")) - 1
    right = left + 1
    while True:
        floor = score[start] - 3
        if left > 0 and score[edges[left]] > floor:
            left -= 1
        elif right < len(edges) - 1 and score[edges[right]] > floor:
            right += 1
        else:
            return slice(edges[left], edges[right])
