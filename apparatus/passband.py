"""Which of the ground's frequencies the gates really hear.

A resonator is no band-pass. Where the ground is much louder elsewhere, its output is mostly what
leaks through its skirts and floor, and the count describes those waves and not the ones dialled.
"""

import itertools
from collections.abc import Callable

import numpy as np
import scipy

from apparatus.engines.hookup import Hookup
from apparatus.stages.wires import Inlet
from apparatus.tomoda import ringing
from signals.arrays import Floats
from signals.coefficients import Passband

_BANDS = 80
_LINES = 8
_BLOCKS = 30
_LONGEST_MEMORY_S = 5.0


def passband(hookup: Hookup) -> Passband:
    """Split each resonator's output into bands, which are narrowest about its peak.

    Aki's stages are worked out from the ground's spectrum. Any other circuit is listened to.
    """
    channel, dial_hz = hookup.instrument.a, hookup.schedule.frequencies_hz
    if hookup.novelties:
        spectra = [_listened(hookup, column) for column in range(len(dial_hz))]
        frequency_hz, power = spectra[0][0], np.array([own for _, own in spectra])
    else:
        frequency_hz, lines = hookup.ground.spectra(hookup.lines(slice(_LINES))[0])
        power = np.tile(np.median(_shares(lines), axis=0), (len(dial_hz), 1))

    f0_hz, q = channel.resonator.tuning(dial_hz)
    width = 1 / (2 * np.minimum(q, 1000))
    lowest, highest = (np.arcsinh(np.log(end / f0_hz) / width) for end in frequency_hz[[1, -1]])
    steps = np.linspace(lowest, highest, _BANDS + 1, axis=1)
    edges_hz = f0_hz[:, None] * np.exp(width[:, None] * np.sinh(steps))
    centres_hz = np.sqrt(edges_hz[:, 1:] * edges_hz[:, :-1])
    tops_hz, below = frequency_hz + frequency_hz[1] / 2, power.cumsum(axis=1)
    heard = np.diff([np.interp(e, tops_hz, b) for e, b in zip(edges_hz, below, strict=True)])
    if not hookup.novelties:
        heard *= abs(channel.response(dial_hz, centres_hz)) ** 2
    return Passband(centres_hz, _shares(heard + np.finfo(float).tiny))


def memory(hookup: Hookup, band: Passband) -> Callable[[int, int], Floats]:
    """For a column and a number of pulses: the autocorrelation of what the gates hear.

    It runs from one pulse's lag until it fades.
    """
    resonator, interval_s = hookup.instrument.a.resonator, hookup.schedule.interval_s
    f0_hz, q = resonator.tuning(hookup.schedule.frequencies_hz)

    def of_resonator(column: int, pulses: int) -> Floats:
        return ringing(f0_hz[column], q[column], interval_s, pulses)

    def of_band(column: int, pulses: int) -> Floats:
        lags_s = np.arange(1, min(_LONGEST_MEMORY_S / interval_s, pulses))[:, None] * interval_s
        hz = band.frequency_hz[column]
        waves = np.cos(2 * np.pi * hz * lags_s) * np.sinc(np.gradient(hz) * lags_s)
        return waves @ band.share[column]

    return of_resonator if resonator.q and not hookup.novelties else of_band


def _shares(power: Floats) -> Floats:
    totals = power.sum(axis=1, keepdims=True)
    return power / np.where(totals > 0, totals, 1)


def _listened(hookup: Hookup, column: int) -> tuple[Floats, Floats]:
    """The spectrum at the readout's pin a, over some blocks that each have the same say."""
    circuit, size, blocks = hookup.circuit(column), hookup.schedule.block_points, []
    (node,) = hookup.board.wires[hookup.readout]["a"]
    circuit.wires[node].inlets.append(inlet := Inlet(circuit.env))
    for block in itertools.islice(hookup.schedule.runs(), _BLOCKS):
        circuit.play(range(block.start * size, block.stop * size))
        blocks.append(inlet.next().value)
    volts = np.array(blocks)
    power = abs(scipy.fft.rfft(volts * np.hanning(volts.shape[1]))) ** 2
    return scipy.fft.rfftfreq(volts.shape[1], circuit.grid.step_s), _shares(power).mean(axis=0)
