"""Whole processes on Wellington, from start to exit. Each ratio is of the medians of turns."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import pytest

from tests.benchmarks.conftest import missed, seconds
from tests.tools import peak_megabytes

HERE = Path(__file__).parent
# An installed package has its bytecode.
ENVIRONMENT = {name: v for name, v in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


def python(*arguments, **variables):
    command, environment = [sys.executable, *map(str, arguments)], ENVIRONMENT | variables
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


aki57 = partial(python, "-m", "experiments")


@pytest.fixture
def ratio(report):
    def measure(above, below, unit, turns):
        above(), below()
        times = [(seconds(above), seconds(below)) for _ in range(turns)]
        above_s, below_s = map(median, zip(*times, strict=True))
        return report(above_s / below_s, f"{unit} ({above_s:.3g} s against {below_s:.3g} s)")

    return measure


@pytest.fixture
def site(data, tmp_path):
    folder = data / "wellington-c50"
    return folder, "--coords", folder / "coordinates.txt", "--out", tmp_path


@pytest.mark.parametrize(
    ("words", "floors", "turns"),
    [
        ("replay --freq 3:14:16 --no-plots", 1.7, 15),
        ("replay --freq 3:14:16", 3, 9),
        ("survey", 10, 5),
    ],
)
def test_against_the_floor(ratio, site, words, floors, turns):
    ours, floor = partial(aki57, *words.split(), *site), partial(python, HERE / "floor.py", site[0])
    assert ratio(ours, floor, "floors", turns) <= floors


@missed("the fit of 256 frequencies takes as long as starting and reading")
def test_256_frequencies_against_the_baseline(ratio, site):
    ours = partial(aki57, "replay", *site, "--freq", "2:30:256", "--no-plots")
    assert ratio(partial(python, HERE / "baseline.py", site[0]), ours, "times", 3) >= 6


@missed("numba takes longer to compile the machine than a later demo takes")
@pytest.mark.parametrize("pictures", [True, False])
def test_the_first_demo_against_a_later_one(ratio, tmp_path, pictures):
    later = partial(aki57, "demo", *["--out", tmp_path / "out"] * pictures)

    def first():
        assert "Compiling" in later(NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=tmp_path)).stderr

    assert ratio(first, later, "times", 5) <= 2


def test_a_second_run_compiles_nothing():
    *_, log = (aki57("demo", NUMBA_DEBUG_CACHE="1") for _ in range(2))
    assert "data loaded" in log.stdout
    assert "data saved" not in log.stdout
    assert "Compiling" not in log.stderr


@pytest.mark.parametrize("command", ["replay", "spac", "cca", "fk", "hv", "survey"])
def test_memory(report, site, command):
    aki57(command, *site)  # Compiling takes memory too.
    assert report(peak_megabytes(command, *site), "MB") < {"replay": 400, "survey": 550}.get(
        command, 500
    )
