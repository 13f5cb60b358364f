"""Grades and intervals in files of curves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from signals import InputError, read_curves, write_dispersion, write_target

HEADER = "wave,frequency_hz,velocity_m_s,stderr_m_s,valid,note,grade,low_m_s,high_m_s"
TEXT = f"""{HEADER}
rayleigh,2,,,false,no signal,none,,
rayleigh,3,900,,false,an alias,none,,
rayleigh,4,300,24,false,"a line; noise: wait, or move",rough,250,312
rayleigh,8,200,4,true,,good,193,206
"""


def reordered(text):
    text = text.replace('"a line; noise: wait, or move"', "a line")
    return "\n".join("\t".join(line.split(",")[::-1]) for line in text.splitlines())


def with_units(text):
    return text.replace(HEADER, HEADER + "\n,(Hz),(m/s),(m/s),,,,(m/s),(m/s)")


@pytest.mark.parametrize("spell", [str, str.upper, reordered, with_units])
def test_grades_and_lopsided_intervals_are_read(save, spell):
    (curve,) = read_curves(save("c.csv", spell(TEXT)))
    assert curve.grade == ("none", "none", "rough", "good")
    assert curve.valid.tolist() == [False, False, False, True]
    known = curve.usable_part()
    assert_allclose(
        [known.velocity_m_s, known.stderr_m_s, known.low_m_s, known.high_m_s],
        [[300, 200], [24, 4], [250, 193], [312, 206]],
    )


@pytest.mark.parametrize(
    ("old", "new", "grades"),
    [
        ("true", "false", ("rough", "none")),
        ("rough", "none", ("none", "good")),
        ("true,,good", "false,,rough", ("rough", "rough")),
        ("good,193,206", ",,", ("rough", "good")),
        (",valid,", ",seen,", ("rough", "good")),
    ],
)
def test_a_row_edited_by_hand(save, old, new, grades):
    (curve,) = read_curves(save("c.csv", TEXT.replace(old, new)))
    assert curve.grade == ("none", "none", *grades)
    assert curve.low_m_s[2:] == pytest.approx([250, 193], abs=0.6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("good", "none", "line 5: valid is true, but the grade is none"),
        ("24,false", "24,true", "line 4: valid is true, but the grade is rough"),
        ("rough", "fair", r"line 4: grade is 'fair'. Write one of good, rough, none\."),
        ("8,200", "8,220", "line 5: the velocity is not between"),
    ],
)
def test_a_row_that_contradicts_itself_is_refused(save, old, new, message):
    with pytest.raises(InputError, match=message):
        read_curves(save("c.csv", TEXT.replace(old, new)))


def test_an_interval_alone_gives_the_error(save):
    (curve,) = read_curves(save("c.csv", "f,velocity,low_m_s,high_m_s\n4,300,290,310\n8,200,,"))
    assert_allclose(curve.stderr_m_s, [10 / 1.645, np.nan], rtol=1e-3)


def test_another_programs_grades_are_passed_over(save):
    (curve,) = read_curves(save("c.csv", "f,velocity,grade\n4,300,A\n8,200,C"))
    assert curve.grade == ("good", "good")


@pytest.mark.parametrize("write", [write_dispersion, lambda c, path: write_target([c], path)])
def test_geopsy_gets_the_rough_rows_with_their_errors(save, tmp_path, write):
    write(*read_curves(save("c.csv", TEXT)), tmp_path / "c")
    (back,) = read_curves(tmp_path / "c")
    assert_allclose([back.velocity_m_s, back.stderr_m_s], [[300, 200], [24, 4]])
