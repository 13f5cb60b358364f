"""Sensors that are wired, or set down, the wrong way round.

From whatever directions waves come, a pair's coherency obeys rho(2k) >= 2 rho(k)² - 1, and noise
only brings it nearer to zero. So two sound sensors cannot stay below -1/2 while the wavenumber
doubles, which it does within an octave. Nor can a sound and a reversed one stay above 1/2.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from signals.arrays import Floats
from signals.limits import MAX_PAIRED_STATIONS
from signals.numerics.groups import linked_groups
from signals.quality.agreement import Agreement
from signals.quality.finding import Finding
from signals.quality.likeness import CURE, odd_sensors, slopes, unlike_faults
from signals.record import Record

_BOUND = 0.5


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
    """Why no velocity can be had from these components, or an empty string.

    A sensor is reversed, or so unlike the others that it moves against them.
    """
    for component, agreement in _agreements(record, components):
        signs, slope = _signs(agreement), slopes(agreement)
        if (opposed := slope * (signs < 0)).any():
            odd = ", ".join(record.stations[row] for row in odd_sensors(opposed))
            return f"{odd} is an unlike sensor: exclude it, or {CURE}"
        if (found := next(_reversals(record, component, signs, slope), None)) is None:
            continue
        channel = "" if found.component == "vertical" else f":{found.component}"
        odd, rest = (", ".join(n + channel for n in own) for own in (found.stations, found.others))
        if found.is_tie:
            return f"{odd} or {rest} seems reversed: flip one of them"
        return f"{odd} seems reversed: flip or exclude it"
    return ""


def polarity_faults(record: Record) -> Iterator[Finding]:
    """A finding for each unlike or reversed station, with the options that mend it."""
    found: list[Reversal] = []
    unlike: dict[str, Finding] = {}
    for component, agreement in _agreements(record, record.components):
        slope = slopes(agreement)
        unlike |= {finding.station: finding for finding in unlike_faults(record.stations, slope)}
        found += _reversals(record, component, _signs(agreement), slope)
    yield from unlike.values()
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


def _agreements(record: Record, components: Sequence[str]) -> Iterator[tuple[str, Agreement]]:
    rows = list(range(len(record.stations)))
    for component in components if 2 <= len(rows) <= MAX_PAIRED_STATIONS else ():
        known = component == "vertical" or record.oriented
        if known and (found := Agreement.of(record.component(component), rows, record.rate_hz)):
            yield component, found


def _reversals(record: Record, component: str, signs: Floats, slope: Floats) -> Iterator[Reversal]:
    """The smaller camp of each group of like sensors whose polarities can be compared."""
    names, kind = np.array(record.stations), np.isin(range(len(signs)), odd_sensors(slope))
    signs = signs * (kind == kind[:, None]) * (slope == 0)
    for rows in linked_groups(signs != 0):
        leading = np.linalg.eigh(signs[np.ix_(rows, rows)])[1][:, -1]
        camps = rows[leading * leading[0] < 0], rows[leading * leading[0] >= 0]
        odd, rest = (tuple(names[camp].tolist()) for camp in sorted(camps, key=len))
        if odd:
            yield Reversal(component, odd, rest)


def _signs(agreement: Agreement) -> Floats:
    """For each two stations, 1 if their polarities are the same, -1 if not, and 0 if unknown."""
    cosine, sine = agreement.octaves(agreement.cosine), agreement.octaves(agreement.sine)
    held = np.trunc((np.sign(cosine) * (abs(cosine) > _BOUND)).mean(axis=-1))
    # A late clock is opposed for just an octave too, while its phase runs from 120° to 240°.
    held *= sine[..., 0] * sine[..., -1] > -(_BOUND**2)
    return np.take_along_axis(held, abs(held).argmax(axis=0)[None], axis=0)[0]
