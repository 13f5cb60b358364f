"""The decatrons, D in Aki's Fig. 6: three counting tubes in series.

    in:   pulses
    out:  a glow on one of ten cathodes in each tube, and a carry from 9 to 0

The last carry goes to a tally of wraps, which in 1957 was the operator's job. A pulse that follows
the one before too soon for the first tube is lost.

Departures: the glow steps at once, and never skips or falls back.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

from apparatus.stages.one_shot import Recovery
from apparatus.stages.pulse_generator import PULSE_V
from apparatus.stages.settings import Settings, setting
from apparatus.stages.wires import Process, Wire

CATHODES = 10
TUBES = ("units", "tens", "hundreds")


@dataclass(frozen=True, kw_only=True)
class Decatron(Settings):
    """The counting tubes. `top_rate_hz` is the fastest that they count; None is no limit."""

    top_rate_hz: float | None = setting(None, 0.01, 1e7)

    @property
    def dead_time_s(self) -> float:
        return 1 / self.top_rate_hz if self.top_rate_hz else 0.0


class Glow(NamedTuple):
    """What the operator reads: the tally of wraps, and the lit cathode of each tube."""

    wraps: int
    hundreds: int
    tens: int
    units: int

    @classmethod
    def after(cls, count: int) -> Self:
        """The glow after `count` pulses."""
        return cls(count // 1000, count // 100 % 10, count // 10 % 10, count % 10)

    @property
    def pulses(self) -> int:
        return 1000 * self.wraps + 100 * self.hundreds + 10 * self.tens + self.units


class Counter:
    """Three decatrons in series behind a switch. `wire` makes their nodes from names."""

    def __init__(self, wire: Callable[[str], Wire], recovery: Recovery) -> None:
        self.connected = False
        self.offered = 0
        self.recovery = recovery
        self._cathodes = [0] * len(TUBES)
        self._wraps = 0
        self._wires = [wire(name) for name in (*TUBES, "wraps")]
        for tube in range(len(TUBES)):
            self._wires[0].env.process(self._tube(tube))
        self._wires[0].env.process(self._tally())

    def listen(self, pulses: Wire) -> Process:
        while True:
            pulse_v = yield pulses.next
            self.offered += 1
            if self.connected:
                self._wires[0].send(pulse_v)

    def _tube(self, tube: int) -> Process:
        source, carry = self._wires[tube : tube + 2]
        while True:
            yield source.next
            if tube or self.recovery.fires(source.env.now):
                self._cathodes[tube] = (self._cathodes[tube] + 1) % CATHODES
                if not self._cathodes[tube]:
                    carry.send(PULSE_V)

    def _tally(self) -> Process:
        while True:
            yield self._wires[-1].next
            self._wraps += 1

    @property
    def glow(self) -> Glow:
        return Glow(self._wraps, *reversed(self._cathodes))
