"""Resonators taken through every grid point: those that drift or clip, or whose pulses jitter.

This is the loop of `stages.stepping` as a recursion without states, for four lines at once.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from apparatus.stages.analog import TAPS, TICKS_PER_STEP
from apparatus.stages.resonator import Resonator
from signals.arrays import Floats, Integers
from signals.numerics.lanes import at_least, at_most, inner, load, store, to_lanes

_ABREAST = 4
"""Lines that walk together, so that no step waits for the one before."""


class WalkingBank(NamedTuple):
    """Quartets of `lines`, each on one of the `channels`.

    By channel and node: the `weights` of `Network.recursion`, for the loop and for its first
    capacitor. By channel: the `valves`' limit and cathode share. By quartet, line and node: the
    partial sums that are `pending`, and the `recent` voltages, the next of which goes to `place`.
    """

    lines: Integers
    channels: Integers
    weights: Floats
    valves: Floats
    pending: Floats
    recent: Floats
    place: Integers


def walking_bank(
    resonators: Sequence[Resonator],
    channels: Integers,
    dial_hz: Floats,
    step_s: float,
    tapped: bool,
) -> WalkingBank:
    """`resonators` has one for each channel, and `channels` says which each line is on.

    Only if `tapped` can the first RC stages be read.
    """
    quartets = np.array(
        [
            lines.take(np.arange(first, first + _ABREAST), mode="clip")
            for lines in (np.flatnonzero(channels == channel) for channel in np.unique(channels))
            for first in range(0, len(lines), _ABREAST)
        ]
    )

    def recursions(resonator: Resonator) -> Floats:
        loop = resonator.network(dial_hz)
        return np.stack(
            [loop.recursion(step_s, first_state=own) for own in (False, tapped)], axis=1
        )

    still = np.zeros((1, len(quartets), _ABREAST, 2, TAPS))
    return WalkingBank(
        quartets,
        channels[quartets[:, 0]],
        to_lanes(np.stack([recursions(resonator) for resonator in resonators], axis=1)),
        np.array([(resonator.limit_v, resonator.cathode_share) for resonator in resonators]),
        to_lanes(still),
        to_lanes(still),
        np.zeros(1, np.int64),
    )


@inner
def walk(
    bank: WalkingBank,
    volts: Floats,
    drift: Floats,
    span: tuple[int, int],
    ticks: Integers,
    output: Floats,
) -> None:
    """Fill `output`, lines by pulses by lanes, from the grid points in `span`.

    `drift` is channels by grid points, and `ticks` begin with the span. If `output` has twice as
    many lines as `volts`, the second half gets the first RC stages' voltages.
    """
    nodes, (start, stop) = len(output) // len(volts), span
    for quartet in range(len(bank.lines)):
        channel, (a, b, c, d) = bank.channels[quartet], bank.lines[quartet]
        pending, recent = bank.pending[quartet], bank.recent[quartet]
        loop = _weights(bank.weights[channel, 0])
        to_input, limit_v = 1 / (1 + loop[0]), bank.valves[channel, 0]
        fixed = loop, to_input, loop[0] * to_input, limit_v, bank.valves[channel, 1], nodes
        own = bank.weights[channel, 1], pending, recent
        p, q = _sums(pending, 0, 0), _sums(pending, 1, 0)
        r, s = _sums(pending, 2, 0), _sums(pending, 3, 0)
        done, shift = start, bank.place[0] - start
        for pulse in range(len(ticks) + 1):
            point = -(-ticks[pulse] // TICKS_PER_STEP) if pulse < len(ticks) else stop - start
            for n in range(done, start + point):
                at, place = np.uint64(n), (n + shift) & (TAPS - 1)
                scale = (1 + drift[channel, at]) / (1 - drift[channel, at] * loop[0])
                p = _step(fixed, own, scale, volts[a, at], p, 0, place)
                q = _step(fixed, own, scale, volts[b, at], q, 1, place)
                r = _step(fixed, own, scale, volts[c, at], r, 2, place)
                s = _step(fixed, own, scale, volts[d, at], s, 3, place)
            done = start + point
            for node in range(nodes * (pulse < len(ticks))):
                early = point - ticks[pulse] / TICKS_PER_STEP
                for slot in range(_ABREAST):
                    value = _cubic(recent, slot, node, done + shift - 1, early)
                    store(output, (node * len(volts) + bank.lines[quartet, slot], pulse), value)
        for slot, sums in enumerate((p, q, r, s)):
            _keep(pending, slot, 0, sums)
    bank.place[0] += stop - start


@inner
def _step(fixed: Any, own: Any, scale: Any, u: float, sums: Any, slot: int, place: int) -> Any:
    """Whatever drift and clipping add to the output is fed back, and acts as more input."""
    (loop, to_input, to_output, limit_v, share, nodes), (capacitor, pending, recent) = fixed, own
    linear = sums[0] + loop[0] * u
    y = at_most(at_least(scale * linear, -limit_v), limit_v)
    store(recent, (slot, 0, place), y)
    added = y - linear
    heard, given = u + added * to_input, linear + added * to_output
    if nodes > 1:
        weights, waiting = _weights(capacitor), _sums(pending, slot, 1)
        charge = waiting[0] + weights[0] * heard
        _keep(pending, slot, 1, _shifted(weights, waiting, heard, given))
        store(recent, (slot, 1, place), charge + share * (u + y))
    return _shifted(loop, sums, heard, given)


@inner
def _shifted(weights: Any, sums: Any, u: Any, y: Any) -> Any:
    """The partial sums of the next four outputs, after an input and its output."""
    _, b1, b2, b3, b4, a1, a2 = weights
    return sums[1] + b1 * u + a1 * y, sums[2] + b2 * u + a2 * y, sums[3] + b3 * u, b4 * u


@inner
def _cubic(recent: Floats, slot: int, node: int, newest: int, t: float) -> Any:
    """The voltage `t` steps before the newest grid point, by the cubic through the last four."""
    last = TAPS - 1
    return (
        load(recent, (slot, node, newest & last)) * ((1 - t) * (2 - t) * (3 - t) * (1 / 6))
        + load(recent, (slot, node, newest - 1 & last)) * (t * (2 - t) * (3 - t) / 2)
        + load(recent, (slot, node, newest - 2 & last)) * (t * (t - 1) * (3 - t) / 2)
        + load(recent, (slot, node, newest - 3 & last)) * (t * (t - 1) * (t - 2) * (1 / 6))
    )


@inner
def _weights(w: Floats) -> Any:
    """Newest first: those of the inputs, then those of the outputs."""
    inputs = load(w, (4,)), load(w, (3,)), load(w, (2,)), load(w, (1,)), load(w, (0,))
    return (*inputs, load(w, (6,)), load(w, (5,)))


@inner
def _sums(pending: Floats, slot: int, node: int) -> Any:
    own = pending[slot, node]
    return load(own, (0,)), load(own, (1,)), load(own, (2,)), load(own, (3,))


@inner
def _keep(pending: Floats, slot: int, node: int, sums: Any) -> None:
    for age, value in enumerate(sums):
        store(pending, (slot, node, age), value)
