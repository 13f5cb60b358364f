"""Any method, slice by slice of a record: results against time."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import Generic, TypeVar

import numpy as np

from signals import InputError, Record
from signals.numerics.threads import distribute
from signals.progress import Progress

MAX_SLICES = 10_000
SHORTEST_S = 1.0
FEWEST_SAMPLES = 8
ALL_GAP = "a gap fills the slice, at one station or more"

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Slice(Generic[Result]):
    """What a method found in one slice of a record.

    `start_s` and `end_s` are seconds from the record's first sample; `start` is the slice's own, in
    UTC. If the method could not use the slice, `result` is None and `note` says why.
    """

    start_s: float
    end_s: float
    start: datetime | None
    result: Result | None
    note: str


def in_slices(
    record: Record,
    every_s: float,
    method: Callable[[Record], Result],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Iterator[Slice[Result]]:
    """Apply a method to one stretch of a record after another.

    The slices cover the record, so the last may be shorter. Only a few are held at a time.

    Args:
        record: The recordings.
        every_s: The length of a slice, in seconds.
        method: A function of a `Record`. An `InputError` from it becomes its slice's note.
        executor: Shares out the slices; by default, local threads do. For one, `method` must be fit
            to pickle, and each slice travels with its samples.
        progress: Called now and then with the fraction of the work that is done.

    Returns:
        An iterator that gives a `Slice` for each, in order.
    """
    spans_s = list(pairwise(slice_edges_s(record, every_s)))
    tasks = ((span_s, record.between(*span_s)) for span_s in spans_s)
    return distribute(partial(_attempt, method), tasks, executor, progress, count=len(spans_s))


def require_slice_length(every_s: float, shortest_s: float = SHORTEST_S) -> None:
    """Refuse a length that cannot be meant."""
    if not shortest_s <= every_s < math.inf:
        raise InputError(
            f"--every must be a number of seconds from {shortest_s:g} up, not {every_s:g}."
        )


def slice_edges_s(record: Record, every_s: float) -> list[float]:
    """The slices' edges, on samples. A rest under the shortest slice joins the one before it."""
    shortest_s = max(SHORTEST_S, FEWEST_SAMPLES / record.rate_hz)
    require_slice_length(every_s, shortest_s)
    count = max(math.floor((record.duration_s - shortest_s) / every_s) + 1, 1)
    if count > MAX_SLICES:
        raise InputError(
            f"--every {every_s:g} makes {count} slices, and the limit is {MAX_SLICES}. "
            "Choose longer slices, or a part of the record with --start and --end."
        )
    starts = np.round(np.arange(count) * every_s * record.rate_hz)
    return [*(starts / record.rate_hz).tolist(), record.duration_s]


def _attempt(
    method: Callable[[Record], Result], task: tuple[tuple[float, float], Record]
) -> Slice[Result]:
    span_s, part = task
    if not any(part.spans(name) for name in part.components):
        return Slice(*span_s, part.start, None, ALL_GAP)
    try:
        return Slice(*span_s, part.start, method(part), "")
    except InputError as error:
        return Slice(*span_s, part.start, None, str(error))
