"""How far one trace moves, measured piece by piece. Gaps do not count."""

import math

import numpy as np

from signals.arrays import Floats
from signals.numerics.spool import Traces, finite_pieces, pieces


def rms(traces: Traces, row: int) -> float:
    """The root mean square about the mean, or NaN if there are no samples."""
    parts = [(len(piece), piece.mean(), piece.var()) for piece in finite_pieces(traces, row)]
    if not parts:
        return math.nan
    counts, means, variances = np.transpose(parts)
    offsets = means - np.average(means, weights=counts)
    return math.sqrt(np.average(variances + offsets**2, weights=counts))


def extremes(traces: Traces, row: int) -> tuple[float, float]:
    """The lowest and the highest sample, or NaN if there are none."""
    ends = [end for piece in finite_pieces(traces, row) for end in (piece.min(), piece.max())]
    return min(ends, default=math.nan), max(ends, default=math.nan)


def block_ranges(traces: Traces, row: int, block: int) -> Floats:
    """The range of each `block` samples. That of a block with a gap is not finite."""
    ranges = []
    for piece in pieces(traces.shape[1], unit=block):
        trace = traces[row, piece]
        starts = np.arange(0, len(trace), block)
        with np.errstate(invalid="ignore"):
            ranges.append(np.maximum.reduceat(trace, starts) - np.minimum.reduceat(trace, starts))
    return np.concatenate(ranges)


def piled_count(traces: Traces, row: int, extreme: float) -> int:
    """The samples at an extreme, if they pile up there, where free motion would thin out."""
    count = adjacent = 0
    for piece in finite_pieces(traces, row):
        piled = np.flatnonzero(piece == extreme)
        count, adjacent = count + len(piled), adjacent + int((np.diff(piled) == 1).sum())
    if count < 10 or adjacent < 2:
        return 0
    return count if 0 < 3 * _next_count(traces, row, extreme) < count else 0


def _next_count(traces: Traces, row: int, extreme: float) -> int:
    """The samples that have the value next to an extreme."""
    least, count = math.inf, 0
    for piece in finite_pieces(traces, row):
        distances = np.abs(piece - extreme)
        if (nearest := distances.min(where=distances > 0, initial=least)) < least:
            least, count = nearest, 0
        count += int((distances == least).sum())
    return count
