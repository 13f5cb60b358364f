"""Phase velocity against frequency."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Protocol, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from signals.arrays import Booleans, Floats, Integers
from signals.errors import InputError, checked_frequencies, require_choice
from signals.tables import Columns, stacked

WAVES = ("rayleigh", "love")


@dataclass(frozen=True, eq=False)
class DispersionCurve:
    """The phase velocity of one `wave`, "rayleigh" or "love", with its standard error.

    There is one row for each frequency. Where `valid` is false, `note` says why. Such a row may
    still hold the best guess at a velocity; otherwise NaN.
    """

    wave: str
    frequency_hz: Floats
    velocity_m_s: Floats
    stderr_m_s: Floats
    valid: Booleans
    note: tuple[str, ...]

    def __post_init__(self) -> None:
        require_choice("The wave", self.wave, WAVES)
        columns = (self.frequency_hz, self.velocity_m_s, self.stderr_m_s, self.valid, self.note)
        if len({len(column) for column in columns}) > 1:
            raise InputError("A dispersion curve needs one velocity for each frequency.")

    @classmethod
    def from_points(
        cls, frequency_hz: ArrayLike, velocity_m_s: ArrayLike, wave: str = "rayleigh"
    ) -> Self:
        """A curve that is known exactly, such as one to synthesise waves from."""
        frequency = checked_frequencies(frequency_hz)
        velocity = np.array(velocity_m_s, dtype=float, ndmin=1)
        if (velocity <= 0).any() or np.isinf(velocity).any():
            raise InputError("The velocities of a dispersion curve must be finite and above zero.")
        valid = np.isfinite(velocity)
        note = tuple("" if known else "no such wave" for known in valid)
        return cls(wave, frequency, velocity, np.zeros_like(velocity), valid, note)

    @property
    def table(self) -> Columns:
        """The columns of `dispersion.csv`."""
        return stacked([{item.name: getattr(self, item.name) for item in fields(self)}])

    def velocity_at(self, frequency_hz: ArrayLike) -> Floats:
        """Interpolate the valid rows on logarithmic axes, and hold their ends level."""
        if not self.valid.any():
            raise InputError(f"The {self.wave} curve has no valid point.")
        known = self.valid_part()
        wanted = np.log(np.maximum(frequency_hz, known.frequency_hz[0]))
        return np.exp(np.interp(wanted, np.log(known.frequency_hz), np.log(known.velocity_m_s)))

    def doubted(self, reason: str) -> Self:
        """The curve with no row valid. Those that were give `reason`."""
        note = tuple(reason if ok else old for ok, old in zip(self.valid, self.note, strict=True))
        return replace(self, valid=np.zeros_like(self.valid), note=note)

    def valid_part(self) -> Self:
        """The valid rows, by ascending frequency."""
        return self.take(np.flatnonzero(self.valid)[np.argsort(self.frequency_hz[self.valid])])

    def take(self, rows: Integers) -> Self:
        """The curve at some of its rows, by index."""
        return replace(
            self,
            frequency_hz=self.frequency_hz[rows],
            velocity_m_s=self.velocity_m_s[rows],
            stderr_m_s=self.stderr_m_s[rows],
            valid=self.valid[rows],
            note=tuple(self.note[row] for row in rows),
        )


class HasCurves(Protocol):
    """A result with dispersion curves, by wave."""

    @property
    def curves(self) -> Mapping[str, DispersionCurve]: ...


Curves: TypeAlias = "DispersionCurve | HasCurves | Mapping[str, Curves] | Iterable[Curves]"


def curves_of(source: Curves) -> tuple[DispersionCurve, ...]:
    """Every curve in a curve, a result, or any collection of those."""
    if isinstance(source, DispersionCurve):
        return (source,)
    parts: Any = getattr(source, "curves", source)
    if isinstance(parts, str) or not isinstance(parts, Iterable):
        raise InputError(
            f"A {type(source).__name__} holds no dispersion curve. Give curves, or a result that "
            "has some; `read_curves` reads them from a file."
        )
    parts = parts.values() if isinstance(parts, Mapping) else parts
    return tuple(curve for part in parts for curve in curves_of(part))
