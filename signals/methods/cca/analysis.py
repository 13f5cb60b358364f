"""From a record to the dispersion curve of one circle."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Floats
from signals.dispersion import DispersionCurve
from signals.errors import InputError, checked_frequencies
from signals.layout import Layout, find_stations
from signals.methods.cca.circle import Circle
from signals.methods.cca.reading import ALIASING, NOISE, read_circle
from signals.methods.cca.search import best_circle, named_circle
from signals.methods.frequency_grid import SOFT_GROUND_M_S, frequency_grid_hz, worth_showing
from signals.methods.grading import graded
from signals.methods.spac.analysis import FEWEST_CYCLES, FEWEST_WINDOWS, spac
from signals.quality.polarity import reversal_note
from signals.record import Record, longest_span, top_hz
from signals.spectra.cross_spectra import cross_spectra
from signals.spectra.windows import Windows, cut_windows
from signals.tables import Columns

HALF_WIDTH = 0.05
"""Of a band, as a fraction of its frequency."""
HIDDEN_COMMON_MODE, ENOUGH_STATIONS = 0.04, 5
"""A common-mode fraction that fewer stations than this cannot tell from waves of one side."""

_BLOCKS = 20


@dataclass(frozen=True, eq=False)
class CcaResult:
    """The `curve`, the `circle` that gave it, and for each of its rows what it was read from.

    `ratio` is G0/G1 as measured, in windows of `window_s`. `noise_share` is the fraction of a
    sensor's power that was taken out as noise. The biases are two terms of the error budget: the
    standard errors that noise and aliasing leave, as fractions of the velocity. `notes` says what
    was chosen or left out.
    """

    layout: Layout
    circle: Circle
    curve: DispersionCurve
    ratio: Floats
    noise_share: Floats
    noise_bias: Floats
    aliasing_bias: Floats
    window_s: float
    notes: tuple[str, ...]

    @property
    def curves(self) -> dict[str, DispersionCurve]:
        """The curve by its wave, as every result has it."""
        return {self.curve.wave: self.curve}

    @property
    def table(self) -> Columns:
        """The columns of `dispersion.csv`."""
        return self.curve.table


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
    frequency grid, so no row depends on which others are asked for.

    Args:
        record: The array's recordings.
        layout: The stations' places, in metres.
        frequencies_hz: The frequencies of the result's rows, in Hz; by default, from the grid.
        stations: The names of the circle's stations, of which one may be the centre; by default,
            the layout's best circle.
        window_s: The length of a window, in seconds; by default, from the circle and the record.
        keep_all_windows: Whether to keep the windows that hold transients.

    Returns:
        A `CcaResult`: the dispersion curve, the circle and the spectral ratio.

    Raises:
        InputError: If the stations make no circle, or the record is too short.
    """
    layout = layout.select(record.stations if stations is None else _known(record, stations))
    circle = best_circle(layout) if stations is None else named_circle(layout)
    asked = None if frequencies_hz is None else checked_frequencies(frequencies_hz, record.rate_hz)
    array = Record(record.stations, record.rate_hz, record.component("vertical"))
    record = array.select(circle.stations)
    window_s = _usual_window_s(record, circle) if window_s is None else window_s
    windows = cut_windows(record, ["vertical"], window_s, keep_all=keep_all_windows)
    _require_enough(windows)
    band_hz = np.array([FEWEST_CYCLES / windows.window_s, top_hz(record.rate_hz)])
    grid_hz = frequency_grid_hz(circle.ring.distance_m, band_hz, band_hz[1])
    grid_hz = grid_hz[grid_hz >= min(band_hz[0], grid_hz[-1])]
    frequency_hz = grid_hz if asked is None else np.union1d(grid_hz, asked)

    blocks, heard_hz = _block_spectra(windows, frequency_hz)
    common, hidden = _common_mode(array, layout, circle, grid_hz)
    reversal = reversal_note(record)
    reading = read_circle(
        circle,
        frequency_hz,
        blocks,
        heard_hz=heard_hz,
        on_grid=np.isin(frequency_hz, grid_hz),
        common=np.interp(frequency_hz, grid_hz, common),
        hidden=hidden,
        faults=[reversal or _band_fault(windows, hz) for hz in frequency_hz],
    )
    curve = graded(reading.budget)
    notes = _notes(layout, circle, windows)
    if asked is None:
        rows = worth_showing([curve], 6, 1 if curve.usable.any() else 3)
        low, high = frequency_hz[rows][[0, -1]]
        notes.append(f"Frequencies chosen from the spectral ratio: {low:.3g} to {high:.3g} Hz.")
    else:
        rows = np.searchsorted(frequency_hz, asked)
    read = np.where(np.isfinite(curve.velocity_m_s), 1, np.nan)
    biases = (read * np.maximum(*reading.budget.terms[name]) for name in (NOISE, ALIASING))
    columns = reading.ratio, reading.noise_share, *biases
    ratio, noise, noise_bias, aliased = (column[rows] for column in columns)
    return CcaResult(
        layout, circle, curve.take(rows), ratio, noise, noise_bias, aliased, window_s, tuple(notes)
    )


def _common_mode(array: Record, layout: Layout, circle: Circle, hz: Floats) -> tuple[Floats, float]:
    """The common-mode fraction, and how much more may have gone unseen.

    The ratio ends too soon to show it, but SPAC's pairs do. A small circle borrows the array's
    other stations, if their traces allow.
    """
    small = len(circle.stations) < ENOUGH_STATIONS
    for stations in [layout.stations] * small + [circle.stations]:
        with suppress(InputError):
            fits = spac(array.select(stations), layout, hz).fits
            hidden = HIDDEN_COMMON_MODE * (len(stations) < ENOUGH_STATIONS)
            return np.nan_to_num(fits["rayleigh"].shared_share), hidden
    return np.zeros(len(hz)), HIDDEN_COMMON_MODE


def _known(record: Record, stations: Sequence[str]) -> tuple[str, ...]:
    """The record's own names for these stations."""
    rows = find_stations(stations, record.stations)
    pairs = list(zip(stations, rows, strict=True))
    if unknown := [name for name, row in pairs if row is None]:
        raise InputError(
            f"The record has no station {', '.join(unknown)}. "
            f"Choose from {', '.join(record.stations)}."
        )
    return tuple(record.stations[row] for row in rows if row is not None)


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


def _notes(layout: Layout, circle: Circle, windows: Windows) -> list[str]:
    notes = []
    miss_m = abs(circle.distance_m(layout) - circle.radius_m)
    others = zip(layout.stations, miss_m, strict=True)
    if unused := [f"{name} by {m:.3g} m" for name, m in others if name not in circle.stations]:
        notes.append(f"Left out, as they miss the circle: {', '.join(unused)}.")
    if len(circle.stations) == 3:
        notes.append(
            "Three sensors cannot measure their noise. It is taken to be no more than at the "
            "ratio's peak; a band with more will read too slow. A sensor at the centre measures it."
        )
    return notes + windows.notes


def _block_spectra(windows: Windows, frequency_hz: Floats) -> tuple[Floats, Floats]:
    """Real cross-spectra, summed block by block, and where each band's power lies."""
    size = max(len(windows.starts) // _BLOCKS, 2)
    blocks = list(cross_spectra(windows, frequency_hz, HALF_WIDTH, block=size, level="array"))
    sums = np.array([block.windows * block.matrix.real for block in blocks])
    return sums, np.mean([block.frequency_hz for block in blocks], axis=0)
