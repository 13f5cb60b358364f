"""The numbers and claims in the text of chapter 3, beside those of the simulation.

The tolerances of the vertical readings are about four times their scatter from seed to seed.
"""

import numpy as np

from experiments.papers.aki1957 import yard
from experiments.papers.aki1957.deductions import (
    LAYER_M,
    SUBSTRATUM_M_S,
    Deductions,
    two_layer_curve,
)
from experiments.papers.aki1957.fieldwork import BRIEF_COUNTS, BRIEF_HZ, Fieldwork
from experiments.papers.reproduction import Check
from experiments.sites import LOVE_POINTS, RAYLEIGH_POINTS
from signals.arrays import Floats
from signals.dispersion import DispersionCurve
from signals.methods.aki.extrema import Match

_IN_WORDS = "The text says this in words."


def text_checks(work: Fieldwork, found: Deductions) -> list[Check]:
    return [*_readings(found), *_velocities(found), *_ground(found), *_yard(work), *_brief(work)]


def _first(matches: list[Match], kind: str) -> Floats:
    """The mean frequency and height of the first landmark of a kind; NaN if none was read."""
    alike = [match for match in matches if match.landmark.kind == kind]
    first = min((match.landmark.phase for match in alike), default=None)
    points = [(m.frequency_hz, m.rho) for m in alike if m.landmark.phase == first]
    return np.mean(points or [(np.nan, np.nan)], axis=0)


def _readings(found: Deductions) -> list[Check]:
    top_hz, top = _first(found.azimuthal_25_m, "maximum")
    radial_hz = _first(found.radial_25_m, "maximum")[0]
    low_hz, high_hz = (_first(found.vertical_25_m, kind)[0] for kind in ("minimum", "maximum"))
    return [
        Check("Fig. 13: first maximum (Hz)", "closure", 6.4, top_hz, 0.2),
        Check(
            "Fig. 13: height of the first maximum",
            "closure",
            0.66,
            top,
            0.05,
            excuse="His is above the Bessel curve's 0.607, which a Q of 30 can only lower.",
        ),
        Check(
            "Fig. 16: first radial maximum (Hz)",
            "closure",
            7.3,
            radial_hz,
            0.5,
            excuse="The maximum is under two standard errors high: ten minutes may not place it.",
        ),
        Check("Fig. 18: first minimum (Hz)", "closure", 7.0, low_hz, 0.5),
        Check("Fig. 18: first maximum (Hz)", "closure", 9.5, high_hz, 0.5),
    ]


def _velocities(found: Deductions) -> list[Check]:
    def closure(figure: int, curve: DispersionCurve, hz: float, m_s: float, share: float) -> Check:
        item = f"Fig. {figure}: {curve.wave.title()} velocity at {hz:g} Hz (m/s)"
        remark = "" if hz == LOVE_POINTS[0][0] else "Not printed: it follows from his extreme."
        return Check(item, "closure", m_s, float(curve.velocity_at(hz)), share * m_s, remark)

    his_equation_m_s = 2 * np.pi * 6.4 * 25 / 6.75
    return [
        Check(
            "Velocity at 6.4 Hz by his equation (m/s)",
            "computed",
            148,
            his_equation_m_s,
            1,
            "He rounds down.",
        ),
        *(closure(17, found.love, *point, 0.05) for point in LOVE_POINTS),
        *(closure(19, found.rayleigh, *point, 0.09) for point in RAYLEIGH_POINTS),
    ]


def _ground(found: Deductions) -> list[Check]:
    frequency_hz, velocity_m_s = np.transpose(RAYLEIGH_POINTS)
    over_love = found.rayleigh.velocity_at(frequency_hz) / found.love.velocity_at(frequency_hz)
    over_theory = velocity_m_s / two_layer_curve(frequency_hz).velocity_m_s
    twice = "The text says about twice."
    return [
        Check("Rayleigh over Love velocity", "closure", 2, over_love.mean(), 0.3, twice),
        Check(
            "Fig. 19: his Rayleigh velocities over his ground's",
            "computed",
            2,
            over_theory.mean(),
            0.3,
            twice,
        ),
        Check(
            "Fig. 20: depth of the step (m)",
            "closure",
            LAYER_M,
            found.layer_m,
            0.3,
            "Read halfway up, where our profile folds back.",
            excuse="The text gives two points of his Love curve, too few to fix the depth.",
        ),
        Check(
            "Fig. 20: substratum (m/s)",
            "closure",
            SUBSTRATUM_M_S,
            found.substratum_m_s,
            8,
            excuse="Above 5 Hz the Love waves are still slower than the substratum.",
        ),
    ]


def _yard(work: Fieldwork) -> list[Check]:
    fan = np.array([walk.rho for walk in work.unfiltered_walks.values()])
    court = work.court_horizontal
    zeros_m = np.array([_first_zero(court.distance_m, rho) for rho in court.rho.T])
    storm, calm = (work.weather[day].rho[0] for day in ("Storm", "Calm"))
    storm_hz = work.weather["Storm"].frequency_hz
    peak, high = abs(storm_hz - yard.STORM_HZ).argmin(), storm_hz > 7.5
    scatter = float(np.sqrt(fan.var(axis=0, ddof=1).mean()))
    spread = float(np.ptp(zeros_m) / zeros_m.mean())
    apart = float(np.sqrt(np.mean((storm - calm)[high] ** 2)))
    return [
        Check("Fig. 10: rms scatter among the lines", "closure", 0, scatter, 0.05, _IN_WORDS),
        Check("Fig. 21: relative range of the first zeros", "closure", 0, spread, 0.2, _IN_WORDS),
        Check("Fig. 23: storm at 6 Hz", "closure", 0.95, storm[peak], 0.05, "He says over 0.9."),
        Check("Fig. 23: calm at 6 Hz", "closure", -0.5, calm[peak], 0.5, "He says below zero."),
        Check("Fig. 23: rms difference above 7.5 Hz", "closure", 0, apart, 0.15, _IN_WORDS),
    ]


def _first_zero(distance_m: Floats, rho: Floats) -> float:
    past = int((rho < 0).argmax())
    return float(np.interp(0, rho[[past, past - 1]], distance_m[[past, past - 1]]))


def _brief(work: Fieldwork) -> list[Check]:
    return [
        Check(
            f"50 s counts at 20 m: range, with {name}",
            "closure",
            1.4,
            float(np.ptp(rho)),
            0.2,
            f"He saw 0.5 to −0.9; {BRIEF_COUNTS} counts at {BRIEF_HZ:g} Hz give "
            f"{rho.max():.2f} to {rho.min():.2f}.".replace("-", "−"),
            "He gives neither the frequency nor the sources.",
        )
        for name, rho in work.brief.items()
    ]
