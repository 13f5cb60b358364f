"""Each method in turn, with the reason where one cannot apply."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from apparatus import Instrument
from experiments.replaying import Replay, countable_hz, replay
from experiments.surveying.result import POOLED, ArraySurvey
from signals import (
    CcaResult,
    InputError,
    Layout,
    Record,
    SpacResult,
    cca,
    fk,
    hv,
    spac,
)
from signals.arrays import Floats
from signals.methods.frequency_grid import frequency_grid_hz
from signals.methods.spac.deployments import Deployments
from signals.progress import Progress
from signals.record import top_hz

Result = TypeVar("Result")

PER_OCTAVE = 6
"""Each method has its own band, on this one scale, so that their rows can be merged."""


class Attempts:
    """Runs `count` methods in turn, and keeps in `skipped` why any of them could not apply."""

    def __init__(self, count: int, progress: Progress | None) -> None:
        self.skipped: dict[str, str] = {}
        self._progress, self._done = progress, iter(np.arange(1, count + 1) / count)

    def __call__(self, name: str, method: Callable[[], Result]) -> Result | None:
        try:
            return method()
        except InputError as error:
            self.skipped[name] = str(error)
            return None
        finally:
            if self._progress:
                self._progress(next(self._done))


def pool(
    arrays: Sequence[tuple[Record, Layout]],
    asked: Floats | None,
    instrument: Instrument,
    attempt: Attempts,
) -> tuple[Replay | None, SpacResult | None]:
    """The machine and SPAC, each on the pairs of all arrays."""
    deployments = Deployments.of(*zip(*arrays, strict=True))
    records, layouts, rate_hz = deployments.records, deployments.layouts, deployments.rate_hz

    def rows() -> Floats:
        if asked is not None:
            return asked[asked < rate_hz / 2]
        return frequency_grid_hz(deployments.distance_m, None, top_hz(rate_hz), PER_OCTAVE)

    def machine() -> Replay:
        settled = countable_hz(deployments, instrument, rows())
        hz = settled if settled.size else rows()
        return replay(records, layouts, hz, instrument, component=motion)

    motion = "horizontal"
    if not all(len(record.components) == 3 and record.oriented for record in records):
        motion = "vertical"
        attempt.skipped["Love waves"] = "They need two horizontal components of known azimuth."
    return (
        attempt("machine", machine),
        attempt("SPAC", lambda: spac(records, layouts, rows(), component=motion)),
    )


def begin_array(
    record: Record, layout: Layout, asked: Floats | None, executor: Executor | None
) -> Callable[[Attempts], ArraySurvey]:
    """The methods that take one array alone. What is returned finishes them.

    Meanwhile the `executor` does CCA and f-k, if it can be sent the verticals.
    """
    sent = None
    if executor and isinstance(record.vertical, np.ndarray):
        sent = executor.submit(_scanned, replace(record, north=None, east=None), layout, asked)

    def finish(attempt: Attempts) -> ArraySurvey:
        ratios = attempt("H/V", lambda: hv(record)) or ()
        array = sent.result() if sent else _scanned(record, layout, asked)
        return replace(array, hv=ratios, skipped=array.skipped | attempt.skipped)

    return finish


def _scanned(record: Record, layout: Layout, asked: Floats | None) -> ArraySurvey:
    """With CCA and f-k alone."""
    hz, attempt = None if asked is None else asked[asked < record.rate_hz / 2], Attempts(2, None)
    circular = scanned = None
    if len(layout.stations) < 2:
        attempt.skipped = dict.fromkeys((*POOLED, "CCA", "f-k"), "One station makes no array.")
    else:
        circular = attempt("CCA", lambda: cca(record, layout, hz))
        scanned = attempt("f-k", lambda: fk(record, layout, hz))
    if circular and asked is None:
        circular = _on_common_scale(circular)
    return ArraySurvey(layout, None, None, circular, scanned, (), attempt.skipped)


def _on_common_scale(result: CcaResult) -> CcaResult:
    """CCA's own rows are twice as close as those of the other methods."""
    steps = PER_OCTAVE * np.log2(result.curve.frequency_hz)
    rows = np.flatnonzero(np.isclose(steps, steps.round()))
    columns: dict[str, Any] = {
        name: v[rows] for name, v in vars(result).items() if isinstance(v, np.ndarray)
    }
    return replace(result, curve=result.curve.take(rows), **columns) if rows.size else result
