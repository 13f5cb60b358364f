from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from signals.dispersion import DispersionCurve
from signals.errors import InputError
from signals.io.curves import read_curves, write_dispersion, write_target

CURVE = DispersionCurve(
    "love",
    np.array([8.0, 4, 2, 16]),
    np.array([200.0, 250, 900, 150]),
    np.array([20, 50, 1, np.nan]),
    np.array([True, True, False, True]),
    ("", "", "too long a wave", ""),
)
# 250 ± 50 m/s at 4 Hz and 200 ± 20 m/s at 8 Hz, in each version's measure of spread.
SLOWNESS = ((1 / 200 - 1 / 300) / 2, (1 / 180 - 1 / 220) / 2)
FACTOR = ((1.2 + 1 / 0.8) / 2, (1.1 + 1 / 0.9) / 2)
BARS = "# | Frequency (Hz) | Slowness (s/m) | Stddev | Weight |\n"


def rows(curve):
    known = curve.valid_part()
    return np.column_stack([known.frequency_hz, known.velocity_m_s, known.stderr_m_s])


@pytest.mark.parametrize(
    "text",
    [
        "4 250 50\n8 200 20\n",
        "Period (s);Velocity (km/s);Std\n0,25;0,25;0,05\n0,125;0,2;0,02\n",
        "f,group velocity,phase velocity,error (%)\n4,100,250,20\n8,90,200,10\n",
        "#rayleigh 0,,\n#Frequency (Hz),Velocity (m/s),Velocity Standard Deviation (m/s)\n"
        "4,250,50\n8,200,20\n",
        "frequency,slowness (s/km),cov\n4,4,0.2\n8,5,0.1\n",
        "4 0.004 {}\n8 0.005 {}\n".format(*SLOWNESS),
        "4 0.004 {} 1 1\n6 0.001 1.1 1 0\n8 0.005 {} 1 1\n".format(*FACTOR),
        BARS + "4 0.004 {} 1 1\n6 0.001 1.1 1 0\n8 0.005 {} 1 1\n".format(*FACTOR),
        "# Begin curve log\n# from love mode 1\n# End curve log\n4 250 50\n8 200 20\n",
        "mode,f,v,std\n0,4,250,50\n1,4,500,9\n0,8,200,20\n1,16,300,9\n",
        "wave,frequency_hz,velocity_m_s,stderr_m_s,valid,note\nrayleigh,2,,,false,too long\n"
        "rayleigh,4,250,50,true,\nrayleigh,8,200,20,TRUE,\n",
    ],
)
def test_ways_to_write_one_curve(save, text):
    (curve,) = read_curves(save("c.txt", text))
    assert curve.wave == "rayleigh"
    assert_allclose(rows(curve), [[4, 250, 50], [8, 200, 20]])


def test_rows_that_are_not_valid_do_not_spoil_our_file(save):
    header = "wave,frequency_hz,velocity_m_s,stderr_m_s,valid,note\n"
    wild = "".join(f"love,{hz},30000,inf,false,too long; kr = 0.1\n" for hz in (1, 2, 3))
    (curve,) = read_curves(save("c.csv", header + wild + "love,4,250,5,true,\n"))
    assert curve.note == ("too long; kr = 0.1",) * 3 + ("",)
    assert_allclose(rows(curve), [[4, 250, 5]])


def test_modes_and_waves_in_comments(save):
    text = (
        "# 2 Rayleigh dispersion mode(s)\n# Mode 0\n4 0.004\n8 0.005\n# Mode 1\n9 0.002\n"
        "# 1 Love dispersion mode(s)\n# Mode 0\n4 0.005\n"
    )
    rayleigh, love = read_curves(save("c.txt", text))
    assert_allclose(rows(rayleigh), [[4, 250, np.nan], [8, 200, np.nan]])
    assert rayleigh.note[2] == "a higher mode"
    assert (love.wave, *love.velocity_m_s) == ("love", 200)


def test_naming_the_wave(save):
    assert read_curves(save("love.txt", "4 250\n8 200"), wave="love")[0].wave == "love"
    assert read_curves(save("c.txt", "f,velocity_love\n4,250\n8,200"))[0].wave == "love"
    assert read_curves(save("c.txt", "# Love Field\n4 250\n8 200"))[0].wave == "rayleigh"
    with pytest.raises(InputError, match="holds a love curve"):
        read_curves(save("c.txt", "# Love wave\n4 250\n8 200"), wave="rayleigh")


@pytest.mark.parametrize(("name", "message"), [("rayleigh_1", "higher"), ("site_love", "Love")])
def test_a_name_that_belies_the_default(save, name, message):
    with pytest.raises(InputError, match=f"named like a {message}"):
        read_curves(save(f"{name}.txt", "4 250\n8 200"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4 0.25\n8 0.2", "line 1: the unit of 0.25"),
        ("f slowness\n4 4\n8 5", "unit of 4"),
        ("f,velocity_km_s\n4,250\n8,200", "unit of 250"),
        ("0.125 200\n0.25 250", "period or wavelength"),
        ("wavelength,velocity\n25,200\n60,250", "no column of frequency"),
        ("4 250 0.05\n8 200 0.05", "unit of the errors"),
        ("4 0.004 0.05\n8 0.005 0.05", "spread could be"),
        ("4 0.004 1.05\n8 0.005 0.0002", "spread could be"),
        ("f,group velocity\n4,250\n8,200", "phase velocit"),
        ("# Group velocity\n4 250\n8 200", "phase velocit"),
        ("#rayleigh 0\n#rayleigh 1\n4 250\n8 200", "only higher modes"),
        ("First higher mode\n4 250\n8 200", "only higher modes"),
        ("4 0.004\n8 0.005\n7 0.002\n9 0.003", "several curves"),
        ("# Curve name:a\n4 0.004\n# Curve name:b\n9 0.003", "several curves"),
        ("f slowness azimuth\n4 0.004 20\n4 0.004 30", "f-k picks"),
        ("4 250\n0 300", "line 2: a frequency"),
        ("4 250 -5\n8 200 5", "negative"),
    ],
)
def test_doubt_gets_a_message(save, text, message):
    with pytest.raises(InputError, match=f"c.txt.*{message}"):
        read_curves(save("c.txt", text))


@pytest.mark.parametrize(("version", "spread"), [(2, (*SLOWNESS, 0)), (3, (*FACTOR, 1))])
def test_written_text(tmp_path, version, spread):
    write_dispersion(CURVE, tmp_path / "c.txt", version=version)
    columns = np.loadtxt(tmp_path / "c.txt").T
    assert_allclose(columns[:3], [[4, 8, 16], [1 / 250, 1 / 200, 1 / 150], spread])


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("write", [write_dispersion, lambda c, *a, **k: write_target([c], *a, **k)])
def test_round_trip(tmp_path, write, version):
    for curve in (CURVE, replace(CURVE, stderr_m_s=np.full(4, np.nan))):
        write(curve, tmp_path / "c", version=version)
        (back,) = read_curves(tmp_path / "c")
        assert back.wave == "love"
        assert_allclose(rows(back), rows(curve))
    with pytest.raises(InputError, match="no valid point"):
        write(CURVE.doubted("noise"), tmp_path / "c", version=version)
    with pytest.raises(InputError, match="2 or 3"):
        write(CURVE, tmp_path / "c", version=4)


@pytest.mark.parametrize(
    "names",
    [
        ("example_dv2.txt", "example_dv3.txt"),
        ("from_tar1_2.10.1_dinver.target", "from_tar1_3.4.2_dinver.target"),
    ],
)
def test_both_versions_of_dinver_saved_one_curve(data, names):
    old, new = (rows(*read_curves(data / "formats" / name)) for name in names)
    assert old.shape == (20, 3)
    assert_allclose(old, new, rtol=1e-12)
    assert_allclose(new[:, 2] / new[:, 1], 0.05)


def test_the_published_curve_of_wellington(data):
    path = data / "wellington-c50" / "reference" / "nz_wghs_rayleigh_0.txt"
    frequency, velocity, stderr = rows(*read_curves(path)).T
    factor = (1 + stderr / velocity + velocity / (velocity - stderr)) / 2
    assert_allclose([frequency, 1 / velocity, factor], np.loadtxt(path).T)
