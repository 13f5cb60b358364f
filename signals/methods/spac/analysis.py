"""Spatial autocorrelation from cross-spectra: the modern form of what the machine counts."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Complexes, Floats
from signals.coefficients import Coefficients, Passband
from signals.dispersion import DispersionCurve
from signals.errors import InputError, checked_frequencies, require_choice, require_within
from signals.layout import Layout
from signals.methods.frequency_grid import (
    SOFT_GROUND_M_S,
    frequency_grid_hz,
    wavelength_limits_m,
    worth_showing,
)
from signals.methods.spac.deployments import Deployments, Layouts, Records, pool, some_pairs
from signals.methods.spac.mode_curve import ModeCurve, at_frequencies
from signals.methods.spac.polarisation import dominant_wave
from signals.methods.spac.rings import Ring, find_rings
from signals.methods.spac.two_modes import higher_modes
from signals.methods.spac.velocity import VelocityFit, dispersion_table, fit_rayleigh, fit_waves
from signals.record import Record, longest_span, top_hz
from signals.spectra.cross_spectra import cross_spectra
from signals.spectra.windows import Windows, cut_windows
from signals.tables import Columns

FEWEST_CYCLES = 5
"""In a window."""
FEWEST_CYCLES_IN_ALL = 300
"""With fewer, the bands hold too few independent samples to show their own error."""
FEWEST_WINDOWS = 6
HALF_WIDTH = 0.03

_BLOCKS = 24


@dataclass(frozen=True, eq=False)
class SpacResult:
    """The `coefficients` by component, and the `fits` by wave.

    `rings` are the groups of pairs of nearly one length that point every way. `ruling_wave` is the
    dominant wave of the horizontal motion, if there is one. `window_s` is the length of the
    windows, and `notes` says how many were left out. With several deployments, `layout` has every
    place, and the coefficients have the pairs that recorded together.

    `modes` has a curve for any higher mode, with only the rows that resolve it, and its `share` of
    the power at each.
    """

    layout: Layout
    coefficients: dict[str, Coefficients]
    fits: dict[str, VelocityFit]
    rings: tuple[Ring, ...]
    ruling_wave: str | None
    window_s: float
    notes: tuple[str, ...]
    modes: tuple[ModeCurve, ...] = ()

    @property
    def curves(self) -> dict[str, DispersionCurve]:
        return {wave: fit.curve for wave, fit in self.fits.items()}

    @property
    def table(self) -> Columns:
        """The columns of `dispersion.csv`."""
        return dispersion_table(self.curves, self.fits)

    def of_deployment(self, index: int, layout: Layout) -> Self:
        """The pairs of one deployment, which stood on `layout`, with the fits to all."""
        own = {
            name: some_pairs(measured, np.equal(measured.deployment, index))
            for name, measured in self.coefficients.items()
        }
        rings = find_rings(layout.distance_m, layout.azimuth_deg)
        return replace(self, layout=layout, coefficients=own, rings=rings)


def spac(
    record: Records,
    layout: Layouts,
    frequencies_hz: ArrayLike | None = None,
    *,
    component: str = "vertical",
    window_s: float | None = None,
    half_width: float = HALF_WIDTH,
    keep_all_windows: bool = False,
) -> SpacResult:
    """Find phase velocities by spatial autocorrelation (SPAC), from cross-spectra.

    The real part of every pair's coherency is fitted at its own distance, as in ESAC. As in a
    replay, the curve is followed along a fine frequency grid.

    Args:
        record: The recordings of two stations or more; or a sequence of them, made at different
            times, whose pairs are pooled into one fit.
        layout: The stations' places, in metres: one for all records, or one for each.
        frequencies_hz: The frequencies of the result's rows, in Hz; by default, from the grid.
        component: "vertical" for Rayleigh waves, or "horizontal" for Love waves too.
        window_s: The length of a window, in seconds; by default, from the array and the record.
        half_width: How far a band reaches to each side, as a fraction of its frequency.
        keep_all_windows: Whether to keep the windows that hold transients.

    Returns:
        A `SpacResult`: the coefficients of each component, the dispersion curve of each wave, and
        any higher mode that the array resolves.

    Raises:
        InputError: For a lone station, or too short a record.
    """
    require_choice("The component", component, ("vertical", "horizontal"))
    require_within("The bands' half-width", half_width, 0.001, 0.2)
    deployments = Deployments.of(record, layout)
    rate_hz = deployments.rate_hz
    asked = None if frequencies_hz is None else checked_frequencies(frequencies_hz, rate_hz)
    measured, window_s, notes = _measure(
        deployments, asked, component, window_s, half_width, keep_all_windows
    )
    frequency_hz = measured["vertical"].frequency_hz
    fits = fit_waves(measured)
    modes, dominant = higher_modes(measured["vertical"], fits["rayleigh"].curve), None
    if component == "horizontal":
        dominant = dominant_wave(measured["radial"], measured["azimuthal"], fits["love"])
    curves = tuple(fit.curve for fit in fits.values())
    rows = worth_showing(curves, 2, 2) if asked is None else np.searchsorted(frequency_hz, asked)
    return SpacResult(
        deployments.layout,
        {name: coefficients.take(rows) for name, coefficients in measured.items()},
        {wave: fit.take(rows) for wave, fit in fits.items()},
        find_rings(measured["vertical"].distance_m, measured["vertical"].azimuth_deg),
        dominant,
        window_s,
        tuple(notes),
        at_frequencies(modes, frequency_hz[rows]),
    )


def fundamental_fit(
    record: Record, layout: Layout, asked_hz: Floats, keep_all_windows: bool = False
) -> VelocityFit:
    """The Rayleigh fit of `spac`, for a method that needs no more of it."""
    deployments = Deployments.of(record, layout)
    measured, *_ = _measure(deployments, asked_hz, "vertical", None, HALF_WIDTH, keep_all_windows)
    fit = fit_rayleigh(measured["vertical"])
    return fit.take(np.searchsorted(fit.curve.frequency_hz, asked_hz))


def _measure(
    deployments: Deployments,
    asked: Floats | None,
    component: str,
    window_s: float | None,
    half_width: float,
    keep_all_windows: bool,
) -> tuple[dict[str, Coefficients], float, list[str]]:
    """Each component's coefficients on the grid and as asked, the windows' length, and notes."""
    motions = [("vertical",)] + [("north", "east")] * (component == "horizontal")
    for index, own in enumerate(deployments.records):
        with deployments.blaming(index):
            if len(own.stations) < 2:
                raise InputError("SPAC needs two stations or more that recorded together.")
            if component == "horizontal":
                own.require_oriented()
    if window_s is None:
        window_s = _usual_window_s(deployments, [name for names in motions for name in names])
    grid_hz = frequency_grid_hz(deployments.distance_m, asked, top_hz(deployments.rate_hz))
    grid_hz = grid_hz[grid_hz * window_s >= min(FEWEST_CYCLES, grid_hz[-1] * window_s)]
    frequency_hz = grid_hz if asked is None else np.union1d(grid_hz, asked)

    parts, notes = defaultdict(list), []
    for index, (own, places) in enumerate(deployments):
        for names in motions:
            with deployments.blaming(index):
                windows = cut_windows(own, names, window_s, keep_all=keep_all_windows)
                for name, part in _coefficients(windows, places, frequency_hz, half_width).items():
                    parts[name].append(part)
            notes += deployments.labelled(index, windows.notes)
    reversals = deployments.reversals(list(parts))
    measured = {name: pool(each, reversals) for name, each in parts.items()}
    return measured, window_s, notes + deployments.reversal_notes(reversals)


def _usual_window_s(deployments: Deployments, components: list[str]) -> float:
    """Twenty periods of the slowest wave that the pairs reach, if every record allows."""
    period_s = wavelength_limits_m(deployments.distance_m)[1] / SOFT_GROUND_M_S
    allowed_s = (
        max(longest_span(record.spans(*components)) / 8, 8) / record.rate_hz
        for record in deployments.records
    )
    return min(max(round(20 * period_s), 10), *allowed_s)


def _coefficients(
    windows: Windows, layout: Layout, frequency_hz: Floats, half_width: float
) -> dict[str, Coefficients]:
    """The coefficients of the whole record. Their errors come from its blocks."""
    if len(windows.starts) < FEWEST_WINDOWS:
        raise InputError(
            f"SPAC needs {FEWEST_WINDOWS} windows of {windows.window_s:g} s, and the record holds "
            f"{len(windows.starts)}. Use a longer record or a shorter window."
        )
    names = ("vertical",) if len(windows.components) == 1 else ("radial", "azimuthal")
    shape = len(names), len(layout.pairs), len(frequency_hz)
    sums, moments, share, blocks = np.zeros((3, *shape)), np.zeros((2, *shape)), np.zeros(1), 0
    size = max(len(windows.starts) // _BLOCKS, 2)
    for block in cross_spectra(windows, frequency_hz, half_width, block=size):
        products = _products(block.matrix, layout)
        sums += block.windows * products
        moments += _normalised(products) ** np.array([1, 2])[:, None, None, None]
        share, blocks = share + block.windows * block.passband.share, blocks + 1
    stderr = np.sqrt((moments[1] - moments[0] ** 2 / blocks).clip(0) / (blocks * (blocks - 1)))

    def fault(hz: float) -> str:
        if hz * windows.window_s < FEWEST_CYCLES:
            return f"under {FEWEST_CYCLES} cycles in a window"
        if hz * windows.covered_s < FEWEST_CYCLES_IN_ALL:
            return f"under {FEWEST_CYCLES_IN_ALL} cycles in the record"
        return windows.record.band_fault(hz)

    pairs = tuple((layout.stations[a], layout.stations[b]) for a, b in layout.pairs)
    band = Passband(block.passband.frequency_hz, share / len(windows.starts))
    geometry, faults = (layout.distance_m, layout.azimuth_deg), tuple(map(fault, frequency_hz))
    return {
        name: Coefficients(pairs, name, *geometry, frequency_hz, rho, error, faults, band)
        for name, rho, error in zip(names, _normalised(sums), stderr, strict=True)
    }


def _products(matrix: Complexes, layout: Layout) -> Floats:
    """The real spectra ab, aa and bb of each pair, by components, pairs and frequencies."""
    stations, (a, b), angle = len(layout.stations), layout.pairs.T, np.radians(layout.azimuth_deg)
    turns = np.ones((1, 1, len(a)))
    if matrix.shape[1] > stations:
        turns = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    parts = matrix.real.reshape(len(matrix), len(turns), stations, len(turns), stations)
    ends = (a, b), (a, a), (b, b)
    return np.array(
        [np.einsum("cip,pfij,cjp->cpf", turns, parts[:, :, x, :, y], turns) for x, y in ends]
    )


def _normalised(products: Floats) -> Floats:
    with np.errstate(invalid="ignore", divide="ignore"):
        return products[0] / np.sqrt(products[1] * products[2])
