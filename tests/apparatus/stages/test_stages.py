"""Each stage against its closed form."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from apparatus import Glow, Instrument, Resonator, SignGate, count, probe
from signals import InputError, Record
from tests.tools import PAIR, noise_pair

BARE = Instrument().changed("seismometer", frequency_hz=None).changed("amplifier", gain=1)


def circuit_response(f, f0, q):
    """The closed loop, straight from the stages' transfer functions."""
    p, k = 1j * f / f0, (2 * q - 1) / (2 * q + 1)
    forward = -4 * k * (0.5 * (p - 1) / (p + 1)) ** 2
    return forward / (1 - forward)


def measured_response(instrument, f0, f, node="a.resonator", duration_s=60):
    """Drive the running machine with a sine on a 100 Hz record, and fit its output."""
    wave = np.cos(2 * np.pi * f * np.arange(duration_s * 100) / 100)
    trace = probe(Record(PAIR.stations, 100, [wave, wave]), PAIR, f0, instrument, nodes=[node])[
        node
    ]
    time_s, volts = trace.between(duration_s - 11, duration_s - 1)
    phase = 2 * np.pi * f * time_s
    (real, imaginary), *_ = np.linalg.lstsq(np.column_stack([np.cos(phase), -np.sin(phase)]), volts)
    return real + 1j * imaginary


@pytest.mark.parametrize("f0", [1, 5, 12.5, 30])
@pytest.mark.parametrize("q", [2, 30])
def test_the_running_resonator_rings_at_f0_with_q(f0, q):
    kick = np.zeros(8000)
    kick[1000] = 1
    record, node = Record(PAIR.stations, 100, [kick, kick]), "a.resonator"
    trace = probe(record, PAIR, f0, BARE.tuned(q=q), nodes=[node])[node]
    # The interpolated kick is over after 12 samples.
    time_s, volts = trace.between(10.125, 10.125 + 3 * q / (np.pi * f0))

    def ringing(t, f0, q, a, b):
        w = 2 * np.pi * f0
        phase = w * np.sqrt(1 - 1 / (4 * q * q)) * t
        return np.exp(-w * t / (2 * q)) * (a * np.cos(phase) + b * np.sin(phase))

    found, _ = curve_fit(
        ringing, time_s - time_s[0], volts / abs(volts).max(), [1.003 * f0, 0.9 * q, 0.5, 0.5]
    )
    assert found[0] == pytest.approx(f0, rel=1e-3)
    assert found[1] == pytest.approx(q, rel=1e-2)


@pytest.mark.parametrize(("f0", "f"), [(10, 1), (10, 9.835), (10, 10), (10, 39), (30, 30.5)])
@pytest.mark.parametrize("interval_s", [0.02, 0.0137])
def test_the_resonator_has_the_circuits_response_floor_and_all(f0, f, interval_s):
    measured = measured_response(BARE.tuned(pulse_interval_s=interval_s), f0, f, duration_s=30)
    assert measured == pytest.approx(circuit_response(f, f0, 30), rel=0.005)


@pytest.mark.parametrize("free_hz", [4.5, 10])
@pytest.mark.parametrize("f", [1, 4.5, 20])
def test_the_seismometer_is_a_damped_pendulum(free_hz, f):
    instrument = BARE.changed("seismometer", frequency_hz=free_hz, damping=0.6)
    x = f / free_hz
    measured = measured_response(instrument, 10, f, "a.seismometer", 20)
    assert measured == pytest.approx(-(x**2) / (1 - x**2 + 1.2j * x), rel=0.002)


def test_the_coupling_is_a_first_order_high_pass():
    measured = measured_response(BARE.changed("amplifier", coupling_hz=2), 10, 2, "a.amplifier", 20)
    assert measured == pytest.approx(1j / (1 + 1j), rel=0.002)


def test_the_amplifier_sets_its_level_and_adds_noise_and_hum():
    def volts(record, **settings):
        instrument = Instrument().changed("amplifier", **settings)
        return probe(record, PAIR, 10, instrument, nodes=["a.amplifier"])["a.amplifier"]

    assert volts(noise_pair(0, 60), level_v=3).volts.std() == pytest.approx(3, rel=0.1)
    assert abs(volts(noise_pair(0, 60), level_v=3, saturation_v=2).volts).max() < 2
    time_s, output = volts(Record(PAIR.stations, 100, np.zeros((2, 6000))), noise_v=0.2, hum_v=1)
    power = 2 * abs(np.fft.rfft(output) / len(output)) ** 2
    frequency_hz = np.fft.rfftfreq(len(output), time_s[1] - time_s[0])
    assert power[frequency_hz < 49.9].sum() == pytest.approx(0.2**2, rel=0.06)
    assert power[abs(frequency_hz - 50) < 0.01].sum() == pytest.approx(0.5, rel=0.03)


def test_parts_follow_from_the_dials_and_dials_from_the_parts():
    assert Resonator(q=30).k == pytest.approx(59 / 61)
    assert Resonator().resistances_ohm(10)[0] * 1e-7 == pytest.approx(1 / (20 * np.pi))
    direct = Instrument().changed(
        "resonator", resistance_ohm=2e4, capacitance_f=1e-6, loop_gain=0.9
    )
    f0 = 1 / (2 * np.pi * 0.02)
    assert direct.a.resonator.tuning(f0) == pytest.approx((f0, 9.5))
    record = noise_pair(0.5, 30)
    dialled = count(record, PAIR, [f0], Instrument().tuned(q=9.5))
    assert count(record, PAIR, [f0], direct).n_plus == dialled.n_plus
    with pytest.raises(InputError, match="fixes the resonator"):
        count(record, PAIR, [5], direct)


def test_past_unit_loop_gain_it_oscillates_up_to_saturation_and_says_so():
    instrument = Instrument().changed("resonator", loop_gain=1.02, saturation_v=40)
    instrument = instrument.changed("amplifier", level_v=0.01)
    record = noise_pair(0, 40)
    volts = (
        probe(record, PAIR, 10, instrument, nodes=["a.resonator"])["a.resonator"]
        .between(30, 39)
        .volts
    )
    assert volts.max() == 40
    assert volts.std() == pytest.approx(40 / np.sqrt(2), rel=0.06)
    assert "oscillates" in count(record, PAIR, [10], instrument).coefficients.faults[0]


def test_drift_is_reported_only_if_it_reaches_oscillation_in_time():
    drifting = Resonator(gain_drift=0.05, gain_drift_period_s=1000)
    assert not drifting.oscillates(100)  # sin(36°) × 5% is under the 3.4% that Q = 30 has left
    assert drifting.oscillates(130)


def test_the_gate_follows_both_grids():
    gate = SignGate(gain=4, cutoff_v=0.1, pulse_cutoff_v=2, saturation_v=50)
    assert gate.height_v(10, 0.1) == gate.height_v(2, 5) == 0
    assert gate.height_v(10, 0.6) == pytest.approx(4 * 0.8 * 0.5, rel=1e-4)
    assert gate.height_v(6, 0.6) == pytest.approx(gate.height_v(10, 0.6) / 2)
    assert gate.signal_for_v(gate.height_v(10, 30)) == pytest.approx(30)


def test_pulses_jitter_as_set():
    instrument = Instrument().changed("pulse_generator", jitter_s=0.001)
    time_s = probe(noise_pair(0, 60), PAIR, 10, instrument, nodes=["pulses"])["pulses"].time_s
    assert np.diff(time_s).mean() == pytest.approx(0.02, rel=1e-3)
    assert np.diff(time_s).std() == pytest.approx(0.001 * np.sqrt(2), rel=0.06)


def test_decatrons_carry_and_wrap():
    record = noise_pair(0.9, 80)
    traces = probe(record, PAIR, 10, nodes=["n+.units", "n+.tens", "n+.hundreds", "n+.wraps"])
    n_plus = count(record, PAIR, [10]).n_plus.item()
    assert n_plus > 3000
    assert [len(t.time_s) for t in traces.values()] == [n_plus // 10**i for i in range(4)]
    assert Glow.after(12_045) == (12, 0, 4, 5)
