"""Send trials through the machine in batches, and add up their errors."""

import itertools
from collections import defaultdict
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from apparatus import Instrument, count
from experiments.tuning.subjects import Recording, Site, Truth
from signals import InputError, Layout, Record
from signals.arrays import Floats
from signals.numerics.threads import distribute, in_threads
from signals.progress import Progress

FEWEST_TRIALS = 3

_BATCH_SAMPLES = 4_000_000
_BATCH_LINES = 64


@dataclass(frozen=True, eq=False)
class _Batch:
    """Trials that count for the same times. `source` is their samples, or the site to make them."""

    source: Site | list[Floats]
    layout: Layout
    rate_hz: float
    trials: list[int]
    times_s: tuple[float, ...]
    length_s: float

    def traces(self) -> list[Floats]:
        if isinstance(self.source, Site):
            return in_threads(partial(self.source.traces, length_s=self.length_s), self.trials)
        return self.source


def count_trials(
    subject: Site | Recording,
    machines: list[Instrument],
    frequency_hz: Floats,
    durations_s: Floats,
    trials: int,
    lead_s: float,
    truth: Truth,
    executor: Executor | None,
    progress: Progress | None,
) -> dict[str, Floats]:
    """Sums of 1, the error and its square, by settings, durations, pairs and frequencies."""
    plan = _plan(subject, durations_s, trials, lead_s)
    batches = (_batch(subject, numbers, times_s, lead_s) for numbers, times_s in plan)
    work = partial(_count_batch, machines, frequency_hz)
    results = distribute(work, batches, executor, progress, count=len(plan))
    rows = {"machine": len(truth.rho), "exact": len(truth.rho), "velocity": 1}
    shape = 3, len(machines), len(durations_s)
    sums = {name: np.zeros((*shape, size, len(frequency_hz))) for name, size in rows.items()}
    for counted, (_, times_s) in zip(results, plan, strict=True):
        machine, exact = counted - truth.rho
        velocity = truth.velocity_error(machine)
        for name, error in zip(rows, (machine, exact, velocity), strict=True):
            powers = np.nansum([np.isfinite(error), error, error**2], axis=3)
            sums[name][:, :, np.searchsorted(durations_s, times_s)] += powers
    return sums


def _plan(
    subject: Site | Recording, durations_s: Floats, trials: int, lead_s: float
) -> list[tuple[list[int], tuple[float, ...]]]:
    """The trials of each batch, and their counting times."""
    alike = defaultdict(list)
    for trial, served_s in subject.plan(trials, durations_s, lead_s):
        alike[tuple(served_s)].append(trial)
    if max(map(len, alike.values()), default=0) < FEWEST_TRIALS:
        raise InputError(
            f"The record does not hold {FEWEST_TRIALS} blocks of {durations_s[0]:g} s, after "
            f"{lead_s:.3g} s of settling. Choose shorter durations, or a lower Q."
        )
    stations, batches = len(subject.layout.stations), []
    for times_s, numbers in alike.items():
        lines = min(_BATCH_SAMPLES / ((times_s[-1] + lead_s) * subject.rate_hz), _BATCH_LINES)
        size = max(int(lines / stations), 1)
        batches += [
            (numbers[first : first + size], times_s) for first in range(0, len(numbers), size)
        ]
    return batches


def _batch(
    subject: Site | Recording, trials: list[int], times_s: tuple[float, ...], lead_s: float
) -> _Batch:
    length_s = times_s[-1] + lead_s
    source = (
        subject
        if isinstance(subject, Site)
        else [np.asarray(subject.traces(trial, length_s)) for trial in trials]
    )
    return _Batch(source, subject.layout, subject.rate_hz, trials, times_s, length_s)


def _count_batch(machines: list[Instrument], frequency_hz: Floats, batch: _Batch) -> Floats:
    """rho and its exact value, by settings, durations, trials, pairs and frequencies.

    The trials go through the machine together, as one array whose pairs never join two of them.
    """
    layout, trials, times_s = batch.layout, batch.trials, batch.times_s
    names = np.array(
        [[f"{trial}/{row}" for row in range(len(layout.stations))] for trial in trials]
    )
    record = Record(tuple(names.flat), batch.rate_hz, np.concatenate(batch.traces()))
    places = Layout(record.stations, *np.tile([layout.east_m, layout.north_m], len(trials)))
    pairs = [(a, b) for a, b in names[:, layout.pairs].reshape(-1, 2).tolist()]
    rho = []
    for machine, time_s in itertools.product(machines, times_s):
        counts = count(record, places, frequency_hz, machine, pairs=pairs, counting_s=time_s)
        rho.append([counts.rho, counts.rho_exact])
    shape = 2, len(machines), len(times_s), len(trials), -1, len(frequency_hz)
    return np.swapaxes(rho, 0, 1).reshape(shape)
