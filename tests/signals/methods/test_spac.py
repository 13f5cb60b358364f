"""The shared spectral layer, and SPAC on it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from experiments import hongo, hongo_array
from signals import InputError, Layout, Record, dispersion_of, read_model, spac, synthesise
from signals.methods.spac.rings import find_rings
from signals.record import COMPONENTS
from signals.spectra import windows
from signals.spectra.cross_spectra import coherency, cross_spectra
from signals.spectra.windows import cut_windows
from tests.tools import noise_pair, published_wellington, read_rows, relative_errors

HZ = np.array([6.0, 8, 11])


def test_window_spectra_are_welchs():
    record = noise_pair(0, 100)
    record.vertical[0] += np.linspace(500, 900, record.sample_count)
    spectra = np.concatenate(list(cut_windows(record, ["vertical"], 4).spectra()))
    _, expected = signal.welch(record.vertical, 100, signal.windows.hann(400), detrend="linear")
    np.testing.assert_allclose(
        (abs(spectra[:, 0]) ** 2).mean(axis=0)[:, 1:-1], expected[:, 1:-1], rtol=1e-6
    )


def test_windows_leave_out_gaps_and_transients():
    record = noise_pair(0, 100)
    record.vertical[0, 2500], record.vertical[1, 7000:7010] = np.nan, 300
    cut = cut_windows(record, ["vertical"], 10, overlap=0)
    assert cut.starts.tolist() == [0, 1000, 2501, 3501, 4501, 5501, 7501, 8501]
    assert cut.rejected.tolist() == [6501]
    assert len(cut_windows(record, ["vertical"], 10, overlap=0, keep_all=True).starts) == 9


def test_blocks_add_up_to_the_whole_whatever_the_batches(monkeypatch):
    cut = cut_windows(noise_pair(0.6, 900), ["vertical"], 10)
    (whole,) = cross_spectra(cut, HZ, 0.05)
    monkeypatch.setattr(windows, "_BATCH_SAMPLES", 14_000)
    blocks = list(cross_spectra(cut, HZ, 0.05, block=50))
    assert [block.windows for block in blocks] == [50, 50, 79]
    np.testing.assert_allclose(
        sum(b.windows * b.matrix for b in blocks) / 179, whole.matrix, atol=1e-12
    )
    assert coherency(whole.matrix, np.array([[0, 1]]))[0] == pytest.approx([0.6] * 3, abs=0.06)


def test_rings_are_found_where_there_are_any():
    layout = hongo_array()
    rings = find_rings(layout.distance_m, layout.azimuth_deg)
    assert [len(ring.pairs) for ring in rings] == [3, 3, 6, 3, 3, 3]
    assert [rings[0].radius_m, rings[-1].radius_m] == pytest.approx([5, 25])
    assert not find_rings(np.full(3, 10.0), np.array([0.0, 5, 180]))


def test_coefficients_and_velocities_are_those_put_in():
    field, layout = hongo(), hongo_array()
    result = spac(
        synthesise(field, layout, 900, components=COMPONENTS), layout, HZ, component="horizontal"
    )
    for component, measured in result.coefficients.items():
        z = (measured.rho - field.expected(layout, HZ, component)) / measured.stderr
        assert 0.6 < np.sqrt((z**2).mean()) < 1.6
    for waves in field.waves:
        curve = result.curves[waves.curve.wave]
        assert curve.valid.all()
        assert curve.velocity_m_s == pytest.approx(waves.curve.velocity_at(HZ), rel=0.04)
    assert result.ruling_wave == "love"


def test_what_cannot_give_a_velocity_gives_a_message_or_no_valid_row():
    line = Layout(tuple("ABCD"), [0, 5, 15, 30], [0, 5, 15, 30])
    record = synthesise(hongo(), line, 200)
    assert spac(record, line, HZ).curves["rayleigh"].grade == ("rough",) * 3
    layout = replace(line, north_m=[0, 20, 0, 9])
    silent = Record(line.stations, 100, np.zeros((4, 20_000)))
    assert spac(silent, layout, HZ).curves["rayleigh"].note == ("no signal",) * 3
    with pytest.raises(InputError, match="two stations"):
        spac(record.select(["A"]), layout)
    with pytest.raises(InputError, match="no north component"):
        spac(record, layout, component="horizontal")


def test_wellington_by_the_command(aki57, data, tmp_path):
    folder = data / "wellington-c50"
    arguments = folder, "--coords", folder / "coordinates.txt", "--freq", "3:12:14"
    status, out, err = aki57("spac", *arguments, "--out", tmp_path)
    assert status == 0
    assert "Rings of" in out
    assert "held transients" in err
    assert (tmp_path / "rings.png").exists()
    rows = read_rows(tmp_path / "dispersion.csv")
    assert {row["valid"] for row in rows} == {"true"}
    hz, velocity = np.array([(row["frequency_hz"], row["velocity_m_s"]) for row in rows], float).T
    errors = abs(velocity / published_wellington(data, hz) - 1)
    assert errors.max() < 0.1
    assert np.median(errors) < 0.05


def test_sesame_is_right_wherever_valid(sesame, data):
    hz = np.geomspace(1, 40, 40)
    curve = spac(*sesame, hz).curves["rayleigh"]
    truth = dispersion_of(read_model(data / "sesame-m21/true-model.txt"), hz).velocity_m_s
    assert curve.valid[(hz > 5) & (hz < 12)].all()
    assert abs(relative_errors(curve, truth)).max() < 0.1


def test_a_few_seconds_give_no_valid_row():
    curve = spac(synthesise(hongo(), hongo_array(), 8), hongo_array(), [8, 20]).curves["rayleigh"]
    assert curve.note == ("under 300 cycles in the record",) * 2
