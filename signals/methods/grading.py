"""From an error budget to a 90% interval and a grade, whichever method measured the velocity.

A budget has named terms, each a standard error of the velocity's logarithm, which add in
quadrature on each side. It also has named risks: chances that a row is not the wave at all.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Booleans, Floats
from signals.dispersion import INTERVAL_SIGMAS, DispersionCurve

TOLERANCE = 0.1
"""A good velocity is right within this fraction."""
STANDARD_ERRORS = 2.5
"""So many must fit within the tolerance, so that about one row in a hundred may miss it."""
ROUGH_TOLERANCE = 0.25
"""Half of a rough velocity's 90% interval is within this fraction; twice it, if assumed."""
MOST_RISK = {"good": 0.05, "rough": 0.2}

SCATTER = "scatter: count or record for longer"
FALLEN = "the wavenumber falls with frequency: an alias, a higher mode or noise"


class Term(NamedTuple):
    """By how much, as a standard error, the truth may be `slower` and `faster` than the estimate.

    Each is one number, or one for each row.
    """

    slower: ArrayLike
    faster: ArrayLike


def either_way(error: ArrayLike) -> Term:
    return Term(error, error)


def bias(too_fast: ArrayLike) -> Term:
    """The term of an estimate that may be too fast by this much, or too slow if it is negative."""
    return Term(np.maximum(too_fast, 0), np.maximum(np.negative(too_fast), 0))


@dataclass(frozen=True, eq=False)
class Budget:
    """A method's estimates, and all that it knows against them.

    The keys of `terms` and `risks` are what a row's note says when they are the largest. `faults`
    has, for each row, why nothing was measured there, or an empty string. With an `assumption`,
    no row is better than rough.
    """

    wave: str
    frequency_hz: Floats
    velocity_m_s: Floats
    terms: Mapping[str, Term]
    risks: Mapping[str, ArrayLike] = field(default_factory=dict)
    faults: Sequence[str] = ()
    assumption: str = ""


def graded(budget: Budget) -> DispersionCurve:
    """The curve with its intervals, grades and notes. A term that is not known is infinite."""
    velocity, count = budget.velocity_m_s, len(budget.frequency_hz)
    terms = _rows([side for term in budget.terms.values() for side in term], count, np.inf)
    terms = terms.reshape(len(budget.terms), 2, count)
    risks = _rows([0.0, *budget.risks.values()], count, 1.0).clip(0, 1)
    sigma, risk = np.sqrt((terms**2).sum(axis=0)), 1 - (1 - risks).prod(axis=0)
    faults = budget.faults or [""] * count
    measured = np.isfinite(velocity) & (np.array(faults) == "")

    widest, assumed = sigma.max(axis=0), bool(budget.assumption)
    near = INTERVAL_SIGMAS * sigma.mean(axis=0) <= np.log1p(ROUGH_TOLERANCE * (1 + assumed))
    tight = STANDARD_ERRORS * widest <= TOLERANCE
    rough = measured & near & (risk <= MOST_RISK["rough"])
    good = rough & tight & (risk <= MOST_RISK["good"]) & (not assumed)

    def note(row: int) -> str:
        if good[row] or not measured[row]:
            return "" if good[row] else faults[row] or "no signal"
        reasons = [budget.assumption] if assumed and rough[row] else []
        if risk[row] > MOST_RISK["good" if tight[row] else "rough"]:
            reasons.append(list(budget.risks)[risks[1:, row].argmax()])
        elif not tight[row]:
            reasons.append(list(budget.terms)[terms[..., row].max(axis=1).argmax()])
        return "; ".join(reasons)

    # Off the branch, an interval about the estimate would promise what nothing holds.
    sigma = np.where(measured & (risk <= MOST_RISK["rough"]) & (widest < 1), sigma, np.nan)
    low, high = velocity * np.exp(INTERVAL_SIGMAS * sigma * [[-1], [1]])
    return DispersionCurve(
        budget.wave,
        budget.frequency_hz,
        velocity,
        velocity * np.sqrt((sigma**2).mean(axis=0)),
        good,
        tuple(map(note, range(count))),
        tuple(np.where(rough, "rough", "none").tolist()),
        low,
        high,
    )


def fallen(frequency_hz: Floats, velocity_m_s: Floats, trusted: Booleans) -> Booleans:
    """The rows, by ascending frequency, that are not on the fundamental's branch.

    A mode's wavenumber grows at least as the root of frequency, even over a soft buried layer.
    Once it has dropped below that from `trusted` rows, it is an alias or a higher mode until the
    velocity comes down again. If those rows span under half an octave, they were noise instead.
    """
    left, growth = np.zeros(len(frequency_hz), bool), np.sqrt(frequency_hz) / velocity_m_s
    branch: list[int] = []
    away = False
    for row in np.flatnonzero(np.isfinite(velocity_m_s)).tolist():
        dropped = growth[row] < (1 - 1.5 * TOLERANCE) * growth[branch].max(initial=0)
        if dropped and trusted[row] and frequency_hz[branch[-1]] < 2**0.5 * frequency_hz[branch[0]]:
            left[:row], branch, dropped = True, [], False
        left[row] = dropped or (away and velocity_m_s[row] > velocity_m_s[branch[-1]])
        if trusted[row]:
            away = left[row]
            branch += [row] * (not away)
    return left


def _rows(values: Sequence[ArrayLike], count: int, unknown: float) -> Floats:
    rows = np.array([np.broadcast_to(value, count) for value in values], dtype=float)
    return np.where(np.isnan(rows), unknown, rows)
