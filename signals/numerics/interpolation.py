"""The band-limited signal that lies between the samples of a trace, by a Kaiser-windowed sinc.

`resample` aligns recordings once, with a long filter that can also lower the rate. `interpolate`
feeds the machine, with a short one in vector lanes.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from signals.arrays import Floats, Integers
from signals.numerics.lanes import WIDTH, aligned, kernel, load, splat, store

REACH = 3 * WIDTH // 2
"""Samples that `interpolate` needs on each side of an instant."""
RESAMPLING_REACH = 32
"""Samples of the slower rate that `resample` spans on each side."""

_RESAMPLING_BETA, _RESAMPLING_PHASES = 8.0, 8192
_BLOCK_VALUES = 2**18
_PHASES = 256
_FINE = 2**20
"""Positions are rounded to this many parts of a sample."""


def windowed_sinc(fractions: Floats, reach: int, beta: float, cutoff: float = 1.0) -> Floats:
    """For each fraction of a sample, the weights of the samples from `1 - reach` to `reach`."""
    lag = np.arange(1 - reach, reach + 1) - fractions[:, None]
    weights = np.sinc(cutoff * lag) * np.i0(beta * np.sqrt(1 - (lag / reach) ** 2))
    return weights / weights.sum(axis=1, keepdims=True)


_WEIGHTS = windowed_sinc(np.linspace(0, 1, _PHASES + 1), REACH, 7.5)
"""Flat to 0.003 dB up to 0.8 of Nyquist."""


def resample(samples: Floats, first: float, step: float, count: int) -> Floats:
    """The signal at the indices `first + step * arange(count)`.

    Indices lie within half a sample of the data. With a step above one, what the slower rate
    cannot hold is filtered out. The gain is flat to 0.8 of the lower Nyquist frequency.
    """
    stretch = max(step, 1.0)
    reach = math.ceil(RESAMPLING_REACH * stretch)
    padded = np.pad(samples, reach + 1, mode="reflect", reflect_type="odd")
    if step == 1:
        whole = math.floor(first)
        weights = windowed_sinc(np.array([first - whole]), reach, _RESAMPLING_BETA)[0]
        return np.correlate(padded[whole + 2 : whole + 1 + count + 2 * reach], weights)
    phases = math.ceil(_RESAMPLING_PHASES / stretch)
    kernels = windowed_sinc(np.arange(phases) / phases, reach, _RESAMPLING_BETA, 0.92 / stretch)
    windows = sliding_window_view(padded, 2 * reach)
    result = np.empty(count)
    block = 1 + _BLOCK_VALUES // (2 * reach)
    for begin in range(0, count, block):
        indices = first + step * np.arange(begin, min(begin + block, count))
        wholes, phase = np.divmod(np.rint(indices * phases).astype(int), phases)
        result[begin : begin + block] = np.einsum("ij,ij->i", windows[wholes + 2], kernels[phase])
    return result


def interpolate(traces: Floats, positions: Floats, values: Floats, column: int = 0) -> None:
    """Write the value of each row of `traces` at fractional `positions`.

    The positions ascend, at most one sample apart. The rows of `values` are written from `column`
    on, and need `WIDTH` spare places at the end.
    """
    if positions[0] < REACH or positions[-1] >= traces.shape[1] - REACH - 1:
        raise ValueError("positions lie too near the ends of the traces")
    if len(values) != len(traces) or values.shape[1] < column + len(positions) + WIDTH:
        raise ValueError("values has too little room")
    room = aligned(2 * REACH + WIDTH), np.full(WIDTH, -1)
    _interpolate(traces, positions, _WEIGHTS, *room, values, column)


@kernel
def _interpolate(
    traces: Floats,
    positions: Floats,
    table: Floats,
    weights: Floats,
    pattern: Integers,
    values: Floats,
    column: int,
) -> None:
    """Neighbouring positions run abreast. Their weights are kept while their pattern repeats."""
    rows = len(traces)
    for start in range(0, len(positions), WIDTH):
        size = min(WIDTH, len(positions) - start)
        origin = int(positions[start] * _FINE + 0.5) // _FINE
        for lane in range(size):
            offset = int(positions[start + lane] * _FINE + 0.5) - origin * _FINE
            if offset != pattern[lane]:
                pattern[lane] = offset
                shift, between = offset // _FINE, offset % _FINE * (_PHASES / _FINE)
                phase = int(between)
                for tap in range(len(weights)):
                    weights[tap, lane] = 0
                for tap in range(2 * REACH):
                    early, late = table[phase, tap], table[phase + 1, tap]
                    weights[np.uint64(shift + tap), lane] = early + (late - early) * (
                        between - phase
                    )
        first, taps = origin + 1 - REACH, 2 * REACH + pattern[size - 1] // _FINE
        # Four rows at a time, so that no addition waits for the one before.
        for row in range(0, rows, 4):
            a, b, c, d = row, min(row + 1, rows - 1), min(row + 2, rows - 1), min(row + 3, rows - 1)
            p = q = r = s = splat(0)
            for tap in range(taps):
                weight, at = load(weights, (tap,)), np.uint64(first + tap)
                p, q = p + weight * traces[a, at], q + weight * traces[b, at]
                r, s = r + weight * traces[c, at], s + weight * traces[d, at]
            for line, total in ((a, p), (b, q), (c, r), (d, s)):
                store(values, (line, column + start), total)
