"""Trains of pulses as bits, 64 to a word: the gates, one-shots and decatrons of the fast engine.

A train is an array of blocks by words by lanes. The lowest bit of a word is its first pulse.
"""

import numpy as np
from numpy.typing import NDArray

from apparatus.stages.analog import TAPS, TICKS_PER_STEP
from signals.arrays import Floats, Integers
from signals.numerics.lanes import WIDTH, count_in, kernel, load, popcount, shift_in, splat, store

Trains = NDArray[np.uint64]

WORD = 64


@kernel
def sample(volts: Floats, ticks: Integers, output: Floats) -> None:
    """Write the voltage at each tick, by the cubic through the four grid points up to it.

    `volts` is lines by grid points by lanes, and its point `TAPS - 2` lies at tick zero.
    """
    for pulse, tick in enumerate(ticks):
        point = -(-tick // TICKS_PER_STEP)
        t = point - tick / TICKS_PER_STEP
        newest = point + TAPS - 2
        for line in range(len(volts)):
            value = (
                load(volts, (line, newest)) * ((1 - t) * (2 - t) * (3 - t) / 6)
                + load(volts, (line, newest - 1)) * (t * (2 - t) * (3 - t) / 2)
                + load(volts, (line, newest - 2)) * (t * (t - 1) * (3 - t) / 2)
                + load(volts, (line, newest - 3)) * (t * (t - 1) * (t - 2) / 6)
            )
            store(output, (line, pulse), value)


@kernel
def gate(volts: Floats, thresholds_v: Floats, signs: Trains, block: int) -> None:
    """Mark the pulses that find each line above its threshold, and those that find its inverse so.

    `volts` is one block, as lines by pulses by lanes. `signs` is lines by 2 trains.
    """
    lines, pulses, _ = volts.shape
    words = signs.view(np.float64)
    for line in range(lines):
        high, low = splat(thresholds_v[line]), splat(-thresholds_v[line])
        for word in range(words.shape[3]):
            above = below = splat(0)
            for pulse in range(min(pulses, (word + 1) * WORD) - 1, word * WORD - 1, -1):
                value = load(volts, (line, pulse))
                above, below = shift_in(above, value, high), shift_in(below, low, value)
            store(words, (line, 0, block, word), above)
            store(words, (line, 1, block, word), below)


@kernel
def recover(trains: Trains, ticks: Integers, dead_ticks: int, ready: Integers) -> Integers:
    """Strike out each pulse that comes within the dead time of the last one that got through.

    `ticks` is blocks by pulses. `ready`, trains by lanes, carries the state. Returns the number of
    pulses struck out, by trains and lanes.
    """
    missed = np.zeros(ready.shape, np.int64)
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
    return missed


@kernel
def connect(windows: Integers, blocks: int, pulses: int) -> Trains:
    """The trains of the pulses within `Schedule.windows`: for n+, for n-, and for either."""
    trains = np.zeros((3, blocks, -(-pulses // WORD), WIDTH), np.uint64)
    for counter, span, block, word, lane in np.ndindex((2, windows.shape[2], *trains.shape[1:])):
        origin, size = block * pulses + word * WORD, min(WORD, pulses - word * WORD)
        first = max(windows[counter, 0, span, lane] - origin, 0)
        past = min(windows[counter, 1, span, lane] - origin, size)
        if first < past:
            bits = ~np.uint64(0) >> np.uint64(WORD - (past - first)) << np.uint64(first)
            trains[counter, block, word, lane] |= bits
            trains[2, block, word, lane] |= bits
    return trains


@kernel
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
def coincide(signs: Trains, switches: Trains, pairs: Integers) -> Integers:
    """With no dead times: n+, n- and the pulses that got through, by blocks, pairs and lanes."""
    blocks, words = signs.shape[2:4]
    counts = np.empty((3, blocks, len(pairs), WIDTH), np.int64)
    bits, connected, numbers = (
        signs.view(np.float64),
        switches.view(np.float64),
        counts.view(np.float64),
    )
    for pair, block in np.ndindex((len(pairs), blocks)):
        a, b = pairs[pair]
        n_plus = n_minus = through = splat(0)
        for word in range(words):
            a_high, a_low = load(bits, (a, 0, block, word)), load(bits, (a, 1, block, word))
            b_high, b_low = load(bits, (b, 0, block, word)), load(bits, (b, 1, block, word))
            same, opposite = a_high & b_high | a_low & b_low, a_high & b_low | a_low & b_high
            n_plus = count_in(n_plus, same & load(connected, (0, block, word)))
            n_minus = count_in(n_minus, opposite & load(connected, (1, block, word)))
            through = count_in(through, same | opposite)
        store(numbers, (0, block, pair), n_plus)
        store(numbers, (1, block, pair), n_minus)
        store(numbers, (2, block, pair), through)
    return counts


def tally(trains: Trains) -> Integers:
    """The number of pulses in each block of each train."""
    return np.bitwise_count(trains).sum(axis=-2, dtype=np.int64)
