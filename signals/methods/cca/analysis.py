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
from signals.methods.cca.reading import read_circle
from signals.methods.cca.search import best_circle, named_circle
from signals.methods.frequency_grid import SOFT_GROUND_M_S, frequency_grid_hz, worth_showing
from signals.methods.spac.analysis import FEWEST_CYCLES, FEWEST_WINDOWS, spac
from signals.methods.spac.common_mode import FEWEST_PAIRS
from signals.record import Record, longest_span, top_hz
from signals.spectra.cross_spectra import cross_spectra
from signals.spectra.windows import Windows, cut_windows
from signals.tables import Columns

HALF_WIDTH = 0.05
"""Of a band, as a fraction of its frequency."""

_BLOCKS = 20


@dataclass(frozen=True, eq=False)
class CcaResult:
    """The `curve`, the `circle` that gave it, and for each of its rows what it was read from.

    `ratio` is G0/G1 as measured, in windows of `window_s`. `noise_share` is of a sensor's power: an
    estimate with a centre, and otherwise a bound. The biases are the most that the velocity may be
    off, as fractions. `notes` says what was chosen or left out.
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
    shared = np.interp(frequency_hz, grid_hz, _shared_share(array, layout, circle, grid_hz))
    reading = read_circle(circle, frequency_hz, blocks, np.isin(frequency_hz, grid_hz), shared)
    velocity = 2 * np.pi * heard_hz * circle.radius_m / reading.rk
    note = tuple(
        _band_fault(windows, hz) or fault
        for hz, fault in zip(frequency_hz, reading.note, strict=True)
    )
    valid = np.array(note) == ""
    curve = DispersionCurve(
        "rayleigh", frequency_hz, velocity, velocity * reading.stderr, valid, note
    )
    notes = _notes(layout, circle, windows)
    if asked is None:
        rows = worth_showing([curve], 6, 1 if valid.any() else 3)
        low, high = frequency_hz[rows][[0, -1]]
        notes.append(f"Frequencies chosen from the spectral ratio: {low:.3g} to {high:.3g} Hz.")
    else:
        rows = np.searchsorted(frequency_hz, asked)
    columns = reading.ratio, reading.noise_share, reading.noise_bias, reading.aliasing_bias
    ratio, noise, noise_bias, aliased = (column[rows] for column in columns)
    return CcaResult(
        layout, circle, curve.take(rows), ratio, noise, noise_bias, aliased, window_s, tuple(notes)
    )


def _shared_share(array: Record, layout: Layout, circle: Circle, hz: Floats) -> Floats:
    """Of a signal that all sensors have in common. The ratio ends too soon to show it; pairs do.

    A small circle borrows the array's other stations, if their traces allow.
    """
    for stations in (circle.stations, layout.stations):
        if len(layout.select(stations).pairs) >= FEWEST_PAIRS:
            with suppress(InputError):
                fits = spac(array.select(stations), layout, hz).fits
                return np.nan_to_num(fits["rayleigh"].shared_share)
    return np.zeros(len(hz))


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
            "Three sensors cannot measure their noise. It is taken as a tenth of the waves' "
            "power, or more if the ratio shows it; a band with more will read too slow."
        )
    if len(circle.stations) < 6:
        notes.append("So few sensors hardly check each other: on real ground, allow for 15%.")
    return notes + windows.notes


def _block_spectra(windows: Windows, frequency_hz: Floats) -> tuple[Floats, Floats]:
    """Real cross-spectra, summed block by block, and where each band's power lies."""
    size = max(len(windows.starts) // _BLOCKS, 2)
    blocks = list(cross_spectra(windows, frequency_hz, HALF_WIDTH, block=size, level="array"))
    sums = np.array([block.windows * block.matrix.real for block in blocks])
    return sums, np.mean([block.frequency_hz for block in blocks], axis=0)
