"""Whole commands, pictures and CSV included, on simulated files. It needs 2 GB of disk."""

import shutil
import time

import pytest

from tests.signals.io.hourly import write_hours
from tests.tools import peak_megabytes, read_run


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    root = tmp_path_factory.mktemp("long")
    day = write_hours(root / "day", 9, 24, "ZNE")
    shutil.copytree(
        day, root / "hours", ignore=shutil.ignore_patterns("*.0[3-9].*", "*.[12]?.mseed")
    )
    write_hours(root / "many", 100, 1, file_s=1800)
    yield root
    shutil.rmtree(root)


def cost(command, folder, out, *options):
    """Peak megabytes, and seconds."""
    start = time.perf_counter()
    peak = peak_megabytes(
        command, folder, "--coords", folder / "coordinates.txt", "--out", out, *options
    )
    return peak, time.perf_counter() - start


@pytest.mark.parametrize("command", ["replay", "spac", "fk", "hv"])
def test_a_day_of_nine_stations(report, folders, tmp_path, command):
    cost(command, folders / "hours", tmp_path, "--end", 600)  # Compiling takes memory too.
    tenth_mb, tenth_s = cost(command, folders / "hours", tmp_path, "--end", 8640)
    day_mb, day_s = cost(command, folders / "day", tmp_path)
    report(day_mb, f"MB, against {tenth_mb:.0f} MB for 2.4 hours")
    report(day_s, f"s, against {tenth_s:.3g} s for 2.4 hours")
    assert day_mb < min(600, 1.3 * tenth_mb)
    assert day_s < 10 * tenth_s


@pytest.mark.parametrize("command", ["replay", "spac"])
def test_a_hundred_stations(report, folders, tmp_path, command):
    _, nine_s = cost(command, folders / "hours", tmp_path, "--end", 1800)
    peak_mb, taken_s = cost(command, folders / "many", tmp_path)
    report(taken_s, f"s, against {nine_s:.3g} s for nine stations")
    assert report(peak_mb, "MB") < 1000
    assert taken_s < 4950 / 36 * nine_s
    assert read_run(tmp_path)["results"]["valid_rows"] > 10
