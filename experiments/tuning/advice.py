"""From a sweep to the settings that reach a wanted error in velocity soonest."""

from dataclasses import dataclass

import numpy as np

from experiments.tuning.sweep import Tuning
from signals.errors import require_within

LEAST_MINUTES = 1.0
AS_GOOD = 1.15
"""Settings that need at most this many times the least time are as good as the trials can tell."""


@dataclass(frozen=True)
class Advice:
    """A `q`, a `pulse_interval_s`, and the `minutes` to count for.

    They reach the rms `velocity_error`, a fraction, at `frequencies_hz`, and not at `missed_hz`.
    """

    q: float
    pulse_interval_s: float
    minutes: float
    velocity_error: float
    frequencies_hz: tuple[float, ...]
    missed_hz: tuple[float, ...]


def recommend(tuning: Tuning, velocity_error: float = 0.02) -> Advice | None:
    """Find the quickest settings that reach an error in velocity.

    Scatter falls with the root of the counting time, and bias stays. A frequency is served if its
    bias takes at most half of the squared error. The settings that serve the most frequencies win,
    then the quickest, then those nearest the instrument's own interval.

    Args:
        tuning: What `tune` returned.
        velocity_error: The rms error that is wanted, as a fraction of the velocity.

    Returns:
        The `Advice`, or None if no settings reach that error at any frequency.
    """
    require_within("The wanted error in velocity, as a fraction,", velocity_error, 1e-4, 0.5)
    bias, scatter = (np.ma.masked_invalid(part) for part in tuning.velocity)
    noise_s = np.ma.average(scatter**2 * tuning.duration_s, axis=-1, weights=tuning.trials)
    counted_s = tuning.trials * tuning.duration_s
    mean = np.ma.average(bias, axis=-1, weights=counted_s)
    # The trials' mean scatters too, which is no bias.
    room = velocity_error**2 - (mean**2 - noise_s / counted_s.max()).clip(0)
    minutes = np.ma.masked_where(room < velocity_error**2 / 2, noise_s / room / 60)
    served = minutes.count(axis=0)
    if not served.any():
        return None
    needed = np.where(served == served.max(), minutes.max(axis=0).filled(np.inf), np.inf)
    needed = needed.clip(LEAST_MINUTES)
    good = np.argwhere(needed <= AS_GOOD * needed.min())
    change = abs(np.log(tuning.pulse_interval_s / tuning.instrument.pulse_generator.interval_s))
    q, interval = min(good.tolist(), key=lambda at: (change[at[1]], needed[at[0], at[1]]))
    missed = np.ma.getmaskarray(minutes)[:, q, interval]
    return Advice(
        float(tuning.q[q]),
        float(tuning.pulse_interval_s[interval]),
        float(np.ceil(needed[q, interval] * 10) / 10),
        velocity_error,
        tuple(tuning.frequency_hz[~missed].tolist()),
        tuple(tuning.frequency_hz[missed].tolist()),
    )
