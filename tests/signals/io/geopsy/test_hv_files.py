import numpy as np
import pytest
from numpy.testing import assert_allclose

from signals.errors import InputError
from signals.io.geopsy.hv import read_hv, write_hv
from signals.methods.hv.curve import HvCurve

COLUMNS = [[1, 2, 4], [2, 5, 2], [1, 2.5, 1], [4, 10, 4]]
ROWS = "1 2 1 4\n2 5 2.5 10\n4 2 1 4\n"


def columns(curve):
    return np.array([curve.frequency_hz, curve.hv, curve.hv_low, curve.hv_high])


@pytest.mark.parametrize(
    ("text", "f0_hz"),
    [
        (ROWS, 2),
        ("# f0 from windows\t3\t2\t4\n# f0 from average\t2.1\n" + ROWS, 2.1),
        ("frequency_hz,hv,hv_low,hv_high\n" + ROWS.replace(" ", ","), 2),
        ("Period (s);Max;Min;H/V\n0,25;4;1;2\n0,5;10;2,5;5\n1;4;1;2", 2),
    ],
)
def test_ways_to_write_one_curve(save, text, f0_hz):
    curve = read_hv(save("a.hv", text))
    assert_allclose(columns(curve), COLUMNS)
    assert curve.f0_hz == pytest.approx(f0_hz)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("frequency_hz,hv,station\n1,2,A\n2,3,A\n1,4,B\n2,5,B", "one station"),
        ("1 2 4 1\n2 5 10 2", "line 1: H/V is not between"),
        ("1 2\n2 -5", "line 2: H/V must be above zero"),
        ("frequency_hz,velocity_m_s\n4,250\n8,200", "no column of H/V"),
        ("4 250\n8 200", "no value like H/V"),
    ],
)
def test_mistakes_are_caught(save, text, message):
    with pytest.raises(InputError, match=f"a.hv.*{message}"):
        read_hv(save("a.hv", text))


def test_what_is_not_known_stays_so(tmp_path):
    unknown = [np.nan] * 3
    write_hv(HvCurve([1, 2, 4], [np.nan, 2, 3], unknown, unknown, np.nan), tmp_path / "a.hv")
    back = read_hv(tmp_path / "a.hv")
    assert_allclose(columns(back), [[2, 4], [2, 3], unknown[:2], unknown[:2]])
    assert np.isnan(back.f0_hz)


def test_a_file_of_geopsy_is_read_and_written_again(data, tmp_path):
    original = data / "hv-station" / "UT_STN11_c050.hv"
    curve = read_hv(original)
    assert_allclose(columns(curve), np.loadtxt(original).T)
    write_hv(curve, tmp_path / "a.hv", windows=30)
    ours = set((tmp_path / "a.hv").read_text().splitlines())
    assert {"# f0 from average\t0.707604", "# Number of windows = 30"} < ours
    assert all(line.startswith("# Peak") for line in ours - set(original.read_text().splitlines()))
