"""From the spectra of a record to the dispersion curve of one circle."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Floats
from signals.errors import InputError
from signals.layout import Layout
from signals.methods.cca.circle import Circle
from signals.methods.cca.plan import CcaResult, Plan
from signals.methods.cca.reading import BLOCKS, Bands
from signals.methods.cca.search import concentric
from signals.methods.cca.several_radii import FEWEST_CIRCLES, higher_modes
from signals.methods.frequency_grid import SOFT_GROUND_M_S, frequency_grid_hz
from signals.methods.spac.analysis import FEWEST_CYCLES, FEWEST_WINDOWS, fundamental_fit
from signals.methods.spac.mode_curve import ModeCurve, at_frequencies
from signals.record import Record, longest_span, top_hz
from signals.spectra.cross_spectra import cross_spectra
from signals.spectra.windows import Windows, cut_windows

HALF_WIDTH = 0.05
"""Of a band, as a fraction of its frequency."""


def cca(
    record: Record,
    layout: Layout,
    frequencies_hz: ArrayLike | None = None,
    *,
    stations: Sequence[str] | None = None,
    window_s: float | None = None,
    keep_all_windows: bool = False,
) -> CcaResult:
    """Find Rayleigh velocities by the centreless circular array (CCA) method.

    It uses the vertical motion of stations on a circle. The spectral ratio is followed along a
    frequency grid, so no row depends on which others are asked for. Three concentric circles or
    more are also searched for a higher mode, by `fit_modes`.

    Args:
        record: The array's recordings.
        layout: The stations' places, in metres.
        frequencies_hz: The frequencies of the result's rows, in Hz; by default, from the grid.
        stations: The names of the circle's stations, of which one may be the centre; by default,
            the layout's best circle.
        window_s: The length of a window, in seconds; by default, from the circle and the record.
        keep_all_windows: Whether to keep the windows that hold transients.

    Returns:
        A `CcaResult`: the dispersion curve, the circle, the spectral ratio and any higher mode.

    Raises:
        InputError: If the stations make no circle, or the record is too short.
    """
    plan = Plan.of(record, layout, frequencies_hz, stations)
    record = plan.record
    window_s = _usual_window_s(record, plan.circle) if window_s is None else window_s
    windows = cut_windows(record, ["vertical"], window_s, keep_all=keep_all_windows)
    _require_enough(windows)
    grid_hz = plan.grid_hz(FEWEST_CYCLES / windows.window_s)
    frequency_hz = plan.with_asked(grid_hz)
    blocks, heard_hz = _block_spectra(windows, frequency_hz)
    faults = [_band_fault(windows, hz) for hz in frequency_hz]
    bands = Bands(frequency_hz, heard_hz, np.isin(frequency_hz, grid_hz), blocks, faults)
    result = plan.result(
        bands, lambda own: fundamental_fit(own, layout, grid_hz), window_s, windows.notes
    )
    # A fault at a station off the circle must not cost the circle its curve.
    with suppress(InputError):
        return replace(result, modes=_several_radii(plan, window_s, keep_all_windows))
    return result


def _several_radii(plan: Plan, window_s: float, keep_all: bool) -> tuple[ModeCurve, ...]:
    """SPAC's velocity says which circles alias, since the ratios that tell modes lie past dips."""
    circles = concentric(plan.layout, plan.circle)
    if len(circles) < FEWEST_CIRCLES:
        return ()
    layout = plan.layout.select(list(dict.fromkeys(n for own in circles for n in own.stations)))
    record = plan.array.select(layout.stations)
    hz = plan.with_asked(frequency_grid_hz(layout.distance_m, None, top_hz(record.rate_hz), 6))
    guide = fundamental_fit(record, layout, hz, keep_all).curve
    windows = cut_windows(record, ["vertical"], window_s, keep_all=keep_all)
    matrix = next(cross_spectra(windows, hz, HALF_WIDTH, level="array")).matrix.real
    modes = higher_modes(circles, layout, matrix, 2 * HALF_WIDTH * hz * windows.covered_s, guide)
    return modes if plan.asked_hz is None else at_frequencies(modes, plan.asked_hz)


def _usual_window_s(record: Record, circle: Circle) -> float:
    """Twenty periods of a slow wave ten radii long, if the record allows."""
    longest = longest_span(record.spans())
    period_s = 10 * circle.radius_m / SOFT_GROUND_M_S
    return min(max(round(20 * period_s), 10), max(longest / 8, 8) / record.rate_hz)


def _require_enough(windows: Windows) -> None:
    if (count := len(windows.starts)) < FEWEST_WINDOWS:
        raise InputError(
            f"The record holds {count} windows of {windows.window_s:g} s, and the circular array "
            f"needs {FEWEST_WINDOWS}. Use a longer record or a shorter window."
        )


def _band_fault(windows: Windows, frequency_hz: float) -> str:
    """The lowest rows only anchor the grid: strong long waves leak into them."""
    if frequency_hz * windows.window_s < 2 * FEWEST_CYCLES:
        return f"under {2 * FEWEST_CYCLES} cycles in a window"
    return windows.record.band_fault(frequency_hz)


def _block_spectra(windows: Windows, frequency_hz: Floats) -> tuple[Floats, Floats]:
    """Real cross-spectra, summed block by block, and where each band's power lies."""
    size = max(len(windows.starts) // BLOCKS, 2)
    blocks = list(cross_spectra(windows, frequency_hz, HALF_WIDTH, block=size, level="array"))
    sums = np.array([block.windows * block.matrix.real for block in blocks])
    return sums, np.mean([block.frequency_hz for block in blocks], axis=0)
