"""The coefficients as rows to fit: their geometry, their errors, and what waves make of them."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from signals.arrays import Floats, Integers
from signals.coefficients import Coefficients

HARMONICS = 20
"""Of the power against direction. They describe a path of up to six wavelengths."""
STEADY_ARRIVAL = 0.85
"""Assumed: the share of the anisotropy's variance that lasts from one deployment to the next."""
MOST_PAIRS = 300
"""Of each component. More would add time, and nothing that uneven ground does not swamp."""

_TURNS = {"vertical": 0.0, "radial": 1.0, "azimuthal": -1.0}
_OWN_BAND = 0.1
_TABLE_STEP, _TABLE_END, _TABLE_ANGLES = 0.02, 200.0, 80


class Pairs(NamedTuple):
    """One row for each pair and component. `rho`, `stderr` and `leak` are rows by frequencies.

    `turn` is 0 for vertical rows, 1 for radial ones and -1 for azimuthal ones. `ends` numbers each
    row's two channels, and `matrix` holds the coefficients of all channels at each frequency.
    `leak` is what was taken out of `rho` as heard from other frequencies.
    """

    distance_m: Floats
    azimuth_rad: Floats
    turn: Floats
    deployment: Integers
    ends: Integers
    rho: Floats
    stderr: Floats
    leak: Floats
    matrix: Floats

    @classmethod
    def of(cls, measured: Sequence[Coefficients]) -> "Pairs":
        """Stack components, whose frequencies ascend."""
        channels: dict[tuple[str, int, str], int] = {}
        ends = np.array(
            [
                [channels.setdefault((part.component, when, n), len(channels)) for n in pair]
                for part in measured
                for pair, when in zip(part.pairs, part.deployment, strict=True)
            ]
        )
        distance_m, azimuth_deg, deployment, rho, stderr = (
            np.concatenate([getattr(part, name) for part in measured])
            for name in ("distance_m", "azimuth_deg", "deployment", "rho", "stderr")
        )
        turn = np.concatenate([np.full(len(p.pairs), _TURNS[p.component]) for p in measured])
        rho = np.where(np.isfinite(stderr), rho, np.nan)
        matrix = np.tile(np.eye(len(channels)), (rho.shape[1], 1, 1))
        matrix[:, *ends.T] = matrix[:, *ends.T[::-1]] = np.nan_to_num(rho).T
        leak = np.concatenate([_leak(part) for part in measured])

        usable = np.flatnonzero(np.isfinite(rho).any(axis=1) & (distance_m > 0))
        ranked = usable[np.lexsort((distance_m[usable], turn[usable]))]
        most = min(MOST_PAIRS * len(measured), len(ranked))
        rows = ranked[np.linspace(0, len(ranked) - 1, most).round().astype(int)]
        geometry = distance_m, np.radians(azimuth_deg), turn, deployment, ends
        return cls(*geometry, rho - leak, stderr, leak, matrix).take(rows)

    def take(self, rows: Integers) -> "Pairs":
        return Pairs._make([*(field[rows] for field in self[:-1]), self.matrix])

    def curve(self, wavenumber: Floats, rayleigh: bool = False) -> Floats:
        """The isotropic coefficient, with a last axis of rows. Horizontal rows are Love waves'."""
        j0, j2 = _even_bessels(wavenumber[..., None] * self.distance_m, 2)
        return j0 + (-1 if rayleigh else 1) * self.turn * j2

    def decay(self, wavenumber: Floats, rate: float | Floats) -> Floats:
        """The coherency that is left over each row's distance, with a last axis of rows."""
        return coherency_decay(wavenumber[..., None] * self.distance_m, rate)

    def directional(self, wavenumber: Floats, most: int, rayleigh: bool = False) -> Floats:
        """The strongest patterns that unit anisotropy adds, as wavenumbers by patterns by rows.

        Power that varies as cos 2n(azimuth) adds a term in J_2n to every pair at once.
        """
        j = _even_bessels(wavenumber[:, None] * self.distance_m, HARMONICS + 2)
        turn = -self.turn if rayleigh else self.turn
        terms = j[1:-1] + turn * (j[:-2] + j[2:]) / 2
        # The first harmonic also changes the horizontal power by which a pair is normalised.
        terms[0] -= turn * (j[0] + turn * j[1]) / 2
        order = np.arange(1, HARMONICS + 1)[:, None, None]
        terms *= 2
        angle = 2 * order * self.azimuth_rad
        terms = np.concatenate([terms * np.cos(angle), terms * np.sin(angle)]).swapaxes(0, 1)
        if terms.shape[1] < terms.shape[2] and not self.deployment.any():
            return np.linalg.eigh(terms @ terms.mT)[1][..., -most:].mT @ terms
        together = self.deployment == self.deployment[:, None]
        variance, axes = np.linalg.eigh(terms.mT @ terms * np.where(together, 1, STEADY_ARRIVAL))
        return (axes * np.sqrt(variance.clip(0))[:, None])[..., -most:].mT

    def leeway(self, column: int) -> Floats:
        """How much of a misfit each row can take: none as its coefficient nears 1, as Fisher's z.

        A row that happens to lie along the wavefronts has no less than the shorter ones.
        """
        own = 1 - np.nan_to_num(self.rho[:, column]).clip(0, 0.998) ** 2
        shorter = self.distance_m <= 1.05 * self.distance_m[:, None]
        return np.maximum(own, shorter @ own / shorter.sum(axis=1))

    def covariance(self, column: int) -> Floats:
        """Of the rows' sampling errors. Pairs share waves: Pearson and Filon's formula."""
        matrix, (a, b) = self.matrix[column], self.ends.T
        ac, ad, bc, bd = (rows.take(y, axis=1) for rows in (matrix[a], matrix[b]) for y in (a, b))
        ab = matrix[a, b][:, None]
        shared = ab * ab.T * (ac**2 + ad**2 + bc**2 + bd**2) / 2 + ac * bd + ad * bc
        shared -= ab * (ac * ad + bc * bd) + ab.T * (ac * bc + ad * bd)
        size = np.sqrt(shared.diagonal().clip(1e-12))
        # Signs, and the imaginary parts that are not measured, leave some error to each row alone.
        correlation = 0.8 * (shared / np.outer(size, size)).clip(-1, 1)
        np.fill_diagonal(correlation, 1)
        stderr = np.nan_to_num(self.stderr[:, column])
        return correlation * np.outer(stderr, stderr)


def coherency_decay(phase: Floats, rate: float | Floats) -> Floats:
    """Damping, scattering and a band's width cost `rate` per radian, once the path is long.

    Over a short path they can only spread the wavenumber, which costs the square of the phase.
    """
    return np.exp(-rate * (np.hypot(phase, np.pi) - np.pi))


def _leak(measured: Coefficients) -> Floats:
    """What a filter's skirts and floor add, judged by the coefficients measured there."""
    leak = np.zeros_like(measured.rho)
    if (band := measured.passband) is None:
        return leak
    log_hz, rho = np.log(measured.frequency_hz), np.nan_to_num(measured.rho)
    places = np.interp(np.log(band.frequency_hz), log_hz, np.arange(len(log_hz)))
    far = band.share * (abs(np.log(band.frequency_hz) - log_hz[:, None]) > _OWN_BAND)
    for column, (place, share) in enumerate(zip(np.rint(places).astype(int), far, strict=True)):
        others = rho @ np.bincount(place, share, len(log_hz))
        leak[:, column] = (others - share.sum() * rho[:, column]) / max(1 - share.sum(), 0.3)
    return leak


@cache
def _bessel_table() -> Floats:
    """By Bessel's integral, which the midpoint rule gives to rounding with so many angles."""
    angles = (np.arange(_TABLE_ANGLES) + 0.5) * np.pi / (2 * _TABLE_ANGLES)
    harmonics = np.cos(np.outer(2 * np.arange(HARMONICS + 2), angles)) / _TABLE_ANGLES
    return harmonics @ np.cos(np.outer(np.sin(angles), np.arange(0, _TABLE_END, _TABLE_STEP)))


def _even_bessels(phase: Floats, count: int) -> Floats:
    """J0, J2, ... along a new first axis. Past 30 wavelengths of path they are taken as 0."""
    table = _bessel_table()[:count]
    place = np.minimum(phase / _TABLE_STEP, table.shape[1] - 2)
    index = place.astype(int)
    low = table.take(index, axis=1)
    return (low + (place - index) * (table.take(index + 1, axis=1) - low)) * (phase < _TABLE_END)
