"""The error budget of velocities that were fitted to an array's pairs."""

import numpy as np

from signals.arrays import Booleans, Floats
from signals.dispersion import INTERVAL_SIGMAS
from signals.methods.frequency_grid import INDEPENDENT_BAND
from signals.methods.grading import (
    FALLEN,
    MOST_RISK,
    SCATTER,
    TOLERANCE,
    Budget,
    Term,
    bias,
    fallen,
)
from signals.methods.spac.branches import independence
from signals.methods.spac.one_sided import one_sided_shift
from signals.methods.spac.picking import Picks
from signals.methods.spac.priors import ANISOTROPY, MISFIT

UNEVEN_GROUND = 0.11
"""Assumed: the standard error of one pair's velocity on ground that is not flat."""
FLAT_MISFIT = 0.015
"""Flat ground and sound sensors leave less misfit than this."""
FEW_PAIRS = 6
"""Those of four stations, which velocity, noise and anisotropy can fit whatever the ground."""
NEAREST_SOURCE_M = 30.0
"""Assumed: sources keep this far from the array's middle, and most of an aperture."""
STRAIGHT = 0.95
"""The mean resultant of the pairs' doubled azimuths in an array that is as good as a line."""
OBLIQUE = 0.2
"""Assumed: the standard error of a line's velocity, if the waves come from a narrow sector.

A broad one passes for all sides and a faster wave, the more so the longer the wave. A plane wave
may cross the line at any angle, and so seem to have any velocity above its own. Waves that run
mostly along the line read a little slow instead.
"""

_FITTED = (
    SCATTER,
    "the pairs disagree: uneven ground or unlike sensors",
    "anisotropy: the waves come unevenly, and the array has few azimuths",
    "sensor noise, or waves too long for the array",
    "power leaks in from other frequencies: raise Q",
    "the Rayleigh velocity is not known well",
    "crosstalk, or waves from below, may make it seem fast",
    "a higher mode may make it seem fast",
)
"""What the likelihood allows for, in the order of `_shares`."""


def budget(picks: Picks, wave: str) -> Budget:
    hz, pairs, k = picks.frequency_hz, picks.model.pairs, np.exp(picks.log_k)
    velocity, fitted = 2 * np.pi * hz / k, picks.reach / INTERVAL_SIGMAS
    shares = np.transpose([_shares(picks, column) for column in range(len(hz))])
    # The first two change from one frequency to the next, so the neighbours average them. The
    # others they share, and as far as those dominate, smoothing would only flatten the curve.
    velocity *= np.exp(-picks.pull * shares[2:].sum(axis=0))
    shares[:2] *= (picks.spread / fitted.mean(axis=0)).clip(0.4, 1) ** 2
    terms = {name: Term(*fitted * np.sqrt(s)) for name, s in zip(_FITTED, shares, strict=True)}

    # Few pairs can fit uneven ground by a wrong velocity, and show it only here and there. So the
    # site is judged as a whole, and the term holds what their misfit has not shown already.
    say = independence(hz) * (1.001 - picks.silent)
    uneven = np.average(picks.beliefs.chances.misfit @ (MISFIT.value > FLAT_MISFIT), weights=say)
    count = max(int((pairs.turn >= 0).sum()), FEW_PAIRS)
    error = UNEVEN_GROUND * np.interp(uneven, [0.25, 0.55], [0, 1]) / np.sqrt(count)
    unseen = (error**2 - np.array(terms[_FITTED[1]]) ** 2).clip(0)
    terms["uneven ground: more stations would average it"] = Term(*np.sqrt(unseen))
    # Until the waves get as short as the array, crosstalk passes for decay, which speeds them up.
    wavelengths = k * pairs.distance_m.max() / (2 * np.pi)
    reached = wavelengths[picks.silent < 0.5].max(initial=0)
    hidden = picks.beliefs.mean.blur[:, 0] / (1 + (reached / 0.9) ** 8)
    terms["the coherency's decay may be crosstalk: record shorter waves too"] = bias(hidden)
    # Spreading from a source adds (1 / 2 distance)² to the square of the wavenumber.
    source_m = max(0.9 * pairs.distance_m.max(), NEAREST_SOURCE_M)
    terms["waves too long for the array: near sources slow them"] = bias(
        -((2 * source_m * k) ** -2) / 2
    )
    if rayleigh := picks.model.rayleigh:
        shift = one_sided_shift(pairs, k, rayleigh.wavenumber)
        terms["waves from one side: Love and Rayleigh waves merge"] = bias(shift)
    assumption = ""
    if abs(np.exp(2j * pairs.azimuth_rad).mean()) > STRAIGHT:
        assumption = "a line may read fast, unless some waves run along it"
        narrow = picks.beliefs.chances.anisotropy @ (ANISOTROPY.value / 0.4) ** 2
        oblique = OBLIQUE * (narrow + (1 + 1 / wavelengths) / 8)
        terms["the waves may be oblique"] = Term(oblique, oblique / 5)

    # Where real pairs merely lose their coherency, any wave that is short enough fits.
    too_short = MOST_RISK["good"] * (pairs.distance_m.min() * hz / velocity) ** 10
    risks = {
        f"no {wave.title()} wave stands out": picks.silent,
        "another velocity fits too": np.maximum(picks.elsewhere, _stray(hz, picks.log_k)),
        "at the edge of the search": picks.at_edge,
        "waves shorter than the shortest spacing: use a closer pair": too_short,
    }
    trusted = (sum(risks.values()) < MOST_RISK["good"]) & (picks.reach.max(axis=0) < TOLERANCE)
    risks[FALLEN] = 1.0 * fallen(hz, velocity, trusted)
    unchecked = min(uneven / 5, 0.1) * (FEW_PAIRS / count) ** 3
    risks["the ground may be uneven, and so few stations cannot check it"] = np.full_like(
        hz, unchecked
    )
    return Budget(wave, hz, velocity, terms, risks, (), assumption)


def _stray(frequency_hz: Floats, log_k: Floats) -> Booleans:
    """The rows that a jump cuts off from the rest, with too few neighbours to bear them out."""
    log_hz = np.log(frequency_hz)
    jumps = abs(np.diff(log_k - log_hz)) > INDEPENDENT_BAND + 3 * np.diff(log_hz)
    runs = np.split(log_hz, np.flatnonzero(jumps) + 1)
    short = [jumps.any() and np.ptp(run) < 2 * INDEPENDENT_BAND for run in runs]
    return np.repeat(short, [len(run) for run in runs])


def _shares(picks: Picks, column: int) -> Floats:
    """Each cause's share of the variance, as if the model were linear about the pick."""
    model, beliefs, pairs = picks.model, picks.beliefs, picks.model.pairs
    node = abs(model.log_k - picks.log_k[column]).argmin()
    (slope,), patterns, curves, seconds = (p[0] for p in model.terms(column, np.array([node])))
    _, share, place = model.cases.blur.value.T
    sizes = share * np.sqrt(beliefs.chances.blur[column])
    changes = (seconds[place.astype(int)] - curves[1]) * sizes[:, None]
    sampling, *others = model.given_errors(column)
    covariances = np.array(
        [
            sampling,
            np.diag((beliefs.chances.misfit[column] @ MISFIT.value * pairs.leeway(column)) ** 2),
            (beliefs.chances.anisotropy[column] @ ANISOTROPY.value) ** 2 * patterns.T @ patterns,
            beliefs.at(column).noise ** 2 * np.outer(curves[1], curves[1]),
            *others,
            *(changes[rows].T @ changes[rows] for rows in (place == 0, place > 0)),
        ]
    )
    known = np.isfinite(pairs.rho[:, column])
    covariances = covariances[:, known][:, :, known]
    weights = np.linalg.solve(covariances.sum(axis=0), slope[known])
    parts = (weights @ covariances @ weights).clip(1e-300)
    return parts / parts.sum()
