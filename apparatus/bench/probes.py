"""An oscilloscope on any node of the event engine."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apparatus.engines.events.circuit import Circuit
from apparatus.engines.hookup import Hookup
from apparatus.instrument import Instrument
from apparatus.stages.analog import TICKS_PER_STEP
from apparatus.stages.wires import Process, Wire
from signals.arrays import Floats
from signals.errors import require_choice
from signals.layout import Layout
from signals.record import Record


class Trace(NamedTuple):
    """Voltages, or the heights of pulses, at times from the record's first sample."""

    time_s: Floats
    volts: Floats

    def between(self, start_s: float, end_s: float) -> "Trace":
        shown = (start_s <= self.time_s) & (self.time_s <= end_s)
        return Trace(self.time_s[shown], self.volts[shown])


def probe(
    record: Record,
    layout: Layout,
    frequency_hz: float,
    instrument: Instrument | None = None,
    *,
    component: str = "vertical",
    pair: tuple[str, str] | None = None,
    nodes: Sequence[str] | None = None,
) -> dict[str, Trace]:
    """Count one pair pulse by pulse, and record the voltages inside the machine.

    Args:
        record: The array's recordings.
        layout: The stations' places, in metres.
        frequency_hz: The frequency on the dials, in Hz.
        instrument: The machine; by default, with ideal parts.
        component: "vertical", "radial" (along the pair) or "azimuthal" (across it).
        pair: The names of two stations; by default, the first pair.
        nodes: The nodes to record, such as "a.resonator" and "pulses"; by default, all.

    Returns:
        A `Trace` for each node, by its name.
    """
    hookup = Hookup(record, layout, [frequency_hz], instrument, component, pair and [pair])
    lines, pairs = hookup.lines(slice(1))
    circuit = Circuit(hookup.ground, [lines[end] for end in pairs[0]], hookup.schedule, 0)
    seen: dict[str, list[Floats]] = {node: [np.empty((2, 0))] for node in nodes or circuit.wires}
    for node, parts in seen.items():
        require_choice("A node", node, circuit.wires)
        circuit.env.process(_watch(circuit.wires[node], parts))
    for _ in circuit.readings(exact=False):
        pass
    traces = {node: np.hstack(parts) for node, parts in seen.items()}
    return {node: Trace(t[0] * hookup.schedule.step_s, t[1]) for node, t in traces.items()}


def _watch(wire: Wire, parts: list[Floats]) -> Process:
    while True:
        volts = yield wire.next
        step = wire.env.now / TICKS_PER_STEP
        ahead = np.arange(1, len(volts) + 1) if np.ndim(volts) else 0
        parts.append(np.vstack([step + ahead, volts]))
