"""Good and rough rows of several methods, at one frequency."""

import numpy as np
import pytest

from signals import merge_curves
from signals.methods.grading import Budget, Term, graded

LINE = "a line may read fast"


def row(velocity, slower, faster=None, assumption=""):
    terms = {"uneven arrival": Term(slower, slower if faster is None else faster)}
    return graded(Budget("love", np.array([5.0]), np.array([velocity]), terms, {}, (), assumption))


def merged(*rows):
    curve = merge_curves(dict(zip("abcde", rows, strict=False)))
    interval = curve.low_m_s[0], curve.high_m_s[0]
    return curve.velocity_m_s[0], interval, curve.grade[0], curve.note[0]


@pytest.mark.parametrize(
    "one", [row(200, 0.02, 0.03), row(200, 0.12, 0.03), row(200, 0.2, assumption=LINE)]
)
def test_the_same_answer_four_times_is_no_better_than_once(one):
    velocity, interval, grade, note = merged(one, one, one, one)
    assert (velocity, *interval) == pytest.approx((200, one.low_m_s[0], one.high_m_s[0]))
    assert grade == one.grade[0] != "none"
    assert note.removeprefix("a, b, c, d").removeprefix("; ") == one.note[0]


def test_rough_rows_that_allow_a_good_one_leave_it_alone():
    good = row(200, 0.03)
    assert merged(good, row(230, 0.1), row(235, 0.1), row(240, 0.1)) == merged(good)


def test_only_the_side_of_an_interval_that_faces_the_other_row_counts():
    assert merged(row(200, 0.02), row(240, 0.1, 0.02))[2:] == ("good", "a")
    _, (low, high), grade, note = merged(row(200, 0.02), row(240, 0.02, 0.1))
    assert (grade, note) == ("rough", "methods disagree by 20%: a, b; uneven arrival")
    assert low < 200 and high > 240


def test_rough_rows_may_cast_doubt_on_a_good_one_but_not_outvote_it():
    _, (low, _), grade, note = merged(row(200, 0.02), row(250, 0.05), row(250, 0.05))
    assert grade == "rough" and note.startswith("methods disagree")
    assert low < 200


def test_a_row_that_agrees_with_both_sides_settles_nothing():
    torn = row(200, 0.02), row(230, 0.02)
    assert merged(*torn, row(215, 0.1)) == merged(*torn)
    assert merged(*torn)[2] == "rough"
    assert merged(*torn, row(190, 0.05))[2:] == ("good", "a (b disagrees by +15%)")


def test_an_assumption_outlasts_a_narrow_interval():
    narrow = row(200, 0.02, assumption=LINE)
    assert merged(narrow, narrow)[2:] == ("rough", f"a, b; {LINE}")
    assert merged(narrow, row(300, 0.02, assumption=LINE))[2] == "none"
    assert merged(narrow, row(204, 0.03))[2:] == ("good", "b")


def test_a_guess_has_no_say():
    velocity, _, grade, _ = merged(row(200, 0.3))
    assert np.isnan(velocity) and grade == "none"
