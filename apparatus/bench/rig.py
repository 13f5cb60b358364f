"""One channel on the bench of Aki's Fig. 3.

    standard oscillator ─ A ─┬─ R ─┐
                             └─────┴─ oscilloscope

    in:   a tone or an impulse, and turns of the two trims
    out:  traces of the resonator's input and output

Departures: the oscillator and the oscilloscope are perfect. The amplifier has a gain of 1, with
all its faults. Every trace starts from rest, and from the start of the loop gain's drift.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from apparatus.instrument import Channel
from apparatus.stages.amplifier import RunningAmplifier
from apparatus.stages.resonator import Resonator, running_loop
from signals.arrays import Floats

IMPULSE_CYCLES = 0.5
"""The impulse is half a sine at the assigned frequency."""


class Screen(NamedTuple):
    """What the oscilloscope shows of a resonator."""

    time_s: Floats
    input_v: Floats
    output_v: Floats

    def part(self, points: slice) -> "Screen":
        return Screen(*(values[points] for values in self))

    def after(self, start_s: float) -> "Screen":
        return self.part(slice(self.time_s.searchsorted(start_s), None))


@dataclass(frozen=True)
class Rig:
    """A channel with its dial at `dial_hz`, traced every `step_s`. `seed` decides the noise."""

    channel: Channel
    dial_hz: float
    step_s: float
    seed: tuple[int, ...]

    def tone(self, frequency_hz: float, duration_s: float, level_v: float) -> Screen:
        time_s = self._times(duration_s)
        return self._run(time_s, level_v * np.sin(2 * np.pi * frequency_hz * time_s))

    def impulse(self, duration_s: float, level_v: float) -> Screen:
        time_s = self._times(duration_s)
        cycles = self.dial_hz * time_s
        return self._run(time_s, level_v * np.sin(2 * np.pi * cycles) * (cycles < IMPULSE_CYCLES))

    def turned(self, *, frequency: float = 1, gain: float = 1) -> Self:
        """With f0 and the loop gain multiplied by these factors, as far as the trims go."""
        resonator = self.channel.resonator
        error = _within_range("frequency_error", (1 + resonator.frequency_error) * frequency - 1)
        trims = _gain_trim(resonator.q or 1, _within_range("loop_gain", resonator.k * gain))
        channel = self.channel.changed("resonator", frequency_error=error, **trims)
        return replace(self, channel=channel)

    def _times(self, duration_s: float) -> Floats:
        return np.arange(1.0, math.ceil(duration_s / self.step_s) + 1) * self.step_s

    def _run(self, time_s: Floats, oscillator_v: Floats) -> Screen:
        volts, resonator = oscillator_v[None], self.channel.resonator
        RunningAmplifier(self.channel.amplifier, self.step_s, np.ones(1), [self.seed])(
            volts, time_s
        )
        loop = running_loop(resonator, self.dial_hz, self.step_s)
        return Screen(time_s, volts[0], loop(volts[0], resonator.drift(time_s))[0].copy())


def _gain_trim(dial_q: float, loop_gain: float) -> dict[str, float | None]:
    """A loop gain as an error of the Q dial, which leaves that dial in use, if it can be one."""
    error = (1 + loop_gain) / (2 * (1 - loop_gain) * dial_q) - 1 if loop_gain < 1 else math.inf
    if _within_range("q_error", error) == error:
        return {"q_error": error, "loop_gain": None}
    return {"q_error": 0, "loop_gain": loop_gain}


def _within_range(name: str, value: float) -> float:
    limits = Resonator.__dataclass_fields__[name].metadata
    return float(np.clip(value, limits["low"], limits["high"]))
