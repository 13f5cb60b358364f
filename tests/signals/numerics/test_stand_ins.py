"""What is written here only because SciPy's is slow to import or to run must agree with it."""

import numpy as np
import pytest
from scipy import fft, special
from scipy.sparse.csgraph import connected_components

from signals.methods.spac.pairs import _bessel_table
from signals.numerics.groups import linked_groups
from signals.spectra.typical import _fast_length


@pytest.mark.parametrize("size", [0, 1, 2, 9, 40])
def test_linked_groups(size):
    random = np.random.default_rng(size)
    chain = np.eye(size, k=1, dtype=bool)
    for linked in (chain, *(random.random((20, size, size)) < 0.8 / max(size, 1))):
        count, group = connected_components(linked)
        expected = [np.flatnonzero(group == number).tolist() for number in range(count)]
        assert [rows.tolist() for rows in linked_groups(linked)] == expected


def test_fast_length():
    lengths = [*range(8, 300), 4000, 4571, 79_999]
    assert [*map(_fast_length, lengths)] == [fft.prev_fast_len(n, real=True) for n in lengths]


def test_bessel_table():
    table, phase = _bessel_table()[:, ::37], np.arange(0, 200, 0.02)[::37]
    assert abs(table - special.jv(2 * np.arange(len(table))[:, None], phase)).max() < 1e-13
