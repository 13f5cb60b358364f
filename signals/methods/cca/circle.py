"""Stations on a circle, and the weights that turn their motion into Fourier coefficients."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import least_squares

from signals.arrays import Floats
from signals.layout import Layout

HIGHEST_ORDER = 3
NOISE_PRICE = 2.0
"""A higher order is fitted only if that lets through at most this many times the noise."""


@dataclass(frozen=True, eq=False)
class Circle:
    """The stations of `ring`, near a circle of `radius_m` about the point `east_m`, `north_m`.

    `centre` names a sensor at that point, if there is one.
    """

    ring: Layout
    east_m: float
    north_m: float
    radius_m: float
    centre: str | None = None

    @classmethod
    def through(cls, ring: Layout, centre: str | None = None) -> Self:
        """The circle of least squares. The stations must not stand in a line."""
        middle = (ring.east_m + 1j * ring.north_m).mean()
        place = ring.east_m + 1j * ring.north_m - middle
        design = np.column_stack([2 * place.real, 2 * place.imag, np.ones(len(place))])
        guess = np.linalg.lstsq(design, abs(place) ** 2)[0][:2]

        def misses(point: Floats) -> Floats:
            distance = abs(place - complex(*point))
            return distance - distance.mean()

        point = complex(*least_squares(misses, guess, method="lm").x)
        radius_m = float(abs(place - point).mean())
        return cls(
            ring, float((point + middle).real), float((point + middle).imag), radius_m, centre
        )

    @property
    def stations(self) -> tuple[str, ...]:
        """Those of the ring, then the centre."""
        return self.ring.stations + (() if self.centre is None else (self.centre,))

    def distance_m(self, layout: Layout) -> Floats:
        """How far some stations are from the middle."""
        return np.hypot(layout.east_m - self.east_m, layout.north_m - self.north_m)

    @property
    def miss_m(self) -> Floats:
        """How far each station of the ring stands outside the circle."""
        return self.distance_m(self.ring) - self.radius_m

    @property
    def azimuth_deg(self) -> Floats:
        east, north = self.ring.east_m - self.east_m, self.ring.north_m - self.north_m
        return np.degrees(np.arctan2(east, north)) % 360

    @property
    def gaps_deg(self) -> Floats:
        """The angles between neighbours."""
        ordered = np.sort(self.azimuth_deg)
        return np.diff(ordered, append=ordered[0] + 360)

    @property
    def unevenness(self) -> float:
        """Eq. 46, for any number of sensors: 0 if evenly spaced, 1 if all stand together."""
        count = len(self.ring.stations)
        return float(((self.gaps_deg / 360 - 1 / count) ** 2).sum() / (1 - 1 / count))

    @cached_property
    def order(self) -> int:
        """K of Eq. 26: the highest that the stations determine without much more noise."""
        orders = range(1, min((len(self.ring.stations) - 1) // 2, HIGHEST_ORDER) + 1)
        gains = {order: (np.linalg.pinv(self._design(order))[:3] ** 2).sum() for order in orders}
        distinct = int((self.gaps_deg > 1).sum())
        sound = [k for k in orders if gains[k] <= NOISE_PRICE * gains[1] and 2 * k < distinct]
        return max(sound, default=1)

    @cached_property
    def weights(self) -> Floats:
        """Eq. 32 over 2π: rows that give α0, and the real and imaginary parts of α1."""
        return np.asarray(np.linalg.pinv(self._design(self.order))[:3], dtype=float)

    @property
    def noise_gains(self) -> Floats:
        """Eqs. 41 and 42: what noise of unit power at every sensor adds to G0 and G1."""
        return np.array([(self.weights[0] ** 2).sum(), (self.weights[1:] ** 2).sum()])

    def _design(self, order: int) -> Floats:
        """Eq. 30."""
        angle = np.radians(self.azimuth_deg)
        columns = [np.ones_like(angle)]
        for m in range(1, order + 1):
            columns += [2 * np.cos(m * angle), -2 * np.sin(m * angle)]
        return np.column_stack(columns)
