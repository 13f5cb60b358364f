"""The amplifier, A in Aki's Figs. 1 and 6.

    signal:  the seismometer's voltage, in the record's unit
    out:     volts

    out = V tanh((gain × signal × s / (s + w) + noise + hum) / V),   w = 2 pi × coupling frequency

Departures: the noise is white, and the hum is a pure cosine from the record's first sample on, so
that 50 Hz stays exactly in step with pulses at 1/50 s. Harmonics past half the grid rate fold back.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from apparatus.stages.analog import Network, RunningNetwork, settling_s
from apparatus.stages.part import Part, Socket, filtering
from apparatus.stages.settings import Settings, setting
from apparatus.stages.wires import Process
from signals.arrays import Floats

NOISE_BAND_HZ = 50.0


@dataclass(frozen=True, kw_only=True)
class Amplifier(Settings, Part):
    """The amplifier between a seismometer and its resonator.

    With no `gain` (volts per unit of the record), each line is set to `level_v` rms. `noise_v` is
    the rms noise at the output from 0 to 50 Hz, and `hum_v` the amplitude there of the hum at
    `hum_hz`. `coupling_hz` is the corner of the coupling capacitor, and `saturation_v` the soft
    limit of the output; None is none.
    """

    gain: float | None = setting(None, 1e-30, 1e30)
    level_v: float = setting(1, 1e-6, 1000)
    noise_v: float = setting(0, 0, 1000)
    hum_v: float = setting(0, 0, 1000)
    hum_hz: float = setting(50, 1, 1000)
    coupling_hz: float | None = setting(None, 0.001, 1000)
    saturation_v: float | None = setting(None, 1e-6, 1e6)

    @property
    def linear(self) -> bool:
        """Whether the output of a sum is the sum of the outputs."""
        return not (self.noise_v or self.hum_v or self.saturation_v)

    def network(self) -> Network | None:
        """The coupling capacitor with its grid leak. The second state is idle."""
        if self.coupling_hz is None:
            return None
        w = 2 * np.pi * self.coupling_hz
        return Network(a=-w * np.eye(2), b=np.array([w, 0]), c=np.array([-1.0, 0]), d=np.array(1.0))

    def gains(self, input_rms: Floats) -> Floats:
        """The gain of each line, given its usual level."""
        if self.gain is not None:
            return np.full_like(input_rms, self.gain)
        return self.level_v / np.where(input_rms > 0, input_rms, 1)

    def run(self, socket: Socket) -> Process:
        rms, seed = socket.feed()
        valves = RunningAmplifier(self, socket.step_s, self.gains(np.array([rms])), [seed])
        return filtering(socket, lambda block: valves(block, socket.time_s))

    def settling_s(self, dial_hz: Floats) -> Floats:
        return settling_s(self.network(), dial_hz)


class RunningAmplifier:
    """One amplifier on each of several lines, each with its own gain and seed of noise."""

    def __init__(
        self, amplifier: Amplifier, step_s: float, gains: Floats, seeds: Sequence[Sequence[int]]
    ) -> None:
        self._amplifier = amplifier
        self._gains = gains[:, None]
        network = amplifier.network()
        self._coupling = network and RunningNetwork(network, step_s, len(gains))
        self._noise_v = amplifier.noise_v / np.sqrt(2 * step_s * NOISE_BAND_HZ)
        self._noises = [np.random.default_rng(seed) for seed in seeds] if self._noise_v else []

    def __call__(self, block: Floats, time_s: Floats) -> None:
        """Turn the next block of input, lines by grid points, into the output."""
        amplifier = self._amplifier
        if self._coupling:
            self._coupling(block)
        if (self._gains != 1).any():
            block *= self._gains
        for line, noise in enumerate(self._noises):
            block[line] += self._noise_v * noise.standard_normal(len(time_s))
        if amplifier.hum_v:
            block += amplifier.hum_v * np.cos(2 * np.pi * amplifier.hum_hz * time_s)
        if amplifier.saturation_v:
            for volts in block:
                np.tanh(np.divide(volts, amplifier.saturation_v, out=volts), out=volts)
                volts *= amplifier.saturation_v
