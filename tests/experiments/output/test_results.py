"""Results appear whole or not at all, and nothing of the user's is lost."""

import errno
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import signals
from experiments.output.run import recording
from signals import InputError
from tests.tools import read_rows, read_run


def store(out, *names, command="replay", inputs=(), text="new", failure=None):
    with recording(out, command, inputs) as run:
        for name in names:
            run.write_text(name, text)
        if failure:
            raise failure


def listing(out):
    return {path.name: path.read_text() for path in out.iterdir() if path.name != "run.json"}


def test_a_run_replaces_the_one_before_and_nothing_else(tmp_path):
    store(tmp_path, "a.csv", "b.png", "edited.csv", text="old")
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "edited.csv").write_text("mine")
    store(tmp_path, "a.csv")
    assert listing(tmp_path) == {"a.csv": "new", "notes.txt": "mine", "edited.csv": "mine"}


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt),
        (OSError(errno.ENOSPC, "No space left"), InputError),
    ],
)
def test_a_run_that_fails_changes_nothing(tmp_path, failure, raised):
    store(tmp_path, "a.csv", text="old")
    with pytest.raises(raised):
        store(tmp_path, "a.csv", "b.csv", failure=failure)
    assert listing(tmp_path) == {"a.csv": "old"}


def test_a_users_file_of_the_same_name_is_not_overwritten(tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        store(tmp_path, "b.csv", "a.csv")
    assert listing(tmp_path) == {"a.csv": "mine"}


def test_inputs_and_synthetic_records_stay(tmp_path):
    store(tmp_path, "A.mseed", command="synth")
    store(tmp_path, "dispersion.csv")
    store(tmp_path, "profile.csv", command="invert", inputs=[tmp_path / "dispersion.csv"])
    assert set(listing(tmp_path)) == {"A.mseed", "dispersion.csv", "profile.csv"}


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    with recording(tmp_path, "replay") as run:
        run.write_table("a.csv", {"name": ["=1+1", "本郷"], "value": [-1.5, float("nan")]})
    assert read_rows(tmp_path / "a.csv") == [
        {"name": "'=1+1", "value": "-1.5"},
        {"name": "本郷", "value": ""},
    ]


def on_move(monkeypatch, number, action):
    """Act just before the move of a file that has this number."""
    moves, move = iter(range(99)), Path.replace

    def watched(path, target):
        if next(moves) == number:
            action()
        return move(path, target)

    monkeypatch.setattr(Path, "replace", watched)


@pytest.mark.parametrize("number", range(6))
def test_a_swap_that_fails_midway_is_undone(tmp_path, monkeypatch, number):
    def fail():
        raise OSError(errno.EIO, "Input/output error")

    store(tmp_path, "a.csv", "b.csv", text="old")
    on_move(monkeypatch, number, fail)
    with pytest.raises(InputError, match="Input/output"):
        store(tmp_path, "a.csv", "c.csv")
    assert listing(tmp_path) == {"a.csv": "old", "b.csv": "old"}
    assert set(read_run(tmp_path)["files"]) == {"a.csv", "b.csv"}


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("number", range(6))
@pytest.mark.parametrize("kill", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_kill_during_the_swap_never_mixes_or_loses_runs(tmp_path, monkeypatch, number, kill):
    store(tmp_path, "a.csv", "b.csv", text="old")
    if not (child := os.fork()):
        try:
            on_move(monkeypatch, number, lambda: os.kill(os.getpid(), kill))
            store(tmp_path, "a.csv", "c.csv")
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    assert len({path.read_text() for path in tmp_path.glob("*.csv")}) <= 1
    if (tmp_path / "run.json").exists():
        assert set(read_run(tmp_path)["files"]) == {path.name for path in tmp_path.glob("*.csv")}
    with pytest.raises(KeyboardInterrupt):
        store(tmp_path, failure=KeyboardInterrupt())
    whole = (
        {"a.csv": "old", "b.csv": "old"}
        if kill == signal.SIGKILL
        else {"a.csv": "new", "c.csv": "new"}
    )
    assert listing(tmp_path) == whole


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    """A file in the place of each __pycache__ stops even root from writing there."""
    shutil.copytree(
        Path(signals.__file__).parent,
        tmp_path / "signals",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for package in tmp_path.rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    code = (
        "import numpy, signals.numerics.correlation as c;"
        "print(c.__file__, c.pearson(numpy.array([2., 0, 0, 2, 8, -2])))"
    )
    environment = {"HOME": os.devnull, "PATH": os.environ["PATH"]}
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == [str(tmp_path / "signals/numerics/correlation.py"), "-0.5"]
