"""The points of a dispersion curve as files hold them, and Geopsy's two measures of spread."""

from typing import NamedTuple

import numpy as np

from signals.arrays import Floats
from signals.dispersion import DispersionCurve
from signals.errors import InputError

# Both measures of spread grow without bound as the error nears the velocity.
_WIDEST_ERROR = 0.99


class Point(NamedTuple):
    """One row of a file. `wave` is empty, and `mode` None, where the file does not say."""

    wave: str
    mode: int | None
    frequency_hz: float
    velocity_m_s: float
    stderr_m_s: float
    valid: bool
    note: str = ""
    rough: bool = False
    low_m_s: float = np.nan
    high_m_s: float = np.nan

    @property
    def usable(self) -> bool:
        return self.valid or self.rough


def geopsy_rows(curve: DispersionCurve, version: int) -> list[list[str]]:
    """Frequency, slowness and spread of each good or rough row, by ascending frequency.

    An error that is not known is written as no spread at all.
    """
    if version not in (2, 3):
        raise InputError(f"The version of Geopsy's format must be 2 or 3, not {version!r}.")
    known = curve.usable_part()
    if not known.valid.size:
        raise InputError(
            f"The {curve.wave} curve has no valid point to write, nor a rough one. See its notes."
        )
    slowness = 1 / known.velocity_m_s
    share = np.clip(np.nan_to_num(known.stderr_m_s * slowness), 0, _WIDEST_ERROR)
    if version == 2:
        spread = slowness * share / (1 - share**2)
    else:
        spread = (1 + share + 1 / (1 - share)) / 2
    return decimal_rows(known.frequency_hz, slowness, spread)


def stderr_of_spread(velocity_m_s: Floats, spread: Floats, version: int) -> Floats:
    """The error of velocity that a spread stands for, or NaN where there is no spread."""
    if version == 2:
        share = 2 * spread * velocity_m_s / (1 + np.hypot(1, 2 * spread * velocity_m_s))
    else:
        share = 2 * (spread - 1) / (spread + np.hypot(1, spread - 1))
    return np.where(share > 0, share * velocity_m_s, np.nan)


def decimal_rows(*columns: Floats) -> list[list[str]]:
    """Rows of numbers in the fewest digits that read back exactly, with no exponents."""
    rows = np.column_stack(columns)
    return [[np.format_float_positional(value, trim="-") for value in row] for row in rows]
