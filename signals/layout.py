"""Where the stations stand, and the pairs that they make."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from signals.arrays import Floats, Integers
from signals.errors import InputError
from signals.record import unique_names
from signals.tables import Columns, stacked


@dataclass(frozen=True, eq=False)
class Layout:
    """Named stations, with east and north coordinates in metres."""

    stations: tuple[str, ...]
    east_m: Floats
    north_m: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "stations", unique_names(self.stations))
        for name in ("east_m", "north_m"):
            values = np.array(getattr(self, name), dtype=float)
            if values.shape != (len(self.stations),) or not np.isfinite(values).all():
                raise InputError(f"{name} must hold one finite number for each station.")
            object.__setattr__(self, name, values)

    @property
    def pairs(self) -> Integers:
        """Every pair of stations once, as rows of two indices."""
        return np.column_stack(np.triu_indices(len(self.stations), 1))

    @property
    def distance_m(self) -> Floats:
        """The length of each pair."""
        return self.measure(self.pairs)[0]

    @property
    def azimuth_deg(self) -> Floats:
        """The direction from each pair's first station to its second, clockwise from north."""
        return self.measure(self.pairs)[1]

    @property
    def table(self) -> Columns:
        """A row for each station."""
        return stacked([{"station": self.stations, "east_m": self.east_m, "north_m": self.north_m}])

    def measure(self, pairs: Integers) -> tuple[Floats, Floats]:
        """The lengths (m) and azimuths (degrees) of some pairs, given as rows of two indices."""
        east, north = (np.diff(axis[pairs])[:, 0] for axis in (self.east_m, self.north_m))
        return np.hypot(east, north), np.degrees(np.arctan2(east, north)) % 360

    def select(self, stations: Sequence[str]) -> Self:
        """The layout of these stations, in this order and under these names."""
        rows = find_stations(stations, self.stations)
        if missing := [name for name, row in zip(stations, rows, strict=True) if row is None]:
            raise InputError(
                f"There are no coordinates for station {', '.join(missing)}, only for "
                f"{', '.join(self.stations)}. Add them, or leave the station out."
            )
        found = [row for row in rows if row is not None]
        if len(set(found)) < len(set(stations)):
            raise InputError(
                f"Two of the stations {', '.join(stations)} match one line of the coordinates. "
                "Give each its own line, under its full name."
            )
        return type(self)(tuple(stations), self.east_m[found], self.north_m[found])


def find_stations(wanted: Sequence[str], known: Sequence[str]) -> list[int | None]:
    """The index of each wanted name among the known ones, or None.

    Failing an exact match, letter case and a network prefix are passed over, so that
    `UT_STN15`, `UT.STN15` and `stn15` are one station.
    """

    def parts(name: str) -> list[str]:
        return re.split(r"[._]", name.casefold())

    def find(name: str) -> int | None:
        if name in known:
            return list(known).index(name)
        mine = parts(name)
        rows = [row for row, other in enumerate(known) if parts(other) == mine] or [
            row
            for row, other in enumerate(known)
            if parts(other)[1:] == mine or parts(other) == mine[1:]
        ]
        if len(rows) > 1:
            options = " or ".join(known[row] for row in rows)
            raise InputError(f"Station {name} could be {options}. Use its full name.")
        return rows[0] if rows else None

    return [find(name) for name in wanted]
