"""Aki's own reading of one pair: match the zeros and extremes of its curve to a Bessel curve's.

One pair cannot show that the waves come from all sides. As Aki did, the reading checks that each
extreme is about as high as the Bessel curve's, and stops at the first that is not.
"""

from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import scipy

from signals.arrays import Floats, Integers
from signals.coefficients import Coefficients
from signals.dispersion import DispersionCurve
from signals.errors import InputError
from signals.methods.grading import SCATTER, Budget, either_way, graded
from signals.tables import Columns
from signals.theory import Landmark, landmarks

BELOW_BAND = "the first extremum may lie below the band"
ASSUMED = "if the waves come from all sides"
ANISOTROPY = 0.1
"""The assumed size of the directional terms, which one pair cannot measure."""
DECAY = 0.02
"""Per radian of phase: about what the width of a resonator with Q = 30 takes off each lobe."""
SLOPES = (0.5, 4.0)
"""The phase over group velocities that two neighbouring landmarks may imply."""


class Match(NamedTuple):
    """A landmark of the Bessel curve, found in the measured one. `error` is a fraction."""

    landmark: Landmark
    frequency_hz: float
    rho: float
    velocity_m_s: float
    error: float


@dataclass(frozen=True, eq=False)
class PairReading:
    """The matches, and the curve through them at each measured frequency.

    `anchored` says that the measured curve starts on the Bessel curve's first slope. If it does
    not, the matches may be numbered too low, and no row is usable.
    """

    component: str
    matches: tuple[Match, ...]
    curve: DispersionCurve
    anchored: bool

    @property
    def curves(self) -> dict[str, DispersionCurve]:
        """The curve by its wave, as every result has it."""
        return {self.curve.wave: self.curve}

    @property
    def table(self) -> Columns:
        """The columns of `dispersion.csv`."""
        return self.curve.table


def read_pair(
    measured: Coefficients,
    wave: str = "rayleigh",
    *,
    first_lobe: int | None = None,
    partner: Coefficients | None = None,
) -> PairReading:
    """Read phase velocities from the zeros and extremes of one pair's coefficients, as Aki did.

    Args:
        measured: Coefficients at frequencies a few percent apart. The first pair is read.
        wave: "rayleigh", or for horizontal motion "love".
        first_lobe: The lobe in which the curve starts, if that is known from elsewhere: 0 before
            the first zero, 1 around the first minimum, and so on. Else the curve itself must show
            it, or its `partner`.
        partner: The other horizontal component, at the same frequencies.

    Returns:
        A `PairReading`: the zeros and extremes that were matched, and the curve through them.
    """
    distance_m = float(measured.distance_m[0])
    if not distance_m or (measured.component == "vertical" and wave != "rayleigh"):
        raise InputError("A reading needs two places, and horizontal motion for Love waves.")
    marks = landmarks(measured.component, float(wave == "love"))
    order = measured.sound[np.isfinite(measured.rho[0, measured.sound])]
    frequency_hz, rho, stderr = (
        v[order] for v in (measured.frequency_hz, measured.rho[0], measured.stderr[0])
    )

    lobes = _lobes(rho, stderr)
    anchored = first_lobe is not None
    if first_lobe is None:
        first_lobe = int(bool(lobes) and rho[lobes[0][0]] < 0)
        if lobes:
            anchored = _on_first_slope(measured, wave, order[lobes[0]])
        if lobes and partner:
            anchored |= _on_first_slope(partner, wave, order[lobes[0]])

    # A little of the other polarisation lowers a horizontal curve's lobes too.
    slack = 0.12 if measured.component == "vertical" else 0.3
    matches, stop = _match(
        np.array([frequency_hz, rho, stderr]), lobes, first_lobe, marks, distance_m, slack
    )
    curve = _curve_through(matches, measured, wave, "" if anchored else BELOW_BAND, stop)
    return PairReading(measured.component, tuple(matches), curve, anchored)


def _match(
    points: Floats,
    lobes: list[list[int]],
    first_lobe: int,
    marks: tuple[Landmark, ...],
    distance_m: float,
    slack: float,
) -> tuple[list[Match], str]:
    """Walk the lobes of rows of frequency, rho and error. Return the matches, and why they end."""
    frequency_hz, rho, stderr = points
    matches: list[Match] = []
    for number, (lobe, following) in enumerate(zip_longest(lobes, lobes[1:]), first_lobe):
        if 2 * number >= len(marks):
            break
        sought = []
        if number:
            mark, extreme = marks[2 * number - 1], _extreme(frequency_hz, rho, stderr, lobe)
            whole = bool(following) and number > first_lobe
            if reason := _misshapen(mark, rho[lobe], stderr[lobe], extreme, whole, slack):
                # The zero that opens a misshapen lobe is as doubtful as the lobe.
                return matches[:-1], reason
            sought.append((mark, extreme))
        if following:
            first, last = max(lobe[-1] - 1, lobe[0]), min(following[0] + 1, following[-1])
            sought.append((marks[2 * number], _zero(*points[:, first : last + 1])))
        found = [
            Match(mark, at[0], at[1], 2 * np.pi * at[0] * distance_m / mark.phase, at[2])
            for mark, at in sought
            if at
        ]
        if not _plausible([*matches[-1:], *found]):
            break
        matches += found
    return matches, "past the last zero or extreme that could be read"


def _on_first_slope(measured: Coefficients, wave: str, columns: Integers) -> bool:
    """Whether the curve is anywhere clearly higher than the Bessel curve's first maximum."""
    summit = landmarks(measured.component, float(wave == "love"))[3].value
    least = (measured.rho - 2 * measured.stderr)[0, columns]
    return bool((least > summit + 0.3 * (1 - summit)).any())


def _lobes(rho: Floats, stderr: Floats) -> list[list[int]]:
    """The points that clearly differ from zero, in runs of one sign."""
    clear = np.flatnonzero(abs(rho) > 2.5 * stderr)
    runs = np.split(clear, np.flatnonzero(np.diff(rho[clear] > 0)) + 1)
    return [run.tolist() for run in runs if len(run)]


_Found = tuple[float, float, float] | None
"""A frequency, the coefficient there, and the frequency's relative error."""


def _polynomial(
    frequency_hz: Floats, rho: Floats, stderr: Floats, degree: int
) -> tuple[Floats, Floats, float]:
    """Coefficients and their covariance, in the relative offset from the mean frequency."""
    centre_hz = float(frequency_hz.mean())
    offset = frequency_hz / centre_hz - 1
    return *np.polyfit(offset, rho, degree, w=1 / stderr, cov="unscaled"), centre_hz


def _zero(frequency_hz: Floats, rho: Floats, stderr: Floats) -> _Found:
    (slope, level), covariance, centre_hz = _polynomial(frequency_hz, rho, stderr, 1)
    offset = -level / slope
    gradient = np.array([offset, 1]) / slope
    if not frequency_hz[0] <= centre_hz * (1 + offset) <= frequency_hz[-1]:
        return None
    return centre_hz * (1 + offset), 0.0, np.sqrt(gradient @ covariance @ gradient)


def _extreme(frequency_hz: Floats, rho: Floats, stderr: Floats, lobe: list[int]) -> _Found:
    """The vertex of a parabola through the lobe's upper part, if it lies within the lobe."""
    peak = lobe[abs(rho[lobe]).argmax()]
    high = [index for index in lobe if abs(rho[index]) > 0.6 * abs(rho[peak])]
    part = slice(max(min(high[0], peak - 1), 0), max(high[-1], peak + 1) + 1)
    if len(rho[part]) < 3:
        return None
    fit, covariance, centre_hz = _polynomial(frequency_hz[part], rho[part], stderr[part], 2)
    offset = -fit[1] / (2 * fit[0])
    gradient = np.array([2 * offset, 1, 0]) / (2 * fit[0])
    at_hz = centre_hz * (1 + offset)
    if fit[0] * rho[peak] >= 0 or not frequency_hz[part][0] < at_hz < frequency_hz[part][-1]:
        return None
    return at_hz, float(np.polyval(fit, offset)), np.sqrt(gradient @ covariance @ gradient)


def _misshapen(
    mark: Landmark, rho: Floats, stderr: Floats, extreme: _Found, whole: bool, slack: float
) -> str:
    """Why a lobe, `whole` or cut off by the band, is unlike the Bessel curve's; or nothing."""
    height = extreme[1] if extreme else rho[abs(rho).argmax()]
    excess = abs(height) - abs(mark.value) * np.exp(-DECAY * mark.phase)
    allowed = slack * abs(mark.value) + 0.02 + 1.5 * stderr.mean()
    if excess > allowed or ((extreme or whole) and excess < -allowed):
        return f"a {mark.kind} of {height:.2f} where the Bessel curve has {mark.value:.2f}"
    return ""


def _plausible(matches: list[Match]) -> bool:
    phase = np.diff(np.log([match.landmark.phase for match in matches]))
    frequency = np.diff(np.log([match.frequency_hz for match in matches]))
    return bool(((SLOPES[0] * frequency < phase) & (phase < SLOPES[1] * frequency)).all())


def _curve_through(
    matches: list[Match], measured: Coefficients, wave: str, unanchored: str, stop: str
) -> DispersionCurve:
    frequency_hz = measured.frequency_hz
    velocity, error = np.full((2, len(frequency_hz)), np.nan)
    if len(matches) > 1:
        at = np.log([match.frequency_hz for match in matches])
        known = [(np.log(match.velocity_m_s), match.error) for match in matches]
        log_velocity, error = scipy.interpolate.PchipInterpolator(at, known, extrapolate=False)(
            np.log(frequency_hz)
        ).T
        # The bend between two landmarks is not seen.
        velocity, error = np.exp(log_velocity), np.hypot(error, 0.02)

    def fault(row: int) -> str:
        if np.isfinite(velocity[row]):
            return unanchored
        if matches and frequency_hz[row] < matches[0].frequency_hz:
            return unanchored or "before the first zero or extreme"
        return unanchored or stop

    # Real waves shift one pair's landmarks, the less the further out they are.
    phase = 2 * np.pi * frequency_hz * measured.distance_m[0] / velocity
    terms = {
        SCATTER: either_way(error),
        "one pair cannot measure the anisotropy": either_way(
            ANISOTROPY * np.sqrt(np.pi / (2 * phase))
        ),
    }
    faults = [measured.faults[row] or fault(row) for row in range(len(frequency_hz))]
    return graded(Budget(wave, frequency_hz, velocity, terms, {}, faults, ASSUMED))
