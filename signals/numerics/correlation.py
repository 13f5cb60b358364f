"""The exact path: Pearson's coefficient, from sums that add up block by block."""

import math

import numpy as np

from signals.arrays import Floats, Integers
from signals.numerics.lanes import WIDTH, inner, kernel, load, splat, store


def pearson(sums: Floats) -> Floats:
    """The coefficient for sums along the first axis; NaN where a signal does not vary."""
    weighted, weight = condense(sums.reshape(6, 1, 1, -1))[6:]
    return (weighted / np.where(weight > 0, weight, np.nan)).reshape(sums.shape[1:])


def condense(sums: Floats) -> Floats:
    """Add up the blocks of `sums_of`, and append the sums of n × coefficient and of n.

    Those two leave out the blocks in which a signal does not vary.
    """
    totals = np.zeros((8, *sums.shape[2:]))
    _condense(np.ascontiguousarray(sums), totals)
    return totals


@kernel
def _condense(sums: Floats, totals: Floats) -> None:
    for block in range(sums.shape[1]):
        for pair in range(sums.shape[2]):
            for lane in range(sums.shape[3]):
                for index in range(6):
                    totals[index, pair, lane] += sums[index, block, pair, lane]
                n, x, y, xx, yy, xy = sums[:, block, pair, lane]
                rho = (n * xy - x * y) / (math.sqrt(n * xx - x * x) * math.sqrt(n * yy - y * y))
                if math.isfinite(rho):
                    totals[6, pair, lane] += n * min(max(rho, -1.0), 1.0)
                    totals[7, pair, lane] += n


def sums_of(x: Floats, y: Floats) -> Floats:
    """Of two signals: n, and the sums of x, y, xx, yy and xy."""
    return np.array([len(x), x.sum(), y.sum(), x @ x, y @ y, x @ y])


@inner
def add_up(
    values: Floats, pairs: Integers, counts: Integers, own: Floats, sums: Floats, block: int
) -> None:
    """Write one block's `sums_of` each pair into `sums`, 6 by blocks by pairs by lanes.

    `values` is lines by samples by lanes, with zeros for the samples to leave out, and `counts`
    says how many are left in each lane. `pairs` holds rows of two lines. `own` is room for two
    sums of each line.
    """
    lines, samples, _ = values.shape
    for line in range(lines):
        plain = square = splat(0)
        for sample in range(samples):
            x = load(values, (line, sample))
            plain, square = plain + x, square + x * x
        store(own, (line, 0), plain)
        store(own, (line, 1), square)
    last = len(pairs) - 1
    # Four pairs at a time, so that no addition waits for the one before.
    for first in range(0, len(pairs), 4):
        four = first, min(first + 1, last), min(first + 2, last), min(first + 3, last)
        (a, b), (c, d) = pairs[four[0]], pairs[four[1]]
        (e, f), (g, h) = pairs[four[2]], pairs[four[3]]
        p = q = r = s = splat(0)
        for sample in range(samples):
            p += load(values, (a, sample)) * load(values, (b, sample))
            q += load(values, (c, sample)) * load(values, (d, sample))
            r += load(values, (e, sample)) * load(values, (f, sample))
            s += load(values, (g, sample)) * load(values, (h, sample))
        for place, product in enumerate((p, q, r, s)):
            store(sums, (5, block, four[place]), product)
    for pair in range(len(pairs)):
        for lane in range(WIDTH):
            sums[0, block, pair, lane] = counts[lane]
        for index in range(4):
            store(sums, (1 + index, block, pair), load(own, (pairs[pair, index % 2], index // 2)))
