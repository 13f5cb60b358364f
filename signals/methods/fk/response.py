"""What an array makes of one plane wave, and the wavelengths that it can therefore measure."""

from typing import NamedTuple

import numpy as np

from signals.arrays import Floats
from signals.errors import InputError
from signals.layout import Layout
from signals.methods.fk.spectrum import steering

ALIAS_LEVEL = 0.7
"""A side lobe with this share of the main lobe's power can be mistaken for it."""
THINNEST = 0.1
"""An array whose width is under this share of its length is a line."""

_MOST_CYCLES = 12
"""Across the array. With more, a band of frequencies blurs the peak."""
_MARGIN = 1.25
_POINTS_PER_CYCLE = 6


class Limits(NamedTuple):
    """The wavelengths that an array measures, and the grid that is searched for them."""

    shortest_m: float
    longest_m: float
    reach_per_m: float
    points: int


def response(layout: Layout, wavenumbers_per_m: Floats) -> Floats:
    """The beam's power at these distances from a plane wave's own wavenumber."""
    return abs(steering(layout, wavenumbers_per_m).mean(axis=-1)) ** 2


def array_limits(layout: Layout) -> Limits:
    """The limits in the array's worst direction.

    The longest wave lies as far from zero as the main lobe's half-power point. The shortest lies
    halfway to the first alias, and is no shorter than the usual step to a station's neighbour.
    """
    _require_area(layout)
    aperture_m = layout.distance_m.max()
    position = layout.east_m + 1j * layout.north_m
    apart_m = abs(position - position[:, None])
    spacing_m = np.median(np.where(apart_m > 0, apart_m, np.inf).min(axis=1))
    farthest = 2 * min(1 / spacing_m, _MOST_CYCLES / aperture_m)
    radii = np.arange(0, max(farthest, 10 / aperture_m), 0.04 / aperture_m)
    half_power, alias = 0.0, farthest
    for angle in np.radians(np.arange(0, 180, 1.5)):
        power = response(layout, np.outer(radii, [np.sin(angle), np.cos(angle)]))
        past_lobe = np.logical_or.accumulate(power < 0.5)
        lobe = slice((~past_lobe).sum() + 1)
        half_power = max(half_power, np.interp(-0.5, -power[lobe], radii[lobe]))
        alias = radii[past_lobe & (power >= ALIAS_LEVEL)].min(initial=alias)
    reach = _MARGIN * alias / 2
    points = 2 * max(int(np.ceil(_POINTS_PER_CYCLE * reach * aperture_m)), 15) + 1
    return Limits(float(2 / alias), float(1 / half_power), float(reach), points)


def _require_area(layout: Layout) -> None:
    if len(layout.stations) < 3:
        raise InputError(
            "F-k analysis needs three live stations or more. For two, use `replay` or `spac`."
        )
    width, length = np.sqrt(np.linalg.eigvalsh(np.cov(layout.east_m, layout.north_m)).clip(0))
    if length == 0:
        raise InputError("All stations have the same coordinates. Give each its own place.")
    if width < THINNEST * length:
        raise InputError(
            f"The stations lie on a line: its width is {width / length:.0%} of its length. F-k "
            "analysis cannot tell a fast wave from one that crosses the line. Add a station to "
            "one side, or use `spac`."
        )
