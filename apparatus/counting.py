"""Run a record through the machine."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from apparatus.engines.hookup import Hookup
from apparatus.instrument import Instrument
from apparatus.passband import passband
from apparatus.tally import Tally
from apparatus.tomoda import sign_coefficient, tomoda
from signals.arrays import Floats, Integers
from signals.coefficients import Coefficients, pair_table
from signals.layout import Layout
from signals.numerics.threads import single_blas
from signals.progress import Progress
from signals.record import Record
from signals.tables import Columns

OSCILLATES = "the resonator oscillates: its loop gain reaches 1"

_COUNTED = ("n_plus", "n_minus", "r", "rho", "rho_stderr", "rho_exact", "rho_exact_blocks")
_LOSSES = ("pulses", "lost_weak", "lost_dead_time", "lost_overrun")


@dataclass(frozen=True, eq=False)
class Counts:
    """What the decatrons showed, and what follows. Arrays are pairs by frequencies.

    `n_plus` counts matching signs and `n_minus` opposite ones; `coefficients` follow from them by
    Tomoda's law. Of the `pulses` sent, some may be lost: too weak to get through a gate and its
    one-shot, in a one-shot's dead time, or too fast for the decatrons. `rho_exact` is Pearson's
    coefficient of the same voltages at the same pulses, and `rho_exact_blocks` its mean over 10 s
    blocks.
    """

    coefficients: Coefficients
    n_plus: Integers
    n_minus: Integers
    pulses: Integers
    lost_weak: Integers
    lost_dead_time: Integers
    lost_overrun: Integers
    rho_exact: Floats
    rho_exact_blocks: Floats

    @property
    def r(self) -> Floats:
        """The coefficient of the signs."""
        return sign_coefficient(self.n_plus, self.n_minus)

    @property
    def rho(self) -> Floats:
        """Tomoda's estimate of the correlation coefficient."""
        return self.coefficients.rho

    @property
    def rho_stderr(self) -> Floats:
        return self.coefficients.stderr

    @property
    def lost(self) -> Integers:
        """Pulses lost in any way."""
        return self.lost_weak + self.lost_dead_time + self.lost_overrun

    @property
    def table(self) -> Columns:
        """A row for each pair and frequency: the columns of `correlation.csv`."""
        return pair_table(self.coefficients, **{n: getattr(self, n) for n in _COUNTED + _LOSSES})

    def take(self, columns: Integers) -> Self:
        """The counts at some of the frequencies, by index."""
        arrays = {f.name: getattr(self, f.name)[:, columns] for f in fields(self)[1:]}
        return replace(self, coefficients=self.coefficients.take(columns), **arrays)


def count(
    record: Record,
    layout: Layout,
    frequencies_hz: ArrayLike,
    instrument: Instrument | None = None,
    *,
    component: str = "vertical",
    pairs: Sequence[tuple[str, str]] | None = None,
    counting_s: float | None = None,
    engine: str = "fast",
    exact: bool = True,
    progress: Progress | None = None,
) -> Counts:
    """Count matching and opposite signs for each pair of stations at each frequency.

    Args:
        record: The array's recordings.
        layout: The stations' places, in metres.
        frequencies_hz: The frequencies to set the dials to, in Hz.
        instrument: The machine; by default, with ideal parts.
        component: "vertical", "radial" (along each pair) or "azimuthal" (across it).
        pairs: Pairs of station names; by default, all.
        counting_s: How long to count, in seconds; by default, the whole record after settling.
        engine: "fast" or "events". Their counts are the same.
        exact: Whether to compute Pearson's coefficients too. If not, they are NaN.
        progress: Called now and then with the fraction of the work that is done.

    Returns:
        The `Counts`, with the correlation coefficients that follow from them.
    """
    hookup = Hookup(record, layout, frequencies_hz, instrument, component, pairs, counting_s)
    schedule, frequencies = hookup.schedule, hookup.schedule.frequencies_hz
    tally = Tally(len(hookup.pairs), len(frequencies))
    work, done = tally.counts.size * sum(1 for _ in schedule.runs()), 0
    with single_blas(), ThreadPoolExecutor(1) as aside:
        band = aside.submit(passband, hookup)
        for reading in hookup.readings(engine, exact):
            tally.add(reading)
            done += reading.counts.size
            if progress:
                progress(done / work)
        stderr = tally.rho_stderr(schedule)

    simultaneous = hookup.instrument.counting == "simultaneous"
    pulses = tally.pulses[0] if simultaneous else tally.pulses.sum(axis=0)
    coefficients = Coefficients(
        pairs=hookup.pairs,
        component=component,
        distance_m=hookup.distance_m,
        azimuth_deg=hookup.azimuth_deg,
        frequency_hz=frequencies,
        rho=tomoda(sign_coefficient(*tally.counts)),
        stderr=stderr,
        faults=_faults(hookup, tally.lost.sum(axis=0) / pulses),
        passband=band.result(),
    )
    (n_plus, n_minus), (weak, dead, overrun) = tally.counts, tally.lost
    whole, blocks = tally.rho_exact(), tally.rho_exact_blocks()
    return Counts(coefficients, n_plus, n_minus, pulses, weak, dead, overrun, whole, blocks)


def _faults(hookup: Hookup, lost_share: Floats) -> tuple[str, ...]:
    """Why the sign law cannot be trusted at each frequency."""
    schedule = hookup.schedule
    oscillates = any(
        c.resonator.oscillates(schedule.duration_s) for c in hookup.instrument.channels
    )

    def fault(frequency_hz: float, lost: float) -> str:
        if oscillates:
            return OSCILLATES
        if lost > 0.25:
            return f"{lost:.0%} of the pulses were lost"
        return hookup.ground.record.band_fault(frequency_hz)

    return tuple(map(fault, schedule.frequencies_hz, np.median(lost_share, axis=0)))
