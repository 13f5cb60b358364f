"""Trains of pulses as bits, 64 to a word: the gates, one-shots and decatrons of the fast engine.

A train is an array of blocks by words by lanes. The lowest bit of a word is its first pulse.
"""

import numpy as np
from numpy.typing import NDArray

from signals.arrays import Floats, Integers
from signals.numerics.lanes import (
    count_in,
    inner,
    kernel,
    load,
    popcount,
    shift_in,
    splat,
    store,
)

Trains = NDArray[np.uint64]

WORD = 64

_LOWEST_BITS = np.array([2**count - 1 for count in range(WORD + 1)], np.uint64)


@inner
def gate(volts: Floats, thresholds_v: Floats, signs: Trains, block: int) -> None:
    """Mark the pulses that find each line above its threshold, and those that find its inverse so.

    `volts` is one block, as lines by pulses by lanes. `signs` is lines by 2 trains.
    """
    lines, pulses, _ = volts.shape
    for line in range(lines):
        high, low = splat(thresholds_v[line]), splat(-thresholds_v[line])
        for word in range(signs.shape[3]):
            above = below = splat(0)
            for pulse in range(min(pulses, (word + 1) * WORD) - 1, word * WORD - 1, -1):
                value = load(volts, (line, pulse))
                above, below = shift_in(above, value, high), shift_in(below, low, value)
            store(signs, (line, 0, block, word), above)
            store(signs, (line, 1, block, word), below)


@kernel
def recover(
    trains: Trains, ticks: Integers, dead_ticks: int, ready: Integers, missed: Integers
) -> None:
    """Strike out each pulse that comes within the dead time of the last one that got through.

    `ticks` is blocks by pulses. `ready`, trains by lanes, carries the state. `missed`, of the same
    shape, counts the pulses struck out.
    """
    for train, block, word, lane in np.ndindex(trains.shape):
        waiting = trains[train, block, word, lane]
        while waiting:
            rest = waiting & (waiting - np.uint64(1))
            bit = waiting ^ rest
            tick = ticks[block, word * WORD + popcount(bit - np.uint64(1))]
            if tick < ready[train, lane]:
                trains[train, block, word, lane] ^= bit
                missed[train, lane] += 1
            else:
                ready[train, lane] = tick + dead_ticks
            waiting = rest


def connect(windows: Integers, blocks: int, pulses: int) -> Trains:
    """The trains of the pulses within `Schedule.windows`: for n+, for n-, and for either."""
    starts = np.arange(0, pulses, WORD)[:, None]
    # Mostly no switch moves within a run, and one block stands for the others.
    alike = not (windows % (blocks * pulses)).any()
    origins = np.arange(1 if alike else blocks)[:, None, None] * pulses + starts
    edges = (windows[..., None, None, :] - origins).clip(0, np.minimum(pulses - starts, WORD))
    first, past = _LOWEST_BITS[edges].swapaxes(0, 1)
    plus, minus = np.bitwise_or.reduce(past & ~first, axis=1)
    return np.array([plus, minus, plus | minus]).repeat(blocks if alike else 1, axis=1)


@inner
def mute(volts: Floats, sent: Trains) -> None:
    """Zero one block's voltages, lines by pulses by lanes, where no pulse is sent."""
    for word, lane in np.ndindex(sent.shape):
        size = min(WORD, volts.shape[1] - word * WORD)
        if popcount(sent[word, lane]) < size:
            for bit in range(size):
                if not sent[word, lane] >> np.uint64(bit) & np.uint64(1):
                    for line in range(len(volts)):
                        volts[line, word * WORD + bit, lane] = 0


@kernel
def coincide(signs: Trains, switches: Trains, pairs: Integers, counts: Integers) -> None:
    """With no dead times: n+, n- and the pulses that got through, by blocks, pairs and lanes."""
    blocks, words = signs.shape[2], signs.shape[3]
    for pair, block in np.ndindex((len(pairs), blocks)):
        a, b = pairs[pair, 0], pairs[pair, 1]
        n_plus = n_minus = through = splat(0)
        for word in range(words):
            a_high, a_low = load(signs, (a, 0, block, word)), load(signs, (a, 1, block, word))
            b_high, b_low = load(signs, (b, 0, block, word)), load(signs, (b, 1, block, word))
            same, opposite = a_high & b_high | a_low & b_low, a_high & b_low | a_low & b_high
            n_plus = count_in(n_plus, same & load(switches, (0, block, word)))
            n_minus = count_in(n_minus, opposite & load(switches, (1, block, word)))
            through = count_in(through, same | opposite)
        store(counts, (0, block, pair), n_plus)
        store(counts, (1, block, pair), n_minus)
        store(counts, (2, block, pair), through)


def tally(trains: Trains) -> Integers:
    """The number of pulses in each block of each train."""
    return np.bitwise_count(trains).sum(axis=-2, dtype=np.int64)
