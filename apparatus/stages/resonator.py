"""The phase-shift resonator, R in Aki's Fig. 1: two stages like his Fig. 2 and an inverter.

    signal:        the amplifier's voltage
    feedback:      the first valve's grid, where the output is fed back: signal + out
    first_stage:   the first RC stage's output, which at f0 leads `out` by 90°
    second_stage:  the second's
    out:           the inverter's voltage

Each valve splits its input between plate (r1) and cathode (r2), and R and C join the two again:

    stage = (r2 p - r1) / ((r1 + r2) (p + 1)),   p = s R C
    out = -4 k × stage × stage × (signal + out)

With r1 = r2 and equal stages, f0 = 1 / (2 pi R C) and Q = (1 + k) / (2 (1 - k)). This is no
band-pass: far from f0 the gain levels off at 1 / (2 Q) of the peak. From k = 1 on, it oscillates.

Departures: the valves are ideal controlled sources, only the inverter saturates, and it clips
sharply. The loop gain drifts as a sine.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from apparatus.stages.analog import Network, settling_s
from apparatus.stages.part import Part, Socket
from apparatus.stages.settings import Settings, setting
from apparatus.stages.stepping import RunningLoop
from apparatus.stages.wires import VOLTAGE, Process
from signals.arrays import Booleans, Floats

AKI_TOP_Q = 30.0
SUPPLY_V = 100.0
"""Where an oscillation stops growing if no `saturation_v` is given (assumed)."""


@dataclass(frozen=True, kw_only=True)
class Resonator(Settings, Part):
    """The phase-shift resonator. R follows from the dialled frequency, and the loop gain from `q`.

    Give `resistance_ohm` or `loop_gain` to set them directly. `capacitance_f` is C of each stage,
    and `r1_over_r2` its plate over its cathode resistor. The errors are the fractions by which the
    true f0 and Q exceed the dials, `stage_mismatch` that by which the second stage's RC exceeds the
    first's, and `gain_drift` the amplitude of the loop gain's drift, a sine of
    `gain_drift_period_s`. The inverter clips at `saturation_v`.

    A `q` of None switches the filter out: `out` is then the signal itself.
    """

    outputs: ClassVar = dict.fromkeys(("out", "feedback", "first_stage", "second_stage"), VOLTAGE)

    q: float | None = setting(30, 0.501, 10_000, optional=True)
    capacitance_f: float = setting(1e-7, 1e-12, 1)
    resistance_ohm: float | None = setting(None, 1, 1e12)
    loop_gain: float | None = setting(None, 0.001, 1.5)
    frequency_error: float = setting(0, -0.5, 0.5)
    q_error: float = setting(0, -0.9, 10)
    stage_mismatch: float = setting(0, -0.5, 1)
    r1_over_r2: float = setting(1, 0.5, 2)
    gain_drift: float = setting(0, -0.2, 0.2)
    gain_drift_period_s: float = setting(1800, 1, 1e7)
    saturation_v: float | None = setting(None, 1e-6, 1e6)

    @property
    def fixed_frequency_hz(self) -> float | None:
        """The one frequency that a resonator with a given resistance can be dialled to."""
        return self.resistance_ohm and 1 / (2 * np.pi * self.resistance_ohm * self.capacitance_f)

    @property
    def k(self) -> float:
        """The loop gain."""
        if self.q is None:
            return 0.0
        q = max(self.q * (1 + self.q_error), 0.501)
        return self.loop_gain or (2 * q - 1) / (2 * q + 1)

    @property
    def cathode_share(self) -> float:
        """The part of a stage's input that stands at its cathode."""
        return 1 / (1 + self.r1_over_r2)

    def resistances_ohm(self, frequency_hz: ArrayLike) -> tuple[Floats, Floats]:
        """R of the first and of the second stage, with the dial at `frequency_hz`."""
        dial = np.full(np.shape(frequency_hz), self.fixed_frequency_hz or frequency_hz)
        mean = 1 / (2 * np.pi * dial * (1 + self.frequency_error) * self.capacitance_f)
        spread = np.sqrt(1 + self.stage_mismatch)
        return mean / spread, mean * spread

    def network(self, frequency_hz: ArrayLike) -> Network:
        """The closed loop for each dial setting. Its states are the capacitors' voltages."""
        first, second = (1 / (r * self.capacitance_f) for r in self.resistances_ohm(frequency_hz))
        share, zero = self.cathode_share, np.zeros_like(first)
        open_loop = np.stack([np.stack([-first, zero], -1), np.stack([-second, -second], -1)], -2)
        grid = np.stack([-first, -share * second], -1)
        if self.q is None:
            return Network(open_loop, 0 * grid, 0 * grid, 1 + zero)
        inverter = -4 * self.k / (1 + 4 * self.k * share**2)
        c, d = inverter * np.array([share, 1]) + zero[..., None], inverter * share**2
        return Network(open_loop + grid[..., None] * c[..., None, :], grid * (1 + d), c, d + zero)

    def tuning(self, frequency_hz: ArrayLike) -> tuple[Floats, Floats]:
        """The true f0 and Q, from the poles. Q is infinite where the loop oscillates."""
        a = self.network(frequency_hz).a
        w, loss = np.sqrt(np.linalg.det(a)), -np.trace(a, axis1=-2, axis2=-1)
        damped = loss > 1e-9 * w
        return w / (2 * np.pi), np.where(damped, w / np.where(damped, loss, 1), np.inf)

    def drift(self, time_s: Floats) -> Floats:
        """The fraction by which the loop gain exceeds `k` at these times."""
        if not (self.gain_drift and self.q):
            return np.zeros_like(time_s)
        return self.gain_drift * np.sin(2 * np.pi * time_s / self.gain_drift_period_s)

    def oscillates(self, duration_s: float) -> bool:
        """Whether the loop gain reaches the point of oscillation within `duration_s`."""
        quarters = self.gain_drift_period_s * np.array([0, 0.25, 0.75])
        highest = self.k * (1 + self.drift(np.minimum(quarters, duration_s)).max())
        at_worst: Booleans = np.isinf(
            replace(self, loop_gain=np.clip(highest, 0.001, 1.5)).tuning(1.0)[1]
        )
        return bool(at_worst)

    @cached_property
    def limit_v(self) -> float:
        """The inverter's largest output."""
        if self.q is None:
            return np.inf
        return self.saturation_v or (SUPPLY_V if self.oscillates(np.inf) else np.inf)

    @property
    def linear(self) -> bool:
        """Whether the circuit neither drifts nor clips."""
        return not (self.gain_drift and self.q) and np.isinf(self.limit_v)

    def run(self, socket: Socket) -> Process:
        inside = [pin for pin in list(self.outputs)[1:] if socket.outputs[pin].inlets]
        loop = running_loop(self, socket.dial_hz, socket.step_s)
        socket.charge = loop.charge if self.q else None
        while True:
            signal = np.array((yield socket.next("signal")), float)
            out, *stages = loop(signal, self.drift(socket.time_s))
            socket.send("out", out)
            for pin, volts in zip(list(self.outputs)[1:], [signal + out, *stages], strict=True):
                if pin in inside:
                    socket.send(pin, volts * bool(self.q))

    def settling_s(self, dial_hz: Floats) -> Floats:
        steady = Resonator(q=AKI_TOP_Q) if self.oscillates(0) else self
        return settling_s(steady.network(dial_hz) if self.q else None, dial_hz)


def running_loop(resonator: Resonator, dial_hz: float, step_s: float) -> RunningLoop:
    """This resonator at work."""
    network = resonator.network(dial_hz)
    return RunningLoop(network, resonator.limit_v, resonator.cathode_share, step_s)
