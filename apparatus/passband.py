"""Which of the ground's frequencies the resonators really hear.

A resonator is no band-pass. Where the ground is much louder elsewhere, its output is mostly what
leaks through its skirts and floor, and the count describes those waves and not the ones dialled.
"""

import numpy as np

from apparatus.engines.hookup import Hookup
from signals.coefficients import Passband

_BANDS = 80
_LINES = 8


def passband(hookup: Hookup) -> Passband:
    """Split each resonator's output into bands, which are narrowest about its peak."""
    channel, dial_hz = hookup.instrument.a, hookup.schedule.frequencies_hz
    lines, _ = hookup.lines(slice(_LINES))
    frequency_hz, power = hookup.ground.spectra(lines)
    totals = power.sum(axis=1, keepdims=True)
    below = np.median(power / np.where(totals > 0, totals, 1), axis=0).cumsum()

    f0_hz, q = channel.resonator.tuning(dial_hz)
    width = 1 / (2 * np.minimum(q, 1000))
    lowest, highest = (np.arcsinh(np.log(end / f0_hz) / width) for end in frequency_hz[[1, -1]])
    steps = np.linspace(lowest, highest, _BANDS + 1, axis=1)
    edges_hz = f0_hz[:, None] * np.exp(width[:, None] * np.sinh(steps))
    centres_hz = np.sqrt(edges_hz[:, 1:] * edges_hz[:, :-1])
    ground = np.diff(np.interp(edges_hz, frequency_hz + frequency_hz[1] / 2, below))
    heard = ground * abs(channel.response(dial_hz, centres_hz)) ** 2 + np.finfo(float).tiny
    return Passband(centres_hz, heard / heard.sum(axis=1, keepdims=True))
