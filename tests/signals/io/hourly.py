"""Made-up field data of any length, in hourly miniSEED files."""

import numpy as np
from obspy import Stream, Trace, UTCDateTime

from signals import Layout, synthesise
from tests.tools import smooth_field

START = UTCDateTime(2024, 3, 1)


def write_hours(folder, stations, hours, channels="Z", file_s=3600):
    """Simulated waves at 100 Hz on a random array. Every file of a station holds the same."""
    names = tuple(f"S{number}" for number in range(stations))
    layout = Layout(names, *np.random.default_rng(0).uniform(0, 20 * stations**0.5, (2, stations)))
    waves = synthesise(smooth_field(), layout, file_s, rate_hz=100, seed=1)
    folder.mkdir(parents=True, exist_ok=True)
    rows = zip(names, layout.east_m, layout.north_m, strict=True)
    (folder / "coordinates.txt").write_text("".join(f"{n} {x} {y}\n" for n, x, y in rows))
    counts = np.rint(waves.vertical * 1000 / waves.vertical.std()).astype(np.int32)
    for row, name in enumerate(names):
        for hour in range(hours):
            header = {"station": name, "sampling_rate": 100, "starttime": START + hour * file_s}
            traces = [
                Trace(np.roll(counts[row], 5000 * turn), header | {"channel": f"HH{letter}"})
                for turn, letter in enumerate(channels)
            ]
            Stream(traces).write(folder / f"{name}.{hour:02}.mseed", format="MSEED")
    return folder
