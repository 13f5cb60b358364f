"""Rings: pairs of nearly one length that point every way, whose mean is Aki's azimuthal average."""

from typing import NamedTuple

import numpy as np

from signals.arrays import Floats, Integers

WIDTH = 0.12
"""The longest pair of a ring exceeds the shortest by at most this fraction."""
UNEVEN = 0.4
"""The largest mean resultant of a ring's doubled azimuths."""


class Ring(NamedTuple):
    """`pairs` are indices; `radius_m` is their mean length."""

    radius_m: float
    pairs: Integers


def find_rings(distance_m: Floats, azimuth_deg: Floats) -> tuple[Ring, ...]:
    """The rings of three pairs or more, by radius. An irregular array may have none."""
    order = np.argsort(distance_m)
    groups, rings = [order[distance_m[order] > 0]], []
    while groups:
        group = groups.pop()
        if len(group) < 3:
            continue
        lengths = distance_m[group]
        if lengths[-1] > (1 + WIDTH) * lengths[0]:
            groups += np.split(group, [1 + np.diff(np.log(lengths)).argmax()])
        elif abs(np.exp(2j * np.radians(azimuth_deg[group])).mean()) <= UNEVEN:
            rings.append(Ring(float(lengths.mean()), np.sort(group)))
    return tuple(sorted(rings, key=lambda ring: ring.radius_m))
