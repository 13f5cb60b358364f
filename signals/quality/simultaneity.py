"""Whether stations that are taken as simultaneous heard the same waves."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from signals.limits import MAX_PAIRED_STATIONS
from signals.numerics.groups import linked_groups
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
    bands = sliding_window_view(statistic, _BAND_BINS, axis=0).mean(axis=-1)
    linked = (bands > _ABOVE_CHANCE).any(axis=0) | np.isnan(agreement.strength)
    live = np.isfinite(agreement.strength.diagonal())
    return [names[live][rows].tolist() for rows in linked_groups(linked[np.ix_(live, live)])]
