"""What each release promised: its names, arguments and flags, and the files that it stored."""

import hashlib
import inspect
import json
import shutil
from dataclasses import asdict
from functools import reduce
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from typer.main import get_command

from apparatus import read_instrument
from apparatus.instrument_file import instrument_from_tables
from experiments.cli import app
from signals import read_curves, read_hv, read_model
from tests.tools import read_rows, read_run

FIRST = Path(__file__).parent / "0.1.0"
API = json.loads((FIRST / "api.json").read_text(encoding="utf-8"))
FLAGS = json.loads((FIRST / "flags.json").read_text(encoding="utf-8"))
RERUNS = {
    "replay": ("--freq", "6,9,12"),
    "survey": ("--freq", "5:20:6", "--layers", "2"),
    "tune": ("--freq", "7", "--q", "30", "--pulse-interval", "0.02", "--duration", "50"),
    "calibrate": ("--freq", "12"),
}


def broken_calls(entry, promised):
    """The ways in which a call that was written for the release would now fail."""
    module, path = entry.split(":")
    found = reduce(getattr, path.split("."), import_module(module))
    if not callable(found) or found is import_module("signals").InputError:
        return promised
    now = [p for p in inspect.signature(found).parameters.values() if p.name != "self"]
    now = [p for p in now if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    by_place = [name for name in promised if not name.startswith("*")]
    names = [name.lstrip("*") for name in promised]
    places = [p.name for p in now if p.kind is p.POSITIONAL_OR_KEYWORD][: len(by_place)]
    return (
        [f"{name} is gone" for name in names if name not in {p.name for p in now}]
        + [f"{p.name} is required" for p in now if p.name not in names and p.default is p.empty]
        + [f"the order is {places}"] * (places != by_place)
    )


def test_every_name_takes_the_arguments_that_it_took():
    assert {name: found for name in API if (found := broken_calls(name, API[name]))} == {}


def test_a_changed_signature_would_be_noticed():
    assert broken_calls("signals:takahashi", ["surface_m_s", "curve"])
    assert broken_calls("signals:takahashi", ["curve"])
    assert broken_calls("signals:takahashi", ["curve", "surface_m_s", "*depth_m"])


@pytest.mark.parametrize("name", FLAGS)
def test_every_command_keeps_its_flags(name):
    flags = {flag for option in get_command(app).commands[name].params for flag in option.opts}
    assert set(FLAGS[name]) - {"--help"} <= flags


def test_stored_curves_open_whole():
    for folder in ("replay", "survey"):
        rows = read_rows(FIRST / folder / "dispersion.csv")
        for curve in read_curves(FIRST / folder / "dispersion.csv"):
            own = [row for row in rows if row["wave"] == curve.wave]
            velocity = [float(row["velocity_m_s"] or "nan") for row in own]
            np.testing.assert_allclose(curve.velocity_m_s, velocity)
            assert curve.valid.tolist() == [row["valid"] == "true" for row in own]
    stored = read_curves(FIRST / "survey/dispersion.csv")
    for curve, target in zip(stored, read_curves(FIRST / "survey/dispersion.target"), strict=True):
        (text,) = read_curves(FIRST / "survey" / f"{curve.wave}.txt")
        for other in (target, text):
            assert other.velocity_m_s == pytest.approx(curve.valid_part().velocity_m_s)


def test_stored_models_and_ratios_open_whole(tmp_path):
    vs30_m_s = read_run(FIRST / "survey")["results"]["vs30_m_s"]
    for name in ("profile.csv", "model.txt"):
        assert read_model(FIRST / "survey" / name).vs30_m_s == pytest.approx(vs30_m_s)
    header, *lines = (FIRST / "survey/hv.csv").read_text(encoding="utf-8").splitlines()
    own = [line for line in lines if line.endswith(",C")]
    (tmp_path / "hv.csv").write_text("\n".join([header, *own]), encoding="utf-8")
    assert read_hv(tmp_path / "hv.csv").hv.tolist() == [float(line.split(",")[1]) for line in own]


def test_stored_instruments_open_whole():
    def holds(now, then):
        if isinstance(then, dict):
            return all(holds(now[key], value) for key, value in then.items())
        return now == then

    stored = read_run(FIRST / "replay")["settings"]["instrument"]
    assert holds(asdict(instrument_from_tables(stored)), stored)
    matched = read_instrument(FIRST / "calibrate/instrument.toml")
    after = read_run(FIRST / "calibrate")["results"]["after"]
    f0_hz = [channel.resonator.tuning(after["f0_hz"][0])[0] for channel in matched.channels]
    assert f0_hz == pytest.approx(after["f0_hz"], rel=1e-3)


@pytest.mark.parametrize("command", RERUNS)
def test_a_new_run_writes_over_a_stored_one(aki57, hongo_files, tmp_path, command):
    out, old = shutil.copytree(FIRST / command, tmp_path / command), read_run(FIRST / command)
    records = () if command == "calibrate" else hongo_files
    assert aki57(command, *records, *RERUNS[command], "--out", out, "--no-plots")[0] == 0
    new = read_run(out)
    assert new != old
    assert set(old["results"]) <= set(new["results"])
    assert {path.name for path in out.iterdir()} == {*old["files"], *new["files"], "run.json"}
    for name, checksum in new["files"].items():
        assert hashlib.sha256((out / name).read_bytes()).hexdigest() == checksum
    for name in (name for name in old["files"] if name.endswith(".csv")):
        before, after = (list(read_rows(folder / name)[0]) for folder in (FIRST / command, out))
        assert after[: len(before)] == before
