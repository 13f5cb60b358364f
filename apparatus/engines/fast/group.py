"""The fast engine from the resonators to the decatrons, for up to eight frequencies."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apparatus.engines.fast.pulse_trains import (
    Trains,
    coincide,
    connect,
    gate,
    mute,
    recover,
    tally,
)
from apparatus.engines.fast.striding import StridingBank, stride, striding_bank
from apparatus.engines.fast.turning import Turns, gate_turned
from apparatus.engines.fast.walking import WalkingBank, walk, walking_bank
from apparatus.engines.lines import Line
from apparatus.engines.reading import Reading
from apparatus.engines.schedule import Schedule
from apparatus.instrument import Instrument
from apparatus.stages.analog import PAST
from signals.arrays import Floats, Integers
from signals.numerics.correlation import add_up
from signals.numerics.lanes import WIDTH, aligned, inner, kernel


class Drive(NamedTuple):
    """A run of blocks: its pulses' ticks, by block, and each source's amplifier output.

    `volts` begins `lead_points` before the run, and may have unused room after it. `drift` has
    that of each channel's loop gain at the same points.
    """

    blocks: range
    ticks: Integers
    volts: Floats
    drift: Floats


def lead_points(schedule: Schedule) -> int:
    """The grid points before a block that its first pulse needs."""
    return schedule.stride + PAST


def strides(instrument: Instrument) -> bool:
    """Whether the resonators can go from one pulse straight to the next."""
    linear = instrument.a.resonator.linear and instrument.b.resonator.linear
    return linear and not instrument.pulse_generator.jitter_s


class _Sheet(NamedTuple):
    """What is needed to examine a run's voltages, and the `signs` and `sums` that come of it.

    Without the exact path, `sums` is empty. A block has so many grid `points`.
    """

    pairs: Integers
    thresholds_v: Floats
    sent: Trains
    sent_counts: Integers
    signs: Trains
    sums: Floats
    room: Floats
    points: int


class Group:
    """It works on one block at a time, so that the voltages never leave the processor's cache.

    The `sources` have the resonators. They are the lines, unless `turns` make the lines of them.
    In `quadrature` the first RC stages are further lines, and each pair makes two more with them.
    """

    def __init__(
        self,
        lines: Sequence[Line],
        sources: Sequence[Line],
        turns: Turns | None,
        pairs: Integers,
        schedule: Schedule,
        frequencies: slice,
        exact: bool,
        quadrature: bool,
    ) -> None:
        self._nodes, self._readouts = (2, 3) if quadrature else (1, 1)
        taps = len(lines) * np.array([[0, 0], [0, 1], [1, 0]])[: self._readouts]
        pairs = (pairs + taps[:, None]).reshape(-1, 2)
        self._pairs, self._schedule, self._exact = pairs, schedule, exact
        self._frequencies = frequencies
        instrument, dial_hz = schedule.instrument, schedule.frequencies_hz[frequencies]
        self._used = slice(len(dial_hz))
        self._columns = frequencies.start + np.minimum(np.arange(WIDTH), len(dial_hz) - 1)
        channels = [instrument.channels[line.channel] for line in lines]
        self._thresholds_v = np.array(
            [c.gate.signal_for_v(c.one_shot.threshold_v) for c in channels] * self._nodes
        )

        self._turns = turns
        self._bank: StridingBank | WalkingBank
        if strides(instrument):
            resonators = [instrument.channels[line.channel].resonator for line in sources]
            self._bank = striding_bank(
                resonators, dial_hz, schedule.step_s, schedule.stride, quadrature
            )
        else:
            both = instrument.a.resonator, instrument.b.resonator
            sides = np.array([line.channel for line in sources])
            self._bank = walking_bank(both, sides, dial_hz, schedule.step_s, quadrature)

        stages = instrument.a.one_shot, instrument.b.one_shot, instrument.decatron
        self._dead_ticks = [schedule.ticks(stage.dead_time_s) for stage in stages]
        self._recovers = schedule.recovers
        trains = 2 * len(self._thresholds_v), 4 * len(pairs), 2 * len(pairs)
        self._ready = [np.zeros((n * self._recovers, WIDTH), np.int64) for n in trains]

    def count(self, drive: Drive) -> list[Reading]:
        (blocks, pulses), pairs, lines = drive.ticks.shape, self._pairs, len(self._thresholds_v)
        windows = self._schedule.windows(drive.blocks).take(self._columns, axis=3)
        switches = connect(windows, blocks, pulses)
        sent = tally(switches)
        signs = np.empty((lines, 2, *switches.shape[1:]), np.uint64)
        sums = np.empty((6, blocks * self._exact, len(pairs), WIDTH))
        room, points = aligned(lines, 2), self._schedule.block_points
        sheet = _Sheet(pairs, self._thresholds_v, switches[2], sent[2], signs, sums, room, points)
        at_pulses = aligned(self._nodes * len(drive.volts), pulses)
        if isinstance(self._bank, WalkingBank):
            origins = np.array([self._schedule.block_tick(block) for block in drive.blocks])
            ticks, lead = drive.ticks - origins[:, None], lead_points(self._schedule)
            _walk_through(self._bank, drive.volts, drive.drift, lead, ticks, at_pulses, sheet)
        elif self._turns:
            _stride_and_turn(self._bank, self._turns, drive.volts, at_pulses, sheet)
        else:
            _stride_through(self._bank, drive.volts, at_pulses, sheet)

        lost = np.zeros((3, len(pairs), WIDTH), np.int64)
        if self._recovers:
            counts = self._cascade(signs, switches, drive.ticks, lost)
        else:
            counts = np.empty((3, blocks, len(pairs), WIDTH), np.int64)
            coincide(signs, switches, pairs, counts)
        lost[0] = sent[2].sum(axis=0) - lost[1] - counts[2].sum(axis=0)
        size = len(pairs) // self._readouts
        parts = [
            (..., slice(first, first + size), self._used) for first in range(0, len(pairs), size)
        ]
        return [
            Reading(
                readout,
                drive.blocks,
                pairs=slice(size),
                frequencies=self._frequencies,
                pulses=sent[:2, :, self._used],
                counts=counts[:2][part],
                lost=lost[part],
                sums=sums[part] if self._exact else None,
            )
            for readout, part in enumerate(parts)
        ]

    def _cascade(
        self, signs: Trains, switches: Trains, ticks: Integers, lost: Integers
    ) -> Integers:
        """Like `coincide`, through one-shots and decatrons that need time to recover."""

        def strike(stage: int, trains: Trains) -> Integers:
            flat = trains.reshape(-1, *trains.shape[-3:])
            missed = np.zeros_like(self._ready[stage])
            recover(flat, ticks, self._dead_ticks[stage], self._ready[stage], missed)
            return missed.reshape(len(trains), -1, WIDTH).sum(axis=1)

        a, b = self._pairs.T
        first = signs.copy()
        lost[1] = strike(0, first)[a]
        second = np.stack([first[a] & signs[b], first[a] & signs[b, ::-1]], axis=1)
        lost[1] += strike(1, second)
        offered = second[:, :, 0] | second[:, :, 1]
        counted = offered & switches[:2]
        lost[2] = strike(2, counted)
        counts = np.concatenate([tally(counted), tally(offered).sum(axis=1, keepdims=True)], axis=1)
        return counts.transpose(1, 2, 0, 3)


@kernel
def _stride_through(bank: StridingBank, volts: Floats, at_pulses: Floats, sheet: _Sheet) -> None:
    for block in range(len(sheet.sent)):
        stride(bank, volts, block * sheet.points, at_pulses)
        _examine(at_pulses, block, sheet)


@kernel
def _stride_and_turn(
    bank: StridingBank, turns: Turns, volts: Floats, at_pulses: Floats, sheet: _Sheet
) -> None:
    pairs, thresholds_v, sent, sent_counts, signs, sums = sheet[:6]
    for block in range(len(sent)):
        stride(bank, volts, block * sheet.points, at_pulses)
        mute(at_pulses, sent[block])
        gate_turned(at_pulses, turns, pairs, thresholds_v, sent_counts[block], signs, sums, block)


@kernel
def _walk_through(
    bank: WalkingBank,
    volts: Floats,
    drift: Floats,
    lead: int,
    ticks: Integers,
    at_pulses: Floats,
    sheet: _Sheet,
) -> None:
    for block in range(len(sheet.sent)):
        start = lead + block * sheet.points
        walk(bank, volts, drift, (start, start + sheet.points), ticks[block], at_pulses)
        _examine(at_pulses, block, sheet)


@inner
def _examine(at_pulses: Floats, block: int, sheet: _Sheet) -> None:
    mute(at_pulses, sheet.sent[block])
    gate(at_pulses, sheet.thresholds_v, sheet.signs, block)
    if sheet.sums.size:
        add_up(at_pulses, sheet.pairs, sheet.sent_counts[block], sheet.room, sheet.sums, block)
