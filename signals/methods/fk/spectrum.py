"""Power over the plane of wavenumbers, and its peaks.

A wavenumber is in cycles per metre, and points to where the wave comes from. With a the phases of
a plane wave at the N stations and C their coherency, the beam's power is a* C a / N² and Capon's
is 1 / (a* C⁻¹ a). Each rises with one sum of cosines over the pairs. That sum is smooth however
sharp Capon's peaks are, so a coarse grid finds them and Newton's method places them.
"""

import numpy as np

from signals.arrays import Complexes, Floats
from signals.layout import Layout
from signals.numerics.lanes import kernel

METHODS = ("capon", "beam")
LOADING = 0.01
"""Added to the coherency's diagonal before it is inverted, as by Huang and Yeh."""

CANDIDATES = 8
_NEWTON_STEPS = 12


def normalised(matrix: Complexes) -> Complexes:
    """Cross-spectral matrices as coherencies. A silent station agrees with no other."""
    amplitude = np.sqrt(np.einsum("...ii->...i", matrix).real)
    gain = 1 / np.where(amplitude > 0, amplitude, np.inf)
    coherency = matrix * gain[..., :, None] * gain[..., None, :]
    np.einsum("...ii->...i", coherency)[:] = 1
    return coherency


def steering(layout: Layout, wavenumbers_per_m: Floats) -> Complexes:
    """The phases of plane waves at the stations, for rows of (east, north) wavenumbers."""
    position = np.array([layout.east_m, layout.north_m])
    return np.exp(2j * np.pi * wavenumbers_per_m @ (position - position[:, :1]))


class Scanner:
    """One method on a square grid of `points` wavenumbers a side, out to `reach_per_m`."""

    wave = "rayleigh"
    components: tuple[str, ...] = ("vertical",)

    def __init__(
        self, layout: Layout, method: str, reach_per_m: float, points: int, loading: float = LOADING
    ) -> None:
        self.layout, self.method, self.loading = layout, method, loading
        self.axis_per_m = np.linspace(-reach_per_m, reach_per_m, points)
        self._a, self._b = layout.pairs.T
        position = np.array([layout.east_m, layout.north_m])
        self._lags = 2 * np.pi * (position[:, self._a] - position[:, self._b])
        east, north = (np.exp(-1j * np.outer(self.axis_per_m, lag)) for lag in self._lags)
        self._east, self._north = east.conj().view(float).T, north

    def normalised(self, matrix: Complexes) -> Complexes:
        return normalised(matrix)

    def power(self, coherency: Complexes) -> Floats:
        """The map, as north by east. A lone plane wave has a peak of about 1."""
        weights, trace = self._weights(coherency)
        return self._as_power(self._sums(weights), trace)

    def peaks(self, coherency: Complexes) -> tuple[Floats, Floats]:
        """The highest peaks within the reach, as rows of (east, north), and their falling power.

        Where the power still rises at the reach, the peak lies on that circle or just past it.
        """
        weights, trace = self._weights(coherency)
        found = summits(self._sums(weights), self.axis_per_m)
        found = found[np.argsort(-found[:, 2])[:CANDIDATES]]
        climb(found, weights, self._lags, self.axis_per_m[1] - self.axis_per_m[0])
        found = found[np.argsort(-found[:, 2])]
        return found[:, :2], self._as_power(found[:, 2], trace)

    def _matrix(self, coherency: Complexes) -> Complexes:
        loaded = coherency + self.loading * np.eye(len(coherency))
        return -np.linalg.inv(loaded).astype(complex) if self.method == "capon" else coherency

    def _weights(self, coherency: Complexes) -> tuple[Complexes, float]:
        matrix = self._matrix(coherency)
        return 2 * matrix[self._a, self._b], matrix.trace().real

    def _sums(self, weights: Complexes) -> Floats:
        """A phase is an east part times a north part, so the grid is one product of matrices."""
        return (self._north * weights).view(float) @ self._east

    def _as_power(self, sums: Floats, trace: float) -> Floats:
        if self.method == "capon":
            return -1 / (sums + trace)
        return (sums + trace) / len(self.layout.stations) ** 2


def summits(sums: Floats, axis: Floats) -> Floats:
    """Rows of east, north and height: the points in the circle with no higher neighbour in it."""
    found = np.empty((len(axis) ** 2, 3))
    return found[: _summits(sums, axis, axis[-1] ** 2 * (1 + 1e-9) - axis**2, found)]


@kernel
def _summits(sums: Floats, axis: Floats, inside: Floats, found: Floats) -> int:
    size, count = len(axis), 0
    for row in range(size):
        for column in range(size):
            height, highest = sums[row, column], axis[column] ** 2 <= inside[row]
            for y in range(max(row - 1, 0), min(row + 2, size)):
                if not highest:
                    break
                for x in range(max(column - 1, 0), min(column + 2, size)):
                    if sums[y, x] > height and axis[x] ** 2 <= inside[y]:
                        highest = False
            if highest:
                found[count, 0], found[count, 1], found[count, 2] = axis[column], axis[row], height
                count += 1
    return count


@kernel
def climb(found: Floats, weights: Complexes, lags: Floats, step: float) -> None:
    """Move each summit uphill by Newton's method, never by more than the grid's `step` at once."""
    for summit in found:
        east, north, summit[2] = summit[0], summit[1], -np.inf
        for _ in range(_NEWTON_STEPS):
            height = slope_x = slope_y = xx = xy = yy = 0.0
            for pair in range(len(weights)):
                x, y = lags[0, pair], lags[1, pair]
                phase = east * x + north * y
                term = weights[pair] * complex(np.cos(phase), -np.sin(phase))
                height += term.real
                slope_x, slope_y = slope_x + term.imag * x, slope_y + term.imag * y
                xx, xy, yy = xx + term.real * x * x, xy + term.real * x * y, yy + term.real * y * y
            if height < summit[2]:
                east, north = (east + summit[0]) / 2, (north + summit[1]) / 2
                continue
            summit[0], summit[1], summit[2] = east, north, height
            determinant = xx * yy - xy * xy
            if xx <= 0 or determinant <= 0:
                break
            move_x = (yy * slope_x - xy * slope_y) / determinant
            move_y = (xx * slope_y - xy * slope_x) / determinant
            steps = np.hypot(move_x, move_y) / step
            if steps < 1e-3:
                break
            east, north = east + move_x / max(steps, 1), north + move_y / max(steps, 1)
