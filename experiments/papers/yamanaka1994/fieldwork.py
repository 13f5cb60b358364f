"""The paper's measurements, made on the synthetic basin and processed as it says."""

from dataclasses import dataclass, replace

import numpy as np

from experiments.papers.yamanaka1994.basin import SEGMENT_S, SITES, earthquake, microtremors
from experiments.papers.yamanaka1994.fitting import Fit, fit_thicknesses
from signals.arrays import Floats
from signals.methods.hv import HvResult, hv
from signals.methods.hv.result import geometric_mean
from signals.progress import Progress
from signals.record import Record

NIGHT_HOURS, DAY_HOURS = (22, 0, 2, 4, 6, 8, 10), (12, 14, 16)
FREQUENCY_HZ = np.geomspace(0.05, 5, 161)
PERIOD_S = 1 / FREQUENCY_HZ

_HOURS = {"OGW": NIGHT_HOURS, "HMY": NIGHT_HOURS + DAY_HOURS} | {
    str(number): (DAY_HOURS[(number - 1) // 3],) for number in range(1, 9)
}
_EARTHQUAKES = {"western Nagano": (40e3, 3.0), "off Izu": (55e3, 4.0)}
"""The assumed path through the sediments (m), and the dominant period (s)."""


@dataclass(frozen=True, eq=False)
class Fieldwork:
    """`records` and `results` are by site and then by hour. Each fit is to a site's first hour."""

    records: dict[str, dict[int, Record]]
    results: dict[str, dict[int, HvResult]]
    earthquakes: dict[str, Record]
    fits: dict[str, Fit]

    def first(self, site: str) -> HvResult:
        return next(iter(self.results[site].values()))

    def curves(self, site: str) -> Floats:
        """H/V as hours by frequencies."""
        return np.array([result.curve.hv for result in self.results[site].values()])

    def mean(self, site: str) -> Floats:
        return geometric_mean(self.curves(site))


def process(record: Record) -> HvResult:
    """Segments of 163.84 s, a Parzen window of 0.1 Hz and the geometric mean of the horizontals."""
    return hv(
        record, FREQUENCY_HZ, window_s=SEGMENT_S, smoothing="parzen:0.1", keep_all_windows=True
    )[0]


def process_along(record: Record, component: str) -> HvResult:
    """As `process`, with one horizontal alone."""
    trace = record.component(component)
    return process(replace(record, north=trace, east=trace))


def observe(seed: int, progress: Progress) -> Fieldwork:
    records, results, fits = {}, {}, {}
    for index, (name, site) in enumerate(SITES.items()):
        hours = _HOURS[name]
        records[name] = dict(zip(hours, microtremors(site, hours, seed), strict=True))
        results[name] = {hour: process(record) for hour, record in records[name].items()}
        fits[name] = fit_thicknesses(results[name][hours[0]])
        progress((index + 1) / len(SITES))
    earthquakes = {name: earthquake(*path, seed) for name, path in _EARTHQUAKES.items()}
    return Fieldwork(records, results, earthquakes, fits)
