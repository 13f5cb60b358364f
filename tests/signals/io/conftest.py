import numpy as np
import pytest
from obspy import Stream, Trace, UTCDateTime

NOON = UTCDateTime(2024, 3, 5, 12)


@pytest.fixture(scope="session")
def motion():
    """Ground motion in closed form, so that it is known between samples too."""

    def motion(times_s, phase=0.0):
        return sum(np.sin(2 * np.pi * hz * times_s + hz + phase) for hz in (1.37, 9.91, 17.3))

    return motion


@pytest.fixture(scope="session")
def trace(motion):
    """A trace of that motion, from `start_s` after noon."""

    def trace(
        station="A", channel="HHZ", start_s=0.0, count=1000, rate_hz=100.0, phase=0.0, **more
    ):
        header = {"station": station, "channel": channel, "sampling_rate": rate_hz, **more}
        samples = motion(start_s + np.arange(count) / rate_hz, phase)
        return Trace(samples, header | {"starttime": NOON + start_s})

    return trace


@pytest.fixture
def save(tmp_path):
    """Write text, bytes or traces to a file in the test's folder."""

    def save(name, *content, encoding="utf-8", **options):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        if isinstance(content[0], Trace):
            kind = "SAC" if name.endswith(".sac") else "MSEED"
            Stream(list(content)).write(str(path), **{"format": kind} | options)
        else:
            (data,) = content
            path.write_bytes(data.encode(encoding) if isinstance(data, str) else data)
        return path

    return save
