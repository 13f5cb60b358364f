"""The ratio of horizontal to vertical motion, against frequency."""

from dataclasses import dataclass

import numpy as np

from signals.arrays import Floats
from signals.errors import InputError
from signals.tables import Columns, stacked


@dataclass(frozen=True, eq=False)
class HvCurve:
    """An H/V curve, and the frequency `f0_hz` of its peak.

    `hv_low` and `hv_high` are `hv` divided and multiplied by its geometric standard deviation. A
    value that is not known is NaN, and so is `f0_hz` if the curve has no peak.
    """

    frequency_hz: Floats
    hv: Floats
    hv_low: Floats
    hv_high: Floats
    f0_hz: float

    def __post_init__(self) -> None:
        for name in ("frequency_hz", "hv", "hv_low", "hv_high"):
            values = np.array(getattr(self, name), dtype=float, ndmin=1)
            object.__setattr__(self, name, values)
            if values.shape != (self.frequency_hz.size,):
                raise InputError(f"{name} must hold one number for each frequency.")

    @property
    def table(self) -> Columns:
        """The columns of `hv.csv`."""
        names = "frequency_hz", "hv", "hv_low", "hv_high"
        return stacked([{name: getattr(self, name) for name in names}])
