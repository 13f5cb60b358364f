"""From synthetic ground motion to velocity: answered, with honest grades."""

from dataclasses import replace

import numpy as np
import pytest

from apparatus import Instrument, count
from experiments import hongo, hongo_array, replay
from signals import Layout, Record, Wavefield, Waves, fit_rayleigh, synthesise
from signals.record import COMPONENTS
from tests.tools import assert_honest, relative_errors, smooth_curve, smooth_field

F = np.geomspace(3, 25, 14)
TRUTH = smooth_curve().velocity_at(F)


def rayleigh(field, layout, frequencies_hz=F, instrument=None, seed=0):
    record = synthesise(field, layout, 900, seed=seed)
    return replay(record, layout, frequencies_hz, instrument).curves["rayleigh"]


def test_a_good_array_gives_the_curve_within_its_errors():
    curve = rayleigh(smooth_field(), hongo_array())
    assert curve.valid[F > 5].all()
    assert abs(relative_errors(curve, TRUTH)).max() < 0.05
    assert (abs(curve.velocity_m_s - TRUTH) < 3 * curve.stderr_m_s)[curve.valid].all()


@pytest.mark.parametrize(
    ("seed", "spread_deg"), [(0, 360), (1, 360), (2, 90), (3, 90), (4, 0), (5, 0)]
)
def test_a_sparse_array_answers_honestly(seed, spread_deg):
    random = np.random.default_rng(seed)
    layout = Layout(tuple("ABCDE"), *random.uniform(0, 70, (2, 5)))
    field = replace(smooth_field().arriving(random.uniform(0, 360), spread_deg), noise_ratio=0.1)
    curve = rayleigh(field, layout, seed=seed)
    assert_honest(curve, TRUTH, answered=5)


def test_a_line_is_at_best_rough_and_says_that_it_may_read_fast():
    line = Layout(tuple("ABCDE"), [0, 5, 15, 35, 60], np.zeros(5))
    even, oblique = (rayleigh(smooth_field().arriving(45, spread), line) for spread in (360, 0))
    assert_honest(even, TRUTH, answered=10)
    assert not (even.valid.any() or oblique.valid.any())
    assert all("may read fast" in note for note in even.usable_part().note)
    reach = [np.nanmedian(1 - curve.low_m_s / curve.velocity_m_s) for curve in (even, oblique)]
    assert reach[1] > 0.2 > reach[0]


def test_the_grid_settles_a_branch_that_one_frequency_cannot():
    angle = np.radians([0, 0, 120, 240])
    layout = Layout(tuple("ABCD"), *(np.array([0, 15, 15, 15]) * [np.sin(angle), np.cos(angle)]))
    record = synthesise(smooth_field(), layout, 1800)
    assert not fit_rayleigh(count(record, layout, 12).coefficients).curve.valid[0]
    followed = replay(record, layout, 12).curves["rayleigh"]
    assert followed.valid[0]
    assert followed.velocity_m_s == pytest.approx(smooth_curve().velocity_at(12), rel=0.05)


def test_noise_alone_gives_no_answer():
    layout = hongo_array()
    record = Record(layout.stations, 100, np.random.default_rng(0).standard_normal((7, 60_000)))
    assert not replay(record, layout, F).curves["rayleigh"].usable.any()


def test_power_that_leaks_through_the_floor_gives_no_wrong_velocity():
    curve = smooth_curve()
    power = 1 / (1 + (curve.frequency_hz / 7) ** 24) + 300 * (curve.frequency_hz < 1)
    field, layout = Wavefield([Waves(curve, power)]), hongo_array()
    guarded = rayleigh(field, layout)
    assert guarded.valid.any()
    assert "leaks" in guarded.note[-1]
    for found in (
        guarded,
        rayleigh(field, layout, F, Instrument().changed("seismometer", frequency_hz=None)),
    ):
        assert_honest(found, TRUTH, answered=2)


def test_rows_come_as_asked_and_do_not_depend_on_their_company():
    record = synthesise(smooth_field(), hongo_array(), 300)
    few = replay(record, hongo_array(), [12, 7, 12, 1.05]).curves["rayleigh"]
    many = replay(record, hongo_array(), [7, 12, *np.geomspace(6, 14, 150)]).curves["rayleigh"]
    assert few.frequency_hz.tolist() == [12, 7, 12, 1.05]
    assert few.valid.tolist() == [True, True, True, False]
    assert few.velocity_m_s[[1, 0]] == pytest.approx(many.velocity_m_s[:2], rel=0.015)


@pytest.mark.parametrize(
    ("share", "dominant"), [(0.85, "love"), (0.3, "rayleigh"), (0, "rayleigh")]
)
def test_horizontal_motion_gives_love_velocity_and_share(share, dominant):
    love = smooth_curve(330, 140, 4, "love")
    field = Wavefield([*smooth_field().waves, Waves(love)]).with_love_share(share)
    record = synthesise(field, hongo_array(), 900, components=COMPONENTS)
    hz = [6, 8, 11]
    result = replay(record, hongo_array(), hz, component="horizontal")
    assert result.ruling_wave == dominant
    assert result.curves["love"].valid.tolist() == [share > 0] * 3
    if share:
        assert result.curves["love"].velocity_m_s == pytest.approx(love.velocity_at(hz), rel=0.05)
        assert result.fits["love"].love_share == pytest.approx([share] * 3, abs=0.1)


def test_a_higher_mode_does_not_pull_the_love_velocity():
    love, fast = smooth_curve(330, 140, 4, "love"), smooth_curve(900, 420, 6)
    field = Wavefield([*smooth_field().waves, Waves(love), Waves(fast, 1, ellipticity=30)])
    record = synthesise(field, hongo_array(), 1800, components=COMPONENTS)
    curve = replay(record, hongo_array(), [11, 12.5, 14], component="horizontal").curves["love"]
    assert curve.valid.all()
    assert curve.velocity_m_s == pytest.approx(love.velocity_at([11, 12.5, 14]), rel=0.04)


@pytest.mark.parametrize(
    ("component", "wave", "hz"), [("vertical", 0, [6, 7, 9.5]), ("horizontal", 1, [5.5, 6.4, 7.3])]
)
def test_one_pair_is_read_by_its_zeros_and_extremes(component, wave, hz):
    pair, truth = (
        Layout(("Q", "R"), [0, 6 if wave else 15], [0, 8 if wave else 20]),
        hongo().waves[wave].curve,
    )
    result = replay(
        synthesise(hongo(), pair, 3600, components=COMPONENTS), pair, hz, component=component
    )
    curve = result.curves[truth.wave]
    assert curve.grade == ("rough",) * 3
    assert "from all sides" in curve.note[0]
    assert curve.velocity_m_s == pytest.approx(truth.velocity_at(hz), rel=0.05)


def test_one_pair_says_when_its_first_extremum_may_lie_below_the_band():
    pair, curve = Layout(("A", "B"), [0, 60], [0, 0]), smooth_curve()
    record = synthesise(Wavefield([Waves(curve, 1.0 * (curve.frequency_hz > 5))]), pair, 1800)
    result = replay(record, pair, [6, 7, 8])
    assert not result.curves["rayleigh"].usable.any()
    assert any("first extremum may lie below the band" in note for note in result.notes)


@pytest.mark.parametrize("rows", [[0], [4], [1, 5]])
def test_a_reversed_sensor_is_named_and_gives_no_valid_row(rows):
    record = synthesise(smooth_field(), hongo_array(), 300)
    record.vertical[rows] *= -1
    curve = replay(record, hongo_array(), F).curves["rayleigh"]
    assert not curve.valid.any()
    assert curve.note[-1].startswith(", ".join(record.stations[row] for row in rows) + " seems")


def test_one_pair_across_a_sector_is_not_valid():
    pair = Layout(("A", "B"), [0, 12], [0, 0])
    record = synthesise(smooth_field().arriving(0, 90), pair, 1800)
    curve = replay(record, pair, np.geomspace(5, 35, 12)).curves["rayleigh"]
    assert not curve.usable.any()
    assert "where the Bessel curve has" in curve.note[-1]
