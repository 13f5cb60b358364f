"""The least that a command can cost: NumPy, numba and ObsPy, one cached kernel, and the files."""

import sys
from pathlib import Path

import obspy
from numba import njit


@njit(cache=True)
def total(samples):
    return samples.sum()


streams = [obspy.read(path) for path in sorted(Path(sys.argv[1]).glob("*.miniseed"))]
print(total(streams[0][0].data.astype(float)))
