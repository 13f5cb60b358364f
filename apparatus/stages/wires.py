"""The wires between the stages' simpy processes. Time on them is in whole ticks."""

from collections.abc import Callable, Generator
from typing import Any

import simpy

from apparatus.stages.analog import PAST, TICKS_PER_STEP
from signals.arrays import Floats

Process = Generator[simpy.Event, Any, None]


class Wire:
    """A node of the circuit. Every process that waits on `next` gets what is sent along it.

    A digital wire carries the heights of pulses; an analog one, blocks of voltages on the grid.
    """

    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.next = env.event()

    def send(self, value: Any) -> None:
        event, self.next = self.next, self.env.event()
        event.succeed(value)


def analog_stage(source: Wire, transfer: Callable[[Floats], object], output: Wire) -> Process:
    """`transfer` turns a block of one line into its output, in place."""
    while True:
        block = (yield source.next).copy()
        transfer(block[None])
        output.send(block)


class Voltage:
    """The voltage on an analog wire, at any tick of the block that it last carried."""

    def __init__(self, wire: Wire) -> None:
        self._points = [0.0] * PAST
        self._origin = 0
        wire.env.process(self._follow(wire))

    def _follow(self, wire: Wire) -> Process:
        while True:
            block = yield wire.next
            self._points = self._points[-PAST:] + block.tolist()
            self._origin = int(wire.env.now) // TICKS_PER_STEP - (PAST - 1)

    def at(self, tick: float) -> float:
        """The cubic through the four grid points up to `tick`, in Newton's backward form."""
        point, early = divmod(-int(tick), TICKS_PER_STEP)
        newest = -point - self._origin
        if not early:
            return self._points[newest]
        d, c, b, a = self._points[newest - PAST : newest + 1]
        t = -early / TICKS_PER_STEP
        return a + t * (a - b + (t + 1) / 2 * (a - 2 * b + c + (t + 2) / 3 * (a - 3 * (b - c) - d)))
