"""Spatial autocorrelation coefficients, whichever method measured them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from signals.arrays import Floats, Integers
from signals.tables import Columns, stacked

NEARBY = 0.2
"""Power from further than this fraction off a filter's frequency counts as leakage."""
MOST_LEAKAGE = 0.5


@dataclass(frozen=True, eq=False)
class Passband:
    """Where the power behind each coefficient came from.

    Row i of `frequency_hz` and `share` belongs to the i-th measured frequency; its shares add
    up to one.
    """

    frequency_hz: Floats
    share: Floats


@dataclass(frozen=True, eq=False)
class Coefficients:
    """SPAC coefficients `rho` and their `stderr`, as pairs by frequencies. NaN is no measurement.

    Each of the `pairs` of stations has its `distance_m` and `azimuth_deg`. `component` is vertical,
    radial or azimuthal. `faults` holds, for each frequency, the reason why its coefficients do not
    describe the ground, or an empty string. `passband`, if known, says from which frequencies the
    power behind each coefficient came. `deployment` numbers the pairs by when they were recorded.
    """

    pairs: tuple[tuple[str, str], ...]
    component: str
    distance_m: Floats
    azimuth_deg: Floats
    frequency_hz: Floats
    rho: Floats
    stderr: Floats
    faults: tuple[str, ...] = ()
    passband: Passband | None = None
    deployment: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "faults", self.faults or ("",) * len(self.frequency_hz))
        if len(self.deployment) != len(self.pairs):
            object.__setattr__(self, "deployment", (0,) * len(self.pairs))

    @property
    def leaked_share(self) -> Floats:
        """At each frequency, the share of the power that came from far off it."""
        if self.passband is None:
            return np.zeros(len(self.frequency_hz))
        offset = np.log(self.passband.frequency_hz / self.frequency_hz[:, None])
        return (self.passband.share * (abs(offset) > NEARBY)).sum(axis=1)

    @property
    def sound(self) -> Integers:
        """The columns, by ascending frequency, that have no fault and little leakage."""
        good = (self.leaked_share <= MOST_LEAKAGE) & [not fault for fault in self.faults]
        return np.flatnonzero(good)[np.argsort(self.frequency_hz[good])]

    @property
    def table(self) -> Columns:
        """A row for each pair and frequency: the columns of `coherency.csv`."""
        return pair_table(self, rho=self.rho, rho_stderr=self.stderr)

    def take(self, columns: Integers) -> Self:
        """The coefficients at some of the frequencies, by index."""
        band = self.passband
        return replace(
            self,
            frequency_hz=self.frequency_hz[columns],
            rho=self.rho[:, columns],
            stderr=self.stderr[:, columns],
            faults=tuple(np.array(self.faults)[columns].tolist()),
            passband=band and Passband(band.frequency_hz[columns], band.share[columns]),
        )


def pooled(parts: Sequence[Coefficients]) -> Coefficients:
    """The pairs of several deployments as one set. They must share component and frequencies.

    A deployment has no measurement at a frequency where it alone has a fault.
    """
    if len(parts) == 1:
        return parts[0]
    faulty = np.array([part.faults for part in parts]) != ""
    lost = np.repeat(faulty & ~faulty.all(axis=0), [len(part.pairs) for part in parts], axis=0)
    distance_m, azimuth_deg, rho, stderr = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("distance_m", "azimuth_deg", "rho", "stderr")
    )
    band, bands = None, [part.passband for part in parts if part.passband]
    if len(bands) == len(parts):
        band = Passband(
            np.hstack([own.frequency_hz for own in bands]),
            np.hstack([own.share for own in bands]) / len(parts),
        )
    return Coefficients(
        tuple(pair for part in parts for pair in part.pairs),
        parts[0].component,
        distance_m,
        azimuth_deg,
        parts[0].frequency_hz,
        np.where(lost, np.nan, rho),
        np.where(lost, np.nan, stderr),
        tuple(np.where(faulty.all(axis=0), parts[0].faults, "").tolist()),
        band,
        tuple(number for number, part in enumerate(parts) for _ in part.pairs),
    )


def pair_table(measured: Coefficients, **columns: Any) -> Columns:
    """Arrays of pairs by frequencies, after the columns that say which pair and frequency."""
    stations = np.array(measured.pairs, dtype=object)
    labels = {
        "station_a": stations[:, :1],
        "station_b": stations[:, 1:],
        "component": np.array(measured.component, dtype=object),
        "distance_m": measured.distance_m[:, None],
        "azimuth_deg": measured.azimuth_deg[:, None],
        "frequency_hz": measured.frequency_hz,
    }
    return stacked([labels | columns])
