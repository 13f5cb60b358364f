"""The frequencies along which a dispersion curve is followed."""

from collections.abc import Iterable

import numpy as np

from signals.arrays import Floats, Integers
from signals.dispersion import DispersionCurve
from signals.errors import InputError

SOFT_GROUND_M_S, STIFF_GROUND_M_S = 90.0, 600.0
TOP_HZ = 50.0
INDEPENDENT_BAND = 0.15
"""Frequencies within this fraction share their sources and misfit, and count as one."""


def require_apart(distance_m: Floats) -> None:
    if not (distance_m > 0).any():
        raise InputError("All stations have the same coordinates. Give each its own place.")


def wavelength_limits_m(distance_m: Floats) -> tuple[float, float]:
    """The rule of thumb for planning: from the shortest spacing to three apertures.

    What a record really reaches follows from its error budget.
    """
    require_apart(distance_m)
    return float(distance_m[distance_m > 0].min()), 3 * float(distance_m.max())


def frequency_grid_hz(
    distance_m: Floats,
    asked_hz: Floats | None,
    top_hz: float,
    per_octave: int = 12,
) -> Floats:
    """Close frequencies from wavelengths longer than the pairs to past the highest one asked for.

    They stay below `top_hz`, and lie on one scale, whatever is asked.
    """
    shortest_m, longest_m = wavelength_limits_m(distance_m)
    low, high = SOFT_GROUND_M_S / (2 * longest_m), min(STIFF_GROUND_M_S / shortest_m, TOP_HZ)
    if asked_hz is not None:
        # Waves as short as the array tell crosstalk from a fast wave, at longer ones too.
        telling_hz = min(STIFF_GROUND_M_S / distance_m.max(), TOP_HZ)
        low, high = min(low, asked_hz.min() / 1.4), max(1.4 * asked_hz.max(), telling_hz)
    high = min(high, top_hz)
    low = min(low, high / 4)
    first, last = per_octave * np.log2([low, high])
    return 2 ** (np.arange(np.ceil(first), np.floor(last) + 1) / per_octave)


def worth_showing(curves: Iterable[DispersionCurve], margin: int, step: int = 1) -> Integers:
    """Every `step`th row, from `margin` rows before the first usable one to as many after the last.

    If none is usable, they span the whole grid.
    """
    usable = np.any([curve.usable for curve in curves], axis=0)
    rows = np.arange(len(usable))
    first, last = (rows[usable] if usable.any() else rows)[[0, -1]]
    return rows[(first - margin <= rows) & (rows <= last + margin) & ((rows - first) % step == 0)]
