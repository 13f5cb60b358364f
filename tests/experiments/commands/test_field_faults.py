"""One untidy field folder, through every command that reads recordings."""

import numpy as np
import obspy
import pytest
from scipy import signal

from experiments import hongo, hongo_array
from signals import read_curves, synthesise
from signals.record import COMPONENTS
from tests.tools import read_rows, relative_errors

START = obspy.UTCDateTime(2024, 5, 1)


@pytest.fixture(scope="module")
def field(tmp_path_factory):
    """Late starts, a part of a sample, a gap, split files, two rates, 1/2 channels, a reversal."""
    folder, layout = tmp_path_factory.mktemp("field"), hongo_array()
    record = synthesise(hongo(), layout, 600, components=COMPONENTS)
    for row, name in enumerate(layout.stations):
        for component, channel in zip(COMPONENTS, ("HHZ", "HH1", "HH2"), strict=True):
            fine = signal.resample(record.component(component)[row], 4 * record.sample_count)
            first, step = 400 * row + row % 4, 2 if row == 2 else 4
            samples = fine[first::step] * (-1 if name == "O2" else 1) + 1000 * row
            header = {"station": name, "channel": channel, "sampling_rate": 400 / step}
            trace = obspy.Trace(samples, header | {"starttime": START + first / 400})
            cut = START + 300
            for part, piece in enumerate(
                (trace.slice(endtime=cut + 2), trace.slice(cut + 9 * (row == 3)))
            ):
                piece.copy().write(folder / f"{name}.{channel}.{part}.mseed", "MSEED")
    rows = zip(layout.stations, layout.north_m, layout.east_m, strict=True)
    lines = [
        "Survey of 1 May",
        "Station;North;East",
        *(f"{n};{y:.3f};{x:.3f}".replace(".", ",") for n, y, x in rows),
    ]
    (folder / "places.csv").write_text("\r\n".join(lines), encoding="utf-16")
    return folder, "--coords", folder / "places.csv"


@pytest.mark.parametrize("command", ["replay", "spac", "cca", "fk"])
def test_each_array_method_gives_the_curve_and_says_what_was_done(aki57, field, tmp_path, command):
    options = "--flip", "O2", "--freq", "5:16:9", "--out", tmp_path, "--no-plots"
    status, _, err = aki57(command, *field, *options)
    assert status == 0
    for done in ("different times", "part of a sample", "resampled", "gaps", "reversed, as asked"):
        assert done in err
    (curve,) = read_curves(tmp_path / "dispersion.csv")
    assert curve.valid.any()
    assert (
        abs(relative_errors(curve, hongo().waves[0].curve.velocity_at(curve.frequency_hz))).max()
        < 0.1
    )


def test_hv_needs_no_azimuth_and_love_waves_do(aki57, field, tmp_path):
    assert aki57("hv", *field, "--freq", "4,8", "--out", tmp_path, "--no-plots")[0] == 0
    expected = np.sqrt(hongo().spectrum(8, "radial") / hongo().spectrum(8))
    ratios = [float(row["hv"]) for row in read_rows(tmp_path / "hv.csv")]
    assert np.median(ratios) == pytest.approx(expected, rel=0.15)
    status, _, err = aki57("spac", *field, "--component", "horizontal")
    assert status == 2
    assert "--azimuth" in err


def test_info_names_the_reversed_station(aki57, field):
    assert "--flip O2" in aki57("info", *field)[2]
