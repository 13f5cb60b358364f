"""How a sensor answers the ground, and the filter that makes one answer like another."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from signals.arrays import Complexes, Floats
from signals.errors import InputError
from signals.numerics.spool import Traces, gaps, pieces
from signals.record import top_hz

QUANTITIES = {"displacement": -1, "velocity": 0, "acceleration": 1}
"""How often each is the derivative of velocity."""
ALIKE = 0.002
"""Responses whose ratio is constant to within this fraction differ only in gain."""
MOST_BOOST = 100.0
"""No frequency is raised by more, over the level in the pass band. Its phase is still put right."""

_FILTER_S, _MOST_TAPS = 64.0, 2**17


@dataclass(frozen=True, eq=False)
class Response:
    """`at` gives the output for 1 m/s of ground velocity, at frequencies above zero.

    `plateau` is the gain in the pass band, where that is stated by itself.
    """

    name: str
    at: Callable[[Floats], Complexes]
    plateau: float | None = None

    @classmethod
    def flat(cls, quantity: str, gain: float = 1.0) -> Self:
        return cls(
            f"flat in {quantity}",
            lambda hz: gain * np.power(2j * np.pi * hz, QUANTITIES[quantity], dtype=complex),
        )

    @classmethod
    def of_geophone(cls, free_hz: float, damping: float, gain: float, delay_s: float) -> Self:
        name = f"a {free_hz:.3g} Hz geophone" if free_hz else "flat in velocity"
        return cls(name, lambda hz: gain * geophone(hz, free_hz, damping, delay_s), gain)

    def gain(self, rate_hz: float) -> float:
        """In the pass band of a record at this rate. It is negative for a reversed sensor."""
        if self.plateau:
            return self.plateau
        lower, value = self.at(min(rate_hz / 4, 20) * np.array([0.8, 1]))
        if not (np.isfinite(value) and value and lower):
            raise InputError(f"A response, {self.name}, is zero or no number. Correct its gains.")
        # Each power of frequency that the response rises with turns it by 90°.
        turn = np.pi / 2 * np.log(abs(value / lower)) / np.log(1.25)
        return float(np.copysign(abs(value), (value * np.exp(-1j * turn)).real))

    def shape(self, rate_hz: float) -> Complexes:
        """Without the gain, over three decades."""
        return self.at(top_hz(rate_hz) * np.geomspace(1e-3, 1, 60)) / self.gain(rate_hz)


def geophone(frequency_hz: Floats, free_hz: float, damping: float, delay_s: float = 0) -> Complexes:
    """A moving coil's response to velocity, which is 1 far above its free frequency."""
    s = 1j * frequency_hz
    return s**2 / (s**2 + 2 * damping * free_hz * s + free_hz**2) * np.exp(-2 * np.pi * s * delay_s)


def alike(one: Complexes, other: Complexes) -> bool:
    """Of two shapes."""
    return bool((abs(one - other) <= ALIKE * abs(other)).all())


def equaliser(own: Response, common: Response, rate_hz: float) -> Floats:
    """The centred taps that turn one response's shape into another's, up to 0.8 of Nyquist."""
    size = min(2 ** int(np.ceil(np.log2(max(_FILTER_S * rate_hz, 256)))), _MOST_TAPS)
    hz = scipy.fft.rfftfreq(size, 1 / rate_hz)[1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = common.at(hz) / own.at(hz) * own.gain(rate_hz) / common.gain(rate_hz)
    height = np.nan_to_num(abs(ratio)).clip(max=MOST_BOOST)
    beyond = np.interp(hz, [top_hz(rate_hz), rate_hz / 2], [0, np.pi / 2])
    height = np.where(beyond > 0, height[beyond == 0][-1] * np.cos(beyond) ** 2, height)
    taps = scipy.fft.fftshift(
        scipy.fft.irfft(np.append(0, height * np.exp(1j * np.nan_to_num(np.angle(ratio)))))
    )
    return (taps * np.minimum(2 * np.hanning(size + 1)[:-1], 1))[1:]


def convolve(traces: Traces, row: int, part: slice, taps: Floats) -> None:
    """Filter a part of one row in place, piece by piece, and each stretch between gaps apart."""
    edges = np.clip([0, *gaps(traces, row).ravel(), traces.shape[1]], part.start, part.stop)
    reach = len(taps) // 2
    for first, last in edges.reshape(-1, 2).tolist():
        before = np.empty(0)
        for piece in pieces(last - first):
            start, stop = first + piece.start, min(first + piece.stop, last)
            samples = np.concatenate([before, traces[row, start : min(stop + reach, last)]])
            known = len(before), len(samples) - len(before) - (stop - start)
            before = samples[: known[0] + stop - start][-reach:]
            padded = np.pad(samples, (reach - known[0], reach - known[1]), "reflect")
            size = scipy.fft.next_fast_len(len(padded), real=True)
            spectrum = scipy.fft.rfft(padded, size) * scipy.fft.rfft(taps - taps.mean(), size)
            traces[row, start:stop] = scipy.fft.irfft(spectrum, size)[2 * reach : len(padded)]
