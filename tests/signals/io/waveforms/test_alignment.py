from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from obspy import Stream

from signals.errors import InputError
from signals.io.waveforms.recordings import record_from_stream

NOON = datetime(2024, 3, 5, 12, tzinfo=UTC)


def times_s(record):
    return (record.start - NOON).total_seconds() + np.arange(record.sample_count) / record.rate_hz


def said(record, phrase):
    return phrase in " ".join(record.notes)


def test_common_span(trace, motion):
    record = record_from_stream([trace("B", start_s=2), trace("A")])
    assert (record.stations, record.sample_count) == (("A", "B"), 800)
    assert_allclose(record.vertical, [motion(2 + np.arange(800) / 100)] * 2, atol=1e-9)
    assert said(record, "share 8 s")


def test_no_overlap_lists_the_spans(trace):
    with pytest.raises(InputError, match=r"(?s)A: 2024-03-05 12:00:00 to .*B: 2024-03-05 12:01:00"):
        record_from_stream([trace("A"), trace("B", start_s=60)])


@pytest.mark.parametrize("late_s", [0.0003, 0.005, 0.0172, -0.004])
def test_only_the_odd_station_is_shifted(trace, motion, late_s):
    record = record_from_stream([trace("A"), trace("B"), trace("C", start_s=late_s)])
    truth = motion(times_s(record))
    assert_allclose(record.vertical[0], truth, atol=1e-9)
    assert_allclose(record.vertical[2, 32:-32], truth[32:-32], atol=3e-4)
    assert_allclose(record.vertical[2], truth, atol=0.2)
    assert said(record, "C was shifted")


@pytest.mark.parametrize("rate_hz", [200, 128, 1 / 0.00875, 99.99])
def test_other_rates_are_resampled(trace, motion, rate_hz):
    record = record_from_stream([trace("A"), trace("B", start_s=-1, count=3000, rate_hz=rate_hz)])
    assert record.rate_hz == 100
    assert_allclose(record.vertical[1], motion(times_s(record)), atol=1e-3)
    assert said(record, "B was resampled")


def test_resampling_does_not_alias(trace):
    fast = trace("B", start_s=-1, count=3000, rate_hz=250)
    fast.data = 5000 + np.sin(2 * np.pi * 60 * fast.times())
    assert_allclose(record_from_stream([trace("A"), fast]).vertical[1], 5000, atol=1e-3, rtol=0)


def test_rates_equal_to_seven_digits_are_equal(trace):
    odd = trace("A", rate_hz=100.00001)
    record = record_from_stream([odd, trace("B")])
    assert record.rate_hz == 100
    assert_array_equal(record.vertical[0], odd.data)


@pytest.mark.parametrize("merged", [False, True])
def test_gaps_and_overlaps(trace, motion, merged):
    stream = Stream([trace(start_s=start, count=300) for start in (7, 0, 2)])
    record = record_from_stream(stream.merge(method=1) if merged else stream)
    assert record.spans() == [(0, 500), (700, 1000)]
    known = np.isfinite(record.vertical[0])
    assert_allclose(record.vertical[0, known], motion(times_s(record))[known], atol=1e-9)


def test_overlaps_that_disagree_become_gaps(trace):
    record = record_from_stream([trace(count=500), trace(start_s=4, count=600, phase=1)])
    assert record.spans() == [(0, 400), (500, 1000)]


def test_each_piece_keeps_its_own_clock(trace, motion):
    record = record_from_stream([trace(count=400), trace(start_s=5.004, count=500)])
    assert_allclose(record.vertical[0, 540:-40], motion(times_s(record))[540:-40], atol=3e-4)


def test_filled_gaps_are_found_but_a_dead_channel_stays(trace):
    filled, dead = trace("A"), trace("B")
    filled.data[100:120], filled.data[500:700], dead.data[:] = 0, 1.5, 7
    record = record_from_stream([filled, dead])
    assert record.spans() == [(0, 100), (120, 500), (700, 1000)]


def test_coarse_samples_are_no_gaps(trace):
    coarse = trace()
    coarse.data = np.round(np.sin(2 * np.pi * coarse.times()) + 0.2 * coarse.data)
    assert record_from_stream([coarse]).spans() == [(0, 1000)]


@pytest.mark.parametrize(
    "start",
    [
        2,
        "2",
        "2024-03-05T12:00:02Z",
        "12:00:02",
        datetime(2024, 3, 5, 12, 0, 2),
        datetime(2024, 3, 5, 21, 0, 2, tzinfo=timezone(timedelta(hours=9))),
    ],
)
def test_start_and_end(trace, motion, start):
    record = record_from_stream([trace()], start=start, end=5)
    assert record.start == NOON + timedelta(seconds=2)
    assert_allclose(record.vertical[0], motion(2 + np.arange(300) / 100), atol=1e-9)


def test_a_part_equals_that_part_of_the_whole(trace):
    traces = [trace("A"), trace("B", start_s=0.003), trace("C", count=2000, rate_hz=200)]
    part, whole = record_from_stream(traces, start=3, end=6), record_from_stream(traces)
    assert_allclose(part.vertical, whole.between(3, 6).vertical, atol=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": 11}, "Nothing lies"),
        ({"start": -1}, "Nothing lies"),
        ({"end": np.nan}, "Nothing lies"),
        ({"start": "soon"}, "neither seconds"),
        ({"stations": ["Q"]}, "no station Q"),
        ({"flip": ["Q"]}, "no station Q"),
        ({"exclude": ["A"]}, "No station is left"),
        ({"components": ["north"]}, "Station A has no north"),
        ({"components": ["up"]}, "must be one of"),
    ],
)
def test_bad_options(trace, options, message):
    with pytest.raises(InputError, match=message):
        record_from_stream([trace()], **options)


def test_choosing_and_flipping_leave_the_stream_alone(trace):
    stream = Stream([trace(name, f"HH{c}") for name in ("S10", "S2", "S3") for c in "ZNE"])
    before = stream.copy()
    assert record_from_stream(stream, exclude=["s3"]).stations == ("S2", "S10")
    record = record_from_stream(stream, stations=["XX.S3", "S2"], flip=["S3", "S2:north"])
    assert record.stations == ("S3", "S2")
    assert_array_equal(record.vertical, np.outer([-1, 1], before[0].data))
    assert_array_equal(record.north, np.outer([-1, -1], before[0].data))
    assert stream == before


def test_horizontals_do_not_bear_on_verticals(trace):
    traces = [trace("A"), trace("A", "HHN", start_s=50, rate_hz=20), trace("B")]
    record = record_from_stream(traces, components=["vertical"])
    assert (record.components, record.sample_count, record.notes) == (("vertical",), 1000, ())
    assert said(record_from_stream(traces), "B has none")


def test_numbered_horizontals(trace, motion):
    traces = [trace(channel=f"HH{c}") for c in "12Z"]
    traces[1].data *= 0.5
    assert not record_from_stream(traces).oriented
    record = record_from_stream(traces, azimuth_deg=90)
    assert record.oriented
    assert_allclose(record.east[0], motion(times_s(record)), atol=1e-9)
    assert_allclose(record.north[0], -0.5 * motion(times_s(record)), atol=1e-9)
    with pytest.raises(InputError, match="which of the channels"):
        record_from_stream([trace(channel=f"HH{c}") for c in "123"])


def test_the_seismometer_is_preferred(trace):
    traces = [trace(channel=c, phase=i) for i, c in enumerate(["HHZ", "HNZ", "VMZ", "LCQ"])]
    assert_array_equal(record_from_stream(traces).vertical[0], traces[0].data)


def test_sensors_that_share_a_name(trace):
    traces = [trace(location="00"), trace(location="10", phase=1)]
    assert record_from_stream(traces).stations == ("A.00", "A.10")
