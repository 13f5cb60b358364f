"""Python, as a user tries it."""

import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest

import aki57 as aki
import apparatus
import experiments
import signals

HZ = [6, 8, 10, 12]


def python(code, folder=None):
    return subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)


@pytest.fixture(scope="module")
def array():
    layout = aki.hongo_array()
    return aki.synthesise(
        aki.hongo(), layout, 300, components=("vertical", "north", "east")
    ), layout


def test_one_import_gives_every_public_name():
    packages = signals, apparatus, experiments
    for package in packages:
        assert all(getattr(aki, name) is getattr(package, name) for name in package.__all__)
    assert len(aki.__all__) == sum(len(package.__all__) for package in packages)
    assert set(dir(aki)) == {*aki.__all__, "__version__"}
    assert aki.__version__ == version("aki57")
    assert not hasattr(aki, "nothing")


def test_nothing_heavy_is_imported_until_it_is_used():
    code = "import aki57, sys; dir(aki57); print('numpy' in sys.modules)"
    code += "; aki57.Layout; print('matplotlib' in sys.modules)"
    assert python(code).stdout.split() == ["False", "False"]


def test_subpackages_are_reached_from_their_package():
    code = "import signals as s; s.ground.depth.takahashi, s.quality.diagnose, s.methods.cca.cca"
    assert python(code).returncode == 0


def test_a_file_that_hides_a_package_is_named(tmp_path):
    (tmp_path / "signals.py").touch()
    assert "signals.py hides aki57's package" in python("import aki57", tmp_path).stderr


@pytest.mark.parametrize("method", ["replay", "spac", "cca", "fk"])
def test_results_behave_alike(array, method):
    result = getattr(aki, method)(*array, HZ)
    frame = pd.DataFrame(result.table)
    assert frame["frequency_hz"].tolist() == HZ
    np.testing.assert_array_equal(frame["velocity_m_s"], result.curves["rayleigh"].velocity_m_s)
    named = dict(getattr(aki, f"plot_{method}")(result))
    assert aki.plot(result)._repr_html_().count("data:image/png") == len(named) >= 3


def test_pictures_are_still_an_iterator_and_can_be_picked(array):
    pictures = aki.plot_spac(aki.spac(*array, HZ))
    assert next(pictures)[0] == "layout"
    assert "layout" not in dict(pictures)
    assert pictures["layout"].get_suptitle() == "Stations"
    with pytest.raises(KeyError, match="only layout"):
        pictures["map"]


def test_other_results_have_tables_and_pictures(array):
    record, layout = array
    ratios = aki.hv(record.select(["C"]), HZ)
    assert pd.DataFrame(ratios[0].table).shape == (4, 4)
    assert pd.DataFrame(layout.table)["station"].tolist() == list(layout.stations)
    assert len(pd.DataFrame(aki.count(record, layout, HZ).table)) == 21 * len(HZ)
    for result in (ratios, layout, aki.hongo().waves[0].curve):
        assert list(aki.plot(result))
    with pytest.raises(aki.InputError, match="Record holds no dispersion curve"):
        aki.plot(record)


def test_a_result_is_inverted_as_its_curves_are(array):
    result = aki.spac(*array, HZ)
    given = result, result.curves, [result], result.curves["rayleigh"]
    vs30_m_s = {aki.invert(curves, layers=2, members=0).vs30_m_s for curves in given}
    assert len(vs30_m_s) == 1
    with pytest.raises(aki.InputError, match="read_curves"):
        aki.invert("dispersion.csv")


def test_a_survey_takes_one_record_and_its_layout(array):
    record, layout = replace(array[0], north=None, east=None), array[1]
    direct, listed = aki.survey(record, layout, HZ[:2]), aki.survey([(record, layout)], HZ[:2])
    assert pd.DataFrame(direct.table).equals(pd.DataFrame(listed.table))
    assert direct.curves["rayleigh"].valid.all()
    with pytest.raises(aki.InputError, match="places"):
        aki.survey(record)


def test_a_record_goes_to_obspy_and_back(array):
    record = replace(array[0].between(0, 20), start=datetime(2024, 5, 1, 12, tzinfo=UTC))
    record = replace(record, north=record.north.copy())
    record.north[1, 500:700] = np.nan
    stream = record.to_stream()
    first, second = stream.select(station="I1", component="N")
    assert (first.stats.npts, str(second.stats.starttime)) == (500, "2024-05-01T12:00:07.000000Z")
    back = aki.record_from_stream(stream)
    assert (back.stations, back.start, back.rate_hz) == (record.stations, record.start, 100)
    for name in record.components:
        np.testing.assert_array_equal(back.component(name), record.component(name))
