"""Whether stations that are taken as simultaneous heard the same waves."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.sparse.csgraph import connected_components

from signals.limits import MAX_PAIRED_STATIONS
from signals.quality.agreement import Agreement
from signals.record import Record

_BAND_BINS = 16
_ABOVE_CHANCE = 3.0
"""Rayleigh's statistic is 1 ± 0.35 over a band for unrelated stations."""


def coherent_groups(record: Record) -> list[list[str]]:
    """The stations, in groups that share no motion with each other. Flat traces are in none."""
    names, traces = np.array(record.stations), record.component(record.components[0])
    rows = list(range(len(names)))
    agreement = (
        Agreement.of(traces, rows, record.rate_hz) if len(rows) <= MAX_PAIRED_STATIONS else None
    )
    if agreement is None or len(agreement.frequencies_hz) < _BAND_BINS:
        return [names.tolist()]
    # The cap keeps a motor that runs all day, at one frequency, from linking two times.
    statistic = np.minimum(agreement.windows * agreement.coherence**2, 2 * _ABOVE_CHANCE)
    bands = uniform_filter1d(statistic, _BAND_BINS, axis=0, mode="constant")
    linked = (bands > _ABOVE_CHANCE).any(axis=0) | np.isnan(agreement.strength)
    live = np.isfinite(agreement.strength.diagonal())
    count, group = connected_components(linked[np.ix_(live, live)])
    return [names[live][group == number].tolist() for number in range(count)]
