"""The pulse generator, PG in Aki's Fig. 6: a thyratron oscillator that triggers a one-shot.

    out:  pulses of `PULSE_V`, one every `interval_s`

Departures: a pulse has no width. Jitter is Gaussian about a steady beat and does not add up from
pulse to pulse. It is cut off at four standard deviations or just under half an interval, and the
beat comes that much earlier, so that no pulse leaves its own interval.
"""

from dataclasses import dataclass

import numpy as np

from apparatus.stages.settings import Settings, setting
from signals.arrays import Floats
from signals.errors import InputError

PULSE_V = 10.0
"""Height of the pulses from the generator and from every one-shot (assumed)."""


@dataclass(frozen=True, kw_only=True)
class PulseGenerator(Settings):
    """The thyratron, which sends a pulse every `interval_s`.

    `jitter_s` is the standard deviation of the moment at which it strikes.
    """

    interval_s: float = setting(0.02, 1e-4, 10)
    jitter_s: float = setting(0, 0, 5)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.jitter_s > self.interval_s / 2:
            raise InputError(
                f"jitter_s must be at most half of interval_s, {self.interval_s / 2:g}, "
                f"not {self.jitter_s:g}."
            )

    @property
    def reach_s(self) -> float:
        """The furthest that a pulse strays from the beat."""
        return min(4 * self.jitter_s, 0.49 * self.interval_s)

    def leads_s(self, count: int, random: np.random.Generator) -> Floats:
        """How long before the end of its interval each of `count` pulses comes."""
        reach = self.reach_s
        return reach + np.clip(random.normal(0, self.jitter_s, count), -reach, reach)
