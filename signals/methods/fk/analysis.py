"""The dispersion curve of a record, from the peaks of its f-k spectra."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from signals.errors import InputError
from signals.layout import Layout
from signals.methods.fk.ellipticity import in_proportion
from signals.methods.fk.picks import Band, scan_blocks
from signals.methods.fk.result import FkResult
from signals.methods.fk.search import Search
from signals.methods.fk.spectrum import LOADING, Scanner
from signals.numerics.threads import single_blas
from signals.progress import Progress, part_of
from signals.record import Record, top_hz
from signals.spectra.windows import Windows, cut_windows

CYCLES, FEWEST_CYCLES = 25, 10
"""In a window, at the lowest frequency of its octave; and in one that a short record cuts."""
HALF_WIDTH = 0.05
FEWEST_BLOCKS, MOST_BLOCKS = 6, 100


def fk(
    record: Record,
    layout: Layout,
    frequencies_hz: ArrayLike | None = None,
    *,
    method: str = "capon",
    loading: float = LOADING,
    keep_all_windows: bool = False,
    progress: Progress | None = None,
    component: str = "vertical",
) -> FkResult:
    """Find phase velocities and directions by frequency-wavenumber (f-k) analysis.

    The curve is followed along a frequency grid.

    Args:
        record: The array's recordings.
        layout: The stations' places, in metres.
        frequencies_hz: The frequencies of the result's rows, in Hz; by default, from the grid.
        method: "capon" for the high-resolution method, or "beam" for conventional beamforming.
        loading: What Capon's method adds to the diagonal of the coherency matrix, from 1e-6 to 1.
        keep_all_windows: Whether to keep the windows that hold transients.
        progress: Called now and then with the fraction of the work that is done.
        component: "vertical" for Rayleigh waves. With "three", they come from the vertical and
            radial motion, with their ellipticity, and Love waves from the transverse motion.

    Returns:
        An `FkResult`: the dispersion curves, the back-azimuths, the picks and the array's limits.

    Raises:
        InputError: For a line of stations, fewer than three, or too short a record.
    """
    search = Search.of(record, layout, frequencies_hz, method, loading, component)
    bands, rejected = [], 0.0
    with single_blas():
        for index, scanner in enumerate(search.scanners):
            part = part_of(progress, index, len(search.scanners))
            own, left_out = _scan_octaves(search, scanner, keep_all_windows, part)
            bands.append(own)
            rejected = max(rejected, left_out)
    notes = [f"Up to {rejected:.1%} of the windows held transients and were left out."]
    faults = [[_fault(band, search.record) for band in own] for own in bands]
    if component == "three":
        return search.both_waves(bands, faults, notes * (rejected > 0))
    return search.result(bands[0], faults[0], notes * (rejected > 0))


def _scan_octaves(
    search: Search, scanner: Scanner, keep_all: bool, progress: Progress | None
) -> tuple[list[Band], float]:
    """Each octave has its own windows. Also returns the largest share of them that was rejected."""
    record, frequency_hz = search.record, search.frequency_hz
    spans = [last - first for first, last in record.spans(*scanner.components)]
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
        windows = cut_windows(record, scanner.components, window_s, keep_all=keep_all)
        part, block = part_of(progress, index, len(distinct)), _block(windows, scanner.method)
        own_hz = frequency_hz[lengths == length]
        own = scan_blocks(windows, own_hz, scanner, HALF_WIDTH, block, part)
        if len(scanner.components) == 3:
            whole = in_proportion(windows, own_hz, HALF_WIDTH)
            own = [band._replace(in_proportion=m) for band, m in zip(own, whole, strict=True)]
        bands += own
        left_out = len(windows.rejected)
        rejected = max(rejected, left_out / (left_out + len(windows.starts)))
    return bands, rejected


def _block(windows: Windows, method: str) -> int:
    """Windows in a block. Capon's inverse wants one for each channel; the beam wants few waves."""
    count = len(windows.starts)
    wanted = len(windows.record.stations) * len(windows.components) if method == "capon" else 2
    return max(min(wanted, count // (2 * FEWEST_BLOCKS)), 2, -(-count // MOST_BLOCKS))


def _fault(band: Band, record: Record) -> str:
    """Why nothing was measured in a band, if so."""
    if band.frequency_hz * band.window_s < FEWEST_CYCLES:
        return f"the record is too short: under {FEWEST_CYCLES} cycles in a window"
    if np.count_nonzero(band.picks.rank == 1) < FEWEST_BLOCKS:
        return f"the record is too short: under {FEWEST_BLOCKS} blocks of windows"
    return record.band_fault(band.frequency_hz)
