"""The centreless circular array: its equations, its circles, and grades that keep their word."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import jv

from experiments.papers.cho2004.triples import circle_at
from signals import InputError, Layout, Record, dispersion_of, read_model, synthesise
from signals.methods.cca import cca, fit_modes
from signals.methods.cca.modes import mixed_ratio
from signals.methods.cca.search import best_circle, named_circle
from signals.methods.cca.theory import ideal_ratio, predicted_ratio, rk_from_ratio
from tests.tools import published_wellington, smooth_curve, smooth_field, wavedec_picks
from tests.validation.public import array

FIVE = (0, 65, 150, 210, 290)


def ring(azimuths_deg, centre=False, radius_m=10):
    found = circle_at(azimuths_deg, radius_m).ring
    if not centre:
        return found
    return Layout((*found.stations, "C"), [*found.east_m, 0], [*found.north_m, 0])


def record_of(layout, noise_ratio=0.0, duration_s=1200, **waves):
    field = replace(smooth_field(**waves), noise_ratio=noise_ratio)
    return synthesise(field, layout, duration_s, rate_hz=50)


def assert_honest(curve, truth_m_s=None, *, good=0, answered=3, spread=1.0):
    """There are so many rows, good ones are within 10%, and intervals hold the truth.

    `spread` is the factor within which the truth is known.
    """
    truth_m_s = smooth_curve().velocity_at(curve.frequency_hz) if truth_m_s is None else truth_m_s
    error, usable = abs(curve.velocity_m_s / truth_m_s - 1), curve.usable
    assert curve.valid.sum() >= good and usable.sum() >= answered
    assert (error[curve.valid] < 0.1).all() and error[usable].max() < 0.3
    held = (curve.low_m_s / spread <= truth_m_s) & (truth_m_s <= curve.high_m_s * spread)
    assert held[usable].mean() >= 0.75


def test_three_weights_are_equation_33():
    angle = np.radians([10, 100, 250])
    after, before = np.roll(angle, -1), np.roll(angle, 1)
    rows = (
        2 * np.sin(after - before),
        np.sin(before) - np.sin(after),
        np.cos(before) - np.cos(after),
    )
    printed = np.array(rows) * np.pi / np.sin(after - before).sum()
    np.testing.assert_allclose(2 * np.pi * circle_at([10, 100, 250]).weights, printed)


def test_the_predicted_ratio_is_the_papers_series():
    circle, rk, m = circle_at([0, 80, 200]), np.array([0.2, 1, 2.2]), np.arange(-12, 13)
    lag = m[:, None] - m
    directions = np.sinc(lag / 6) ** 2 * np.exp(-1j * lag * np.radians(30 + 90))
    heard = circle.weights @ np.exp(1j * np.outer(np.radians(circle.azimuth_deg), m))
    terms = heard[:, None] * jv(m, rk[:, None])
    power = np.einsum("arm,mn,arn->ar", terms, directions, terms.conj()).real
    power += 0.1 * (circle.weights**2).sum(axis=1, keepdims=True)
    found = predicted_ratio(circle, rk, from_deg=30, half_width_deg=60, noise_ratio=0.1)
    assert found == pytest.approx(power[0] / power[1:].sum(axis=0), rel=1e-3)
    assert rk_from_ratio(ideal_ratio(rk)) == pytest.approx(rk, rel=1e-5)


def test_the_circle_and_its_centre_are_found_among_other_stations_far_from_the_origin():
    layout = ring(FIVE, centre=True)
    east_m, north_m = np.append(layout.east_m, [4, 31]), np.append(layout.north_m, [3, -8])
    circle = best_circle(Layout((*layout.stations, "X", "Y"), east_m + 5e5, north_m + 4e6))
    assert circle.stations == layout.stations == named_circle(layout).stations
    assert (circle.centre, circle.radius_m) == ("C", pytest.approx(10))


@pytest.mark.parametrize(
    ("east_m", "north_m", "message"),
    [
        ([0, 10], [0, 0], "three stations"),
        ([0, 10, 30], [0, 10, 30], "straight line"),
        ([5, 5, 5], [1, 1, 1], "one place"),
        ([0, 10, 20], [0, 2, 0], "315° of their circle empty"),
        ([20, 0, -20, 0], [0, 10, 0, -10], r"misses the best one by \d"),
    ],
)
def test_stations_off_a_circle_are_refused(east_m, north_m, message):
    with pytest.raises(InputError, match=message):
        named_circle(Layout(tuple("ABCD"[: len(east_m)]), east_m, north_m))


@pytest.mark.parametrize(
    ("layout", "noise_ratio", "spread_deg"),
    [
        (ring((0, 120, 240)), 0.05, 360),
        (ring((0, 120, 240), centre=True), 0.1, 0),
        (ring((0, 80, 180, 275)), 0.01, 60),
        (ring(FIVE), 0.1, 360),
    ],
)
def test_synthetic_sites_are_right_whatever_the_gains(layout, noise_ratio, spread_deg):
    record = record_of(layout, noise_ratio, from_deg=40, spread_deg=spread_deg)
    record.vertical[:3] *= [[0.5], [1.1], [30]]
    curve = cca(record, layout, np.geomspace(0.3, 24, 80)).curve
    assert_honest(curve, good=3 * (len(layout.stations) > 3), answered=10)


@pytest.mark.parametrize("azimuths_deg", [(0, 100, 230), (0, 60, 150)])
def test_uneven_triples_in_a_narrow_beam_are_graded_honestly(azimuths_deg):
    layout = ring(azimuths_deg)
    result = cca(record_of(layout, 0.01, 600, from_deg=40, spread_deg=90), layout)
    assert_honest(result.curve, answered=10)


@pytest.mark.parametrize("centre", [False, True])
def test_noise_that_swamps_a_low_band_is_not_taken_for_the_branch(centre):
    layout = ring((0, 120, 240), centre)
    record = record_of(layout, 0.01)
    hz = np.fft.rfftfreq(record.sample_count, 1 / record.rate_hz)
    noise = np.fft.rfft(np.random.default_rng(1).standard_normal(record.vertical.shape))
    noise = np.fft.irfft(noise * ((hz > 1) & (hz < 2))) * 5 * record.vertical.std()
    curve = cca(replace(record, vertical=record.vertical + noise), layout).curve
    assert_honest(curve, answered=10)
    assert curve.usable[(curve.frequency_hz > 4) & (curve.frequency_hz < 7)].all()


def test_ground_that_amplifies_one_sensor_widens_the_intervals_and_a_gain_does_not():
    layout = ring(FIVE, centre=True)
    record = record_of(layout, 0.01)
    hz = np.fft.rfftfreq(record.sample_count, 1 / record.rate_hz)
    curves = []
    for response in (2, np.hypot(1, hz / 4)):
        traces = record.vertical.copy()
        traces[0] = np.fft.irfft(np.fft.rfft(traces[0]) * response)
        curves.append(cca(replace(record, vertical=traces), layout, [4, 5]).curve)
    assert [curve.grade for curve in curves] == [("good", "good"), ("rough", "rough")]
    assert all("ground differs" in note for note in curves[1].note)


def test_a_centre_measures_the_noise_and_takes_it_out():
    layout, hz = ring(FIVE, centre=True), np.geomspace(2, 3.5, 7)
    result = cca(record_of(layout, 0.2, 3600), layout, hz)
    truth = smooth_curve().velocity_at(hz)
    assert result.noise_share == pytest.approx(0.2 / 1.2, abs=0.02)
    assert np.mean(result.curve.velocity_m_s / truth) == pytest.approx(1, abs=0.04)
    assert (abs(result.curve.velocity_m_s - truth) < 3 * result.curve.stderr_m_s).all()
    assert (2 * np.pi * hz * 10 / rk_from_ratio(result.ratio) < 0.93 * truth).all()


def test_levelling_the_windows_does_not_slow_long_waves():
    layout, hz = ring(FIVE), np.geomspace(1, 2.5, 10)
    curve = cca(record_of(layout, duration_s=3600), layout, hz).curve
    assert np.mean(curve.velocity_m_s / smooth_curve().velocity_at(hz)) == pytest.approx(
        1, abs=0.02
    )


def test_rows_come_as_asked_and_none_past_the_zero_is_valid():
    layout = ring(range(0, 360, 40))
    record = record_of(layout)
    together = cca(record, layout, [12, 6, 0.01, 6, 24]).curve
    assert together.frequency_hz.tolist() == [12, 6, 0.01, 6, 24]
    assert together.valid.tolist() == [False, True, False, True, False]
    assert cca(record, layout, 12).curve.note == (
        "past the ratio's first dip: use a smaller circle",
    )
    assert cca(record, layout, 6).curve.velocity_m_s[0] == pytest.approx(together.velocity_m_s[1])


def test_noise_silence_and_a_reversed_sensor_give_no_answer():
    layout = ring((0, 120, 240))
    noise = np.random.default_rng(0).standard_normal((3, 60_000))
    waves = record_of(layout).vertical
    for traces in (noise, 0 * noise, waves * [[1], [1], [0]], waves * [[1], [1], [-1]]):
        assert not cca(Record(layout.stations, 50, traces), layout).curve.usable.any()


def test_two_modes_come_from_four_radii_and_one_mode_is_not_two():
    radii_m, wavenumber = np.array([6.0, 12, 18, 24]), 2 * np.pi * 5 / np.array([200, 400])
    ratio = mixed_ratio(radii_m, wavenumber, np.array([0.6, 0.4]))
    found = fit_modes(5, radii_m, ratio, ratio_error=0.02)
    assert found.valid
    assert [*found.velocity_m_s, *found.share] == pytest.approx([200, 400, 0.6, 0.4], rel=1e-3)
    assert not fit_modes(5, radii_m, ideal_ratio(radii_m * wavenumber[1])).valid
    with pytest.raises(InputError, match="3 radii"):
        fit_modes(5, [6, 12], [3, 1])


@pytest.mark.parametrize(
    ("numbers", "good"),
    [
        (None, 8),
        ((11, 12, 14, 15, 16, 17, 18), 3),
        ((11, 14, 15, 17, 18, 19), 0),
        ((11, 14, 17), 0),
    ],
)
def test_wellington_follows_its_published_curve(wellington, data, numbers, good):
    """That curve is the whole site's, and states a spread of 5%."""
    hz = np.geomspace(2.53, 30, 60)
    curve = cca(*wellington, hz, stations=numbers and [f"STN{n}" for n in numbers]).curve
    assert_honest(curve, published_wellington(data, hz), good=good, answered=8, spread=1.05)


@pytest.mark.parametrize("numbers", [None, (1004, 1027, 1031), (1004, 1007, 1008, 1028, 1031)])
def test_sesame_is_answered_and_no_good_row_is_wrong(sesame, data, numbers):
    """Other waves rule the vertical near 2 and 4 Hz, and rough rows there miss their intervals."""
    hz = np.geomspace(1, 40, 80)
    curve = cca(*sesame, hz, stations=numbers and [f"S{n}" for n in numbers]).curve
    truth = dispersion_of(read_model(data / "sesame-m21/true-model.txt"), hz).velocity_m_s
    error = abs(curve.velocity_m_s / truth - 1)
    assert curve.usable.sum() >= 5 and np.median(error[curve.usable]) < 0.15
    assert (error[curve.valid] < 0.1).all()


def test_brigerbads_inner_triangle_answers_above_its_sensor_noise(data):
    hz, stations = np.array([1.2, 1.8, 5, 5.5, 6]), ["B101", "B102", "B103"]
    curve = cca(*array(data, "Brigerbad"), hz, stations=stations).curve
    assert curve.usable.tolist() == [False, False, True, True, True]
    assert curve.velocity_m_s[2:] == pytest.approx(wavedec_picks(data, "rayleigh", hz[2:]), rel=0.1)
