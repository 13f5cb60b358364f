"""How often grades and intervals keep their word."""

from typing import NamedTuple

import numpy as np

HEADINGS = (
    "rows",
    "good",
    "good or rough",
    "intervals that hold the truth",
    "good rows over 10% off",
    "median interval",
    "median error",
)


class Score(NamedTuple):
    """`held`, `width` and `error` are of the good and rough rows, and `wrong` of the good."""

    rows: int
    good: float
    answered: float
    held: float
    wrong: float
    width: float
    error: float

    def cells(self):
        shares = [f"{share:.0%}" for share in (self.good, self.answered, self.held)]
        return [self.rows, *shares, f"{self.wrong:.1%}", f"±{self.width:.1%}", f"{self.error:.1%}"]


def compared(curve, truth_m_s):
    """A row for each frequency: good, rough, the relative error, held, and the half-width."""
    grade = np.array(curve.grade)
    held = (curve.low_m_s <= truth_m_s) & (truth_m_s <= curve.high_m_s)
    width = (curve.high_m_s - curve.low_m_s) / (2 * curve.velocity_m_s)
    error = curve.velocity_m_s / truth_m_s - 1
    return np.column_stack([grade == "good", grade == "rough", error, held, width])


def score(tables):
    good, rough, error, held, width = np.concatenate(tables).T
    answered = good + rough > 0
    if not answered.any():
        return Score(len(good), 0, 0, np.nan, 0, np.nan, np.nan)
    return Score(
        len(good),
        good.mean(),
        answered.mean(),
        held[answered].mean(),
        (good * (abs(error) > 0.1)).sum() / max(good.sum(), 1),
        np.median(width[answered]),
        np.median(abs(error[answered])),
    )
