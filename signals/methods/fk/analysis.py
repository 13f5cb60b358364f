"""The dispersion curve of a record, from the peaks of its f-k spectra."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from signals.arrays import Complexes, Floats
from signals.dispersion import DispersionCurve, curve_table
from signals.errors import InputError, checked_frequencies, require_choice, require_within
from signals.layout import Layout
from signals.methods.fk.budget import Peak, error_budget, typical_peak
from signals.methods.fk.picks import Band, Picks, scan_blocks
from signals.methods.fk.response import Limits, array_limits
from signals.methods.fk.spectrum import LOADING, METHODS, Scanner
from signals.methods.frequency_grid import frequency_grid_hz, worth_showing
from signals.methods.grading import graded
from signals.numerics.threads import single_blas
from signals.progress import Progress, part_of
from signals.quality.levels import extremes
from signals.quality.polarity import reversal_note
from signals.record import Record, top_hz
from signals.spectra.windows import Windows, cut_windows
from signals.tables import Columns

CYCLES, FEWEST_CYCLES = 25, 10
"""In a window, at the lowest frequency of its octave; and in one that a short record cuts."""
HALF_WIDTH = 0.05
FEWEST_BLOCKS, MOST_BLOCKS = 6, 100
DIRECTIONS = "velocity_spread_m_s", "back_azimuth_deg", "back_azimuth_spread_deg"

_PER_OCTAVE = 6
_MAP_POINTS = 121


@dataclass(frozen=True, eq=False)
class FkResult:
    """The `curve` by f-k analysis. Each array and tuple but `notes` has an entry for each row.

    A back-azimuth is where the waves come from. The spreads are those of the blocks' `picks`.
    `layout` holds the stations that were used, `limits` the wavelengths at kmax and kmin of their
    array response, and `coherency` is the whole record's.
    """

    method: str
    loading: float
    layout: Layout
    limits: Limits
    curve: DispersionCurve
    velocity_spread_m_s: Floats
    back_azimuth_deg: Floats
    back_azimuth_spread_deg: Floats
    window_s: Floats
    picks: tuple[Picks, ...]
    coherency: tuple[Complexes, ...]
    notes: tuple[str, ...]

    @property
    def curves(self) -> dict[str, DispersionCurve]:
        """The curve by its wave, as every result has it."""
        return {self.curve.wave: self.curve}

    @property
    def table(self) -> Columns:
        """The columns of `dispersion.csv`, with the spreads and directions."""
        return curve_table(self.curve, **{name: getattr(self, name) for name in DIRECTIONS})

    def power_map(self, row: int) -> tuple[Floats, Floats]:
        """An axis in cycles per metre, and the whole record's power on it, as north by east."""
        points = max(self.limits.points, _MAP_POINTS)
        scanner = Scanner(self.layout, self.method, self.limits.reach_per_m, points, self.loading)
        return scanner.axis_per_m, scanner.power(self.coherency[row])


def fk(
    record: Record,
    layout: Layout,
    frequencies_hz: ArrayLike | None = None,
    *,
    method: str = "capon",
    loading: float = LOADING,
    keep_all_windows: bool = False,
    progress: Progress | None = None,
) -> FkResult:
    """Find Rayleigh velocities and directions by frequency-wavenumber (f-k) analysis.

    It uses the vertical motion. The curve is followed along a frequency grid.

    Args:
        record: The array's recordings.
        layout: The stations' places, in metres.
        frequencies_hz: The frequencies of the result's rows, in Hz; by default, from the grid.
        method: "capon" for the high-resolution method, or "beam" for conventional beamforming.
        loading: What Capon's method adds to the diagonal of the coherency matrix, from 1e-6 to 1.
        keep_all_windows: Whether to keep the windows that hold transients.
        progress: Called now and then with the fraction of the work that is done.

    Returns:
        An `FkResult`: the dispersion curve, the back-azimuths, the picks and the array's limits.

    Raises:
        InputError: For a line of stations, fewer than three, or too short a record.
    """
    require_choice("The method", method, METHODS)
    require_within("The diagonal loading", loading, 1e-6, 1)
    asked = None if frequencies_hz is None else checked_frequencies(frequencies_hz, record.rate_hz)
    record, notes = _live_part(record)
    layout = layout.select(record.stations)
    limits = array_limits(layout)
    grid_hz = frequency_grid_hz(layout.distance_m, asked, top_hz(record.rate_hz), _PER_OCTAVE)
    frequency_hz = grid_hz if asked is None else np.union1d(grid_hz, asked)
    scanner = Scanner(layout, method, limits.reach_per_m, limits.points, loading)
    reversal = reversal_note(record)
    with single_blas():
        bands, rejected = _scan_octaves(record, frequency_hz, scanner, keep_all_windows, progress)
        peaks = [typical_peak(band.picks, limits) for band in bands]
        faults = [
            reversal or _fault(band, peak, record) for band, peak in zip(bands, peaks, strict=True)
        ]
        curve = graded(error_budget(bands, peaks, layout, limits, faults))
    if rejected:
        notes.append(f"Up to {rejected:.1%} of the windows held transients and were left out.")
    rows = worth_showing([curve], 2) if asked is None else frequency_hz.searchsorted(asked)
    spread, back_azimuth, deviation = np.array(peaks)[rows, -3:].T
    return FkResult(
        method,
        loading,
        layout,
        limits,
        curve.take(rows),
        spread,
        back_azimuth,
        deviation,
        np.array([bands[row].window_s for row in rows]),
        tuple(bands[row].picks for row in rows),
        tuple(bands[row].coherency for row in rows),
        tuple(notes),
    )


def _live_part(record: Record) -> tuple[Record, list[str]]:
    """The record without the stations whose vertical trace never moves."""
    ends = [extremes(record.component("vertical"), row) for row in range(len(record.stations))]
    live = [name for name, (low, high) in zip(record.stations, ends, strict=True) if high > low]
    if not live:
        raise InputError("No vertical trace moves. Check the recordings with `info`.")
    notes = [f"{name} is dead and was left out." for name in record.stations if name not in live]
    return (record.select(live) if notes else record), notes


def _scan_octaves(
    record: Record,
    frequency_hz: Floats,
    scanner: Scanner,
    keep_all: bool,
    progress: Progress | None,
) -> tuple[list[Band], float]:
    """Each octave has its own windows. Also returns the largest share of them that was rejected."""
    spans = [last - first for first, last in record.spans("vertical")]
    longest = min(max(spans, default=0), sum(spans) // (2 * FEWEST_BLOCKS))
    if top_hz(longest) < FEWEST_CYCLES:
        raise InputError(
            f"The stations share {sum(spans) / record.rate_hz:g} s without gaps, which is too "
            "little for f-k analysis. Use a longer record, or leave out a station with gaps."
        )
    octaves = 2 ** np.floor(np.log2(frequency_hz))
    lengths = np.clip(CYCLES * record.rate_hz / octaves, 8, longest).astype(int)
    bands, rejected, distinct = [], 0.0, np.unique(lengths)[::-1]
    for index, length in enumerate(distinct):
        window_s = fft.prev_fast_len(int(length), real=True) / record.rate_hz
        windows = cut_windows(record, ("vertical",), window_s, keep_all=keep_all)
        part, block = part_of(progress, index, len(distinct)), _block(windows, scanner.method)
        bands += scan_blocks(
            windows, frequency_hz[lengths == length], scanner, HALF_WIDTH, block, part
        )
        left_out = len(windows.rejected)
        rejected = max(rejected, left_out / (left_out + len(windows.starts)))
    return bands, rejected


def _block(windows: Windows, method: str) -> int:
    """Windows in a block. Capon's inverse wants one for each station; the beam wants few waves."""
    count = len(windows.starts)
    wanted = len(windows.record.stations) if method == "capon" else 2
    return max(min(wanted, count // (2 * FEWEST_BLOCKS)), 2, -(-count // MOST_BLOCKS))


def _fault(band: Band, peak: Peak, record: Record) -> str:
    """Why nothing was measured in a band, if so."""
    if band.frequency_hz * band.window_s < FEWEST_CYCLES:
        return f"the record is too short: under {FEWEST_CYCLES} cycles in a window"
    if np.count_nonzero(band.picks.rank == 1) < FEWEST_BLOCKS:
        return f"the record is too short: under {FEWEST_BLOCKS} blocks of windows"
    unpicked = "every peak lies at zero slowness or at the edge of the search"
    return record.band_fault(band.frequency_hz) or (unpicked if np.isnan(peak.scatter) else "")
