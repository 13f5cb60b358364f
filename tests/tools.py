"""Small records, independent references and readers that many tests use."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from signals import DispersionCurve, Layout, Record, Wavefield, Waves

DATA = Path(os.environ.get("AKI57_DATA", Path(__file__).parents[2] / "shared" / "data"))
PAIR = Layout(("A", "B"), [0, 20], [0, 0])


def noise_pair(rho, duration_s, rate_hz=100.0, seed=0):
    """White Gaussian noise at two stations, with the same correlation at every frequency."""
    x, y = np.random.default_rng(seed).standard_normal((2, round(duration_s * rate_hz)))
    return Record(PAIR.stations, rate_hz, [x, rho * x + np.sqrt(1 - rho**2) * y])


def smooth_curve(fast=450.0, slow=180.0, corner_hz=5.0, wave="rayleigh"):
    frequency_hz = np.geomspace(0.1, 100, 200)
    velocity = slow + (fast - slow) / (1 + (frequency_hz / corner_hz) ** 3)
    return DispersionCurve.from_points(frequency_hz, velocity, wave)


def smooth_field(**options):
    return Wavefield([Waves(smooth_curve(), **options)])


def relative_errors(curve, truth_m_s):
    """Of the valid rows."""
    return (curve.velocity_m_s / truth_m_s - 1)[curve.valid]


def assert_honest(curve, truth_m_s, answered):
    """So many rows are good or rough, the good are right, and most intervals hold the truth."""
    usable = curve.usable
    assert usable.sum() >= answered > 0
    assert (abs(relative_errors(curve, truth_m_s)) < 0.1).all()
    held = (curve.low_m_s <= truth_m_s) & (truth_m_s <= curve.high_m_s)
    assert held[usable].mean() >= 0.6
    assert all(curve.note[row] for row in np.flatnonzero(~curve.valid))


def published_wellington(data, frequency_hz):
    table = np.loadtxt(data / "wellington-c50/reference/nz_wghs_rayleigh_0.txt")
    return np.exp(np.interp(np.log(frequency_hz), np.log(table[:, 0]), -np.log(table[:, 1])))


def geopsy_picks(data, name, wave, frequency_hz):
    """The median velocity of Geopsy's picks, interpolated between its frequencies."""
    lines = (data / "wellington-c50/reference" / name).read_text().splitlines()
    rows = [line.split() for line in lines if line[:1].isdigit() and f" {wave} " in line]
    hz, velocity = np.array([(float(row[1]), 1 / float(row[3])) for row in rows]).T
    medians = [np.median(velocity[hz == value]) for value in np.unique(hz)]
    return np.interp(frequency_hz, np.unique(hz), medians)


def wavedec_picks(data, wave, frequency_hz):
    """The median velocity of WaveDec's picks at Brigerbad, within 3% of each frequency."""
    table = np.loadtxt(data / f"brigerbad/reference/{wave.title()}Waves.csv")
    near = abs(table[:, 0] / np.array(frequency_hz, ndmin=1)[:, None] - 1) < 0.03
    return np.array([np.median(table[rows, 3]) for rows in near])


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_run(folder):
    return json.loads((folder / "run.json").read_text(encoding="utf-8"))


def peak_megabytes(*arguments):
    """The most memory that a command and its forks hold, with shared pages counted once. Linux."""
    watch = (
        "import atexit; from experiments.cli import main;"
        "atexit.register(lambda: print(open('/proc/self/status').read())); main()"
    )
    command, together_kb = [sys.executable, "-c", watch, *map(str, arguments)], 0
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            together_kb = max(together_kb, _held_kb(process.pid))
            time.sleep(0.1)
        assert process.returncode == 0
        output.seek(0)
        return max(together_kb, int(output.read().split("VmHWM:")[1].split()[0])) * 1024 / 1e6


def _held_kb(pid):
    try:
        own = int(Path(f"/proc/{pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0])
        forks = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except (OSError, IndexError):
        return 0
    return own + sum(map(_held_kb, forks))
