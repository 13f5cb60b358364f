import errno
import pickle
import shutil
import tempfile
import weakref
from types import SimpleNamespace

import numpy as np
import pytest

from apparatus import count
from apparatus.engines.fast import engine as fast
from signals import InputError, Layout, Record, diagnose, read_layout, read_record, spac
from signals.io.waveforms import recordings
from signals.limits import MAX_PAIRED_STATIONS
from signals.methods.hv import course, hv, site_ratio
from signals.numerics import spool
from signals.numerics.spool import Spool
from signals.quality.levels import rms
from signals.spectra.cross_spectra import cross_spectra
from signals.spectra.windows import cut_windows
from tests.signals.io.hourly import write_hours

FREQUENCIES_HZ = [6.0, 9.0]


@pytest.fixture
def lower(monkeypatch):
    """From the call on, every record counts as long, and has many pieces."""

    def lower(piece=700):
        monkeypatch.setattr(spool, "MEMORY_SAMPLES", 0)
        monkeypatch.setattr(spool, "PIECE_SAMPLES", piece)

    return lower


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Four stations in five files each. One file is missing."""
    folder = write_hours(tmp_path_factory.mktemp("hours"), 4, 5, "ZNE", file_s=40)
    (folder / "S2.02.mseed").unlink()
    return folder


@pytest.fixture
def both(folder, lower):
    """One record, as a function of how it is held."""

    def compare(work):
        held = work(read_record(folder))
        lower(3100)
        spooled = read_record(folder)
        assert isinstance(spooled.vertical, Spool)
        return held, work(spooled)

    return compare


def test_a_spool_is_indexed_like_an_array():
    array, spooled = np.random.default_rng(0).normal(size=(3, 50)), Spool(3, 50)
    for row, samples in enumerate(array):
        spooled[row, :] = samples
    indices = np.s_[1, -1, :, [2, 0], [True, False, True]]
    indices += np.s_[(1, 7), (..., 3), (0, slice(-9, 99)), (0, slice(9, 2)), (2, slice(0, 9, 2))]
    for index in indices:
        np.testing.assert_array_equal(spooled[index], array[index], strict=True)
    np.testing.assert_array_equal(spooled.part([2, 1], slice(5, 9)), array[[2, 1], 5:9])
    np.testing.assert_array_equal(2 * spooled, 2 * array)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(spooled)), array)


def test_parts_and_spans_read_nothing(folder, lower, monkeypatch):
    lower()
    record = read_record(folder)
    monkeypatch.setattr(spool._File, "read", None)
    assert record.spans() == [(0, 8000), (12000, 20000)]
    assert record.select(["S3", "S0"]).spans() == [(0, 20000)]
    assert record.between(50, 130).select(["S2"]).spans("east") == [(0, 3000), (7000, 8000)]


def test_pieces_leave_no_seams(save, trace, lower, tmp_path):
    filled, flat = trace("D", count=4000), trace("E", count=4000)
    filled.data[900:3300], flat.data[:] = 7, 3
    save("a.mseed", trace("A", count=2100), trace("A", start_s=20, count=2000), filled, flat)
    save("b.mseed", trace("B", start_s=-0.996, count=2000), trace("B", start_s=22.004, count=2000))
    save("c.mseed", trace("C", rate_hz=250, count=10000))
    whole = read_record(tmp_path, flip=["A"])
    lower()
    pieced = read_record(tmp_path, flip=["A"])
    others = [0, 1, 3, 4]
    np.testing.assert_allclose(pieced.vertical[others], whole.vertical[others], atol=1e-9)
    # The resampler rounds times to 1/8192 of a sample, and a tie may fall either way.
    steepest = np.abs(np.diff(whole.vertical[2])).max()
    np.testing.assert_allclose(pieced.vertical[2], whole.vertical[2], atol=1.1 * steepest / 8192)
    assert set(pieced.notes) == set(whole.notes)
    assert pieced.select(["D"]).spans() == [(0, 900), (3300, whole.sample_count)]
    assert (pieced.vertical[4] == 3).all()


def test_horizontals_are_turned_piece_by_piece(save, trace, lower):
    first, second = trace(channel="HH1"), trace(channel="HH2", phase=1)
    lower(300)
    record = read_record(save("a.mseed", first, second), azimuth_deg=90)
    np.testing.assert_allclose(record.east[0], first.data, atol=1e-12)
    np.testing.assert_allclose(record.north[0], -second.data, atol=1e-12)


def test_each_file_is_decoded_once_and_then_dropped(save, trace, lower, tmp_path, monkeypatch):
    for part in range(8):
        save(f"{part}.mseed", *(trace(name, start_s=10 * part) for name in "ABC"))
    archive, decode, alive, most = recordings.Archive(tmp_path), recordings._decode, [], []

    def watched(*arguments, **options):
        segments = decode(*arguments, **options)
        alive.append(weakref.ref(segments[0].samples))
        most.append(sum(samples() is not None for samples in alive))
        return segments

    monkeypatch.setattr(recordings, "_decode", watched)
    lower()
    archive.read()
    assert len(alive) == 8
    assert max(most) <= 3


@pytest.mark.parametrize("component", ["vertical", "radial"])
def test_counts_depend_on_neither_the_holding_nor_the_blocks(both, folder, monkeypatch, component):
    layout, points = read_layout(folder / "coordinates.txt"), iter([fast.RUN_POINTS, 1])

    def work(record):
        monkeypatch.setattr(fast, "RUN_POINTS", next(points))
        counts = count(record, layout, FREQUENCIES_HZ, component=component)
        return counts.n_plus, counts.n_minus

    np.testing.assert_array_equal(*both(work))


def test_spectra_and_findings_do_not_depend_on_the_holding(both, folder):
    layout = read_layout(folder / "coordinates.txt")

    def work(record):
        windows = cut_windows(record, ["vertical", "east"], 5)
        matrix = next(cross_spectra(windows, np.array(FREQUENCIES_HZ), 0.03)).matrix
        first, second = hv(record.select(["S0", "S2"]), FREQUENCIES_HZ)
        ratios = first.window_hv, site_ratio(first, second).vertical
        return matrix, ratios, diagnose(record, layout)

    held, spooled = both(work)
    np.testing.assert_equal(held, spooled)
    assert [finding.kind for finding in spooled[2]] == ["gap"]


def test_levels_are_those_of_the_whole_trace(lower):
    samples = np.clip(np.random.default_rng(0).normal(size=5000) + np.linspace(0, 2, 5000), -9, 2)
    samples[600:1500] = np.nan
    lower()
    assert rms(samples[None], 0) == pytest.approx(np.nanstd(samples))
    assert f" {(samples == 2).sum()} vertical" in diagnose(Record("A", 100, samples))[0].message


def test_many_windows_are_pooled_for_a_picture(folder, monkeypatch):
    (result,) = hv(read_record(folder, stations=["S2"]), FREQUENCIES_HZ, window_s=10)
    monkeypatch.setattr(course, "MOST_STEPS", 5)
    edges_s, steps = course.course(result)
    assert edges_s.tolist() == [0, 40, 80, 120, 160, 200]
    assert np.isnan(steps[:, 0]).tolist() == [False, False, True, False, False]
    assert steps[0] == pytest.approx(result.window_hv[:4].prod(axis=0) ** 0.25)


@pytest.mark.parametrize("fault", ["missing", "full", "filling"])
def test_a_bad_temporary_folder_is_named(folder, lower, monkeypatch, tmp_path, fault):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setenv("TMPDIR", str(tmp_path / "none" if fault == "missing" else tmp_path))
    if fault == "full":
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    if fault == "filling":
        stream = SimpleNamespace(write=refuse, seek=int, truncate=int, close=int)
        monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: stream)
    lower()
    with pytest.raises(InputError, match=f"{tmp_path}.*Set TMPDIR"):
        read_record(folder)


@pytest.mark.parametrize("method", [count, spac])
@pytest.mark.parametrize(
    ("stations", "frequencies", "limit"),
    [(MAX_PAIRED_STATIONS + 1, 1, "limit is 250 stations"), (100, 1000, "over 4,000,000")],
)
def test_too_many_pairs_are_refused(method, stations, frequencies, limit):
    random, names = np.random.default_rng(0), [f"S{number}" for number in range(stations)]
    layout = Layout(names, *random.uniform(0, 100, (2, stations)))
    record = Record(names, 100, random.normal(size=(stations, 2000)))
    with pytest.raises(InputError, match=limit):
        method(record, layout, np.linspace(5, 20, frequencies))
