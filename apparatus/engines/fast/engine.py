"""The fast engine: all pairs at all frequencies, with the counts of the event engine.

Frequencies run eight abreast in vector lanes, each group of eight is a task for a thread, and
pulses are bits. While the groups work on one run of blocks, the front ends prepare the next.
"""

import itertools
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from apparatus.engines.fast.group import Drive, Group, lead_points, strides
from apparatus.engines.fast.turning import compass_lines, turns_of
from apparatus.engines.lines import Ground, Line, by_channel, noise_seed, usual_rms
from apparatus.engines.reading import Reading
from apparatus.engines.schedule import Schedule
from apparatus.stages.amplifier import RunningAmplifier
from apparatus.stages.seismometer import RunningSeismometer
from signals.arrays import Floats, Integers
from signals.numerics.lanes import WIDTH
from signals.numerics.threads import cores

RUN_POINTS = 1_500_000
"""Grid points, over all lines, that are worked on at once."""


def run(
    ground: Ground,
    lines: Sequence[Line],
    pairs: Integers,
    schedule: Schedule,
    exact: bool,
    quadrature: bool,
) -> Iterator[Reading]:
    """Count the pairs of lines. The readings of each frequency come in order of time."""
    sources, turns, instrument = list(lines), None, schedule.instrument
    gains = _gains(ground, lines, schedule)
    linear = strides(instrument) and all(c.amplifier.linear for c in instrument.channels)
    horizontal = lines[0].azimuth_deg is not None
    if linear and horizontal and len(compass := compass_lines(lines)) < len(lines):
        sources = compass
        turns, gains = turns_of(lines, sources, gains, 1 + quadrature), np.ones(len(sources))
    size = max(len(sources) * schedule.stride, len(pairs)) * schedule.block_pulses
    drives = _drives(ground, sources, gains, schedule, max(RUN_POINTS // size, 1))
    with ThreadPoolExecutor(cores()) as pool:
        following = pool.submit(next, drives, None)
        group = partial(Group, lines, sources, turns, pairs, schedule)
        groups = [
            group(slice(first, first + WIDTH), exact, quadrature)
            for first in range(0, len(schedule.frequencies_hz), WIDTH)
        ]
        while (drive := following.result()) is not None:
            following = pool.submit(next, drives, None)
            for readings in pool.map(Group.count, groups, itertools.repeat(drive)):
                yield from readings


def _drives(
    ground: Ground, lines: Sequence[Line], gains: Floats, schedule: Schedule, most: int
) -> Iterator[Drive]:
    """Runs of up to `most` blocks. Two buffers take turns, as fresh memory is slow to touch."""
    fronts = {
        rows: _front_end(ground, lines[slice(*rows)], gains[slice(*rows)], schedule)
        for rows in by_channel(lines)
    }
    lead, instrument = lead_points(schedule), schedule.instrument
    points = lead + most * schedule.block_points + WIDTH
    rooms = zip(np.empty((2, len(lines), points)), np.empty((2, 2, points)), strict=True)
    past = np.zeros((len(lines), lead))
    for blocks, (volts, drift) in zip(schedule.runs(most), itertools.cycle(rooms)):
        time_s = schedule.grid_s(blocks)
        now = slice(lead, lead + len(time_s))
        ground.motion(lines, time_s, volts, lead)
        for (first, last), (seismometer, amplifier) in fronts.items():
            seismometer(volts[first:last, now])
            amplifier(volts[first:last, now], time_s)
        if not strides(instrument):
            drift[:, now] = [channel.resonator.drift(time_s) for channel in instrument.channels]
        volts[:, :lead], past = past, volts[:, len(time_s) : now.stop].copy()
        yield Drive(blocks, schedule.pulse_ticks(blocks).reshape(len(blocks), -1), volts, drift)


def _gains(ground: Ground, lines: Sequence[Line], schedule: Schedule) -> Floats:
    """The lines' levels are set only if the counts depend on them."""
    channels, gains = schedule.instrument.channels, np.ones(len(lines))
    for first, last in by_channel(lines) if any(each.minds_level for each in channels) else ():
        amplifier = channels[lines[first].channel].amplifier
        gains[first:last] = amplifier.gains(usual_rms(ground, lines[first:last], schedule))
    return gains


def _front_end(
    ground: Ground, lines: Sequence[Line], gains: Floats, schedule: Schedule
) -> tuple[RunningSeismometer, RunningAmplifier]:
    """Of lines that share a channel."""
    channel = schedule.instrument.channels[lines[0].channel]
    seeds = [noise_seed(ground, line, schedule) for line in lines]
    return (
        RunningSeismometer(channel.seismometer, schedule.step_s, len(lines)),
        RunningAmplifier(channel.amplifier, schedule.step_s, gains, seeds),
    )
