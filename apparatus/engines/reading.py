"""What an engine reports after each block."""

from typing import NamedTuple

from signals.arrays import Floats, Integers


class Reading(NamedTuple):
    """Increments over some blocks, for some pairs at some frequencies.

    `pulses` is 2 by blocks by frequencies: the pulses sent while the n+ and the n- decatrons were
    connected. `counts` is 2 by blocks by pairs by frequencies: n+ and n-. `lost` is 3 by pairs by
    frequencies: too weak for a gate, in a one-shot's dead time, too fast for a decatron. `sums`
    is the exact path's, as from `signals.numerics.correlation.sums_of`. `readout` is 0 for Aki's
    gates. In quadrature, 1 hears b at its first RC stage, and 2 hears a there.
    """

    readout: int
    blocks: range
    pairs: slice
    frequencies: slice
    pulses: Integers
    counts: Integers
    lost: Integers
    sums: Floats | None

    def after(self, earlier: "Reading | None") -> "Reading":
        """This reading together with an earlier one of the same block."""
        if earlier is None:
            return self
        names = "pulses", "counts", "lost", "sums"
        return self._replace(**{n: getattr(self, n) + getattr(earlier, n) for n in names})
