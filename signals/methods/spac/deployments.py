"""Records that were made at different times, whose pairs go into one fit."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from signals.arrays import Booleans, Floats
from signals.coefficients import Coefficients, pooled
from signals.errors import InputError
from signals.layout import Layout
from signals.quality.polarity import reversal_note
from signals.record import Record
from signals.tables import Columns, stacked

Records = Record | Sequence[Record]
Layouts = Layout | Sequence[Layout]


@dataclass(frozen=True, eq=False)
class Deployments:
    """The `records`, and in `layouts` the places of each one's stations."""

    records: tuple[Record, ...]
    layouts: tuple[Layout, ...]

    @classmethod
    def of(cls, record: Records, layout: Layouts) -> Self:
        """From one record or several, with one layout for all or one for each."""
        records = tuple(record) if isinstance(record, Sequence) else (record,)
        layouts = tuple(layout) if isinstance(layout, Sequence) else (layout,) * len(records)
        if not records or not all(isinstance(each, Record) for each in records):
            raise InputError("Give a Record, or a list with one for each deployment.")
        if len(layouts) != len(records) or not all(isinstance(each, Layout) for each in layouts):
            raise InputError(f"Give one Layout for all {len(records)} records, or one for each.")
        both = zip(layouts, records, strict=True)
        return cls(records, tuple(places.select(each.stations) for places, each in both))

    def __len__(self) -> int:
        return len(self.records)

    def __iter__(self) -> Iterator[tuple[Record, Layout]]:
        return zip(self.records, self.layouts, strict=True)

    @property
    def rate_hz(self) -> float:
        """The slowest sampling rate, which limits the frequencies that all can measure."""
        return min(record.rate_hz for record in self.records)

    @property
    def distance_m(self) -> Floats:
        """The length of each pair that recorded together."""
        return np.concatenate([layout.distance_m for layout in self.layouts])

    @property
    def layout(self) -> Layout:
        """Every place once. A name that comes again elsewhere gains its deployment's number."""
        places: dict[tuple[str, float, float], str] = {}
        for number, layout in enumerate(self.layouts, 1):
            for place in zip(layout.stations, layout.east_m, layout.north_m, strict=True):
                name = place[0]
                places.setdefault(place, f"{name} ({number})" if name in places.values() else name)
        east_m, north_m = np.reshape([place[1:] for place in places], (-1, 2)).T
        return Layout(tuple(places.values()), east_m, north_m)

    @contextmanager
    def blaming(self, index: int) -> Iterator[None]:
        """Say in which of several deployments an `InputError` arose."""
        try:
            yield
        except InputError as error:
            if len(self) == 1:
                raise
            raise InputError(f"Deployment {index + 1}: {error}") from error

    def labelled(self, index: int, notes: Sequence[str]) -> list[str]:
        """Notes on one deployment, with its number if there are several."""
        return [f"Deployment {index + 1}: " * (len(self) > 1) + note for note in notes]

    def reversals(self, components: Sequence[str]) -> list[dict[str, str]]:
        """For each deployment, the components of its coefficients that a reversed sensor spoils."""
        found = []
        for record in self.records:
            vertical = reversal_note(record) if "vertical" in components else ""
            horizontal = reversal_note(record, ("north", "east")) if "radial" in components else ""
            notes = {name: vertical if name == "vertical" else horizontal for name in components}
            found.append({name: note for name, note in notes.items() if note})
        return found

    def reversal_notes(self, reversals: Sequence[Mapping[str, str]]) -> list[str]:
        """What the `reversals` keep out of a fit that the other deployments still allow."""
        return [
            f"The {name} pairs of deployment {number} were left out, as {note}."
            for number, own in enumerate(reversals, 1)
            for name, note in own.items()
            if not all(name in other for other in reversals)
        ]


def pool(parts: Sequence[Coefficients], reversals: Sequence[Mapping[str, str]]) -> Coefficients:
    """One component's coefficients from every deployment, with the `reversals` as their faults."""
    return pooled(
        [
            replace(part, faults=tuple(old or own.get(part.component, "") for old in part.faults))
            for part, own in zip(parts, reversals, strict=True)
        ]
    )


def some_pairs(measured: Coefficients, chosen: Booleans) -> Coefficients:
    """The coefficients of the chosen pairs, such as those of one deployment."""
    rows = np.flatnonzero(chosen)
    return replace(
        measured,
        pairs=tuple(measured.pairs[row] for row in rows),
        deployment=tuple(measured.deployment[row] for row in rows),
        **{n: getattr(measured, n)[rows] for n in ("distance_m", "azimuth_deg", "rho", "stderr")},
    )


def pooled_table(measured: Coefficients, columns: Columns) -> Columns:
    """A table of these pairs by frequencies, with their deployments' numbers if they differ."""
    if not any(measured.deployment):
        return columns
    numbers = np.repeat(measured.deployment, len(measured.frequency_hz)) + 1
    return stacked([columns | {"deployment": numbers}])
