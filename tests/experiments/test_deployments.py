"""Pairs that were recorded at different times, pooled into one fit."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import obspy
import pytest

from experiments import replay, survey
from signals import InputError, Layout, read_curves, spac, synthesise, write_layout, write_record
from tests.tools import read_rows, read_run, smooth_curve, smooth_field, wavedec_picks

HZ = [6, 8, 11]
QUICK = "--freq", "6,8,11", "--no-plots"
NOON = datetime(2024, 5, 1, 12, tzinfo=UTC)
PLACES = np.r_[0, np.outer([6, 18j], np.exp(2j * np.pi * np.arange(3) / 3)).ravel()]
RINGS = Layout(("C", "A1", "A2", "A3", "B1", "B2", "B3"), PLACES.real, PLACES.imag)


@pytest.fixture(scope="module")
def rings():
    """A small ring and then a large one about one centre, unlike in length and rate."""
    small, large = RINGS.select(RINGS.stations[:4]), RINGS.select(["C", *RINGS.stations[4:]])
    first = synthesise(smooth_field(), small, 300, seed=1)
    second = synthesise(smooth_field(), large, 400, rate_hz=80, seed=2)
    return [replace(first, start=NOON), replace(second, start=NOON + timedelta(minutes=10))]


@pytest.fixture(scope="module")
def ring_files(rings, tmp_path_factory):
    folder = tmp_path_factory.mktemp("rings")
    for name, record in zip(("small", "large"), rings, strict=True):
        write_record(record, folder / name)
    write_layout(RINGS, folder / "coordinates.txt")
    return folder, "--coords", folder / "coordinates.txt"


def assert_right(curve, truth_m_s=None):
    truth_m_s = smooth_curve().velocity_at(HZ) if truth_m_s is None else truth_m_s
    assert curve.usable.all()
    assert curve.velocity_m_s == pytest.approx(truth_m_s, rel=0.1)


@pytest.mark.parametrize("method", [replay, spac])
def test_rings_moved_about_a_centre_give_one_curve(rings, method):
    result = method(rings, RINGS, HZ)
    assert_right(result.curves["rayleigh"])
    assert result.layout.stations == RINGS.stations
    with pytest.raises(InputError, match="one for each"):
        method(rings, [RINGS] * 3, HZ)


def test_both_engines_pool_the_same_counts(rings):
    pairs = [record.select(record.stations[:2]).between(0, 20) for record in rings]
    fast, events = (replay(pairs, RINGS, 8, engine=engine) for engine in ("fast", "events"))
    assert fast.counts["vertical"].coefficients.deployment == (0, 1)
    assert fast.counts["vertical"].n_plus.tolist() == events.counts["vertical"].n_plus.tolist()


def test_a_reversed_sensor_costs_only_its_own_deployment(rings):
    spoiled = replace(rings[1], vertical=rings[1].vertical * [[1], [1], [-1], [1]])
    result = spac([rings[0], spoiled], RINGS, [11])
    assert "deployment 2 were left out, as B2 seems reversed" in result.notes[-1]
    assert_right(result.curves["rayleigh"], smooth_curve().velocity_at([11]))


@pytest.mark.slow
def test_a_survey_pools_two_methods_and_runs_the_others_on_each_array(rings):
    result = survey(rings, RINGS, layers=2)
    sources = result.sources("rayleigh")
    assert set(sources) == {"machine", "SPAC", "CCA 1", "CCA 2", "f-k 1", "f-k 2"}
    assert len(result.machine.counts["vertical"].rho) == 12
    for array, record in zip(result.arrays, rings, strict=True):
        assert array.machine.layout.stations == record.stations
        assert array.spac.coefficients["vertical"].pairs[0] == record.stations[:2]
    steps = 6 * np.log2(result.curves["rayleigh"].frequency_hz)
    assert steps == pytest.approx(steps.round(), abs=1e-6)
    assert result.curves["rayleigh"].velocity_at(HZ) == pytest.approx(
        smooth_curve().velocity_at(HZ), rel=0.1
    )


def test_the_clocks_tell_the_deployments(aki57, ring_files, tmp_path):
    status, out, _ = aki57("replay", *ring_files, *QUICK, "--out", tmp_path)
    assert status == 0
    assert "Pooled 12 pairs from 2 deployments" in out
    rows = read_rows(tmp_path / "correlation.csv")
    assert [row["deployment"] for row in rows] == ["1"] * 6 * len(HZ) + ["2"] * 6 * len(HZ)
    assert [own["record_rate_hz"] for own in read_run(tmp_path)["settings"]["arrays"]] == [100, 80]
    assert "Deployment 2: 4 stations, 400 s" in aki57("info", *ring_files)[1]


def test_options_reach_the_deployments_that_they_concern(aki57, ring_files):
    _, out, err = aki57(
        "spac", *ring_files, *QUICK, "--exclude", "A1", "--flip", "B2", "--end", 200
    )
    assert "Pooled 9 pairs" in out
    assert out.count("200 s") == 2
    assert "Deployment 2: B2 moves against its neighbours" in err
    assert "2 stations, 400 s" in aki57("replay", *ring_files, *QUICK, "--pair", "C", "B1")[1]


@pytest.mark.parametrize("command", [["cca"], ["fk"], ["spac", "--every", "150"]])
def test_what_cannot_pool_says_how_to_choose_one(aki57, ring_files, command):
    status, _, err = aki57(*command, *ring_files, *QUICK)
    assert status == 2
    assert "hold 2 deployments" in err
    assert aki57(*command, *ring_files, *QUICK, "--start", "2024-05-01T12:10:00")[0] == 0


def test_a_sensor_that_keeps_its_name_has_coordinates_for_each_place(aki57, rings, tmp_path):
    coords = []
    for number, name in enumerate(("A1", "A2", "A3")):
        part = rings[0].select(["C", name]).between(100 * number, 100 * number + 90)
        write_record(replace(part, stations=("C", "M")), tmp_path / "all" / name)
        write_layout(replace(RINGS.select(["C", name]), stations=("C", "M")), tmp_path / name)
        coords += ["--coords", tmp_path / name]
    assert "Pooled 3 pairs" in aki57("spac", tmp_path / "all", *coords, *QUICK)[1]
    status, _, err = aki57("spac", tmp_path / "all", *coords[:4], *QUICK)
    assert status == 2
    assert "--deployments" in err


@pytest.mark.parametrize("centres", [("C", "C"), ("C", "D")])
def test_undated_files_of_different_times_need_the_flag(aki57, rings, tmp_path, centres):
    files = [tmp_path / "small.csv", tmp_path / "large.csv"]
    for file, centre, record in zip(files, centres, rings, strict=True):
        table = np.c_[np.arange(12_000) / record.rate_hz, record.vertical[:, :12_000].T]
        header = ",".join(["time", centre, *record.stations[1:]])
        np.savetxt(file, table, "%.6g", ",", header=header, comments="")
    places = np.r_[0, PLACES]
    write_layout(Layout(("D", *RINGS.stations), places.real, places.imag), tmp_path / "places.txt")
    arguments = "spac", *files, "--coords", tmp_path / "places.txt", *QUICK
    status, _, err = aki57(*arguments)
    assert status == 2
    assert "share no motion" in err
    assert "--deployments" in err
    assert "Pooled 12 pairs" in aki57(*arguments, "--deployments")[1]


@pytest.fixture(scope="module")
def two_sensors(data, tmp_path_factory):
    """Brigerbad's centre throughout, and each corner of its triangle in turn for nine minutes."""
    folder = tmp_path_factory.mktemp("two-sensors")
    centre = obspy.read(data / "brigerbad/B000.mseed").select(component="Z")
    centre.write(folder / "B000.mseed")
    for turn, name in enumerate(("B101", "B102", "B103")):
        start = centre[0].stats.starttime + 570 * turn
        moved = obspy.read(data / f"brigerbad/{name}.mseed").select(component="Z")
        moved.slice(start, start + 540).write(folder / f"{name}.mseed")
    return folder, "--coords", data / "brigerbad/coordinates.txt"


@pytest.mark.parametrize("command", ["replay", "spac", "survey"])
def test_akis_two_sensors_at_brigerbad(aki57, data, two_sensors, tmp_path, command):
    options = "--freq", "6,7,8", "--out", tmp_path, "--no-plots"
    status, out, _ = aki57(command, *two_sensors, *options)
    assert status == 0
    assert "Pooled 3 pairs from 3 deployments" in out
    (curve,) = read_curves(tmp_path / "dispersion.csv")
    assert_right(curve, wavedec_picks(data, "rayleigh", [6, 7, 8]))
