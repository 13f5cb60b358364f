"""Horizontal pairs from each station's north and east.

Every pair points its two seismometers its own way. Where all is linear up to the gates, their
voltages are sums of those of two lines at each station, and only those need resonators.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apparatus.engines.fast.pulse_trains import WORD, Trains
from apparatus.engines.lines import Line, direction
from signals.arrays import Floats, Integers
from signals.numerics.lanes import WIDTH, inner, load, shift_in, splat, store


class Turns(NamedTuple):
    """Each line is the sum of a source, `north`, and of the one after it, by its `weights`."""

    north: Integers
    weights: Floats


def compass_lines(lines: Sequence[Line]) -> list[Line]:
    """North and then east, for each station of each channel."""
    return sorted({line._replace(azimuth_deg=way) for line in lines for way in (0.0, 90.0)})


def turns_of(lines: Sequence[Line], sources: list[Line], gains: Floats, nodes: int) -> Turns:
    """With two `nodes`, the first RC stages follow, among the lines as among the sources."""
    north = np.array([sources.index(line._replace(azimuth_deg=0.0)) for line in lines])
    weights = gains[:, None] * np.array([direction(line.azimuth_deg or 0) for line in lines])
    rows = north + len(sources) * np.arange(nodes)[:, None]
    return Turns(rows.ravel(), np.tile(weights, (nodes, 1)))


@inner
def gate_turned(
    volts: Floats,
    turns: Turns,
    pairs: Integers,
    thresholds_v: Floats,
    counts: Integers,
    signs: Trains,
    sums: Floats,
    block: int,
) -> None:
    """Do as `gate` and `add_up` would on the lines, from the `volts` of the sources."""
    pulses, exact = volts.shape[1], sums.size > 0
    for pair in range(len(pairs)):
        a, b = pairs[pair, 0], pairs[pair, 1]
        (a_north, a_east), (b_north, b_east) = turns.weights[a], turns.weights[b]
        at_a, at_b = volts[turns.north[a] :], volts[turns.north[b] :]
        a_high, b_high = splat(thresholds_v[a]), splat(thresholds_v[b])
        a_low, b_low = splat(-thresholds_v[a]), splat(-thresholds_v[b])
        x_sum = y_sum = xx = yy = xy = splat(0)
        for word in range(signs.shape[3]):
            a_above = a_below = b_above = b_below = splat(0)
            for pulse in range(min(pulses, (word + 1) * WORD) - 1, word * WORD - 1, -1):
                x = a_north * load(at_a, (0, pulse)) + a_east * load(at_a, (1, pulse))
                y = b_north * load(at_b, (0, pulse)) + b_east * load(at_b, (1, pulse))
                a_above, a_below = shift_in(a_above, x, a_high), shift_in(a_below, a_low, x)
                b_above, b_below = shift_in(b_above, y, b_high), shift_in(b_below, b_low, y)
                if exact:
                    x_sum, y_sum = x_sum + x, y_sum + y
                    xx, yy, xy = xx + x * x, yy + y * y, xy + x * y
            store(signs, (a, 0, block, word), a_above)
            store(signs, (a, 1, block, word), a_below)
            store(signs, (b, 0, block, word), b_above)
            store(signs, (b, 1, block, word), b_below)
        if exact:
            for lane in range(WIDTH):
                sums[0, block, pair, lane] = counts[lane]
            for index, total in enumerate((x_sum, y_sum, xx, yy, xy)):
                store(sums, (1 + index, block, pair), total)
