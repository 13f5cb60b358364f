from functools import partial

import numpy as np
import pytest

from apparatus import count, read_instrument
from apparatus.engines.fast.striding import PAST, USUAL_STEPS
from signals import Layout, Record
from signals.numerics.lanes import WIDTH, kernel, load, store
from signals.numerics.threads import cores, in_threads
from tests.benchmarks.baseline import baseline
from tests.benchmarks.conftest import missed

FREQUENCIES_HZ = np.geomspace(2, 30, 64)
LAYOUT = Layout(tuple("ABCDEFGHI"), *np.random.default_rng(0).uniform(0, 50, (2, 9)))


@pytest.fixture(scope="module")
def record():
    samples = np.random.default_rng(1).standard_normal((3, 9, 35 * 60 * 100))
    return Record(LAYOUT.stations, 100, *samples + samples[:, :1])


def counting(record, *instrument, **options):
    return partial(count, record, LAYOUT, FREQUENCIES_HZ, *instrument, **options)


@missed("the kernels alone take nearly all the time that it allows")
def test_counts(race, record):
    theirs = partial(baseline, record.vertical, FREQUENCIES_HZ)
    assert race(counting(record, exact=False), theirs) >= 70


def test_counts_with_the_exact_path(race, record):
    theirs = partial(baseline, record.vertical, FREQUENCIES_HZ)
    assert race(counting(record), theirs) >= 15
    assert counting(record)().r == pytest.approx(theirs()[:, *LAYOUT.pairs.T].T, abs=0.02)


@missed("it has twice the lines, and steps through every grid point")
def test_the_1957_preset_against_ideal_parts(race, record):
    assert race(counting(record), counting(record, read_instrument("1957"))) <= 4


def test_a_horizontal_component_against_the_vertical(race, record):
    assert race(counting(record), counting(record, component="radial")) <= 3


@kernel
def multiply_and_add(times, numbers):
    a, b, c, d = load(numbers, (0,)), load(numbers, (1,)), load(numbers, (2,)), load(numbers, (3,))
    e, f, g, h = a + 1, b + 1, c + 1, d + 1
    k = load(numbers, (4,))
    for _ in range(times // 8):
        a, b, c, d = a * k + k, b * k + k, c * k + k, d * k + k
        e, f, g, h = e * k + k, f * k + k, g * k + k, h * k + k
    store(numbers, (0,), a + b + c + d + e + f + g + h)


def test_share_of_the_arithmetic_limit(race, record):
    """The limit is the processor doing the resonators' multiply-adds and nothing else."""
    vectors = 9 * 35 * 60 * 50 * len(FREQUENCIES_HZ) // WIDTH * (2 * USUAL_STEPS + PAST + 2)

    def limit():
        in_threads(
            lambda _: multiply_and_add(vectors // cores(), np.full((5, WIDTH), 0.5)), range(cores())
        )

    assert 0.1 < race(lambda: count(record, LAYOUT, FREQUENCIES_HZ, exact=False), limit) < 1


def test_the_event_engine_against_real_time(benchmark, report, record):
    part = record.select(["A", "B"]).between(0, 600)
    benchmark.pedantic(lambda: count(part, LAYOUT, 9, engine="events"), rounds=3, warmup_rounds=1)
    assert report(600 / benchmark.stats.stats.min, "times real time") >= 700


@pytest.mark.parametrize("exact", [False, True])
def test_quadrature_against_a_plain_count(race, record, exact):
    plain = partial(count, record, LAYOUT, FREQUENCIES_HZ, exact=exact)
    assert race(plain, partial(plain, quadrature=True)) <= 2.5


def test_four_times_the_duration(race, record):
    longer = Record(record.stations, 100, np.tile(record.vertical, 4))
    assert (
        2.5
        < race(
            lambda: count(record, LAYOUT, FREQUENCIES_HZ),
            lambda: count(longer, LAYOUT, FREQUENCIES_HZ),
        )
        < 4.8
    )


def test_four_times_the_frequencies(race, record):
    more = np.geomspace(2, 30, 4 * len(FREQUENCIES_HZ))
    assert (
        2.5
        < race(lambda: count(record, LAYOUT, FREQUENCIES_HZ), lambda: count(record, LAYOUT, more))
        < 4.8
    )
