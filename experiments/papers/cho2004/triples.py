"""The paper's arrays and waves, and the wavelengths at which they fail."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np

from signals.arrays import Floats
from signals.layout import Layout
from signals.methods.cca import Circle
from signals.methods.cca.theory import predicted_ratio, rk_from_ratio
from signals.methods.grading import TOLERANCE

FROM_DEG, HALF_WIDTH_DEG = 30.0, 60.0
EVEN_ENOUGH = 0.05
RK = np.append(np.geomspace(0.03, 0.5, 24, endpoint=False), np.linspace(0.5, 3, 51))


def circle_at(azimuths_deg: Sequence[float], radius_m: float = 1.0) -> Circle:
    angle = np.radians(azimuths_deg)
    names = tuple(f"R{radius_m:g}A{azimuth:g}" for azimuth in azimuths_deg)
    return Circle(Layout(names, radius_m * np.sin(angle), radius_m * np.cos(angle)), 0, 0, radius_m)


@cache
def triples() -> tuple[Circle, ...]:
    """Every three of 18 places."""
    return tuple(circle_at(places) for places in combinations(range(0, 360, 20), 3))


def even_triples() -> list[Circle]:
    return [circle for circle in triples() if circle.unevenness < EVEN_ENOUGH]


def ratios(circles: Sequence[Circle], signal_to_noise: float = np.inf, rk: Floats = RK) -> Floats:
    """Eq. 39 in the paper's waves, as circles by rk."""
    waves = {"from_deg": FROM_DEG, "half_width_deg": HALF_WIDTH_DEG}
    return np.array(
        [predicted_ratio(c, rk, noise_ratio=1 / signal_to_noise, **waves) for c in circles]
    )


def velocity_errors(rk: Floats, ratio: Floats) -> Floats:
    """Of Eq. 22, as fractions."""
    return rk / rk_from_ratio(ratio) - 1


def limits_radii(rk: Floats, ratio: Floats) -> tuple[float, float]:
    """The shortest and longest wavelength around rk = 1 over which the velocity is right.

    `ratio` is arrays by ascending `rk`, and their rms error counts. NaN if no limit is met.
    """
    error = np.sqrt((velocity_errors(rk, ratio) ** 2).mean(axis=0))
    middle = int(np.searchsorted(rk, 1))

    def crossing(rk: Floats, error: Floats) -> float:
        past = int(np.argmax(error > TOLERANCE))
        around = slice(past - 1, past + 1)
        return (
            2 * np.pi / float(np.interp(TOLERANCE, error[around], rk[around])) if past else np.nan
        )

    return crossing(rk[middle:], error[middle:]), crossing(rk[middle::-1], error[middle::-1])
