from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from scipy import fft

from signals import InputError, Record
from signals.io.geopsy.models import read_model
from signals.methods.hv import HvCurve, hv, site_ratio
from signals.methods.hv.sesame import peaks_hz, sesame_tests
from signals.methods.hv.smoothing import Smoother, Smoothing

RATE_HZ = 50.0


def resonance(frequency_hz, f0_hz=2.0):
    return 1 + 4 * np.exp(-0.5 * (np.log(np.maximum(frequency_hz, 1e-9) / f0_hz) / 0.25) ** 2)


def station(gain=resonance, duration_s=1200, seed=0, name="A"):
    """White noise, whose horizontals are filtered by `gain`."""
    noise = np.random.default_rng(seed).standard_normal((3, round(duration_s * RATE_HZ)))
    shape = gain(fft.rfftfreq(noise.shape[1], 1 / RATE_HZ))
    return Record((name,), RATE_HZ, noise[0], *fft.irfft(fft.rfft(noise[1:]) * shape))


def test_a_known_resonance_comes_back():
    (result,) = hv(station())
    assert result.curve.f0_hz == pytest.approx(2, rel=0.04)
    assert result.reliable and result.clear and result.f0_drift < 0.15
    # The geometric mean of two Rayleigh-distributed amplitudes is Γ(5/4)² / Γ(3/2) of their mean.
    level = result.curve.hv / resonance(result.curve.frequency_hz)
    assert np.median(level) == pytest.approx(0.927, rel=0.02)


@pytest.mark.parametrize(("mean", "expected"), [("geometric", 4), ("quadratic", 34**0.5)])
def test_the_means_of_the_horizontals(mean, expected):
    up = station().vertical
    (result,) = hv(Record(("A",), RATE_HZ, up, 2 * up, 8 * up, oriented=False), horizontal=mean)
    assert result.curve.hv == pytest.approx(expected)
    assert np.isnan(result.curve.f0_hz) and not result.reliable and not result.clear


def test_the_statistics_are_log_normal():
    up = station(duration_s=180).vertical
    level = up * np.repeat([1, 2, 4], 3000)
    (result,) = hv(Record(("A",), RATE_HZ, up, level, level), [3], window_s=60)
    curve = result.curve
    assert [*curve.hv_low, *curve.hv, *curve.hv_high] == pytest.approx([1, 2, 4])


def test_parzen_has_its_bandwidth_and_konno_ohmachi_its_formula():
    bins_hz, centre_hz = np.arange(1, 1000) / 200, np.array([2.0])
    parzen, konno = (
        np.nan_to_num(Smoother(Smoothing.parse(text), bins_hz, centre_hz)(np.eye(999))[:, 0])
        for text in ("parzen:0.3", "konno-ohmachi:20")
    )
    assert 1 / (200 * parzen @ parzen) == pytest.approx(0.3, rel=0.01)
    formula = np.sinc(20 * np.log10(bins_hz / 2) / np.pi) ** 4
    assert konno == pytest.approx(formula / formula.sum(), abs=1e-4)


def test_a_peak_lies_between_frequencies_and_never_at_an_end():
    hz = np.geomspace(1, 4, 30)
    found = peaks_hz(hz, np.array([np.exp(-(np.log(hz / 2.22) ** 2)), hz]))
    assert found == pytest.approx([2.22, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("f0_hz", "limits"),
    [(0.15, (3, 0.0375, 3)), (0.4, (3, 0.08, 2.5)), (0.8, (2, 0.12, 2)), (4, (2, 0.2, 1.58))],
)
def test_the_limits_of_sesame(f0_hz, limits):
    hz = f0_hz * np.geomspace(0.1, 10, 201)
    mean = resonance(hz, f0_hz)
    curve = HvCurve(hz, mean, mean / 1.7, mean * 1.7, f0_hz)
    tests = sesame_tests(curve, f0_hz * np.array([0.9, 1, 1.1]), 50)
    assert [tests[row].limit for row in (2, 7, 8)] == pytest.approx(limits)
    values = 50 * f0_hz, 150 * f0_hz, 1.7, 1, 1, 5, 0, 0.1 * f0_hz, 1.7
    assert [test.value for test in tests] == pytest.approx(values, abs=1e-4)


def test_the_search_band_picks_the_peak_whatever_the_frequencies():
    record = station(lambda hz: resonance(hz) + 0.6 * resonance(hz, 10))
    (result,) = hv(record, [9, 1], search_hz=(5, 20))
    assert result.curve.f0_hz == pytest.approx(10, rel=0.04)
    assert result.curve.frequency_hz.tolist() == [9, 1]


def test_flat_cut_off_and_moving_peaks_are_told():
    assert not hv(station(np.ones_like))[0].clear
    (cut,) = hv(station(lambda hz: resonance(hz, 8) ** 4), search_hz=(7.2, 20))
    assert cut.passes("clear") == 5 and not cut.clear and "cut off" in cut.notes[0]
    early, late = station(), station(lambda hz: resonance(hz, 3.5), 400)
    traces = {c: np.hstack([early.component(c), late.component(c)]) for c in early.components}
    assert "not steady" in hv(replace(early, **traces))[0].notes[0]


def test_each_station_has_its_own_gaps_transients_and_faults():
    one = station()
    traces = {name: np.repeat(one.component(name), 5, axis=0) for name in one.components}
    traces["north"][1, 100] = np.nan
    traces["east"][2, 3100:3200] *= 1000
    traces["east"][3] = 7
    traces["vertical"][4] /= 1000
    record = Record(tuple("ABCDE"), RATE_HZ, **traces)
    results = hv(record, horizontal="quadratic")
    assert [len(result.window_start_s) for result in results] == [20, 19, 19, 0, 20]
    assert [result.reliable for result in results] == [True, True, True, False, False]
    assert results[2].rejected_start_s.tolist() == [60]
    assert "east component does not move" in results[3].fault and "weaker" in results[4].fault
    assert len(hv(record.select("C"), keep_all_windows=True)[0].window_start_s) == 20


def test_a_site_ratio_uses_the_shared_time():
    start = datetime(2020, 1, 1, tzinfo=UTC)
    rock = replace(station(np.ones_like), start=start)
    part = rock.between(600)
    soil = replace(part, stations=("B",), north=3 * part.north, east=3 * part.east)
    later = replace(soil, start=start + timedelta(days=1))
    base, together, apart = hv([rock, soil, later])
    ratio = site_ratio(together, base)
    assert ratio.simultaneous and not site_ratio(apart, base).simultaneous
    assert ratio.horizontal == pytest.approx(3) and ratio.vertical == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"smoothing": "boxcar:3"}, "konno-ohmachi:40"),
        ({"smoothing": "parzen:0"}, "from 1e-6"),
        ({"horizontal": "sum"}, "geometric"),
        ({"window_s": 0}, "above zero"),
        ({"window_s": 500}, "does not fit"),
        ({"frequencies_hz": [30]}, "Nyquist"),
        ({"search_hz": (5, 1)}, "rising"),
    ],
)
def test_bad_settings_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        hv(station(duration_s=100), **options)


def test_a_missing_component_is_refused():
    with pytest.raises(InputError, match="no east"):
        hv(replace(station(), east=None))


def test_the_sesame_benchmark_resonates_at_its_quarter_wavelength(data, sesame):
    model = read_model(data / "sesame-m21/true-model.txt")
    f0_hz = model.vs_m_s[0] / (4 * model.thickness_m[0])
    for result in hv(sesame[0]):
        assert result.curve.f0_hz == pytest.approx(f0_hz, rel=0.1)
        assert result.reliable and result.clear
