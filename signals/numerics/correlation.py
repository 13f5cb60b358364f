"""The exact path: Pearson's coefficient, from sums that add up block by block."""

import numpy as np

from signals.arrays import Floats, Integers
from signals.numerics.lanes import WIDTH, kernel, load, splat, store


def pearson(sums: Floats) -> Floats:
    """The coefficient for sums along the first axis; NaN where a signal does not vary."""
    weighted, weight = condense(sums.reshape(6, 1, 1, -1))[6:]
    return (weighted / np.where(weight > 0, weight, np.nan)).reshape(sums.shape[1:])


def condense(sums: Floats) -> Floats:
    """Add up the blocks of `add_up`, and append the sums of n × coefficient and of n.

    Those two leave out the blocks in which a signal does not vary.
    """
    return _condense(np.ascontiguousarray(sums))


@kernel
def _condense(sums: Floats) -> Floats:
    totals = np.zeros((8, *sums.shape[2:]))
    for block, pair, lane in np.ndindex(sums.shape[1:]):
        for index in range(6):
            totals[index, pair, lane] += sums[index, block, pair, lane]
        n, x, y, xx, yy, xy = sums[:, block, pair, lane]
        rho = (n * xy - x * y) / (np.sqrt(n * xx - x * x) * np.sqrt(n * yy - y * y))
        if np.isfinite(rho):
            totals[6, pair, lane] += n * min(max(rho, -1.0), 1.0)
            totals[7, pair, lane] += n
    return totals


@kernel
def add_up(values: Floats, pairs: Integers, counts: Integers, sums: Floats, block: int) -> None:
    """Write one block's sums n, x, y, xx, yy and xy into `sums`, 6 by blocks by pairs by lanes.

    `values` is lines by samples by lanes, with zeros for the samples to leave out, and `counts`
    says how many are left in each lane. `pairs` holds rows of two lines.
    """
    lines, samples, _ = values.shape
    own = np.empty((lines, 2, WIDTH))
    for line in range(lines):
        plain, square = splat(0), splat(0)
        for sample in range(samples):
            x = load(values, (line, sample))
            plain += x
            square += x * x
        store(own, (line, 0), plain)
        store(own, (line, 1), square)
    for pair in range(len(pairs)):
        a, b = pairs[pair]
        # Two running sums, so that each addition need not wait for the one before.
        even, odd = splat(0), splat(0)
        for sample in range(0, samples - 1, 2):
            even += load(values, (a, sample)) * load(values, (b, sample))
            odd += load(values, (a, sample + 1)) * load(values, (b, sample + 1))
        if samples % 2:
            even += load(values, (a, samples - 1)) * load(values, (b, samples - 1))
        for lane in range(WIDTH):
            sums[0, block, pair, lane] = counts[lane]
        for power in range(2):
            store(sums, (1 + 2 * power, block, pair), load(own, (a, power)))
            store(sums, (2 + 2 * power, block, pair), load(own, (b, power)))
        store(sums, (5, block, pair), even + odd)
