"""The operator's notebook: readings added up, with the scatter from block to block."""

from collections.abc import Callable

import numpy as np

from apparatus.engines.reading import Reading
from apparatus.tomoda import sign_coefficient, sign_variance
from signals.arrays import Floats, Integers
from signals.numerics.correlation import condense, pearson
from signals.numerics.lanes import kernel

THEORY_BLOCKS = 6
"""In the standard error, theory has as much say as the scatter of this many blocks."""


class Tally:
    """Running sums, whose last axes are pairs by frequencies. Its size does not grow with time."""

    def __init__(self, pairs: int, frequencies: int) -> None:
        shape = pairs, frequencies
        self.lost = np.zeros((3, *shape), np.int64)
        self._moments = np.zeros((6, 2, *shape), np.int64)
        self._exact = np.zeros((8, *shape))

    def add(self, reading: Reading) -> None:
        here = ..., reading.pairs, reading.frequencies
        self.lost[here] += reading.lost
        corner = reading.pairs.start or 0, reading.frequencies.start or 0
        counts, pulses = np.ascontiguousarray(reading.counts), np.ascontiguousarray(reading.pulses)
        _add_counts(self._moments, *corner, counts, pulses)
        if reading.sums is not None:
            self._exact[here] += condense(reading.sums)

    @property
    def counts(self) -> Integers:
        """n+ and n-."""
        return self._moments[0]

    @property
    def pulses(self) -> Integers:
        """The pulses sent while the n+ and the n- decatrons were connected."""
        return self._moments[1]

    def rho_exact(self) -> Floats:
        return pearson(self._exact[:6])

    def rho_exact_blocks(self) -> Floats:
        with np.errstate(invalid="ignore"):
            return self._exact[6] / self._exact[7]

    def rho_stderr(
        self,
        law: Callable[[Floats], Floats],
        memory: Callable[[int, int], Floats],
        sequential: bool,
    ) -> Floats:
        """Theory's error for a sign correlator, scaled by how much the blocks really scatter.

        `law` turns r into rho. `memory` gives the signals' autocorrelation, for a column and a
        number of pulses.
        """
        pulses = self.pulses[0, 0]
        # Half a count each way keeps the error of a unanimous count above zero.
        r = sign_coefficient(*(self.counts + 0.5))
        squares, cross, pulse_squares, products = self._moments[2:]
        share = self.counts / self.pulses
        if sequential:
            observed = (squares - 2 * share * cross + share**2 * pulse_squares).sum(axis=0)
        else:
            # Only the ratio of n+ and n- matters, however their sum varies.
            other = np.array([1 - r, 1 + r]) / 2
            observed = 2 * (other**2 * squares - other.prod(axis=0) * products).sum(axis=0)
        block = (pulse_squares[:, 0].sum(axis=0) / (2 * pulses)).clip(max=pulses)

        step = 1e-3 * (1 - abs(r))
        slope = (law(r + step) - law(r - step)) / (2 * step)
        of_signs = 2 / np.pi * np.arcsin(np.clip(law(r), -1, 1))
        whole, part = theory = np.empty((2, *r.shape))
        for column in range(r.shape[1]):
            lags = memory(column, pulses[column])
            lengths = pulses[column], block[column]
            whole[:, column], part[:, column] = sign_variance(of_signs[:, column], lags, lengths)
        theory *= (np.pi / 2 * np.cos(np.pi / 2 * of_signs)) ** 2
        expected = (part - whole) * pulse_squares.sum(axis=0) * (share.sum(axis=0) / 2) ** 2
        freedom = pulses / block - 1
        excess = np.divide(slope**2 * observed, expected, out=np.ones_like(r), where=expected > 0)
        say = freedom / (THEORY_BLOCKS + freedom)
        # Where theory is far too large, a geometric mean lets the blocks overrule it sooner.
        variance = whole * np.where(excess > 1, 1 + say * (excess - 1), excess.clip(0.01) ** say)
        if sequential:
            variance *= (1 + r**2) / 2
        return np.where(self.counts.sum(axis=0) > 0, np.sqrt(variance), np.nan)


@kernel
def _add_counts(
    moments: Integers, first_pair: int, first_column: int, counts: Integers, pulses: Integers
) -> None:
    """Add each block's count n and pulses m, then n², nm, m² and n+ × n-."""
    for counter in range(2):
        for pair in range(counts.shape[2]):
            for column in range(counts.shape[3]):
                n_sum = m_sum = nn = nm = mm = both = 0
                for block in range(counts.shape[1]):
                    n, m = counts[counter, block, pair, column], pulses[counter, block, column]
                    n_sum, m_sum = n_sum + n, m_sum + m
                    nn, nm, mm = nn + n * n, nm + n * m, mm + m * m
                    both += n * counts[1 - counter, block, pair, column]
                for moment, value in enumerate((n_sum, m_sum, nn, nm, mm, both)):
                    moments[moment, counter, first_pair + pair, first_column + column] += value
