"""The faults that show against the other stations: clocks, places and deaf sensors."""

import math
from itertools import combinations

import numpy as np

from signals.arrays import Floats, Integers
from signals.layout import Layout
from signals.quality.agreement import IN_PHASE, MIN_BINS, Agreement, Delays
from signals.quality.finding import Finding
from signals.record import Record

_SLOWEST_M_S = 50.0
_UNKNOWN_DISTANCE_M = 500.0


def array_faults(record: Record, rows: list[int], layout: Layout | None) -> list[Finding]:
    """The faults that show only against the other stations."""
    traces = record.component(record.components[0])
    if (agreement := Agreement.of(traces, rows, record.rate_hz)) is None:
        return []
    distances_m = None
    if layout:
        places = layout.east_m + 1j * layout.north_m
        distances_m = np.abs(places - places[:, None])
    findings, sound = [], []
    for place, row in enumerate(rows):
        name = record.stations[row]
        neighbours, band = agreement.with_neighbours(place, distances_m)
        score = agreement.score(place, neighbours, band)
        if not score < IN_PHASE - 0.1:
            sound.append(place)
            continue
        group = [rows[other] for other in (place, *neighbours)]
        delays = Delays.of(traces, group, record.rate_hz, agreement.frequencies_hz[band])
        lag_s = delays.lags_s[0]
        if delays.is_clear and abs(lag_s) > _travel_s(delays, layout, place, neighbours):
            message = (
                f"The clock of {name} is about {abs(lag_s):.2f} s "
                f"{'ahead of' if lag_s > 0 else 'behind'} its neighbours'. "
                f"Correct its start time, or use --exclude {name}."
            )
            findings.append(Finding(name, "clock", message))
        elif not delays.is_clear and agreement.is_apart(place, neighbours, band):
            message = (
                f"{name} shares no motion with its neighbours: its sensor is dead or disturbed, "
                f"its clock is far off, or it stands elsewhere. Check it, or use --exclude {name}."
            )
            findings.append(Finding(name, "dead", message))
        else:
            sound.append(place)
    if layout and len(sound) >= 6:
        cosine = agreement.cosine[:, sound][:, :, sound]
        findings += _swapped(cosine, layout.select([layout.stations[place] for place in sound]))
    return findings


def _travel_s(delays: Delays, layout: Layout | None, place: int, neighbours: Integers) -> float:
    """The longest delay that waves could give a station, seeing those among its neighbours."""
    spread_s = np.std(delays.lags_s[1:]) + delays.step_s / 2 if len(neighbours) > 3 else math.inf
    if layout is None:
        return min(_UNKNOWN_DISTANCE_M / _SLOWEST_M_S, max(20 * spread_s, 0.2))
    places = np.column_stack([layout.east_m, layout.north_m])
    offset = places[place] - places[neighbours].mean(axis=0)
    scatter = np.cov(places[neighbours].T, bias=True) + 1e-6 * np.eye(2)
    # A plane wave's delay here is at most this many times its spread over the neighbours.
    leverage = math.sqrt(offset @ np.linalg.solve(scatter, offset))
    farthest_m = np.hypot(*(places[neighbours] - places[place]).T).max()
    return min(farthest_m / _SLOWEST_M_S, 2 * (1 + leverage) * spread_s)


def _swapped(cosine: Floats, layout: Layout) -> list[Finding]:
    """Two stations whose pairs fit the others far better with their places exchanged.

    At long wavelengths the squared phase difference of a pair is a quadratic form of its
    offset, from whatever directions the waves come.
    """
    first, second = layout.pairs.T
    pairs = cosine[:, first, second]
    low, middle = np.quantile(pairs, [0.05, 0.5], axis=1)
    band = (low > 0.1) & (middle > 0.5) & (middle < 0.95)
    if band.sum() < MIN_BINS:
        return []
    spread = (np.arccos(np.clip(pairs[band], -1, 1)) ** 2).mean(axis=0)

    def misfits(order: Integers) -> Floats:
        east, north = (x[order[first]] - x[order[second]] for x in (layout.east_m, layout.north_m))
        terms = np.column_stack([np.ones_like(east), east**2, north**2, east * north])
        return (spread - terms @ np.linalg.lstsq(terms, spread)[0]) ** 2

    stations = np.arange(len(layout.stations))
    stated = misfits(stations)
    blame = np.bincount(first, stated, len(stations)) + np.bincount(second, stated, len(stations))
    trials = []
    for one, other in combinations(sorted(np.argsort(-blame)[:10]), 2):
        order = stations.copy()
        order[[one, other]] = other, one
        trials.append((misfits(order), one, other))
    mended, one, other = min(trials, key=lambda trial: trial[0].sum())
    own = np.isin(first, (one, other)) | np.isin(second, (one, other))
    scale = spread.var()
    if (
        stated[own].mean() < max(4 * mended[own].mean(), 0.15 * scale)
        or mended.mean() > 0.25 * scale
    ):
        return []
    names = layout.stations[one], layout.stations[other]
    message = (
        f"{names[0]} and {names[1]} each move as if at the other's place. Exchange their "
        f"coordinates, or use --exclude {names[0]} --exclude {names[1]}."
    )
    return [Finding(names[0], "swapped", message)]
