"""The bench, judged by the poles of the circuit that it leaves behind."""

import json
from dataclasses import replace

import numpy as np
import pytest

from apparatus import Instrument, calibrate, read_instrument
from apparatus.bench import rig as bench_rig
from apparatus.bench.oscilloscope import ellipse, ringing
from apparatus.bench.rig import Screen
from apparatus.stages.resonator import running_loop
from experiments.cli import main
from signals import InputError


def detuned(instrument=None, **faults):
    """A detuned pair, with more faults in the resonator of channel b."""
    instrument = instrument or Instrument()
    a = instrument.a.changed("resonator", frequency_error=-0.04, q_error=0.4)
    b = instrument.b.changed("resonator", **{"frequency_error": 0.07, "q_error": -0.5} | faults)
    return replace(instrument, a=a, b=b)


def truth(instrument, dial_hz):
    """The f0 of channels a and b, then their Q."""
    return np.array([channel.resonator.tuning(dial_hz) for channel in instrument.channels]).T


def assert_matched(instrument, dial_hz, q):
    f0_hz, true_q = truth(instrument, dial_hz)
    assert f0_hz == pytest.approx(dial_hz, rel=0.001)
    assert true_q == pytest.approx(q, rel=0.015)


PAIRS = {
    "ideal parts": detuned(),
    "1957": detuned(read_instrument("1957")),
    "far off": detuned(frequency_error=-0.45, q_error=-0.7),
    "unequal stages": detuned(stage_mismatch=0.5),
    "r1 unlike r2": detuned(r1_over_r2=1.6),
    "noise and hum": detuned(Instrument().changed("amplifier", noise_v=0.2, hum_v=0.5)),
    "clipping": detuned(saturation_v=0.3),
    "oscillating": detuned(loop_gain=1.3),
    "on the brink": detuned(loop_gain=1.0),
    "all at once": detuned(
        read_instrument("1957"), loop_gain=1.1, stage_mismatch=0.1, r1_over_r2=0.85
    ),
}


@pytest.mark.parametrize(("dial_hz", "q"), [(5, 30), (30, 10), (9, 2)])
@pytest.mark.parametrize("case", PAIRS)
def test_a_detuned_pair_is_matched(case, dial_hz, q):
    done = calibrate(PAIRS[case].changed("resonator", q=q), dial_hz)
    assert done.failures == ()
    assert_matched(done.instrument, dial_hz, q)


def test_the_readings_and_figures_are_true():
    done = calibrate(detuned(), 10)
    f0_hz, q = truth(detuned(), 10)
    assert [look.frequency_hz for look in done.before] == pytest.approx(f0_hz, rel=1e-4)
    assert [look.q for look in done.before] == pytest.approx(q, rel=1e-3)
    for looks, is_line in ((done.before, False), (done.after, True)):
        a, b = looks
        for x_v, y_v in (a.lissajous[1:], b.lissajous[1:], (a.decay.output_v, b.decay.output_v)):
            assert (np.corrcoef(x_v, y_v)[0, 1] > 0.9999) == is_line


def test_an_oscillating_channel_is_seen_to_oscillate():
    assert calibrate(PAIRS["oscillating"], 10).before[1].q == np.inf


def test_faults_that_no_setting_shows_are_trimmed_out(monkeypatch):
    def aged(resonator):
        return replace(resonator, r1_over_r2=1.2, loop_gain=0.9 * resonator.k)

    monkeypatch.setattr(bench_rig, "running_loop", lambda r, *rest: running_loop(aged(r), *rest))
    f0_hz, q = aged(calibrate(Instrument(), 10).instrument.a.resonator).tuning(10)
    assert f0_hz == pytest.approx(10, rel=0.001)
    assert q == pytest.approx(30, rel=0.015)


def test_only_the_trims_are_turned():
    def untrimmed(instrument):
        return instrument.changed("resonator", frequency_error=0, q_error=0, loop_gain=None)

    assert untrimmed(calibrate(PAIRS["1957"], 10).instrument) == untrimmed(PAIRS["1957"])


@pytest.mark.parametrize(
    ("pair", "reason"),
    [
        (
            detuned(Instrument().changed("resonator", resistance_ohm=159155), resistance_ohm=5e4),
            "end of its range",
        ),
        (detuned(gain_drift=0.02, gain_drift_period_s=10), "changes within one decay"),
        (detuned(Instrument().changed("amplifier", hum_v=1), saturation_v=0.1), "clips"),
    ],
)
def test_a_pair_that_cannot_be_matched_says_so(pair, reason):
    done = calibrate(pair, 10)
    (failure,) = done.failures
    assert not done.matched
    assert failure.startswith("Channel b")
    assert reason in failure


def test_figures_of_known_shape():
    time_s = np.arange(2000) / 400
    w = 2 * np.pi * 7
    figure = Screen(time_s, np.sin(w * time_s), 3 * np.sin(w * time_s + 0.4))
    assert ellipse(figure, 7) == pytest.approx(3 * np.exp(0.4j), rel=1e-4)
    decay = np.exp(-w * time_s / 24) * np.cos(w * np.sqrt(1 - 1 / 24**2) * time_s)
    assert ringing(Screen(time_s, 0 * time_s, decay)) == pytest.approx((7, 1 / 12))


@pytest.mark.parametrize(("dial_hz", "q"), [(0, 30), (np.nan, 30), (10, 5000)])
def test_dials_beyond_the_bench_are_refused(dial_hz, q):
    with pytest.raises(InputError, match="On the bench"):
        calibrate(Instrument().tuned(q=q), dial_hz)


def test_the_command_writes_a_matched_instrument(tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["calibrate", "--freq", "8", "--q", "20", "--out", str(tmp_path)])
    printed = capsys.readouterr()
    assert "assumed" in printed.err
    assert "is matched" in printed.out
    assert (tmp_path / "bench.png").stat().st_size
    assert_matched(read_instrument(tmp_path / "instrument.toml"), 8, 20)


def test_the_command_reports_a_failure(tmp_path, capsys):
    file, out = tmp_path / "restless.toml", tmp_path / "out"
    file.write_text("[resonator]\ngain_drift = 0.02\ngain_drift_period_s = 10\n")
    with pytest.raises(SystemExit, match="1"):
        main(["calibrate", "--instrument", str(file), "--out", str(out), "--no-plots"])
    assert "could not be matched" in capsys.readouterr().out
    assert json.loads((out / "run.json").read_text())["results"]["matched"] is False
    assert not list(out.glob("*.png"))
