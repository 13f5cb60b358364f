"""The surface waves of a layered ground, by disba.

disba works in km and km/s, wants ascending periods, and finds each root by stepping the velocity
upward. Too long a step passes over two roots at once, and lands on a higher mode.
"""

from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Floats
from signals.dispersion import WAVES, DispersionCurve
from signals.errors import checked_frequencies, require_choice
from signals.ground.ellipticity import surface_ratios
from signals.ground.model import LayeredModel
from signals.numerics.compiling import use_temporary_cache

_EQUATIONS = {"love": 1, "rayleigh": 2}
"""disba's numbers for Thomson and Haskell's period equation, and for Dunkin's."""


def dispersion_of(
    model: LayeredModel, frequencies_hz: ArrayLike, wave: str = "rayleigh", mode: int = 0
) -> DispersionCurve:
    """Compute the phase velocity of one mode of a layered model.

    Args:
        model: The layers.
        frequencies_hz: The frequencies, in Hz.
        wave: "rayleigh" or "love".
        mode: 0 for the fundamental, 1 for the first higher mode, and so on.

    Returns:
        A `DispersionCurve` with a row for each frequency. Rows with no root are not valid.
    """
    require_choice("The wave", wave, WAVES)
    frequency_hz = checked_frequencies(frequencies_hz)
    velocity = np.full(len(frequency_hz), np.nan)
    # Only the highest frequencies need the shortest steps, so each octave is solved by itself.
    octaves = np.floor(np.log2(frequency_hz))
    for octave in np.unique(octaves):
        rows = np.flatnonzero(octaves == octave)
        rows = rows[np.argsort(-frequency_hz[rows])]
        for step in (2e-3, 1e-4):
            velocity[rows] = velocities(model.layers, frequency_hz[rows], wave, mode, step)
            if mode or np.isfinite(velocity[rows]).all():
                break
    return DispersionCurve.from_points(frequency_hz, velocity, wave, mode)


def ellipticity_of(model: LayeredModel, frequencies_hz: ArrayLike, mode: int = 0) -> Floats:
    """Compute the horizontal over vertical amplitude of a Rayleigh mode at the surface.

    Args:
        model: The layers.
        frequencies_hz: The frequencies, in Hz.
        mode: 0 for the fundamental, 1 for the first higher mode, and so on.

    Returns:
        The ratio at each frequency: positive where the motion is retrograde, and NaN with no root.
    """
    layers, frequency_hz = model.layers, checked_frequencies(frequencies_hz)
    roots = [velocities(layers, hz, "rayleigh", mode, 1e-2)[0] for hz in frequency_hz[:, None]]
    return surface_ratios(layers, frequency_hz, np.array(roots))


def velocities(layers: Floats, descending_hz: Floats, wave: str, mode: int, step: float) -> Floats:
    """Phase velocities for unchecked `LayeredModel.layers`; NaN with no root.

    `step` is the longest step of the search, as a fraction of the slowest Vs.
    """
    disba = _disba()
    step_km_s = _step_m_s(layers, descending_hz[0], wave == "love" or mode > 0, step) / 1000
    with suppress(disba.DispersionError, ZeroDivisionError):
        found = disba.surf96(
            1 / descending_hz, *layers / 1000, mode, 0, _EQUATIONS[wave], step_km_s, 0.025
        )
        return np.where(found > 0, 1000 * found, np.nan)
    return np.full(len(descending_hz), np.nan)


@cache
def _disba() -> Any:
    """It is slow to import, and needs a place for its compiled kernels."""
    try:
        return import_module("disba")
    except RuntimeError:
        use_temporary_cache()
        return import_module("disba")


def _step_m_s(layers: Floats, frequency_hz: float, guided: bool, step: float) -> float:
    """Guided modes crowd just above the slowest layer's Vs, the closer the thicker it is."""
    thickness_m, _, vs_m_s, _ = layers
    slowest = int(vs_m_s.argmin())
    if guided or slowest:
        guide_m = thickness_m[vs_m_s < 1.05 * vs_m_s[slowest]].sum()
        spacing = (vs_m_s[slowest] / (4 * frequency_hz * max(guide_m, 1e-3))) ** 2
        step = min(step, max(2 * spacing, 1e-6))
    return float(step * vs_m_s[slowest])
