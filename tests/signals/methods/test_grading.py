"""From an error budget to an interval and a grade."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from signals import DispersionCurve, InputError
from signals.methods.grading import Budget, bias, either_way, fallen, graded


def curve(terms, **more):
    return graded(Budget("love", np.arange(1.0, 4), np.full(3, 200.0), terms, **more))


def test_the_interval_is_the_middle_nine_tenths_of_independent_errors():
    found = curve({"a": either_way(0.03), "b": bias([0.04, 0, -0.04])})
    slower, faster = np.array([[0.05, 0.03, 0.03], [0.03, 0.03, 0.05]])
    assert found.low_m_s == pytest.approx(200 * np.exp(norm.ppf(0.05, scale=slower)), rel=1e-4)
    assert found.high_m_s == pytest.approx(200 * np.exp(norm.ppf(0.95, scale=faster)), rel=1e-4)


def test_the_grade_follows_the_width_and_the_note_names_the_largest_term():
    found = curve({"a": either_way([0.02, 0.08, 0.08]), "b": bias([0.01, 0.01, 0.2])})
    assert found.grade == ("good", "rough", "none")
    assert found.valid.tolist() == [True, False, False]
    assert found.note == ("", "a", "b")


def test_risks_add_up_and_are_named():
    found = curve({"a": either_way(0.01)}, risks={"x": [0.02, 0.04, 0.5], "y": 0.02})
    assert (found.grade, found.note) == (("good", "rough", "none"), ("", "x", "x"))
    assert np.isnan(found.low_m_s[2])


def test_an_assumption_a_fault_and_an_unknown_error_are_never_good():
    found = curve({"a": either_way([0.01, 0.01, np.nan])}, faults=["", "hum", ""], assumption="if")
    assert (found.grade, found.note) == (("rough", "none", "none"), ("if", "hum", "a"))


def test_a_curve_built_from_six_fields_is_graded_by_its_validity():
    old = DispersionCurve(
        "love", *np.array([[1, 2.0], [200, 100], [2, 10]]), np.array([True, False]), ("", "x")
    )
    assert old.grade == ("good", "none")
    assert old.high_m_s == pytest.approx([200 * np.exp(0.01645), 100 * np.exp(0.1645)])
    assert replace(old, valid=~old.valid).grade == ("none", "good")
    assert replace(old, velocity_m_s=2 * old.velocity_m_s).low_m_s[0] > 390
    with pytest.raises(InputError, match="grade"):
        replace(old, grade=("good", "fine"))


@pytest.mark.parametrize(
    ("velocity_m_s", "off"),
    [
        ([400, 350, 300, 250, 400, 390, 240], [4, 5]),
        ([100, 350, 300, 250, 230, 220, 210], [0]),
        ([200, 205, 215, 225, 235, 245, 250], []),
    ],
)
def test_a_jump_leaves_the_branch_unless_only_noise_came_before(velocity_m_s, off):
    found = fallen(4 * 1.2 ** np.arange(7), np.array(velocity_m_s, float), np.ones(7, bool))
    assert np.flatnonzero(found).tolist() == off
