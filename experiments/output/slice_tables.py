"""The little that is kept of each slice's result, and the table that it makes."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from experiments.replaying import Replay
from experiments.slices import Slice
from signals import DispersionCurve, Record
from signals.methods.spac.analysis import SpacResult

# Every command that can slice loads this module, and few of them need f-k or H/V.
if TYPE_CHECKING:
    from signals.methods.fk import FkResult
    from signals.methods.hv import HvResult

Rows = dict[str, Any]
"""The columns of one wave or station. Each holds a value for each frequency, or one for all."""

FEWEST_HV_CYCLES = 200
"""In all windows together: SESAME's second test of reliability, at any frequency."""

_LABELS = "wave", "station", "frequency_hz", "station_a", "station_b", "component", "distance_m"
_FLAGS = "valid", "rho_valid", "reliable", "clear"


def rows_of(
    method: Callable[[Record], Any], rows: Callable[[Any], list[Rows]], record: Record
) -> list[Rows]:
    """The work for one slice. The method's full result goes no further."""
    return rows(method(record))


def unknown(like: list[Rows], note: str) -> list[Rows]:
    """The same rows without values: not valid, for this reason."""
    return [
        {name: rows[name] if name in _LABELS else None for name in rows}
        | {name: False for name in _FLAGS if name in rows}
        | ({"grade": "none"} if "grade" in rows else {})
        | {"note": note}
        for rows in like
    ]


def spac_rows(result: SpacResult) -> list[Rows]:
    return [_curve_rows(curve, {}) for curve in result.curves.values()]


def fk_rows(result: "FkResult") -> list[Rows]:
    from signals.methods.fk.result import DIRECTIONS

    return [
        _curve_rows(part.curve, {name: getattr(part, name) for name in DIRECTIONS})
        for part in result.waves.values()
    ]


def middle_pair(result: Replay) -> int:
    """The index of the pair of median length, among those that counted at most frequencies."""
    measured = next(iter(result.counts.values())).coefficients
    known = np.isfinite(measured.rho).sum(axis=1)
    best = np.flatnonzero(known == known.max())
    return int(best[np.argsort(measured.distance_m[best], kind="stable")[len(best) // 2]])


def replay_rows(pair: int, result: Replay) -> list[Rows]:
    """Each wave's curve, beside one pair's counts in the component that shows that wave."""
    along = "vertical" if "vertical" in result.counts else "radial"
    tables = []
    for wave, curve in result.curves.items():
        counts = result.counts["azimuthal" if wave == "love" else along]
        measured = counts.coefficients
        names = "n_plus", "n_minus", "rho", "rho_stderr"
        own = (
            dict(zip(("station_a", "station_b"), measured.pairs[pair], strict=True))
            | {"component": measured.component, "distance_m": measured.distance_m[pair]}
            | {name: getattr(counts, name)[pair].copy() for name in names}
            | {"rho_valid": np.isfinite(measured.rho[pair]) & (np.array(measured.faults) == "")}
        )
        tables.append(_curve_rows(curve, own))
    return tables


def hv_rows(results: Sequence["HvResult"]) -> list[Rows]:
    """`valid` speaks for a row's ratio; `reliable` and `clear` for the slice's peak."""
    return [
        {"station": result.station}
        | {n: getattr(result.curve, n) for n in ("frequency_hz", "hv", "hv_low", "hv_high")}
        | {"valid": np.array(notes) == "", "note": notes, "f0_hz": result.curve.f0_hz}
        | {name: getattr(result, name) for name in ("peak_hv", "reliable", "clear")}
        for result in results
        for notes in [tuple(_hv_warnings(result))]
    ]


def _hv_warnings(result: "HvResult") -> Iterator[str]:
    from signals.methods.hv.sesame import MIN_CYCLES

    windows = len(result.window_start_s)
    for frequency_hz, ratio in zip(result.curve.frequency_hz, result.curve.hv, strict=True):
        cycles = frequency_hz * result.window_s
        if result.fault:
            yield result.fault
        elif windows < 2:
            yield "the slice holds only one window"
        elif cycles < MIN_CYCLES:
            yield f"under {MIN_CYCLES} cycles in a window"
        elif cycles * windows < FEWEST_HV_CYCLES:
            yield f"under {FEWEST_HV_CYCLES} cycles in the slice's windows"
        else:
            yield "" if np.isfinite(ratio) else "the smoothing is narrower than the spectrum's step"


def _curve_rows(curve: DispersionCurve, own: Rows) -> Rows:
    """A method's `own` columns stand before the grade, where stored files have them."""
    first = "wave", "frequency_hz", "velocity_m_s", "stderr_m_s", "valid", "note"
    last = "grade", "low_m_s", "high_m_s"
    return {n: getattr(curve, n) for n in first} | own | {n: getattr(curve, n) for n in last}


def every_table(slices: Sequence[Slice[list[Rows]]]) -> dict[str, Iterator[Any]]:
    """The columns of `every.csv`. Their cells are made as they are written."""
    blocks = [_times(part) | rows for part in slices for rows in part.result or ()]

    def column(name: str) -> Iterator[Any]:
        for rows in blocks:
            yield from np.broadcast_to(rows[name], len(rows["frequency_hz"])).tolist()

    return {name: column(name) for name in blocks[0]}


def _times(part: Slice[Any]) -> Rows:
    end = part.start and part.start + timedelta(seconds=part.end_s - part.start_s)
    seconds = {"start_s": part.start_s, "end_s": part.end_s}
    return seconds | {"start_utc": _utc(part.start), "end_utc": _utc(end)}


def _utc(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%S.%f}Z" if moment else ""
