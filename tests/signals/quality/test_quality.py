from dataclasses import replace

import numpy as np
import pytest

from signals.io.coordinates import read_layout
from signals.io.waveforms.recordings import read_record
from signals.layout import Layout
from signals.quality import diagnose
from signals.quality.polarity import reversal_note
from signals.quality.simultaneity import coherent_groups
from signals.record import Record

COUNT = 2**14


def array(stations=8, size_m=25.0, waves=20, seed=0):
    """Plane waves of noise at 250 m/s, over a spiral of stations with unequal gains."""
    random = np.random.default_rng(seed)
    places = size_m * np.sqrt(np.arange(stations) / stations) * np.exp(2.4j * np.arange(stations))
    wavenumbers = 2 * np.pi * np.fft.rfftfreq(COUNT, 0.01) / 250
    spectra = sum(
        np.fft.rfft(random.normal(size=COUNT))
        * np.exp(-1j * np.outer((places * np.exp(1j * angle)).real, wavenumbers))
        for angle in random.uniform(0, 2 * np.pi, waves)
    )
    traces = np.fft.irfft(spectra) + 0.1 * random.normal(size=(stations, COUNT))
    traces *= 10 ** random.uniform(-3, 3, (stations, 1))
    names = [f"S{index}" for index in range(stations)]
    return Record(names, 100, traces), Layout(names, places.real, places.imag)


def spoiled(record, row, fault):
    traces = record.vertical.copy()
    traces[row] = fault(traces[row])
    return replace(record, vertical=traces)


def kinds(record, layout=None):
    return [(finding.station, finding.kind) for finding in diagnose(record, layout)]


@pytest.mark.parametrize("stations", [1, 2, 3, 4, 7, 12])
@pytest.mark.parametrize("size_m", [2, 30, 500])
@pytest.mark.parametrize("waves", [1, 12])
def test_clean_arrays_raise_no_alarm(stations, size_m, waves):
    record, layout = array(stations, size_m, waves, seed=stations)
    assert diagnose(record, layout) == diagnose(record) == ()


@pytest.mark.parametrize(
    ("fault", "kind", "cure"),
    [
        (lambda x: 0 * x + 3, "dead", "--exclude S2"),
        (lambda x: np.nan * x, "dead", "--exclude S2"),
        (lambda x: np.random.default_rng(1).normal(size=COUNT), "dead", "--exclude S2"),
        (lambda x: np.clip(x, -2 * x.std(), 2 * x.std()), "clipped", "--exclude S2"),
        (lambda x: -x, "reversed", "--flip S2."),
        (lambda x: np.roll(x, 100), "clock", "1.00 s ahead"),
        (lambda x: np.roll(x, -1800), "clock", "18.00 s behind"),
        (lambda x: x * np.where(np.arange(COUNT) < 450, 3000, 1), "transient", "--start 5 "),
        (lambda x: np.where(np.arange(COUNT) < 15000, x, np.nan), "gap", "--end 150 "),
    ],
)
@pytest.mark.parametrize("located", [True, False])
def test_each_fault_is_named_with_its_cure(fault, kind, cure, located):
    record, layout = array()
    (finding,) = diagnose(spoiled(record, 2, fault), layout if located else None)
    assert (finding.station, finding.kind) == ("S2", kind)
    assert "S2" in finding.message
    assert cure in finding.message


def test_a_reversal_shows_among_three_stations():
    record, layout = array(3, size_m=10)
    assert kinds(spoiled(record, 1, np.negative), layout) == [("S1", "reversed")]


def test_only_the_reversed_component_is_to_be_flipped():
    record, layout = array()
    record = replace(record, north=record.vertical, east=record.vertical)
    (finding,) = diagnose(spoiled(record, 2, np.negative), layout)
    assert "--flip S2:vertical." in finding.message


def test_a_reversed_horizontal_spoils_only_the_horizontals():
    record, layout = array(4, size_m=10)
    record = replace(record, north=record.vertical, east=spoiled(record, 3, np.negative).vertical)
    (finding,) = diagnose(record, layout)
    assert "--flip S3:east." in finding.message
    assert reversal_note(record) == ""
    assert reversal_note(record, ("north", "east")).startswith("S3:east seems reversed")


def test_of_two_stations_either_may_be_reversed():
    record = spoiled(array(2, size_m=10)[0], 0, np.negative)
    assert reversal_note(record).startswith("S1 or S0 seems reversed")
    assert "either may be" in diagnose(record)[0].message


@pytest.mark.parametrize("lowest_hz", [2, 3, 4, 5, 6])
def test_a_pair_that_is_opposed_in_earnest_where_it_first_hears_is_sound(lowest_hz):
    random, hz = np.random.default_rng(0), np.fft.rfftfreq(COUNT, 0.01)
    wave = np.fft.rfft(random.normal(size=COUNT)) * (hz > lowest_hz)
    traces = np.fft.irfft([wave, wave * np.exp(-1j * np.pi * hz / 5)])
    assert reversal_note(Record("AB", 100, traces + 0.05 * random.normal(size=traces.shape))) == ""


def test_stations_of_different_times_fall_into_groups():
    first, second = (array(2, seed=seed)[0].vertical for seed in (0, 1))
    assert coherent_groups(Record("ABCD", 100, [*first, *second])) == [["A", "B"], ["C", "D"]]
    assert len(coherent_groups(array()[0])) == 1


def test_swapped_coordinates():
    record, layout = array()
    names = list(layout.stations)
    names[1], names[7] = names[7], names[1]
    (finding,) = diagnose(record, replace(layout, stations=names))
    assert finding.kind == "swapped"
    assert "S1 and S7" in finding.message


@pytest.mark.parametrize("count", [1, 2, 50, 600, 5000])
def test_short_coarse_and_pure_signals(count):
    tone = np.round(20 * np.sin(2 * np.pi * 5 * np.arange(count) / 100))
    findings = diagnose(Record("ABC", 100, [tone] * 3))
    assert count == 1 or findings == ()


def test_wellington(data):
    record = read_record(data / "wellington-c50", components=["vertical"])
    layout = read_layout(data / "wellington-c50" / "coordinates.txt")
    assert kinds(record, layout) == [("STN14", "transient"), ("STN18", "transient")]
    quiet = record.between(420)
    assert kinds(quiet, layout) == []
    assert kinds(spoiled(quiet, 0, np.negative), layout) == [("STN11", "reversed")]


def test_sesame(data):
    record = read_record(data / "sesame-m21" / "*.1.sac")
    assert kinds(record, read_layout(data / "sesame-m21" / "coordinates.txt")) == []


def test_no_sensor_at_brigerbad_is_reversed(data):
    record = read_record(data / "brigerbad", end=600)
    layout = read_layout(data / "brigerbad" / "coordinates.txt")
    for stations in (record.stations, ("B301", "B303"), ("B000", "B202", "B304")):
        assert {kind for _, kind in kinds(record.select(stations), layout)} <= {"gap", "transient"}
    inner = record.select(["B000", "B101", "B103"])
    assert reversal_note(spoiled(inner, 1, np.negative)).startswith("B101 seems")


def test_local_bursts_in_a_short_record_are_no_clock_error(data):
    record = read_record(data / "brigerbad/B20[234].mseed", components=["vertical"])
    layout = read_layout(data / "brigerbad" / "coordinates.txt")
    for start_s in range(0, 1500, 60):
        found = kinds(record.between(start_s, start_s + 180), layout)
        assert "clock" not in {kind for _, kind in found}
