"""From files to profile and report."""

import os
import re
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from html import unescape

import numpy as np
import pytest
from matplotlib.image import imread

from experiments import hongo_array
from experiments.output.survey_page import survey_report
from experiments.plots.surveys import plot_survey
from experiments.surveying import ArraySurvey, Survey, survey
from experiments.surveying.improving import improvements
from experiments.surveying.methods import Attempts, begin_array
from signals import (
    LayeredModel,
    Layout,
    Wavefield,
    Waves,
    dispersion_of,
    read_curves,
    read_model,
    synthesise,
    write_layout,
    write_record,
)
from signals.record import COMPONENTS
from tests.tools import read_rows, read_run, smooth_field

GROUND = LayeredModel([12, 0], [500, 1400], [180, 520], [1800, 2050])
FIELD = Wavefield([Waves(dispersion_of(GROUND, np.geomspace(0.2, 50, 200)))], noise_ratio=0.02)


def chromium(folder, page, *options):
    if not (browser := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not installed")
    quiet = (
        "--disable-gpu --no-first-run --disable-background-networking --disable-component-update"
    )
    command = [browser, "--headless", *quiet.split(), f"--user-data-dir={folder / 'profile'}"]
    command += ["--no-sandbox"] * (os.geteuid() == 0)
    return subprocess.run(
        [*command, *options, page.as_uri()], capture_output=True, text=True, check=True, timeout=90
    ).stdout


@pytest.mark.slow
def test_sesame_from_all_methods_to_a_page_that_a_browser_shows(aki57, data, tmp_path):
    out = tmp_path / "out"
    assert aki57("survey", data / "sesame-m21", "--out", out)[0] == 0
    top, results = read_rows(out / "profile.csv")[0], read_run(out)["results"]
    assert list(top) == ["top_m", "thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3"]
    assert float(top["vs_m_s"]) == pytest.approx(200, rel=0.07)
    assert float(top["thickness_m"]) == pytest.approx(25, rel=0.15)
    assert results["vs30_m_s"] == pytest.approx(30 / (25 / 200 + 5 / 1000), rel=0.07)
    assert results["f0_hz"] == pytest.approx(200 / (4 * 25), rel=0.1)
    assert read_model(out / "model.txt").vs30_m_s == pytest.approx(results["vs30_m_s"], rel=0.005)
    assert [curve.wave for curve in read_curves(out / "dispersion.target")] == ["rayleigh", "love"]

    assert (results["f0_grade"], "inverted with the curves. That" in results["hv_effect"]) == (
        "good",
        True,
    )
    assert results["vs30_interval_m_s"][0] < 231 < results["vs30_interval_m_s"][1]

    page = shutil.copy(out / "report.html", tmp_path / "alone.html")
    shot, printed = tmp_path / "shot.png", tmp_path / "report.pdf"
    dom = chromium(tmp_path, page, "--dump-dom", f"--screenshot={shot}", "--window-size=900,1000")
    assert f'<b id="vs30">{results["vs30_m_s"]:.0f} m/s</b>' in dom
    assert '<b id="class">D</b>' in dom
    assert {link[:22] for link in re.findall(r'(?:src|href)="([^"]*)', dom)} == {
        "data:image/png;base64,"
    }
    red, _, blue = np.moveaxis(imread(shot)[..., :3], -1, 0)
    assert (blue > red + 0.3).sum() > 500  # the profile's line is on the first screen
    chromium(tmp_path, page, f"--print-to-pdf={printed}")
    assert 4 <= len(re.findall(rb"/Type\s*/Page\b", printed.read_bytes())) <= 12


@pytest.mark.slow
def test_arrays_recorded_one_after_another_are_merged_and_the_command_repeats(aki57, tmp_path):
    arguments = []
    for day, scale in enumerate((0.5, 2.5)):
        small = hongo_array()
        layout = Layout(small.stations, scale * small.east_m, scale * small.north_m)
        start = datetime(2024, 3, 1, tzinfo=UTC) + timedelta(days=day)
        write_record(
            replace(synthesise(FIELD, layout, 400, seed=day), start=start), tmp_path / f"day {day}"
        )
        write_layout(layout, tmp_path / f"day{day}.txt")
        arguments += [tmp_path / f"day {day}", "--coords", tmp_path / f"day{day}.txt"]
    out = tmp_path / "out"
    status, _, err = aki57(
        "survey", *arguments, "--layers", "2", "--freq", "4:30:10", "--out", out, "--no-plots"
    )
    assert status == 0
    assert "H/V skipped. " in err
    (curve,) = read_curves(out / "dispersion.csv")
    assert curve.valid.all()
    assert curve.velocity_m_s == pytest.approx(
        dispersion_of(GROUND, curve.frequency_hz).velocity_m_s, rel=0.06
    )
    assert "1" not in curve.note[0]  # only the large array reaches 4 Hz
    assert "2" not in curve.note[-1]
    assert read_run(out)["results"]["vs30_m_s"] == pytest.approx(GROUND.vs30_m_s, rel=0.07)

    before = (out / "profile.csv").read_bytes()
    command = unescape(re.search("<pre>(.*)</pre>", (out / "report.html").read_text("utf-8"))[1])
    shutil.rmtree(out)
    assert aki57(*shlex.split(command)[1:])[0] == 0
    assert (out / "profile.csv").read_bytes() == before


def test_a_method_that_cannot_apply_is_skipped_and_names_stay_text():
    names = ("<script>alert(1)</script>", "$\\frac{$")
    layout = Layout(names, [0, 20], [0, 0])
    record = replace(synthesise(FIELD, layout, 200, components=COMPONENTS), oriented=False)
    result = survey([(record, layout)], [5, 6])
    assert set(result.arrays[0].skipped) == {"Love waves", "CCA", "f-k"}
    assert result.profile is None
    pictures = {name: figure._repr_png_() for name, figure in plot_survey(result)}
    page = survey_report(result, pictures, warnings=[f"{names[0]} is clipped"])
    assert "<script>" not in page
    assert page.count("&lt;script&gt;") == 2
    assert "Skipped. A circle needs three stations" in page
    assert page.count("<img") == len(pictures) >= 3


def test_invert_takes_plain_tables_of_both_waves(aki57, tmp_path):
    hz = np.geomspace(3, 30, 10)
    for name, wave in (("a.txt", "rayleigh"), ("b.txt", "love")):
        np.savetxt(
            tmp_path / name, np.column_stack([hz, dispersion_of(GROUND, hz, wave).velocity_m_s])
        )
    options = "--love", tmp_path / "b.txt", "--layers", "2", "--members", "10"
    status, out, err = aki57("invert", tmp_path / "a.txt", *options, "--out", tmp_path)
    assert status == 0
    assert "assumed" in err
    assert "90% interval" in out
    assert read_model(tmp_path / "profile.csv").vs_m_s == pytest.approx(GROUND.vs_m_s, rel=0.05)
    assert (tmp_path / "profile.png").exists()
    assert aki57("invert", tmp_path / "a.txt", "--vs", "100")[0] == 2
    assert aki57("invert")[0] == 2


@pytest.mark.parametrize(
    ("band_hz", "first", "absent"),
    [((2, 7), "A closer pair", "larger"), ((12, 40), "A larger ring", "closer")],
)
def test_the_advice_is_for_the_depths_that_the_waves_miss(band_hz, first, absent):
    hz = np.geomspace(*band_hz, 8)
    curves = {"rayleigh": dispersion_of(GROUND, hz)}
    array = ArraySurvey(hongo_array(), None, None, None, None, (), {})
    found = improvements(Survey((array,), curves, None, ""))
    assert found[0].startswith(first)
    assert absent not in " ".join(found)


def test_an_executor_does_cca_and_fk_with_the_same_results():
    layout = Layout(tuple("ABCD"), [0, 10, -5, -5], [0, 0, 8.66, -8.66])
    record = synthesise(smooth_field(), layout, 200, components=("vertical", "north", "east"))
    record.north[0, 500:900] = np.nan
    with ThreadPoolExecutor(1) as executor:
        sent = begin_array(record, layout, None, executor)(Attempts(1, None))
    here = begin_array(record, layout, None, None)(Attempts(1, None))
    assert sent.skipped == here.skipped == {}
    for (_, one), (_, other) in zip(sent.curves(), here.curves(), strict=True):
        assert one.usable.any()
        np.testing.assert_array_equal(one.velocity_m_s, other.velocity_m_s)
