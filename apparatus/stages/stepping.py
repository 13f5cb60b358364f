"""The resonator's loop, stepped from grid point to grid point, with its drift and its clipping."""

import numpy as np

from apparatus.stages.analog import PAST, Network
from signals.arrays import Floats
from signals.numerics.lanes import kernel


class RunningLoop:
    """A resonator at work. `network` is its closed loop, and `charge` its capacitors' voltages."""

    def __init__(
        self, network: Network, limit_v: float, cathode_share: float, step_s: float
    ) -> None:
        self._loop = *network.stepped(step_s), network.c, float(network.d)
        self._valves = float(limit_v), cathode_share
        self.charge, self._past = np.zeros(2), np.zeros(PAST)

    def __call__(self, volts: Floats, drift: Floats) -> Floats:
        """The voltages of the inverter and of the two RC stages, at the next grid points."""
        output = np.empty((3, len(volts)))
        _step(*self._loop, *self._valves, drift, self.charge, self._past, volts, output)
        return output


@kernel
def _step(
    carry: Floats,
    intake: Floats,
    c: Floats,
    d: float,
    limit_v: float,
    cathode_share: float,
    drift: Floats,
    charge: Floats,
    past: Floats,
    volts: Floats,
    output: Floats,
) -> None:
    """Step the linear loop, then mend its output for drift and clipping.

    The feedback adds to the input, so whatever the mending adds to the output acts as more input.
    """
    ((a00, a01), (a10, a11)), (c0, c1), (x0, x1), (u1, u2, u3) = carry, c, charge, past
    (p0, p1, p2, p3), (q0, q1, q2, q3) = intake
    # This part of a new input reaches the output within the same step.
    instant = d + c0 * p0 + c1 * q0
    to_input = 1 / (1 + instant)
    for n, u in enumerate(volts):
        x0, x1 = (
            p0 * u + p3 * u3 + p2 * u2 + p1 * u1 + a00 * x0 + a01 * x1,
            q0 * u + q3 * u3 + q2 * u2 + q1 * u1 + a10 * x0 + a11 * x1,
        )
        linear = d * u + c0 * x0 + c1 * x1
        y = min(max((1 + drift[n]) / (1 - drift[n] * instant) * linear, -limit_v), limit_v)
        extra = (y - linear) * to_input
        x0, x1, u1, u2, u3 = x0 + p0 * extra, x1 + q0 * extra, u + extra, u1, u2
        first = x0 + cathode_share * (u + y)
        output[0, n], output[1, n], output[2, n] = y, first, x1 + cathode_share * first
    charge[0], charge[1], past[0], past[1], past[2] = x0, x1, u1, u2, u3
