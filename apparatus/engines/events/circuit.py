"""The event engine: a board's parts as simpy processes, for one pair at one frequency."""

import zlib
from collections.abc import Generator, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import simpy

from apparatus.engines.events.board import Board, feeders, node_name, readouts, upstream
from apparatus.engines.lines import Ground, Line, noise_seed, usual_rms
from apparatus.engines.reading import Reading
from apparatus.engines.schedule import Schedule
from apparatus.stages.analog import TICKS_PER_STEP
from apparatus.stages.part import Feed, Socket
from apparatus.stages.pulse_generator import PULSE_V
from apparatus.stages.wires import COUNT, PULSES, CountWire, Grid, Process, VoltageWire, Wire
from signals.arrays import Floats, Integers
from signals.errors import InputError
from signals.numerics.correlation import sums_of
from signals.numerics.lanes import WIDTH


def run(
    board: Board,
    ground: Ground,
    lines: Sequence[Line],
    pairs: Integers,
    schedule: Schedule,
    exact: bool,
) -> Iterator[Reading]:
    """Count the pairs of lines, one pair at one frequency after another."""
    for row, pair in enumerate(pairs):
        for column in range(len(schedule.frequencies_hz)):
            circuit = Circuit(board, ground, [lines[end] for end in pair], schedule, column)
            for reading in circuit.readings(exact):
                yield reading._replace(pairs=slice(row, row + 1))


class Circuit:
    """A board with its dials at the frequency in `column`.

    `wires` holds every node by name, and `sockets` every part's.
    """

    def __init__(
        self, board: Board, ground: Ground, lines: Sequence[Line], schedule: Schedule, column: int
    ) -> None:
        self.env, self.grid = simpy.Environment(), Grid(schedule.step_s)
        self._ground, self._lines, self._schedule, self._column = ground, lines, schedule, column
        self.wires: dict[str, Any] = {
            node: CountWire(node)
            if kind == COUNT
            else Wire(node)
            if kind == PULSES
            else VoltageWire(node, self.grid)
            for node, kind in board.nodes.items()
        }
        graph, dial_hz = feeders(board), float(schedule.frequencies_hz[column])
        sockets: dict[str, Socket] = {}
        self.sockets = sockets
        for name, part in board.parts.items():
            inputs = {
                pin: [self.wires[n] for n in nodes] for pin, nodes in board.wires[name].items()
            }
            outputs = {pin: self.wires[node_name(name, pin)] for pin in part.outputs}
            feed = partial(self._feed, name, "a.ground" not in upstream(graph, name))
            sockets[name] = Socket(self.env, self.grid, dial_hz, inputs, outputs, feed)
            if not isinstance(process := part.run(sockets[name]), Generator):
                raise InputError(f"{name}'s run is no process. Let it yield socket.next(pin).")
            self.env.process(process)
        self._operators = [
            _Operator(
                {pin: self.wires[node] for pin, (node,) in board.wires[name].items()},
                {part: sockets[part] for part in upstream(graph, name) if part in sockets},
            )
            for name in readouts(board)
        ]

    def _feed(self, name: str, side: int) -> Feed:
        line, schedule = self._lines[side], self._schedule
        seed = noise_seed(self._ground, line, schedule)
        if name != f"{'ab'[side]}.amplifier":
            seed.append(zlib.crc32(name.encode()))
        return Feed(usual_rms(self._ground, [line], schedule).item(), seed)

    def readings(self, exact: bool) -> Iterator[Reading]:
        """Run the count, and read the decatrons after each block."""
        size = self._schedule.block_points
        for block in self._schedule.runs():
            yield from self.advance(range(block.start * size, block.stop * size), exact)

    def advance(self, points: range, exact: bool, idle_pulses: bool = False) -> list[Reading]:
        """Run through some grid points of one block, and give each readout's reading of them.

        Pulses that no decatron is connected for are left out, unless `idle_pulses` are wanted.
        """
        schedule, first = self._schedule, points.start // self._schedule.block_points
        block, pulses = range(first, first + 1), np.arange(schedule.block_pulses)
        windows, ticks = (
            schedule.windows(block)[..., self._column, None],
            schedule.pulse_ticks(block),
        )
        due = (points.start * TICKS_PER_STEP < ticks) & (ticks <= points.stop * TICKS_PER_STEP)
        switches = ((windows[:, 0] <= pulses) & (pulses < windows[:, 1])).any(axis=1) & due
        counted = switches.any(axis=0)
        sent = due if idle_pulses else counted
        self.play(points, ticks[sent].tolist(), switches.T[sent].tolist())
        readings = []
        for index, operator in enumerate(self._operators):
            n_plus, n_minus, offered, dead, overrun = operator.read()
            weak = max(counted.sum() - dead - offered, 0)
            readings.append(
                Reading(
                    index,
                    block,
                    pairs=slice(1),
                    frequencies=slice(self._column, self._column + 1),
                    pulses=switches.sum(axis=1).reshape(2, 1, 1),
                    counts=np.reshape([n_plus, n_minus], (2, 1, 1, 1)),
                    lost=np.reshape([weak, dead, overrun], (3, 1, 1)),
                    sums=operator.exact_sums(ticks[counted].tolist()) if exact else None,
                )
            )
        return readings

    def play(
        self, points: range, ticks: Sequence[int] = (), switches: Sequence[list[bool]] = ()
    ) -> None:
        """Send the ground's motion at some grid points, then pulses with the switches as given."""
        self.grid.start = points.start
        self.grid.time_s = np.arange(points.start + 1.0, points.stop + 1) * self.grid.step_s
        self.env.process(self._drive(ticks, switches))
        # Half a tick more lets the last pulse run its course.
        self.env.run(until=points.stop * TICKS_PER_STEP + 0.5)

    def _drive(self, ticks: Sequence[int], switches: Sequence[list[bool]]) -> Process:
        env, pulses = self.env, self.wires["pulses"]
        yield env.timeout(max(self.grid.start * TICKS_PER_STEP - env.now, 0))
        motion = np.empty((2, len(self.grid.time_s) + WIDTH))
        self._ground.motion(self._lines, self.grid.time_s, motion)
        self.wires["a.ground"].send(motion[0, :-WIDTH])
        self.wires["b.ground"].send(motion[1, :-WIDTH])
        before = None
        for tick, connected in zip(ticks, switches, strict=True):
            yield env.timeout(tick - env.now)
            if connected != before:
                for operator in self._operators:
                    operator.switch(*connected)
                before = connected
            pulses.send(PULSE_V)


class _Operator:
    """One `Readout` at work, with the wires at its pins and the sockets of all that leads to it."""

    def __init__(self, pins: dict[str, Any], sockets: dict[str, Socket]) -> None:
        self._counters, self._signals = (pins["plus"], pins["minus"]), (pins["a"], pins["b"])
        self._tubes = {sockets[counter.name] for counter in self._counters}
        self._others = set(sockets.values()) - self._tubes
        self._noted = np.zeros(5, np.int64)

    def switch(self, plus: bool, minus: bool) -> None:
        for counter, connected in zip(self._counters, (plus, minus), strict=True):
            counter.connected, counter.watched = connected, plus or minus

    def read(self) -> Integers:
        """Since the last reading: n+, n-, and the pulses offered, missed and too fast to count."""
        before = self._noted
        self._noted = np.array(
            [
                *(counter.pulses for counter in self._counters),
                sum(counter.offered for counter in self._counters),
                *(sum(s.missed for s in sockets) for sockets in (self._others, self._tubes)),
            ]
        )
        return self._noted - before

    def exact_sums(self, ticks: list[int]) -> Floats:
        volts = np.array([[wire.at(tick) for tick in ticks] for wire in self._signals])
        return sums_of(*volts).reshape(6, 1, 1, 1)
