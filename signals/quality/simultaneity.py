"""Whether stations that are taken as simultaneous heard the same waves."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from signals.limits import MAX_PAIRED_STATIONS
from signals.quality.agreement import Agreement
from signals.record import Record

_CHANCE = 0.003
"""How often unrelated stations pass for coherent at one frequency."""
_FEWEST_BINS = 8
"""More than chance gives, or a motor that runs all day."""


def coherent_groups(record: Record) -> list[list[str]]:
    """The stations, in groups that share no motion with each other. Flat traces are in none."""
    names, traces = np.array(record.stations), record.component(record.components[0])
    if len(names) > MAX_PAIRED_STATIONS or not (
        agreement := Agreement.of(traces, list(range(len(names))), record.rate_hz)
    ):
        return [names.tolist()]
    # Rayleigh's test of a mean of unit phasors.
    coherent = agreement.windows * agreement.coherence**2 > -np.log(_CHANCE)
    linked = (coherent.sum(axis=0) >= _FEWEST_BINS) | np.isnan(agreement.strength)
    live = np.isfinite(agreement.strength.diagonal())
    count, group = connected_components(linked[np.ix_(live, live)])
    return [names[live][group == number].tolist() for number in range(count)]
