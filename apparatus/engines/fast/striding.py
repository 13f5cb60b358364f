"""Linear resonators taken from one pulse straight to the next, eight dial settings abreast."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from apparatus.stages.analog import PAST
from apparatus.stages.resonator import Resonator
from signals.arrays import Floats
from signals.numerics.lanes import constant, inner, load, store, to_lanes

USUAL_STEPS = 8
"""Grid points to a pulse, at 1/50 s on a 100 Hz record."""


class StridingBank(NamedTuple):
    """For each line: the `weights` of its `Network.recursion`, and its last two outputs."""

    weights: Floats
    past: Floats


def striding_bank(
    resonators: Sequence[Resonator], dial_hz: Floats, step_s: float, steps: int, tapped: bool
) -> StridingBank:
    """One resonator for each line, with `steps` grid points from pulse to pulse.

    If `tapped`, their first RC stages follow as further lines.
    """

    @cache
    def recursion(resonator: Resonator, first_stage: int) -> Floats:
        network, share = resonator.network(dial_hz), resonator.cathode_share
        if first_stage:
            c = np.array([1, 0]) + share * network.c
            network = network._replace(c=c, d=share * (1 + network.d))
        return network.recursion(step_s, steps)

    lines = [recursion(own, stage) for stage in range(1 + tapped) for own in resonators]
    return StridingBank(to_lanes(np.stack(lines, axis=1)), to_lanes(np.zeros((1, len(lines), 2))))


@inner
def stride(bank: StridingBank, volts: Floats, start: int, output: Floats) -> None:
    """Fill `output`, lines by pulses by lanes. `volts[:, start]` is the oldest input it needs."""
    steps = (bank.weights.shape[1] - PAST - 2) // 2
    for line in range(len(output)):
        heard, weights = volts[line % len(volts), start:], bank.weights[line]
        # Told the usual number as a constant, the compiler keeps all weights in registers.
        if steps == USUAL_STEPS:
            _stride_line(weights, bank.past[line], USUAL_STEPS, heard, output[line])
        else:
            _stride_line(weights, bank.past[line], steps, heard, output[line])


@inner
def _stride_line(weights: Floats, past: Floats, steps: int, volts: Floats, output: Floats) -> None:
    taps = 2 * steps + PAST
    a2, a1 = load(weights, (taps,)), load(weights, (taps + 1,))
    y2, y1 = load(past, (0,)), load(past, (1,))
    for pulse in range(len(output)):
        # Two running sums, so that each addition need not wait for the one before.
        first = pulse * steps
        even = constant(weights, (0,)) * volts[np.uint64(first)]
        odd = constant(weights, (1,)) * volts[np.uint64(first + 1)]
        for tap in range(2, taps - 1, 2):
            even += constant(weights, (tap,)) * volts[np.uint64(first + tap)]
            odd += constant(weights, (tap + 1,)) * volts[np.uint64(first + tap + 1)]
        even += constant(weights, (taps - 1,)) * volts[np.uint64(first + taps - 1)]
        y2, y1 = y1, even + (odd + a2 * y2) + a1 * y1
        store(output, (pulse,), y1)
    store(past, (0,), y2)
    store(past, (1,), y1)
