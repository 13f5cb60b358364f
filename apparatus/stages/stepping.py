"""The resonator's loop, stepped from grid point to grid point, with its drift and its clipping."""

import numpy as np

from apparatus.stages.analog import PAST, Network
from signals.arrays import Floats
from signals.numerics.lanes import (
    WIDTH,
    aligned,
    at_least,
    at_most,
    kernel,
    load,
    splat,
    store,
    to_lanes,
)


class SteppingBank:
    """Resonators at work, at up to eight dial settings on each line. They may drift and clip.

    `network` is their closed loop. The voltages of so many RC `stages` are given out too.
    """

    def __init__(
        self,
        network: Network,
        limit_v: float,
        cathode_share: float,
        step_s: float,
        lines: int,
        stages: int = 0,
    ) -> None:
        self._matrices = _matrices(network, step_s)
        self._valves = limit_v, cathode_share
        self._state = np.zeros((lines, 2 + PAST, WIDTH))
        self.charge = self._state[:, :2]
        self._past = np.zeros(((1 + stages) * lines, PAST, WIDTH))

    def __call__(self, volts: Floats, drift: Floats) -> Floats:
        """From lines by grid points to lines by (`PAST` + grid points) by lanes.

        The lines of each RC stage follow those of the inverters.
        """
        output = aligned(len(self._past), PAST + volts.shape[1])
        output[:, :PAST] = self._past
        _step(*self._matrices, *self._valves, drift, self._state, volts, output)
        self._past[:] = output[:, -PAST:]
        return output


def _matrices(network: Network, step_s: float) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    carry, intake = network.stepped(step_s)
    instant = network.d + (network.c * intake[..., 0]).sum(axis=-1)
    c, d = to_lanes(network.c), to_lanes(network.d)
    return to_lanes(carry), to_lanes(intake), c, d, to_lanes(instant)


@kernel
def _step(
    carry: Floats,
    intake: Floats,
    c: Floats,
    d: Floats,
    instant: Floats,
    limit_v: float,
    cathode_share: float,
    drift: Floats,
    state: Floats,
    volts: Floats,
    output: Floats,
) -> None:
    """Step the linear loop, then mend its output for drift and clipping.

    The feedback adds to the input, so whatever the mending adds to the output acts as more input.
    `instant` is the part of a new input that reaches the output within the same step.
    """
    lines, through = len(volts), load(instant, (0,))
    to_input = 1 / (1 + through)
    for n in range(volts.shape[1]):
        scale = (1 + drift[n]) / (1 - drift[n] * through)
        for line in range(lines):
            u = splat(volts[line, n])
            old0, old1 = load(state, (line, 0)), load(state, (line, 1))
            x0 = load(carry, (0, 0)) * old0 + load(carry, (0, 1)) * old1 + load(intake, (0, 0)) * u
            x1 = load(carry, (1, 0)) * old0 + load(carry, (1, 1)) * old1 + load(intake, (1, 0)) * u
            for age in range(PAST, 0, -1):
                past = load(state, (line, 1 + age))
                x0 += load(intake, (0, age)) * past
                x1 += load(intake, (1, age)) * past
                store(state, (line, 1 + age), load(state, (line, age)))
            linear = load(c, (0,)) * x0 + load(c, (1,)) * x1 + load(d, (0,)) * u
            y = at_most(at_least(scale * linear, -limit_v), limit_v)
            extra = (y - linear) * to_input
            x0, x1 = x0 + load(intake, (0, 0)) * extra, x1 + load(intake, (1, 0)) * extra
            store(state, (line, 0), x0)
            store(state, (line, 1), x1)
            store(state, (line, 2), u + extra)
            store(output, (line, PAST + n), y)
            if len(output) > lines:
                first = x0 + cathode_share * (u + y)
                store(output, (lines + line, PAST + n), first)
                if len(output) > 2 * lines:
                    store(output, (2 * lines + line, PAST + n), x1 + cathode_share * first)
