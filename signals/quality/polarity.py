"""Sensors that are wired, or set down, the wrong way round.

From whatever directions waves come, a pair's coherency obeys rho(2k) >= 2 rho(k)² - 1, and noise
only brings it nearer to zero. So two sound sensors cannot stay below -1/2 while the wavenumber
doubles, which it does within an octave. Nor can a sound and a reversed one stay above 1/2.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse.csgraph import connected_components

from signals.arrays import Floats
from signals.limits import MAX_PAIRED_STATIONS
from signals.quality.agreement import Agreement
from signals.quality.finding import Finding
from signals.record import Record

_BOUND = 0.5
_BANDS_PER_OCTAVE = 3
_FIRST_BIN = 4
"""Lower down, the taper spreads one spectral line over an octave."""


@dataclass(frozen=True)
class Reversal:
    """`stations` move against `others`, which are at least as many, in one `component`."""

    component: str
    stations: tuple[str, ...]
    others: tuple[str, ...]

    @property
    def is_tie(self) -> bool:
        return len(self.stations) == len(self.others)


def reversal_note(record: Record, components: Sequence[str] = ("vertical",)) -> str:
    """Why no velocity can be had from these components, or an empty string if none is reversed."""
    for found in reversals(record, components):
        channel = "" if found.component == "vertical" else f":{found.component}"
        odd, rest = (", ".join(n + channel for n in own) for own in (found.stations, found.others))
        if found.is_tie:
            return f"{odd} or {rest} seems reversed: flip one of them"
        return f"{odd} seems reversed: flip or exclude it"
    return ""


def polarity_faults(record: Record) -> Iterator[Finding]:
    """A finding for each reversed station, with the options that mend it."""
    found = list(reversals(record, record.components))
    for name in record.stations:
        if not (own := [reversal for reversal in found if name in reversal.stations]):
            continue
        others, cure = own[0].others, _flips([name], own, record)
        message = f"{name} moves against its neighbours, so it is reversed. Use {cure}."
        if all(reversal.is_tie for reversal in own):
            message = (
                f"{name} moves against {', '.join(others)} at the longest waves, and either may be "
                f"reversed. Use {_flips(own[0].stations, own, record)}, or else "
                f"{_flips(others, own, record)}."
            )
        yield Finding(name, "reversed", message)


def _flips(stations: Sequence[str], found: list[Reversal], record: Record) -> str:
    whole = len(found) == len(record.components)
    channels = [""] if whole else [f":{reversal.component}" for reversal in found]
    return " ".join(f"--flip {name}{channel}" for name in stations for channel in channels)


def reversals(record: Record, components: Sequence[str]) -> Iterator[Reversal]:
    """The smaller camp of each group of stations whose polarities can be compared."""
    names = np.array(record.stations)
    if not 2 <= len(names) <= MAX_PAIRED_STATIONS:
        return
    for component in components:
        if component != "vertical" and not record.oriented:
            continue
        traces = record.component(component)
        if not (agreement := Agreement.of(traces, list(range(len(names))), record.rate_hz)):
            continue
        signs = _signs(agreement)
        count, group = connected_components(signs != 0)
        for rows in (np.flatnonzero(group == number) for number in range(count)):
            leading = np.linalg.eigh(signs[np.ix_(rows, rows)])[1][:, -1]
            camps = rows[leading * leading[0] < 0], rows[leading * leading[0] >= 0]
            odd, rest = (tuple(names[camp].tolist()) for camp in sorted(camps, key=len))
            if odd:
                yield Reversal(component, odd, rest)


def _signs(agreement: Agreement) -> Floats:
    """For each two stations, 1 if their polarities are the same, -1 if not, and 0 if unknown."""
    bins = agreement.frequencies_hz / agreement.step_hz
    band = np.floor(_BANDS_PER_OCTAVE * np.log2(bins / _FIRST_BIN) + 0.5)
    cosine = np.zeros((int(band.max(initial=_BANDS_PER_OCTAVE)) + 1, *agreement.strength.shape))
    for number in np.unique(band[band >= 0]):
        cosine[int(number)] = agreement.cosine[band == number].mean(axis=0)
    side = np.sign(cosine) * (abs(cosine) > _BOUND)
    octaves = sliding_window_view(side, _BANDS_PER_OCTAVE + 1, axis=0).mean(axis=-1)
    held = np.trunc(octaves)
    return np.take_along_axis(held, abs(held).argmax(axis=0)[None], axis=0)[0]
