"""What a scientist would write. As a script, it counts a folder of miniSEED at 256 frequencies."""

import sys

import numpy as np
from scipy import signal


def baseline(traces, frequencies_hz):
    """r for all pairs of traces at 100 Hz, by lfilter on a 400 Hz grid."""
    w, k = 2 * np.pi * 4.5, 59 / 61
    volts = signal.resample_poly(traces, 4, 1, axis=1)
    volts = signal.lfilter(*signal.bilinear([1, 0, 0], [1, 1.4 * w, w * w], 400), volts)
    r = []
    for f0 in frequencies_hz:
        warped = 0.5 / np.tan(np.pi * f0 / 400)
        b, a = signal.bilinear([-k, 2 * k, -k], [1 + k, 2 * (1 - k), 1 + k], warped)
        signs = np.sign(signal.lfilter(b, a, volts)[:, ::8])
        r.append(signs @ signs.T / signs.shape[1])
    return np.array(r)


if __name__ == "__main__":
    import obspy

    stream = obspy.read(f"{sys.argv[1]}/*.miniseed").select(component="Z")
    size = min(map(len, stream))
    print(baseline(np.array([t.data[:size] for t in stream], float), np.geomspace(2, 30, 256))[0])
