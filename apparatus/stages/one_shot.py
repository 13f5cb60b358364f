"""The one-shot multivibrator, O in Aki's Fig. 6.

    in:   pulses of any height
    out:  a pulse of `PULSE_V` for each that exceeds the threshold (Figs. 4d and 4g)

After firing it is deaf for its dead time, which a pulse that it misses does not prolong.

Departures: it fires without delay, so both gates of a cascade see their signals at one instant.
"""

from dataclasses import dataclass

from apparatus.stages.pulse_generator import PULSE_V
from apparatus.stages.settings import Settings, setting
from apparatus.stages.wires import Process, Wire


@dataclass(frozen=True, kw_only=True)
class OneShot(Settings):
    """The one-shot multivibrator behind each gate.

    A pulse higher than `threshold_v` fires it, and it is then deaf for `dead_time_s`.
    """

    threshold_v: float = setting(0, 0, 1000)
    dead_time_s: float = setting(0, 0, 100)


class Recovery:
    """The dead time of a one-shot or a counting tube, with a tally of the pulses that it cost."""

    def __init__(self, dead_ticks: int) -> None:
        self.missed = 0
        self._dead_ticks = dead_ticks
        self._ready = 0

    def fires(self, tick: float) -> bool:
        """Offer a pulse, and say whether it is taken."""
        if tick < self._ready:
            self.missed += 1
            return False
        self._ready = int(tick) + self._dead_ticks
        return True


def one_shot(pulses: Wire, threshold_v: float, recovery: Recovery, output: Wire) -> Process:
    while True:
        if (yield pulses.next) > threshold_v and recovery.fires(pulses.env.now):
            output.send(PULSE_V)
