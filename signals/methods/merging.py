"""One curve from those of several methods or arrays."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from signals.arrays import Booleans, Floats
from signals.dispersion import INTERVAL_SIGMAS, DispersionCurve
from signals.errors import InputError
from signals.methods.grading import ROUGH_TOLERANCE, STANDARD_ERRORS, Budget, Term, graded
from signals.tables import Columns, stacked

LEAST_ERROR = 0.015
"""No method outweighs or contradicts the others by claiming less."""


class _Offer(NamedTuple):
    name: str
    log_velocity: float
    errors: Floats
    good: bool
    note: str


def merge_curves(curves: Mapping[str, DispersionCurve]) -> DispersionCurve:
    """Merge the good and rough rows of several curves of one wave, frequency by frequency.

    The good rows are averaged by their errors; where there are none, the rough ones are, and the
    result is rough. The methods share their record, so the error is the best one's, or their
    spread if that is more. A minority that disagrees is left out and named. Without a majority,
    both sides count alike, and their spread sets the grade.

    Args:
        curves: The curves, by the names that the notes are to call them.

    Returns:
        A `DispersionCurve` with a row for each frequency that any of them has.
    """
    if len(waves := {curve.wave for curve in curves.values()}) != 1:
        raise InputError("Merge one curve or more, all of the same wave.")
    offers: dict[float, list[_Offer]] = defaultdict(list)
    for name, curve in curves.items():
        errors, usable = np.fmax(log_errors(curve), LEAST_ERROR), curve.usable
        for row, hz in enumerate(curve.frequency_hz):
            here = offers[float(f"{hz:.9g}")]
            if usable[row]:
                log = np.log(curve.velocity_m_s[row])
                here.append(_Offer(name, log, errors[:, row], curve.valid[row], curve.note[row]))
    (wave,) = waves
    return _joined([_merged(wave, hz, offers[hz]) for hz in sorted(offers)])


def log_errors(curve: DispersionCurve) -> Floats:
    """The standard errors of log velocity toward slower and toward faster, as two rows.

    Their size is that of `stderr_m_s`, and the interval says how lopsided they are.
    """
    with np.errstate(all="ignore"):
        sides = abs(np.log(np.array([curve.low_m_s, curve.high_m_s]) / curve.velocity_m_s))
        shape = np.nan_to_num(sides / np.sqrt((sides**2).mean(axis=0)), nan=1)
        return shape * curve.stderr_m_s / curve.velocity_m_s


def _merged(wave: str, hz: float, offers: list[_Offer]) -> DispersionCurve:
    """The row of one frequency."""
    if not offers:
        unknown, fault = np.array([np.nan]), "no method gives a velocity"
        return graded(Budget(wave, np.array([hz]), unknown, {fault: Term(0, 0)}, faults=[fault]))
    names, log, errors, good, notes = map(np.array, zip(*offers, strict=True))
    kept, against, settled = _vote(log, errors, good)
    variance = (errors**2).mean(axis=1)
    best = errors[kept][variance[kept].argmin()]
    used = kept if settled else kept | against
    weights = 1 / variance[used] if settled else None
    mean = np.average(log[used], weights=weights)
    spread = np.sqrt(np.average((log[used] - mean) ** 2, weights=weights))

    note = ", ".join(names[used])
    if not settled:
        note = f"methods disagree by {np.expm1(np.ptp(log[used])):.0%}: {note}"
    for name, offset in zip(names[against & ~used], log[against & ~used] - mean, strict=True):
        note += f" ({name} disagrees by {np.expm1(offset):+.0%})"
    reasons = [part for text in notes[used & ~good] for part in text.split("; ") if part]
    note = "; ".join(dict.fromkeys([note, *reasons]))
    budget = Budget(
        wave,
        np.array([hz]),
        np.exp([mean]),
        {note: Term(*np.maximum(best, spread))},
        faults=[note if INTERVAL_SIGMAS * spread > np.log1p(ROUGH_TOLERANCE) else ""],
        assumption="" if good[used].all() else note,
    )
    return replace(graded(budget), note=(note,))


def _vote(log: Floats, errors: Floats, good: Booleans) -> tuple[Booleans, Booleans, bool]:
    """The rows to average, those that contradict them, and whether these are a minority.

    The leader is the row of the best grade that most others agree with. A row that is wide enough
    to agree with both sides has no vote.
    """
    rise = log - log[:, None]
    facing = np.where(rise > 0, errors[:, 1:], errors[:, :1])
    agree = abs(rise) <= STANDARD_ERRORS * np.hypot(facing, facing.T)
    leader = np.lexsort((errors.sum(axis=1), -agree.sum(axis=1), ~good))[0]
    against = ~agree[leader]
    backing = agree[leader] & ~agree[against].all(axis=0)
    settled = not against.any() or backing.sum() > against.sum()
    return agree[leader] & (good == good[leader]), against, bool(settled)


def _joined(rows: list[DispersionCurve]) -> DispersionCurve:
    table = stacked(row.table for row in rows)
    del table["wave"]
    columns: Columns = {
        name: tuple(cells) if name in ("note", "grade") else np.array(cells)
        for name, cells in table.items()
    }
    return DispersionCurve(rows[0].wave, **columns)
