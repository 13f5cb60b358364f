"""The two engines count alike, and what they count is what the wires carry."""

from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from apparatus import (
    Amplifier,
    Channel,
    Decatron,
    Instrument,
    OneShot,
    PulseGenerator,
    Resonator,
    Seismometer,
    SignGate,
    count,
    probe,
    read_instrument,
)
from apparatus.engines.fast import engine as fast
from signals import InputError, Layout, Record
from tests.tools import PAIR, noise_pair

TRIO = Layout(("A", "B", "C"), [0, 10, 3], [0, 2, 9])
TALLIES = "n_plus", "n_minus", "pulses", "lost_weak", "lost_dead_time", "lost_overrun"


def off_or(low, high, off=0):
    return st.just(off) | st.floats(low, high)


def channels(resonators):
    return st.builds(
        Channel,
        seismometer=st.builds(
            Seismometer, frequency_hz=off_or(1, 10, None), damping=st.floats(0.3, 1)
        ),
        amplifier=st.builds(
            Amplifier,
            noise_v=off_or(0.01, 1),
            hum_v=off_or(0.01, 1),
            coupling_hz=off_or(0.5, 3, None),
            saturation_v=off_or(0.5, 5, None),
        ),
        resonator=resonators,
        gate=st.builds(SignGate, cutoff_v=off_or(0, 0.5), saturation_v=off_or(0.5, 5, None)),
        one_shot=st.builds(OneShot, threshold_v=off_or(0, 0.4), dead_time_s=off_or(0.001, 0.1)),
    )


LINEAR = {
    "q": st.floats(1, 30) | st.sampled_from([10, 30, None]),
    "frequency_error": off_or(-0.05, 0.05),
    "stage_mismatch": off_or(-0.1, 0.1),
}
FAULTY = LINEAR | {
    "r1_over_r2": off_or(0.95, 1, 1),
    "gain_drift": off_or(-0.05, 0.05),
    "gain_drift_period_s": st.floats(5, 100),
    "saturation_v": off_or(0.5, 10, None),
}


@st.composite
def instruments(draw):
    steady = draw(st.booleans())
    channel = st.just(Channel()) | channels(st.builds(Resonator, **(LINEAR if steady else FAULTY)))
    a = draw(channel)
    return Instrument(
        a=a,
        b=draw(st.just(a) | channel),
        pulse_generator=PulseGenerator(
            interval_s=draw(off_or(0.007, 0.1, 0.02)),
            jitter_s=0 if steady else draw(off_or(0, 0.003)),
        ),
        decatron=Decatron(top_rate_hz=draw(off_or(10, 200, None))),
        counting=draw(st.sampled_from(["simultaneous", "sequential"])),
        seed=draw(st.integers(0, 9)),
    )


def trio_record(rate_hz, seed, gap):
    random = np.random.default_rng(seed)
    samples = random.standard_normal((3, 3, round(34 * rate_hz)))
    samples += samples[:, :1] + 50
    if gap:
        samples[:, 1, round(9 * rate_hz) : round((9 + gap) * rate_hz)] = np.nan
    return Record(TRIO.stations, rate_hz, *samples)


def assert_alike(one, other):
    for name in TALLIES:
        np.testing.assert_array_equal(getattr(one, name), getattr(other, name), name)
    for name in ("rho_exact", "rho_exact_blocks", "rho_stderr"):
        np.testing.assert_allclose(
            getattr(one, name), getattr(other, name), atol=1e-7, err_msg=name
        )
    if one.quadrature:
        assert_alike(one.quadrature, other.quadrature)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    instruments(),
    st.lists(st.floats(6, 30), min_size=1, max_size=2),
    st.sampled_from([100, 114.2857, 250]),
    st.sampled_from([0, 0.5, 12]),
    st.sampled_from(["vertical", "azimuthal"]),
    st.booleans(),
)
def test_both_engines_count_alike(instrument, frequencies_hz, rate_hz, gap, component, quadrature):
    arguments = trio_record(rate_hz, instrument.seed, gap), TRIO, frequencies_hz, instrument
    options = {"component": component, "pairs": [("A", "B"), ("B", "C")]}
    options["quadrature"] = quadrature and all(c.resonator.q for c in instrument.channels)
    assert_alike(count(*arguments, **options), count(*arguments, **options, engine="events"))


@pytest.mark.parametrize("loop_gain", [1.01, 1.05])
def test_both_engines_count_an_oscillating_resonator_alike_in_quadrature(loop_gain):
    arguments = (
        noise_pair(0.5, 60),
        PAIR,
        10,
        Instrument().changed("resonator", loop_gain=loop_gain),
    )
    assert_alike(*(count(*arguments, quadrature=True, engine=name) for name in ("fast", "events")))


DEAF = Instrument().changed("gate", cutoff_v=0.3).changed("amplifier", coupling_hz=2)
UNLIKE = replace(DEAF, b=Channel(resonator=Resonator(q=10, frequency_error=0.02)))


@pytest.mark.parametrize(
    ("instrument", "component", "quadrature"),
    [(Instrument(), "radial", True), (DEAF, "azimuthal", False), (UNLIKE, "radial", True)],
)
def test_pairs_that_share_north_and_east_count_as_they_would_alone(
    instrument, component, quadrature, monkeypatch
):
    layout = Layout(tuple("ABCDEF"), [0, 10, 3, 0, -7, 20], [0, 0, 9, 6, 2, 0])
    samples = np.random.default_rng(0).standard_normal((3, 6, 2500))
    samples = (samples + samples[:, :1]) * np.arange(1, 7)[:, None]
    samples[:, 1, 900:950] = np.nan
    samples[2, 5] = 0  # F lies due east of A and B, and its east is dead.
    arguments = Record(layout.stations, 100, *samples), layout, [17], instrument
    options = {"component": component, "quadrature": quadrature}
    monkeypatch.setattr(fast, "turns_of", turned := Mock(wraps=fast.turns_of))
    assert_alike(count(*arguments, **options), count(*arguments, **options, engine="events"))
    assert turned.called


@pytest.mark.parametrize("preset", ["ideal", "1957"])
def test_counts_depend_on_neither_block_size_nor_company(preset, monkeypatch):
    record, instrument = trio_record(100, 0, 1), read_instrument(preset)
    frequencies_hz = np.geomspace(6, 25, 11)
    together = count(record, TRIO, frequencies_hz, instrument)
    monkeypatch.setattr(fast, "RUN_POINTS", 1)
    assert_alike(together, count(record, TRIO, frequencies_hz, instrument))
    alone = count(record, TRIO, frequencies_hz[9], instrument, pairs=[("B", "C")])
    assert (alone.n_plus, alone.n_minus) == (together.n_plus[2, 9], together.n_minus[2, 9])


def test_the_counts_and_the_exact_path_are_those_of_the_probed_voltages():
    record = noise_pair(0.4, 40)
    traces, counts = probe(record, PAIR, 9), count(record, PAIR, 9)
    time_s = traces["pulses"].time_s
    a, b = (np.interp(time_s, *traces[f"{side}.resonator"]) for side in "ab")
    assert time_s[0] == pytest.approx(5 * 30 / (np.pi * 9), abs=0.04)
    assert (counts.n_plus, counts.n_minus) == ((a * b > 0).sum(), (a * b < 0).sum())
    assert counts.rho_exact == pytest.approx(np.corrcoef(a, b)[0, 1])
    block = (time_s - 1e-6) // 10
    each = [np.corrcoef(a[block == n], b[block == n])[0, 1] for n in range(4)]
    assert counts.rho_exact_blocks == pytest.approx(
        np.average(each, weights=np.bincount(block.astype(int)))
    )
    np.testing.assert_allclose(traces["a+.gate"].volts, a[a > 0])  # Fig. 4c
    np.testing.assert_array_equal(traces["a+b+.one_shot"].time_s, time_s[(a > 0) & (b > 0)])


def test_sequential_counting_takes_n_plus_first_and_as_long_as_n_minus():
    instrument = Instrument(counting="sequential")
    record = noise_pair(0, 60)
    traces = probe(record, PAIR, 20, instrument, nodes=["pulses", "n+.units", "n-.units"])
    pulses, plus, minus = (trace.time_s for trace in traces.values())
    assert len(pulses) % 2 == 0
    assert plus.max() < pulses[len(pulses) // 2] <= minus.min()


def test_nothing_is_counted_in_a_gap_or_while_settling_after_it():
    record = trio_record(100, 0, 5)
    time_s = probe(record, TRIO, 20, nodes=["pulses"])["pulses"].time_s
    settling_s = 5 * 30 / (np.pi * 20)
    assert time_s[time_s > 9].min() == pytest.approx(14 + settling_s, abs=0.05)


def test_a_counting_time_is_kept_at_every_frequency():
    counts = count(trio_record(100, 0, 1), TRIO, [7, 25], counting_s=12)
    assert (counts.n_plus + counts.n_minus == 600).all()


def test_lost_pulses_are_reported_by_cause():
    record, ideal = noise_pair(1, 120), Instrument()
    slow = count(record, PAIR, 9, ideal.changed("decatron", top_rate_hz=30))
    assert abs(2 * slow.lost_overrun - slow.pulses) <= 1  # every other pulse
    assert slow.lost_weak == slow.lost_dead_time == 0
    deaf = count(record, PAIR, 9, ideal.changed("one_shot", dead_time_s=1))
    assert deaf.n_plus == pytest.approx(
        2 * deaf.pulses * 0.02, rel=0.06
    )  # each branch once a second
    assert deaf.lost_dead_time == deaf.pulses - deaf.n_plus
    assert "lost" in deaf.coefficients.faults[0]
    volts = probe(record, PAIR, 9, nodes=["a.resonator"])["a.resonator"].between(6, 119).volts
    weak = count(record, PAIR, 9, ideal.changed("one_shot", threshold_v=1))
    assert weak.lost_weak / weak.pulses == pytest.approx((abs(volts) < 1).mean(), abs=0.02)


def test_an_offset_does_not_bias_the_signs():
    record, bare = noise_pair(0, 100), Instrument().changed("seismometer", frequency_hz=None)
    shifted = replace(record, vertical=record.vertical + 1e4)
    assert count(shifted, PAIR, 9, bare).n_plus == count(record, PAIR, 9, bare).n_plus


def test_a_silent_station_gives_no_number():
    record = noise_pair(0, 30)
    counts = count(replace(record, vertical=record.vertical * [[1], [0]]), PAIR, 9)
    assert np.isnan(
        [counts.rho, counts.rho_stderr, counts.rho_exact, counts.rho_exact_blocks]
    ).all()


@pytest.mark.parametrize(
    ("duration_s", "options", "message"),
    [
        (30, {"frequencies_hz": 50}, "Nyquist"),
        (30, {"frequencies_hz": -1}, "above zero"),
        (5, {}, "to settle"),
        (30, {"engine": "steam"}, "fast, events"),
        (30, {"component": "radial"}, "no north component"),
        (30, {"pairs": [("A", "X")]}, "no pair"),
    ],
)
def test_what_cannot_be_counted_is_refused(duration_s, options, message):
    with pytest.raises(InputError, match=message):
        count(noise_pair(0, duration_s), PAIR, **({"frequencies_hz": 5} | options))
