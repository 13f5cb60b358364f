"""The data that a ground must explain."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import block_diag

from signals.arrays import Floats
from signals.dispersion import WAVES, DispersionCurve
from signals.errors import InputError
from signals.ground.forward import ellipticities, velocities
from signals.ground.inversion.covariance import whitening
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
_ROOT_STEP = 0.03


class Series(NamedTuple):
    """One curve by descending frequency. `kind` is a wave, or `hv` with logarithmic values.

    `error` is that of the logarithm, in two rows: downward and upward. `rough` is 1 at a rough
    point and 0 at a good one.
    """

    kind: str
    frequency_hz: Floats
    value: Floats
    error: Floats
    rough: Floats


@dataclass(frozen=True, eq=False)
class Targets:
    series: tuple[Series, ...]

    @classmethod
    def of(cls, curves: Sequence[DispersionCurve], hv: HvCurve | None) -> Self:
        """The usable rows of each wave, and H/V from half its peak's frequency to thrice that."""
        series = [
            _wave(wave, found)
            for wave in WAVES
            if (found := [c for c in curves if c.wave == wave and c.usable.any()])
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

    def residuals(self, layers: Floats, step: float = _ROOT_STEP) -> Floats:
        """Model less data, in standard errors, for `LayeredModel.layers`."""
        parts = []
        for kind, frequency_hz, value, error, _ in self.series:
            if kind == "hv":
                miss = damped_log(ellipticities(layers, frequency_hz, 0, step)) - value
                # Other waves raise the whole curve, so its level counts as only one point.
                miss -= miss.mean() * (1 - len(miss) ** -0.5)
            else:
                miss = np.log(velocities(layers, frequency_hz, kind, 0, step) / value)
            parts.append(miss / np.where(miss < 0, error[0], error[1]))
        residuals = np.concatenate(parts)
        return np.where(np.isfinite(residuals), residuals, NO_ROOT)


def damped_log(ellipticity: Floats) -> Floats:
    square = ellipticity**2
    return np.log((square + HV_CEILING**-2) / (1 + square / HV_CEILING**2)) / 2


def _wave(wave: str, curves: list[DispersionCurve]) -> Series:
    parts = [curve.usable_part() for curve in curves]
    table = np.hstack([[c.frequency_hz, c.velocity_m_s, *_errors(c), ~c.valid] for c in parts])
    table = table[:, np.argsort(-table[0], kind="stable")]
    if table.shape[1] > _MOST_POINTS:
        edges = np.geomspace(table[0, 0], table[0, -1], _MOST_POINTS, endpoint=False)
        groups = np.split(table, np.searchsorted(-table[0], -edges[1:]), axis=1)
        table = np.transpose([group.mean(axis=1) for group in groups if group.size])
    return Series(wave, table[0], table[1], table[2:4], table[4])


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
