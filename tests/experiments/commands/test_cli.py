"""The commands, as a user runs them."""

import hashlib
import os
import pty
import subprocess
import sys

import numpy as np
import pytest

from experiments import hongo
from signals import read_curves, read_layout, read_record
from tests.tools import read_rows, read_run

CORRELATION = (
    "station_a station_b component distance_m azimuth_deg frequency_hz n_plus n_minus r rho "
    "rho_stderr rho_exact rho_exact_blocks"
)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_replay_stores_counts_curve_pictures_and_settings(aki57, hongo_files, tmp_path):
    status, out, err = aki57(
        "replay", *hongo_files, "--freq", "4,9,12", "--q", "35", "--out", tmp_path
    )
    assert status == 0
    assert "from the exact value" in out
    assert "5 to 30 Hz" in err
    assert "Q = 30" in err
    assert set(contents(tmp_path)) == {
        *("correlation.csv", "dispersion.csv", "run.json"),
        *("layout.png", "correlation.png", "dispersion.png"),
        *("panel.png", "pulses.png", "tomoda.png"),
    }
    rows = read_rows(tmp_path / "correlation.csv")
    assert len(rows) == 21 * 3
    assert list(rows[0])[:13] == CORRELATION.split()
    for row in rows:
        plus, minus = int(row["n_plus"]), int(row["n_minus"])
        assert float(row["rho"]) == pytest.approx(
            np.sin(np.pi / 2 * (plus - minus) / (plus + minus))
        )
    (curve,) = read_curves(tmp_path / "dispersion.csv")
    assert curve.valid[1:].all()
    assert curve.velocity_m_s[1:] == pytest.approx(
        hongo().waves[0].curve.velocity_at([9, 12]), rel=0.05
    )
    run = read_run(tmp_path)
    assert run["settings"]["instrument"]["b"]["resonator"]["q"] == 35
    assert run["settings"]["simulated"]
    assert run["inputs"][-1]["sha256"] == hashlib.sha256(hongo_files[2].read_bytes()).hexdigest()


@pytest.mark.slow
def test_both_engines_write_the_same_counts(aki57, hongo_files, tmp_path):
    options = (
        "--pair",
        "O1",
        "O2",
        "--freq",
        "7,9",
        "--instrument",
        "1957",
        "--end",
        "60",
        "--no-plots",
    )
    counts = []
    for engine in ("fast", "events"):
        status, _, err = aki57(
            "replay", *hongo_files, *options, "--engine", engine, "--out", tmp_path
        )
        assert status == 0
        assert "Pulses were lost" in err
        counts.append(
            [(r["n_plus"], r["n_minus"]) for r in read_rows(tmp_path / "correlation.csv")]
        )
    assert counts[0] == counts[1]


def test_with_only_coordinates_it_chooses_frequencies_and_says_so(aki57, hongo_files):
    status, out, _ = aki57("replay", *hongo_files)
    assert status == 0
    assert "Frequencies chosen" in out
    assert out.count(" good") > 8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["missing.mseed"], "missing.mseed does not exist"),
        (["--freq", "60"], "Nyquist"),
        (["--freq", "3:14"], "MIN:MAX:COUNT"),
        (["--freq", "3", "--end", "10"], "to settle"),
        (["--pair", "C", "X"], "X"),
        (["--q", "0"], "q must be a number"),
        (["--seismometer", "big"], "--seismometer: big"),
        (["--instrument", "1958"], "ideal, 1957"),
        (["--component", "up"], "vertical or horizontal"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_earlier_results(
    aki57, hongo_files, tmp_path, options, message
):
    assert (
        aki57("replay", *hongo_files, "--pair", "C", "O1", "--out", tmp_path, "--no-plots")[0] == 0
    )
    before = contents(tmp_path)
    status, out, err = aki57("replay", *hongo_files, *options, "--out", tmp_path)
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]
    assert contents(tmp_path) == before


def test_a_station_without_coordinates_is_named(aki57, hongo_files, tmp_path):
    lines = hongo_files[2].read_text().splitlines()
    (tmp_path / "few.txt").write_text("\n".join(lines[:-1]))
    status, _, err = aki57("replay", hongo_files[0], "--coords", tmp_path / "few.txt")
    assert status == 2
    assert "few.txt: There are no coordinates for station O3" in err
    assert "--coords" in aki57("replay", hongo_files[0])[2]


def test_info_says_what_was_read(aki57, hongo_files):
    status, out, err = aki57("info", *hongo_files)
    assert (status, err) == (0, "")
    assert "7 stations, 300 s at 100 Hz" in out
    assert "from 5 to 25 m" in out


def test_the_demo_needs_no_input(aki57):
    status, out, _ = aki57("demo")
    assert status == 0
    assert "Simulated" in out
    assert float(out.split("within ")[1].split("%")[0]) < 5


def test_synth_takes_a_model_and_a_layout(aki57, tmp_path):
    (tmp_path / "model.txt").write_text("2\n10 400 150 1800\n0 1500 500 2000\n")
    (tmp_path / "places.txt").write_text("P 0 0\nQ 0 12\n")
    options = (
        "--model",
        tmp_path / "model.txt",
        "--coords",
        tmp_path / "places.txt",
        "--modes",
        "1,0.2",
    )
    more = "--from-azimuth", "0", "--love-share", "1", "--rate", "50", "--duration", "30"
    assert aki57("synth", *options, *more, "--out", tmp_path / "out")[0] == 0
    record = read_record(tmp_path / "out")
    assert (record.stations, record.rate_hz, record.duration_s) == (("P", "Q"), 50, 30)
    assert record.north.std() < 1e-9 * record.east.std()
    assert read_layout(tmp_path / "out/coordinates.txt").distance_m == [12]


@pytest.mark.slow
def test_tune_stores_a_row_for_each_setting(aki57, tmp_path):
    options = (
        "--q",
        "5,30",
        "--pulse-interval",
        "0.02",
        "--duration",
        "30,60",
        "--trials",
        "5",
        "--freq",
        "9,12.5",
    )
    status, out, _ = aki57("tune", *options, "--error-percent", "5", "--out", tmp_path)
    assert status == 0
    assert "minutes of counting" in out
    rows = read_rows(tmp_path / "tune.csv")
    assert len(rows) == 8
    assert (
        " ".join(list(rows[0])[:7])
        == "frequency_hz q pulse_interval_s duration_s bias scatter rms_error"
    )
    assert len(list(tmp_path.glob("tune*.png"))) == 5


def test_help_needs_no_heavy_import():
    command = [sys.executable, "-X", "importtime", "-m", "experiments", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "replay" in result.stdout
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "numba", "matplotlib", "obspy"}


def test_a_replay_without_pictures_loads_only_what_it_uses(hongo_files, tmp_path):
    code = "import sys; from experiments.cli import main\ntry: main()\nfinally: print(*sys.modules)"
    arguments = *hongo_files, "--out", tmp_path
    command = [sys.executable, "-c", code, "replay", *arguments, "--freq", "9", "--no-plots"]
    imported = set(subprocess.check_output(command, text=True).splitlines()[-1].split())
    assert "signals.methods.spac.velocity" in imported
    unused = "fft", "integrate", "interpolate", "ndimage", "optimize", "sparse", "special", "stats"
    assert not imported & {"matplotlib", "disba", "signals.ground.inversion"}
    assert not imported & {"signals.methods.fk", "signals.methods.hv"}
    assert not imported & {f"scipy.{name}" for name in unused}


def test_a_terminal_gets_a_progress_bar(hongo_files):
    ours, theirs = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "experiments",
        "replay",
        *map(str, hongo_files),
        "--pair",
        "C",
        "O1",
    ]
    environment = os.environ | {"TERM": "xterm"}
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs, env=environment, check=True)
    assert b"Counting" in os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
