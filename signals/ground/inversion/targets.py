"""The data that a ground must explain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import brentq

from signals.arrays import Booleans, Floats
from signals.dispersion import WAVES, DispersionCurve
from signals.errors import InputError
from signals.ground.ellipticity import surface_ratios
from signals.ground.inversion.covariance import whitening
from signals.ground.inversion.higher_modes import effective, mode_gap, numbered
from signals.ground.medium_response import modes
from signals.methods.frequency_grid import INDEPENDENT_BAND
from signals.methods.grading import STANDARD_ERRORS, TOLERANCE
from signals.methods.hv.curve import HvCurve
from signals.methods.merging import log_errors

ASSUMED_ERROR = 0.05
"""The relative error of a velocity that comes without one."""
LEAST_ERROR = 0.02
"""No ground is flat and no mode pure enough to be fitted more closely."""
LEAST_ROUGH_ERROR = TOLERANCE / STANDARD_ERRORS
"""A rough row never outweighs a good one, however narrow its assumption makes it."""
HV_ERROR = 0.25
"""The least error of log H/V, which holds Love and body waves too."""
HV_CEILING = 8.0
"""Damping keeps H/V within this factor of one, where the ellipticity goes to zero or infinity."""
NO_ROOT = 100.0
"""The residual of a point at which a model has no such wave."""

_MOST_POINTS = 60
_HV_POINTS = 9


class Series(NamedTuple):
    """One curve by descending frequency. `kind` is a wave, or `hv` with logarithmic values.

    `error` is that of the logarithm, in two rows: downward and upward. `rough` is 1 at a rough
    point and 0 at a good one. `parted` is true where a higher mode was measured beside the curve.
    """

    kind: str
    frequency_hz: Floats
    value: Floats
    error: Floats
    rough: Floats
    mode: int = 0
    parted: Booleans | bool = False


class Fit(NamedTuple):
    """A model's `residuals` in standard errors, and the `misses` whose squares add to chi-square.

    `modes` has the model's mode that each residual is from.
    """

    residuals: Floats
    misses: Floats
    modes: Floats


@dataclass(frozen=True, eq=False)
class Targets:
    """The `series`, whose errors include the relative `scatter`.

    If `effective`, fundamental curves are read as the effective velocity of all modes.
    """

    series: tuple[Series, ...]
    effective: bool = False
    scatter: float = 0.0

    @classmethod
    def of(cls, curves: Sequence[DispersionCurve], hv: HvCurve | None) -> Self:
        """The usable rows of each mode, and H/V from half its peak's frequency to thrice that."""
        usable = [curve.usable_part() for curve in curves if curve.usable.any()]
        kinds = sorted({(c.mode, WAVES.index(c.wave)) for c in usable})
        series = [
            _wave([c for c in usable if (c.mode, c.wave) == (mode, WAVES[wave])], usable)
            for mode, wave in kinds
        ]
        points = sum(len(np.unique(part.frequency_hz)) for part in series)
        if (curves or hv is None) and points < 3:
            raise InputError(
                "An inversion needs three points or more that are good or rough, and the curves "
                f"have {points}. See the notes on their rows."
            )
        return cls((*series, *([] if hv is None else [_hv(hv)])))

    @property
    def waves(self) -> list[Series]:
        return [part for part in self.series if part.kind != "hv"]

    @property
    def fundamentals(self) -> list[Series]:
        """They come first among the `series`."""
        return [part for part in self.waves if not part.mode]

    @property
    def wavelength_m(self) -> Floats:
        return np.concatenate([[], *(part.value / part.frequency_hz for part in self.waves)])

    @property
    def shortest_m(self) -> float:
        """The shortest wavelength; zero with H/V alone, whose velocities are given."""
        return float(min(self.wavelength_m, default=0))

    @cached_property
    def whitening(self) -> Floats:
        """The matrix that makes the `residuals` independent of one another."""
        return block_diag(*(whitening(part.frequency_hz, part.rough) for part in self.series))

    def fit(self, layers: Floats) -> Fit:
        """Model less data for `LayeredModel.layers`."""
        (down, up), price, first = self._errors, 0.0, 0
        misses, numbers = np.empty(len(up)), np.zeros(len(up))
        for kind, hz, value, error, _, mode, parted in self.series:
            rows, first = slice(first, first + len(hz)), first + len(hz)
            if kind == "hv":
                velocity = modes(layers, hz, "rayleigh", 1)[0][0]
                miss = damped_log(surface_ratios(layers, hz, velocity)) - value
                # Other waves raise the whole curve, so its level counts as only one point.
                miss -= miss.mean() * (1 - len(miss) ** -0.5)
            elif mode:
                miss, numbers[rows], paid = numbered(layers, kind, hz, value, error, mode)
                price += paid
            elif self.effective:
                miss = np.log(effective(layers, kind, hz, parted) / value)
            else:
                miss = np.log(modes(layers, hz, kind, 1)[0][0] / value)
            misses[rows] = miss
        residuals = misses / np.where(misses < 0, down, up)
        residuals = np.where(np.isfinite(residuals), residuals, NO_ROOT)
        return Fit(residuals, np.concatenate([self._misses(residuals), [price**0.5]]), numbers)

    @cached_property
    def _errors(self) -> tuple[Floats, ...]:
        """Downward and upward, at the points of all series."""
        return tuple(np.hstack([part.error for part in self.series]))

    def _misses(self, residuals: Floats) -> Floats:
        """Residuals made independent, whose squares grow only linearly past a few standard errors.

        A bias that many points share then counts once, and one point on a wrong mode cannot bend
        the whole model.
        """
        white = self.whitening @ residuals
        return white / (1 + (white / 2) ** 2) ** 0.25

    def with_scatter(self, residuals: Floats, unknowns: int) -> Self:
        """The targets with errors just wide enough for the best model's `residuals`.

        The velocities' errors gain a common term, and that of H/V is scaled.
        """
        error, count = np.where(residuals < 0, *self._errors), len(self.wavelength_m)

        def excess(scatter: float) -> float:
            misses = self._misses(residuals * error / np.hypot(error, scatter))[:count]
            return float(misses @ misses - max(count - unknowns, count / 2))

        scatter = 0.0 if excess(0) <= 0 else brentq(excess, 0, 1e3, xtol=1e-5)
        series = [part._replace(error=np.hypot(part.error, scatter)) for part in self.waves]
        for part in self.series[len(series) :]:
            scale = max(np.sqrt(np.mean(residuals[count:] ** 2)), 1)
            series.append(part._replace(error=part.error * scale))
        return replace(self, series=tuple(series), scatter=scatter)

    def less_hidden_modes(self, layers: Floats, share: float) -> Self:
        """The fundamentals, if this model's first higher mode has this `share` of their power."""
        series = list(self.series)
        for index, part in enumerate([] if self.effective else self.fundamentals):
            gap = mode_gap(layers, part.kind, part.frequency_hz, part.value, part.rough)
            slowed = part.value * np.sqrt(1 - share * gap)
            series[index] = part._replace(value=np.where(part.parted, part.value, slowed))
        return replace(self, series=tuple(series))


def damped_log(ellipticity: Floats) -> Floats:
    square = ellipticity**2
    return np.log((square + HV_CEILING**-2) / (1 + square / HV_CEILING**2)) / 2


def _wave(parts: list[DispersionCurve], every: list[DispersionCurve]) -> Series:
    wave = parts[0].wave
    table = np.hstack([[c.frequency_hz, c.velocity_m_s, *_errors(c), ~c.valid] for c in parts])
    table = table[:, np.argsort(-table[0], kind="stable")]
    if table.shape[1] > _MOST_POINTS:
        edges = np.geomspace(table[0, 0], table[0, -1], _MOST_POINTS, endpoint=False)
        groups = np.split(table, np.searchsorted(-table[0], -edges[1:]), axis=1)
        table = np.transpose([group.mean(axis=1) for group in groups if group.size])
    higher_hz = np.concatenate([[], *(c.frequency_hz for c in every if c.mode and c.wave == wave)])
    parted = (abs(np.log(higher_hz / table[0, :, None])) < INDEPENDENT_BAND).any(axis=1)
    return Series(wave, table[0], table[1], table[2:4], table[4], parts[0].mode, parted)


def _errors(curve: DispersionCurve) -> Floats:
    errors = np.where(curve.stderr_m_s > 0, log_errors(curve), ASSUMED_ERROR)
    return np.maximum(errors, np.where(curve.valid, LEAST_ERROR, LEAST_ROUGH_ERROR))


def _hv(curve: HvCurve) -> Series:
    if not curve.f0_hz > 0:
        raise InputError("The H/V curve has no peak to fit. Leave it out.")
    known = np.flatnonzero(curve.hv > 0)
    known = known[np.argsort(curve.frequency_hz[known])]
    at = curve.frequency_hz[known]
    frequency_hz = np.geomspace(
        min(3 * curve.f0_hz, at[-1]), max(curve.f0_hz / 2, at[0]), _HV_POINTS
    )
    value, high = (np.interp(frequency_hz, at, np.log(v[known])) for v in (curve.hv, curve.hv_high))
    error = np.fmax(high - value, HV_ERROR)
    return Series("hv", frequency_hz, value, np.array([error, error]), np.zeros(_HV_POINTS))
