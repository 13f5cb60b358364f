"""Rough rows share their bias, so many of them say little more than one."""

import numpy as np
import pytest

from signals import LayeredModel, dispersion_of, invert, takahashi, third_wavelength
from signals.methods.grading import Budget, Term, graded

# Under one thick layer, Vs30 is too fast by just as much as the curve is.
THICK = LayeredModel([40, 0], [500, 1500], [200, 600], [1850, 2100])
HZ = np.geomspace(2, 20, 20)


def curve(factor, slower, faster, hz=HZ, wave="rayleigh"):
    velocity = factor * dispersion_of(THICK, hz, wave).velocity_m_s
    return graded(Budget(wave, hz, velocity, {"uneven arrival": Term(slower, faster)}))


def test_a_shared_bias_leaves_vs30_nearly_as_uncertain_as_one_row():
    rough = curve(1.1, 0.1, 0.1)
    assert set(rough.grade) == {"rough"}
    profile = invert(rough, layers=2, members=80)
    low, high = profile.vs30_interval_m_s
    assert low < 200 < high
    # Twenty independent rows would give 0.22 of one row's interval.
    assert 0.65 < np.log(high / low) / np.log(rough.high_m_s[0] / rough.low_m_s[0]) < 1.2
    assert any("rough" in note for note in profile.notes)


def test_a_curve_that_may_read_fast_leaves_room_below_and_not_above():
    profile = invert(curve(1.1, 0.12, 0.02), layers=2, members=40)
    low, high = np.log(np.divide(profile.vs30_interval_m_s, profile.vs30_m_s))
    assert -low > 1.8 * high


def test_many_rough_rows_do_not_outweigh_a_few_good_ones():
    good = curve(1, 0.03, 0.03, np.geomspace(2, 20, 6))
    rough = curve(1.1, 0.06, 0.06, np.geomspace(2, 20, 50))
    # Taken as independent, the rough rows would have two thirds of the weight, and give 213 m/s.
    assert invert([good, rough], layers=2, members=0).vs30_m_s == pytest.approx(200, rel=0.025)


@pytest.mark.parametrize(
    ("wave", "formula"), [("rayleigh", third_wavelength), ("love", lambda c: takahashi(c, 190))]
)
def test_the_depth_formulas_take_rough_rows(wave, formula):
    exact, rough = dispersion_of(THICK, HZ, wave), curve(1, 0.1, 0.1, wave=wave)
    assert formula(rough).depth_m == pytest.approx(formula(exact).depth_m)
