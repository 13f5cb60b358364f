"""Linear analog networks, and how they are stepped on a grid of time.

A network is x' = A x + B u, y = C x + D u. Between grid points its input is taken to be the cubic
through the last four of them, and the equation is integrated exactly. So the poles, and with them
f0 and Q, are those of the analog network at any grid rate.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from signals.arrays import Complexes, Floats
from signals.numerics.lanes import kernel

TAPS = 4
"""Grid points that the input's cubic passes through."""
PAST = TAPS - 1
"""Grid points before a block that a stage needs, or gives."""
TICKS_PER_STEP = 2**20
"""Ticks from one grid point to the next. Pulses come at whole ticks."""
SETTLING_TIME_CONSTANTS = 5

_CUBIC = np.linalg.inv(
    [[(1.0 - age) ** power / math.factorial(power) for power in range(TAPS)] for age in range(TAPS)]
)


class Network(NamedTuple):
    """A network with two states. Leading axes hold several networks at once."""

    a: Floats
    b: Floats
    c: Floats
    d: Floats

    def response(self, frequency_hz: ArrayLike) -> Complexes:
        """Output over input. The last axis of `frequency_hz` is free, the others are broadcast."""
        s = 2j * np.pi * np.asarray(frequency_hz)
        (a00, a01), (a10, a11) = np.moveaxis(self.a, (-2, -1), (0, 1))[..., None]
        (b0, b1), (c0, c1) = (np.moveaxis(side, -1, 0)[..., None] for side in (self.b, self.c))
        through = c0 * ((s - a11) * b0 + a01 * b1) + c1 * (a10 * b0 + (s - a00) * b1)
        return through / ((s - a00) * (s - a11) - a01 * a10) + np.asarray(self.d)[..., None]

    @property
    def decay_per_s(self) -> Floats:
        """How fast the slowest free motion dies away; negative if it grows."""
        return -np.linalg.eigvals(self.a).real.max(axis=-1)

    def stepped(self, step_s: float) -> tuple[Floats, Floats]:
        """The matrices of x[n] = carry @ x[n-1] + intake @ (u[n], u[n-1], u[n-2], u[n-3])."""
        joined = np.zeros((*self.a.shape[:-2], 2 + TAPS, 2 + TAPS))
        joined[..., :2, :2] = self.a * step_s
        joined[..., :2, 2] = self.b * step_s
        joined[..., 2:, 2:] = np.eye(TAPS, k=1)
        solved = expm(joined)
        return solved[..., :2, :2], solved[..., :2, 2:] @ _CUBIC

    def recursion(self, step_s: float, steps: int = 1, *, first_state: bool = False) -> Floats:
        """The weights that give the output at every `steps`th grid point, along the last axis.

        They are those of the last 2 × `steps` + `PAST` inputs, and then of the last two outputs,
        oldest first. By Cayley and Hamilton, the states drop out of three outputs in a row. The
        same inputs and outputs give the `first_state`, which so keeps no errors of its own.
        """
        carry, intake = self.stepped(step_s)
        taken = np.zeros((*carry.shape[:-1], PAST + steps))
        power, c = np.broadcast_to(np.eye(2), carry.shape), self.c[..., None, :]
        for oldest in reversed(range(steps)):
            taken[..., oldest : oldest + TAPS] += power @ intake[..., ::-1]
            power = power @ carry
        wanted, older, newer = c, -np.linalg.det(power), np.linalg.trace(power)
        if first_state:
            wanted, heard = np.eye(1, 2), np.concatenate([c, c @ power], axis=-2)
            factors = wanted @ power @ power @ np.linalg.inv(heard)
            older, newer = factors[..., 0, 0], factors[..., 0, 1]
        weights = np.zeros((*newer.shape, 2 * steps + PAST + 2))
        weights[..., steps:-2] = (wanted @ taken)[..., 0, :]
        before = (wanted @ power - newer[..., None, None] * c) @ taken
        weights[..., : steps + PAST] += before[..., 0, :]
        for age, factor in enumerate((not first_state, -newer, -older)):
            weights[..., -3 - age * steps] += factor * self.d
        weights[..., -2], weights[..., -1] = older, newer
        return weights


def settling_s(network: Network | None, dial_hz: Floats) -> Floats:
    """How long a network needs to forget its start, with the shape of `dial_hz`."""
    return np.zeros_like(dial_hz, float) + (
        SETTLING_TIME_CONSTANTS / network.decay_per_s if network else 0
    )


class RunningNetwork:
    """One network on each of several lines. It keeps their states from block to block."""

    def __init__(self, network: Network, step_s: float, lines: int) -> None:
        self._weights = network.recursion(step_s)
        self._past = np.zeros((lines, TAPS + 2))

    def __call__(self, block: Floats) -> None:
        """Turn the next block of input, lines by grid points, into the output."""
        for past, line in zip(self._past, block, strict=True):
            _run(self._weights, past, line)


@kernel
def _run(weights: Floats, past: Floats, line: Floats) -> None:
    b4, b3, b2, b1, b0, a2, a1 = weights
    u1, u2, u3, u4, y1, y2 = past
    for n in range(len(line)):
        u0 = line[n]
        line[n] = y0 = b0 * u0 + b1 * u1 + b2 * u2 + b3 * u3 + b4 * u4 + a2 * y2 + a1 * y1
        u1, u2, u3, u4, y1, y2 = u0, u1, u2, u3, y0, y1
    past[0], past[1], past[2], past[3], past[4], past[5] = u1, u2, u3, u4, y1, y2
