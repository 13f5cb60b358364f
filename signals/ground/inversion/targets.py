"""The data that a ground must explain."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from signals.arrays import Floats
from signals.dispersion import WAVES, DispersionCurve
from signals.errors import InputError
from signals.ground.forward import ellipticities, velocities
from signals.methods.frequency_grid import INDEPENDENT_BAND
from signals.methods.hv.curve import HvCurve

ASSUMED_ERROR = 0.05
"""The relative error of a velocity that comes without one."""
LEAST_ERROR = 0.02
"""No ground is flat and no mode pure enough to be fitted more closely."""
HV_ERROR = 0.25
"""The least error of log H/V, which holds Love and body waves too."""
HV_CEILING = 8.0
"""Damping keeps H/V within this factor of one, where the ellipticity goes to zero or infinity."""
NO_ROOT = 100.0
"""The residual of a point at which a model has no such wave."""

_MOST_POINTS = 60
_BROAD_SHARE = 1 / 3
_HV_POINTS = 9
_ROOT_STEP = 0.03


class Series(NamedTuple):
    """One curve by descending frequency. `kind` is a wave, or `hv` with logarithmic values."""

    kind: str
    frequency_hz: Floats
    value: Floats
    error: Floats


@dataclass(frozen=True, eq=False)
class Targets:
    series: tuple[Series, ...]

    @classmethod
    def of(cls, curves: Sequence[DispersionCurve], hv: HvCurve | None) -> Self:
        """The valid rows of each wave, and H/V from half its peak's frequency to thrice that."""
        series = [
            _wave(wave, found)
            for wave in WAVES
            if (found := [c for c in curves if c.wave == wave and c.valid.any()])
        ]
        points = sum(len(np.unique(part.frequency_hz)) for part in series)
        if (curves or hv is None) and points < 3:
            raise InputError(
                f"An inversion needs three valid points or more, and the curves have {points}. "
                "See the notes on their rows."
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

    @property
    def independence(self) -> Floats:
        """For each point, 1 over the number of points that share its errors."""
        return np.concatenate(
            [1 / _correlation(part, INDEPENDENT_BAND / 2).sum(axis=1) for part in self.series]
        )

    def residuals(self, layers: Floats, step: float = _ROOT_STEP) -> Floats:
        """Model less data, in standard errors, for `LayeredModel.layers`."""
        parts = []
        for kind, frequency_hz, value, error in self.series:
            if kind == "hv":
                miss = damped_log(ellipticities(layers, frequency_hz, 0, step)) - value
                # Other waves raise the whole curve, so its level counts as only one point.
                miss -= miss.mean() * (1 - len(miss) ** -0.5)
            else:
                miss = velocities(layers, frequency_hz, kind, 0, step) - value
            parts.append(miss / error)
        residuals = np.concatenate(parts)
        return np.where(np.isfinite(residuals), residuals, NO_ROOT)

    def noise(self, random: np.random.Generator) -> Floats:
        """A draw of the errors, in standard errors.

        Neighbouring frequencies share theirs, and a part is shared over an octave or so: that of
        uneven waves, uneven ground and other modes.
        """
        draws = []
        for part in self.series:
            near, far = _correlation(part, INDEPENDENT_BAND / 2), _correlation(part, np.log(2))
            shape = np.linalg.cholesky((1 - _BROAD_SHARE) * near + _BROAD_SHARE * far)
            draws.append(shape @ random.standard_normal(len(shape)))
        return np.concatenate(draws)


def _correlation(part: Series, band: float) -> Floats:
    apart = abs(np.log(part.frequency_hz / part.frequency_hz[:, None]))
    return 0.99 * np.exp(-apart / band) + 0.01 * np.eye(len(apart))


def damped_log(ellipticity: Floats) -> Floats:
    square = ellipticity**2
    return np.log((square + HV_CEILING**-2) / (1 + square / HV_CEILING**2)) / 2


def _wave(wave: str, curves: list[DispersionCurve]) -> Series:
    parts = [curve.valid_part() for curve in curves]
    table = np.hstack([[c.frequency_hz, c.velocity_m_s, c.stderr_m_s] for c in parts])
    table = table[:, np.argsort(-table[0], kind="stable")]
    table[2] = np.where(table[2] > 0, table[2], ASSUMED_ERROR * table[1])
    if table.shape[1] > _MOST_POINTS:
        edges = np.geomspace(table[0, 0], table[0, -1], _MOST_POINTS, endpoint=False)
        groups = np.split(table, np.searchsorted(-table[0], -edges[1:]), axis=1)
        table = np.transpose([group.mean(axis=1) for group in groups if group.size])
    return Series(wave, table[0], table[1], np.maximum(table[2], LEAST_ERROR * table[1]))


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
    return Series("hv", frequency_hz, value, np.fmax(high - value, HV_ERROR))
