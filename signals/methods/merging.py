"""One curve from those of several methods or arrays."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from signals.dispersion import DispersionCurve
from signals.errors import InputError
from signals.methods.grading import STANDARD_ERRORS, TOLERANCE

LEAST_ERROR = 0.01
"""No method outweighs the others by claiming less."""


def merge_curves(curves: Mapping[str, DispersionCurve]) -> DispersionCurve:
    """Merge the valid rows of several curves of one wave, frequency by frequency.

    A minority that disagrees is left out and named; without a majority the row is not valid. The
    methods share their record, so the error is the best one's, widened by their spread.

    Args:
        curves: The curves, by the names that the notes are to call them.

    Returns:
        A `DispersionCurve` with a row for each frequency that any of them has.
    """
    if len(waves := {curve.wave for curve in curves.values()}) != 1:
        raise InputError("Merge one curve or more, all of the same wave.")
    offers: dict[float, list[tuple[str, float, float]]] = defaultdict(list)
    for name, curve in curves.items():
        rows = zip(
            curve.frequency_hz, curve.velocity_m_s, curve.stderr_m_s, curve.valid, strict=True
        )
        for hz, velocity, stderr, valid in rows:
            offers[float(f"{hz:.9g}")] += [(name, velocity, stderr)] if valid else []
    frequency_hz = sorted(offers)
    velocity, stderr, valid, note = zip(*(_merge(offers[hz]) for hz in frequency_hz), strict=True)
    return DispersionCurve(
        waves.pop(),
        np.array(frequency_hz),
        np.array(velocity),
        np.array(stderr),
        np.array(valid),
        note,
    )


def _merge(offers: list[tuple[str, float, float]]) -> tuple[float, float, bool, str]:
    if not offers:
        return np.nan, np.nan, False, "no method gives a valid velocity"
    names, velocity, stderr = (np.array(column) for column in zip(*offers, strict=True))
    log, error = np.log(velocity), np.fmax(stderr / velocity, LEAST_ERROR)
    allowed = np.clip(
        STANDARD_ERRORS * np.hypot(error, error[:, None]), TOLERANCE / 2, 1.5 * TOLERANCE
    )
    agree = abs(log - log[:, None]) <= allowed
    kept = agree[np.lexsort((error, -agree.sum(axis=1)))[0]]
    valid = bool(2 * kept.sum() > len(kept) or np.ptp(log) <= TOLERANCE)
    if 2 * kept.sum() <= len(kept):
        kept[:] = True
    weights = error[kept] ** -2
    mean = np.average(log[kept], weights=weights)
    spread = np.sqrt(np.average((log[kept] - mean) ** 2, weights=weights))
    note = ", ".join(names[kept])
    if not valid:
        note = f"methods disagree by {np.expm1(np.ptp(log)):.0%}: {note}"
    for name, offset in zip(names[~kept], np.expm1(log[~kept] - mean), strict=True):
        note += f" ({name} disagrees by {offset:+.0%})"
    return np.exp(mean), np.exp(mean) * np.hypot(error[kept].min(), spread), valid, note
